#include "temporal/sequencing.h"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <set>
#include <utility>

#include "pddl/timed/network.h"

namespace bdpo2::temporal {
namespace {

using pddl::Point;
using Node = pddl::Network::Node;
using Edges = std::vector<std::pair<Node, Node>>;

bool has_usable_times(const pddl::TimedTask& task, const pddl::TimedPlan& plan) {
  if (plan.times.size() != plan.steps.size()) return false;
  for (std::size_t step = 0; step < plan.steps.size(); ++step) {
    const std::optional<pddl::Number>& duration = plan.times[step].duration;
    if (task.action(plan.steps[step].schema).is_durative != duration.has_value() ||
        duration.value_or(0).sign() < 0)
      return false;
  }
  return true;
}

// The strong components, each after those that it waits for, and otherwise by their first node in `order`.
std::vector<std::vector<Node>> sorted_components(const Edges& edges, const std::vector<Node>& order) {
  using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                                   boost::no_property, Node>;
  const Graph graph(boost::edges_are_unsorted_multi_pass, edges.begin(), edges.end(),
                    static_cast<Node>(order.size()));
  std::vector<Node> component_of(order.size());
  const Node count = boost::strong_components(
      graph, boost::make_iterator_property_map(component_of.begin(), boost::get(boost::vertex_index, graph)));
  std::vector<std::vector<Node>> members(count);
  std::vector<std::size_t> ranks(count);
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    const Node component = component_of[order[rank]];
    if (members[component].empty()) ranks[component] = rank;
    members[component].push_back(order[rank]);
  }
  std::vector<std::vector<Node>> followers(count);
  std::vector<std::size_t> waits(count);
  for (const auto& [from, to] : edges) {
    if (component_of[from] == component_of[to]) continue;
    followers[component_of[from]].push_back(component_of[to]);
    ++waits[component_of[to]];
  }
  std::set<std::pair<std::size_t, Node>> ready;
  for (Node component = 0; component < count; ++component) {
    if (waits[component] == 0) ready.emplace(ranks[component], component);
  }
  std::vector<std::vector<Node>> sorted;
  while (!ready.empty()) {
    const Node next = ready.extract(ready.begin()).value().second;
    sorted.push_back(std::move(members[next]));
    for (const Node follower : followers[next]) {
      if (--waits[follower] == 0) ready.emplace(ranks[follower], follower);
    }
  }
  return sorted;
}

}  // namespace

Sequence sequence_of(const pddl::TimedTask& task, const Roles& roles, const pddl::TimedPlan& plan,
                     std::vector<bool> is_split) {
  Sequence sequence{{}, std::move(is_split), std::vector<bool>(plan.steps.size())};
  if (!has_usable_times(task, plan)) {
    for (std::size_t step = 0; step < plan.steps.size(); ++step) {
      sequence.points.push_back({Point::Kind::start, step});
      if (sequence.is_split[step]) sequence.points.push_back({Point::Kind::end, step});
    }
    for (std::size_t index = 0; index < task.literals.size(); ++index)
      sequence.points.push_back({Point::Kind::literals, index});
    return sequence;
  }

  pddl::PointReplay replay(task, plan);
  const pddl::Network network = network_of(task, plan, happenings_of(task, plan), replay);
  const pddl::StepInspector& names = replay.inspector();
  Edges edges;
  for (const pddl::Network::Link& link : network.links) {
    const std::uint32_t symbol = names.symbol_of(link.variable);
    if (!(names.is_fluent(link.variable) ? roles.functions[symbol].is_pool
                                         : roles.predicates[symbol].is_window))
      edges.emplace_back(link.from, link.to);
  }
  for (Node start = 0; network.is_step(start); start += 2) {
    edges.emplace_back(start, start + 1);
    if (!sequence.is_split[start / 2]) edges.emplace_back(start + 1, start);
  }
  for (auto node = static_cast<Node>(2 * plan.steps.size()); node + 1 < network.first_hub; ++node)
    edges.emplace_back(node, node + 1);

  for (std::vector<Node>& component : sorted_components(edges, network.order)) {
    std::erase_if(component, [&](Node node) { return node >= network.first_hub; });
    for (std::size_t at = 0; at < component.size(); ++at) {
      const Node node = component[at];
      const std::size_t step = node / 2;
      if (network.is_literal(node)) {
        sequence.points.push_back({Point::Kind::literals, node - 2 * plan.steps.size()});
      } else if (node % 2 == 0) {
        sequence.points.push_back({Point::Kind::start, step});
        sequence.is_entangled[step] = !sequence.is_split[step] && component[at + 1] != node + 1;
      } else if (sequence.is_split[step]) {
        sequence.points.push_back({Point::Kind::end, step});
      }
    }
  }
  return sequence;
}

}  // namespace bdpo2::temporal
