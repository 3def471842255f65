#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "search/heuristics/relaxation.h"
#include "search/space/monotone_queue.h"

namespace bdpo2 {

class Subgoaling;

// The weight of a relaxed plan built from the best supporters under h^add (Keyder and Geffner, 2008). In a
// numeric task, an action counts as often as the subgoal that needs most of it has it repeated.
class FfHeuristic {
 public:
  // An operator of the relaxation, and a fact for which the relaxed plan has it.
  struct Support {
    Fact fact;
    std::uint32_t op;
  };

  // `weights` is by action, as from action_weights.
  FfHeuristic(const GroundTask& task, const Relaxation& relaxation, std::vector<std::uint32_t> weights,
              Budget& budget, Balancing balancing = Balancing::on);
  ~FfHeuristic();

  // In place of the task's goal. A state from which `in_reach` is out of reach counts as a dead end too.
  void aim_at(std::span<const Fact> goal, std::span<const Fact> in_reach);
  void reweigh(std::span<const std::uint32_t> weights);
  // Relaxed plans do without the action, or have it again.
  void forbid(ActionId action, bool is_forbidden);

  // kInfiniteCost proves that the goal is out of reach.
  Cost evaluate(StateView state);

  // Of the last evaluation, in no order. An action is listed once.
  std::span<const ActionId> relaxed_plan() const { return relaxed_plan_; }
  std::span<const Support> supports() const { return supports_; }
  // The operator that gives a fact which has been reached, and was false.
  std::uint32_t supporter(Fact fact) const { return supporter_[fact]; }
  std::uint32_t repetitions(ActionId action) const { return repetitions_.empty() ? 1 : repetitions_[action]; }
  // The applicable actions that can do a part of it at once.
  std::span<const ActionId> preferred() const { return preferred_; }

  // The two halves of an evaluation. The first is false if the goal is out of reach.
  bool explore(StateView state);
  std::uint32_t distance(Fact fact) const { return distance_[fact]; }
  bool has_reached(Fact fact) const { return distance_[fact] != kUnreached; }
  Cost extract(std::span<const Fact> goals);

  // What the relaxed plan of a numeric task works towards.
  std::span<const Fact> subgoals() const { return subgoals_; }
  std::span<const std::uint32_t> pursued_trends() const;

 private:
  static constexpr std::uint32_t kUnreached = ~std::uint32_t{0};

  struct Progress {
    std::uint32_t distance;
    std::uint32_t waiting;
  };

  template <bool kIsNumeric>
  bool spread(StateView state);
  void reach(Fact fact, std::uint32_t distance, std::uint32_t supporter);
  void reach_comparison(std::uint32_t op, std::size_t place);
  template <bool kIsNumeric>
  void support_pending();
  void repeat(std::uint32_t op, std::uint32_t count, bool is_repair);
  template <bool kIsNumeric>
  void use(std::uint32_t op);
  void balance();

  const GroundTask& task_;
  const Relaxation& relaxation_;
  std::vector<std::uint32_t> weights_;
  Budget& budget_;
  std::vector<Fact> goal_;
  State is_goal_;  // Or to be kept in reach.
  std::size_t goal_count_ = 0;
  std::vector<Progress> fresh_progress_;
  std::vector<Progress> progress_;
  std::vector<std::uint32_t> distance_;
  std::vector<std::uint32_t> supporter_;
  MonotoneQueue queue_;
  std::vector<Fact> pending_;
  std::vector<std::uint8_t> action_marks_;
  std::vector<ActionId> relaxed_plan_;
  std::vector<Support> supports_;
  std::vector<ActionId> preferred_;
  Cost total_ = 0;

  // Only in a numeric task.
  std::unique_ptr<Subgoaling> subgoaling_;
  Balancing balancing_;
  std::vector<std::uint32_t> needed_repetitions_;  // By fact, of its supporter.
  std::vector<std::uint32_t> repetitions_;         // By action.
  std::vector<Fact> subgoals_;
};

}  // namespace bdpo2
