// The orderings that a timed plan needs between its points. Any times that respect them and the steps'
// durations give a plan with the same outcome.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "pddl/timed/point_replay.h"

namespace bdpo2::pddl {

// Step s starts at node 2s and ends at 2s + 1. Then come the timed literals, and then hubs. A hub stands for
// the last of several nodes, so that m points before n others take m + n links.
struct Network {
  using Node = std::uint32_t;
  struct Link {
    Node from = 0;
    Node to = 0;
    bool separates = false;  // Otherwise the two may coincide.
    StateVariable variable = 0;
  };

  std::size_t step_count = 0;
  Node first_hub = 0;
  std::vector<Link> links;
  std::vector<Node> order;  // All nodes, as the plan has them. A hub comes after those that it stands for.

  std::size_t size() const { return order.size(); }
  bool is_step(Node node) const { return node < 2 * step_count; }
  bool is_literal(Node node) const { return !is_step(node) && node < first_hub; }
  Node node_of(Point point) const {
    const std::size_t first = point.kind == Point::Kind::literals ? 2 * step_count : point.index;
    return static_cast<Node>(first + point.index + (point.kind == Point::Kind::end ? 1 : 0));
  }
};

// Takes a new `replay` through the happenings, whose points may interfere, and checks nothing.
// `before_point` may still change the duration of a step that starts.
Network network_of(const TimedTask& task, const TimedPlan& plan, std::span<const Happening> happenings,
                   PointReplay& replay, const std::function<void(Point)>& before_point = {});

}  // namespace bdpo2::pddl
