#pragma once

#include <vector>

#include "optimise/trajectory.h"

namespace bdpo2 {

// The plans of a run: the cheapest, which leads; challengers, which may yet beat it; and the cheapest of
// those that have been given up.
class Pool {
 public:
  const TrajectoryPtr& leader() const { return leader_; }  // Null until there is a plan.
  void set_leader(TrajectoryPtr leader);

  void add_challenger(TrajectoryPtr challenger) { challengers_.push_back(std::move(challenger)); }
  // A challenger that this arm sponsors and that still has patience, or else null.
  TrajectoryPtr challenger_of(const Bandit& bandit, std::size_t arm);

  // The user's plans stay for the whole run.
  void add_given(const Snapshot& plan);
  const Peers& peers() const { return peers_; }

 private:
  void retire(Trajectory& trajectory);

  TrajectoryPtr leader_;
  std::vector<TrajectoryPtr> challengers_;
  Peers peers_;
  std::size_t given_ = 0;  // They come first.
};

}  // namespace bdpo2
