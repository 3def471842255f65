#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "search/heuristics/achiever_trie.h"
#include "search/heuristics/batch_estimator.h"

namespace bdpo2 {

// FF for kLanes states of a classical task at once. Neighbours in a search have nearly the same relaxed
// plans, so both the distances and the plans are worked out together. Distances saturate, so a dead end here
// is no proof.
class BatchFf final : public BatchEstimator {
 public:
  // It weighs actions as `action_weights` does, up to kLargestLaneWeight.
  BatchFf(const GroundTask& task, Weighting weighting, Budget& budget, SharedIndexes* shared = nullptr);

  std::span<const Estimate> evaluate(std::span<const Word> states, std::size_t count,
                                     bool focused = false) override;
  std::array<std::uint32_t, kLanes> shapes() const override;
  std::span<const Subgoal> subgoals() const override { return subgoals_; }

 private:
  void load(std::span<const Word> states, std::size_t count);
  void settle();
  void reorder();
  LaneMask measure_goals();
  void want_goals(LaneMask alive, bool focused);
  void extract(LaneMask alive);
  void want(Fact fact, LaneMask lanes);
  std::uint32_t supporting_operator(Fact fact, std::uint16_t offset) const;

  const GroundTask& task_;
  Budget& budget_;
  std::vector<std::uint32_t> weights_;
  std::shared_ptr<const Relaxation> relaxation_;
  std::shared_ptr<const AchieverTrie> trie_;
  std::shared_ptr<const std::vector<std::uint16_t>> colours_;

  std::vector<Lanes> distances_;
  std::vector<Lanes> supporters_;
  std::vector<Lanes> sums_;
  State in_all_;
  std::vector<Fact> order_;   // By distance in a recent state, so that one sweep gets most distances right.
  std::vector<Fact> active_;  // Those of `order_` that some lane lacks.
  std::uint64_t batches_ = 0;

  std::vector<LaneMask> wanted_;        // By fact.
  std::vector<LaneMask> action_lanes_;  // By action: where it is in the relaxed plan.
  std::vector<ActionId> used_actions_;
  std::vector<Subgoal> subgoals_;
  std::array<Estimate, kLanes> estimates_;
};

}  // namespace bdpo2
