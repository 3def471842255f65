#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "search/space/claimed_vector.h"
#include "search/space/hash_index.h"
#include "search/space/monotone_queue.h"
#include "search/space/search_space.h"
#include "search/space/successor_generator.h"
#include "task/simulator.h"

namespace bdpo2 {

// The part of the state space around a plan. Most of its states are never expanded, so a state is only a
// 64-bit hash until it is. Two states that share a hash could make a wrong plan: check what comes out.
class NeighbourhoodGraph {
 public:
  NeighbourhoodGraph(const GroundTask& task, SuccessorGenerator& successors, Budget& budget, Random& random);

  std::size_t size() const { return nodes_.size(); }

  // Adds the plan's states, then the `limit` nearest ones after and before each. Returns false if that added
  // nothing.
  bool grow_around(std::span<const ActionId> plan, std::size_t limit);

  // Ties are broken at random. Empty if the budget was stopped or the graph holds no plan.
  std::optional<GroundPlan> cheapest_plan();

 private:
  static constexpr std::uint32_t kUnexpanded = ~std::uint32_t{0};

  struct Node {
    std::uint64_t hash;
    std::uint32_t expansion = kUnexpanded;
    std::uint32_t last_visit = 0;
  };
  struct Edge {
    StateId target;
    ActionId action;
  };
  struct Expansion {
    std::uint32_t first_edge;
    std::uint32_t end_edge;
  };
  // A way into a node from an expanded one, from which its state can be rebuilt.
  struct Arrival {
    std::uint32_t expansion;
    std::uint32_t edge;  // Going backwards: the action.
  };

  StateId node_for(std::uint64_t hash);
  std::uint64_t hash_of(StateView state) const;
  std::uint32_t goals_left_in(StateView state) const;
  void expand(StateId id, StateView state);
  void explore_from(StateId origin, std::size_t limit);
  void explore_towards(StateId origin, std::size_t limit);
  StateView state_of(std::uint32_t expansion) const { return {states_.data() + expansion * words_, words_}; }

  const GroundTask& task_;
  SuccessorGenerator& successors_;
  Budget& budget_;
  Random& random_;
  Simulator simulator_;
  std::size_t words_;
  std::vector<std::uint64_t> fact_keys_;
  State is_goal_;
  std::vector<std::uint32_t> weights_;

  HashIndex index_;
  ClaimedVector<Node> nodes_;
  ClaimedVector<Edge> edges_;
  ClaimedVector<Expansion> expansions_;
  ClaimedVector<Word> states_;

  // Built once the graph is large enough to be worth it.
  MemoryClaim reversed_claim_;
  std::optional<GroundTask> reversed_;
  std::optional<SuccessorGenerator> predecessors_;

  std::uint32_t visit_ = 0;
  MonotoneQueue queue_;
  ClaimedVector<Arrival> arrivals_;
  std::vector<std::uint64_t> child_hashes_;
  State parent_;
  State child_;
};

}  // namespace bdpo2
