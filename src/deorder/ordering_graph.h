// An acyclic graph of orderings that can grow and be rolled back. It keeps a topological order, which
// confines each search to the part between two vertices, and needs memory only for the edges.
#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "deorder/effects.h"

namespace bdpo2 {

using Edge = std::pair<Position, Position>;  // Before, after.

// `wish`, a permutation of the vertices, with each vertex's ancestors pulled in front of it.
std::vector<Position> topological_order(std::span<const Position> wish, std::span<const Edge> edges);

class OrderingGraph {
 public:
  // Each edge must lead to a higher vertex.
  OrderingGraph(std::size_t vertex_count, std::span<const Edge> edges);

  bool precedes(Position first, Position second);
  // False, with nothing added, if that would close a cycle.
  bool try_order(Position before, Position after);

  std::size_t added_count() const { return added_.size(); }
  void roll_back(std::size_t added_count);

  // The vertices in a topological order.
  std::span<const Position> order() const { return order_; }

 private:
  static constexpr std::size_t kNoEdge = -1;

  struct AddedEdge {
    Edge edge;
    std::size_t previous;  // From the same vertex.
  };

  Rows<Position> successors_;
  std::vector<AddedEdge> added_;
  std::vector<std::size_t> last_added_;  // By vertex.
  std::vector<Position> order_;
  std::vector<Position> rank_;        // The inverse of `order_`.
  std::vector<std::size_t> seen_in_;  // By vertex: the last search that reached it.
  std::size_t search_ = 0;
};

}  // namespace bdpo2
