#pragma once

#include <vector>

#include "search/heuristics/batch_estimator.h"
#include "search/heuristics/ff_heuristic.h"

namespace bdpo2 {

// In a set as wide as a state, trends take the place of the values.
inline Fact subgoal_of(const GroundTask& task, std::uint32_t trend) {
  return static_cast<Fact>(task.fact_words() * kWordBits + trend);
}

// Evaluates a batch of a numeric task state by state. How often an action must be repeated differs from lane
// to lane and outgrows 16 bits, which leaves little for BatchFf to share.
class SerialFf final : public BatchEstimator {
 public:
  SerialFf(const GroundTask& task, std::vector<std::uint32_t> weights, Balancing balancing, Budget& budget);

  std::span<const Estimate> evaluate(std::span<const Word> states, std::size_t count, bool focused) override;
  std::array<std::uint32_t, kLanes> shapes() const override { return shapes_; }
  std::span<const Subgoal> subgoals() const override { return subgoals_; }

 private:
  Estimate estimate(StateView state, bool focused);
  std::uint32_t shape_of(StateView state) const;
  void note_subgoal(Fact fact, std::size_t lane);

  const GroundTask& task_;
  Budget& budget_;
  Relaxation relaxation_;
  FfHeuristic ff_;
  std::vector<std::uint16_t> colours_;
  std::array<Estimate, kLanes> estimates_;
  std::array<std::uint32_t, kLanes> shapes_{};
  std::vector<Subgoal> subgoals_;
  std::vector<LaneMask> lanes_of_;  // By subgoal.
  std::vector<Fact> goals_;
};

}  // namespace bdpo2
