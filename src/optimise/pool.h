#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "optimise/trajectory.h"

namespace bdpo2 {

// A plan that is no longer worked on, but whose parts may still be of use.
struct Peer {
  GroundPlan plan;
  Cost cost;
  State facts;  // That are true at some point of it.
};
using Peers = std::vector<std::shared_ptr<const Peer>>;

// The plans of a run: the cheapest, which leads; challengers, which may yet beat it; and the cheapest of
// those that have been given up. Thread-safe.
class Pool {
 public:
  TrajectoryPtr leader() const;  // Null until there is a plan.
  void set_leader(TrajectoryPtr leader);

  void add_challenger(TrajectoryPtr challenger);
  // A challenger that this move sponsors and that still has patience, or else null.
  TrajectoryPtr challenger_of(const Bandit::Pull& turn);

  // The user's plans stay for the whole run.
  void add_given(const Snapshot& plan);
  Peers peers() const;

 private:
  void retire(Trajectory& trajectory);

  mutable std::mutex mutex_;
  TrajectoryPtr leader_;
  std::vector<TrajectoryPtr> challengers_;
  Peers peers_;
  std::size_t given_ = 0;  // They come first.
};

}  // namespace bdpo2
