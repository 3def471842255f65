#pragma once

#include <cstdint>
#include <vector>

#include "search/heuristics/relaxation.h"
#include "search/space/monotone_queue.h"

namespace bdpo2 {

// The landmark-cut lower bound (Helmert and Domshlak, 2009). The operators of one action share its cost,
// which keeps the bound admissible with conditional effects.
class LmCut {
 public:
  LmCut(const GroundTask& task, const Relaxation& relaxation, Budget& budget);

  // Stops early, with a weaker bound, on reaching `enough` or when the budget is exhausted.
  // kInfiniteCost proves that the goal is out of reach.
  Cost evaluate(StateView state, Cost enough = kInfiniteCost);

 private:
  struct Operator {
    Cost cost;              // What the cuts so far have left of it.
    std::uint32_t waiting;  // Preconditions not yet reached.
    Fact supporter;         // The farthest precondition; kNoFact while unreached.
  };

  void explore(StateView state);
  Fact farthest_goal() const;
  void mark_goal_zone(Fact goal);
  void find_cut();
  bool reached_outside_zone(Fact fact);
  Cost pay_for_cut();
  void lower_distances();
  void relax(std::uint32_t op, Cost distance);

  const GroundTask& task_;
  const Relaxation& relaxation_;
  Budget& budget_;
  Rows<std::uint32_t> achievers_;
  std::vector<Operator> fresh_operators_;
  std::vector<Operator> operators_;
  std::vector<Cost> distance_;
  MonotoneQueue queue_;

  // Of the current cut.
  enum class Side : std::uint8_t { unknown, goal_zone, start_zone, visited };
  std::vector<Side> side_;
  std::vector<Fact> goal_zone_;
  std::vector<Fact> probed_;
  std::vector<std::uint32_t> cut_;
  Cost goal_distance_ = 0;
};

}  // namespace bdpo2
