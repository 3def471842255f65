#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "search/space/claimed_vector.h"
#include "search/space/hash_index.h"
#include "support/random.h"
#include "task/ground_task.h"

namespace bdpo2 {

using StateId = std::uint32_t;
constexpr StateId kNoState = HashIndex::kAbsent;

inline std::uint64_t hash_state(StateView state) {
  std::uint64_t hash = 0;
  for (const Word word : state) {
    hash = (hash ^ word) * 0x9fb21c651e98df25;
    hash ^= hash >> 32;
  }
  return mix(hash);
}

// The states that a search has seen, numbered densely, each with the cheapest known way to it.
class SearchSpace {
 public:
  struct Node {
    Cost g = kInfiniteCost;
    StateId parent = kNoState;
    ActionId action = kNoAction;
  };

  SearchSpace(const GroundTask& task, Budget& budget)
      : words_(task.state_words()), budget_(budget), index_(budget), states_(budget), nodes_(budget) {}

  std::size_t size() const { return nodes_.size(); }
  // Views and references die at the next `insert`.
  StateView state(StateId id) const { return {states_.data() + id * words_, words_}; }
  Node& node(StateId id) { return nodes_[id]; }

  bool contains(StateView state) const {
    budget_.spend(index_.lookup_charge()(2) + charge::kStateInsertionWord(words_));
    return index_.find(hash_state(state), [&](StateId id) { return is_state(id, state); }) != kNoState;
  }

  // The state's number, and whether it is new.
  std::pair<StateId, bool> insert(StateView state) {
    const auto found = index_.insert(hash_state(state), [&](StateId id) { return is_state(id, state); });
    if (found.second) {
      states_.append(state);
      nodes_.push_back({});
    }
    budget_.spend(charge::kStateInsertion() + index_.lookup_charge()(2) +
                  charge::kStateInsertionWord(words_));
    return found;
  }

  GroundPlan path_to(StateId id) const {
    GroundPlan path;
    for (; nodes_[id].parent != kNoState; id = nodes_[id].parent) path.push_back(nodes_[id].action);
    std::reverse(path.begin(), path.end());
    return path;
  }

 private:
  bool is_state(StateId id, StateView state) const {
    return std::equal(state.begin(), state.end(), states_.data() + id * words_);
  }

  std::size_t words_;
  Budget& budget_;
  HashIndex index_;
  ClaimedVector<Word> states_;
  ClaimedVector<Node> nodes_;
};

}  // namespace bdpo2
