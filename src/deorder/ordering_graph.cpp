#include "deorder/ordering_graph.h"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/topological_sort.hpp>
#include <iterator>
#include <numeric>

namespace bdpo2 {

std::vector<Position> topological_order(std::span<const Position> wish, std::span<const Edge> edges) {
  std::vector<Position> rank(wish.size());
  for (Position at = 0; at < wish.size(); ++at) rank[wish[at]] = at;
  // Boost starts from the lowest vertex and writes each vertex after all that it reaches. So vertices are
  // numbered by the wish, and edges point backwards.
  std::vector<Edge> backwards;
  backwards.reserve(edges.size());
  for (const Edge& edge : edges) backwards.emplace_back(rank[edge.second], rank[edge.first]);
  using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                                   boost::no_property, Position>;
  const Graph graph(boost::edges_are_unsorted_multi_pass, backwards.begin(), backwards.end(),
                    static_cast<Position>(wish.size()));
  std::vector<boost::default_color_type> colours(wish.size());
  std::vector<Position> order;
  boost::topological_sort(graph, std::back_inserter(order), boost::color_map(colours.data()));
  for (Position& vertex : order) vertex = wish[vertex];
  return order;
}

OrderingGraph::OrderingGraph(std::size_t vertex_count, std::span<const Edge> edges)
    : successors_(Rows<Position>::grouped(vertex_count,
                                          [&](auto emit) {
                                            for (const Edge& edge : edges) emit(edge.first, edge.second);
                                          })),
      last_added_(vertex_count, kNoEdge),
      order_(vertex_count),
      seen_in_(vertex_count) {
  std::iota(order_.begin(), order_.end(), 0);
  rank_ = order_;
}

bool OrderingGraph::precedes(Position first, Position second) {
  if (rank_[first] >= rank_[second]) return false;
  ++search_;
  std::vector<Position> pending;
  const auto visit = [&](Position vertex) {
    if (rank_[vertex] > rank_[second] || seen_in_[vertex] == search_) return;
    seen_in_[vertex] = search_;
    pending.push_back(vertex);
  };
  visit(first);
  while (!pending.empty() && seen_in_[second] != search_) {
    const Position vertex = pending.back();
    pending.pop_back();
    for (const Position next : successors_[vertex]) visit(next);
    for (std::size_t at = last_added_[vertex]; at != kNoEdge; at = added_[at].previous)
      visit(added_[at].edge.second);
  }
  return seen_in_[second] == search_;
}

bool OrderingGraph::try_order(Position before, Position after) {
  if (before == after || precedes(after, before)) return false;
  if (rank_[after] < rank_[before]) {
    // The failed search has marked what follows `after` in this range. That moves behind the rest.
    const Position begin = rank_[after];
    const Position end = rank_[before] + 1;
    std::stable_partition(order_.begin() + begin, order_.begin() + end,
                          [&](Position vertex) { return seen_in_[vertex] != search_; });
    for (Position at = begin; at < end; ++at) rank_[order_[at]] = at;
  }
  added_.push_back({{before, after}, last_added_[before]});
  last_added_[before] = added_.size() - 1;
  return true;
}

void OrderingGraph::roll_back(std::size_t added_count) {
  for (; added_.size() > added_count; added_.pop_back())
    last_added_[added_.back().edge.first] = added_.back().previous;
}

}  // namespace bdpo2
