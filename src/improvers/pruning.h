// The search for mutexes takes turns with the searches for a first plan. If it finds enough, they start again
// on a task without the useless actions.
#pragma once

#include <functional>
#include <memory>

#include "improvers/move.h"
#include "search/planners/first_plan_aids.h"

namespace bdpo2 {

using AidedSearch = std::function<void(Search&, const Grounding&, FirstPlanAids)>;

// When a search has its share of the time.
enum class Phase {
  always,
  pruning,        // It is the search for mutexes.
  unless_pruned,  // Until the mutexes are known, and after that if they are of little use.
  if_pruned,      // After that if they are of use.
  after_pruning,  // After that in any case.
};

// Makes the rows of one table of moves.
class PruningMoves {
 public:
  explicit PruningMoves(std::shared_ptr<Nearness> nearness) : nearness_(std::move(nearness)) {}

  // It must come before the rows that depend on it.
  Move mutexes(double share) const;
  Move search(std::string_view name, double share, Phase phase, AidedSearch search) const;

  struct Pruning;

 private:
  std::shared_ptr<Nearness> nearness_;  // May be null.
  // That of the engine whose improvers are being made.
  std::shared_ptr<std::weak_ptr<Pruning>> newest_ = std::make_shared<std::weak_ptr<Pruning>>();
};

}  // namespace bdpo2
