// Landmarks are facts that every plan makes true at some point.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "search/heuristics/relaxation.h"

namespace bdpo2 {

struct Landmarks {
  std::vector<Fact> facts;  // The goals come first.
  std::size_t goal_count = 0;
  // By landmark: the landmarks that must hold when it first becomes true (greedy-necessary orderings).
  Rows<std::uint32_t> prerequisites;
  // By landmark: the least weight of an action that can be the first to make it true.
  std::vector<std::uint32_t> weights;
};

// By propagating labels through the relaxed task (Zhu and Givan, 2003). Some are missed if the budget
// runs out.
Landmarks find_landmarks(const GroundTask& task, StateView start, std::span<const Fact> goal,
                         const Relaxation& relaxation, std::span<const std::uint32_t> action_weights,
                         Budget& budget);

// LAMA's estimate: the weight of the landmarks that a path has not reached, or must reach again.
class LandmarkCount {
 public:
  LandmarkCount(Landmarks landmarks, Budget& budget);

  std::size_t words() const { return needed_.size(); }
  // `reached` has a bit for each landmark of the path before `state`, and gains those of `state`.
  std::uint64_t evaluate(StateView state, std::span<Word> reached);

 private:
  Landmarks landmarks_;
  Budget& budget_;
  std::vector<Word> needed_;
};

}  // namespace bdpo2
