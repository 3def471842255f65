#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include "search/space/open_list.h"
#include "search/space/search_space.h"

namespace bdpo2 {

// The edges that a search with deferred evaluation has yet to take. For each of two heuristics it has a queue
// of all edges and one of the preferred edges, and there is one more for novel edges. They take turns.
class Frontier {
 public:
  struct Edge {
    StateId parent;
    ActionId action;
  };
  using Estimates = std::array<std::uint64_t, 2>;

  explicit Frontier(Budget& budget)
      : edges_(budget), queues_{Queue(budget), Queue(budget), Queue(budget), Queue(budget), Queue(budget)} {}

  bool is_full() const { return edges_.size() > kMax32 / 2; }

  void clear() {
    edges_.clear();
    for (Queue& queue : queues_) queue.clear();
    turns_ = {};
  }

  void push(Edge edge, const Estimates& priorities, bool is_preferred,
            std::optional<std::uint64_t> novel_priority) {
    for (std::size_t heuristic = 0; heuristic < priorities.size(); ++heuristic) {
      const std::uint64_t entry = entry_for(priorities[heuristic]);
      queues_[kAll + heuristic].push(entry);
      if (is_preferred) queues_[heuristic].push(entry);
    }
    if (novel_priority) queues_[kNovel].push(entry_for(*novel_priority));
    edges_.push_back(edge);
  }

  // Yields each edge once.
  std::optional<Edge> pop() {
    while (!queues_[kAll].empty()) {
      std::size_t next = kAll;
      for (std::size_t queue = 0; queue < queues_.size(); ++queue) {
        if (!queues_[queue].empty() && turns_[queue] < turns_[next]) next = queue;
      }
      Edge& edge = edges_[queues_[next].pop() & kMax32];
      if (edge.action == kNoAction) continue;
      ++turns_[next];
      return Edge{edge.parent, std::exchange(edge.action, kNoAction)};
    }
    return std::nullopt;
  }

  void boost_preferred() {
    for (std::size_t queue = 0; queue < kAll; ++queue) turns_[queue] -= kBoost;
  }

 private:
  using Queue = OpenList<std::uint64_t>;
  static constexpr std::size_t kAll = 2;  // The preferred queues come before this one.
  static constexpr std::size_t kNovel = 4;
  static constexpr std::uint64_t kMax32 = std::numeric_limits<std::uint32_t>::max();
  // The extra turns that the preferred queues get for each new best estimate, as published for LAMA.
  static constexpr std::int64_t kBoost = 1000;

  // Ties go to the older edge.
  std::uint64_t entry_for(std::uint64_t priority) const {
    return std::min(priority, kMax32) << 32 | edges_.size();
  }

  ClaimedVector<Edge> edges_;
  std::array<Queue, 5> queues_;
  std::array<std::int64_t, 5> turns_{};
};

}  // namespace bdpo2
