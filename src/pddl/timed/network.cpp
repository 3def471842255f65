#include "pddl/timed/network.h"

#include <algorithm>
#include <array>
#include <utility>

#include "support/sort_unique.h"

namespace bdpo2::pddl {
namespace {

using Node = Network::Node;
using Nodes = std::vector<Node>;

class NetworkBuilder {
 public:
  NetworkBuilder(const TimedTask& task, const TimedPlan& plan, PointReplay& replay)
      : task_(task), plan_(plan), replay_(replay), holders_(plan.steps.size()) {
    network_.step_count = plan.steps.size();
    next_hub_ = network_.first_hub = static_cast<Node>(2 * plan.steps.size() + task.literals.size());
  }

  // An invariant holds only between the happenings in which its step starts and ends.
  void add(const Happening& happening, const std::function<void(Point)>& before_point) {
    ++now_;
    for (const Point point : happening.points) {
      if (point.kind == Point::Kind::end) release(point);
    }
    for (const Point point : happening.points) {
      if (before_point) before_point(point);
      add(point);
    }
    for (const Point point : happening.points) {
      if (point.kind == Point::Kind::start && !holders_[point.index].has_ended) acquire(point);
    }
    // Only for the conditional effects that it may rule out.
    for (const std::size_t step : std::exchange(unchecked_, {})) replay_.check_invariant(step);
  }

  Network take() { return std::move(network_); }

 private:
  // The ends of invariants that need an atom to be true, or false.
  struct Releases {
    Nodes fresh;
    Nodes heeded;  // By a point that broke them. Whatever needs the atom anew comes after that.
  };
  struct Variable {
    // The latest points that touched it in one way, and so do not interfere, and the ones before those.
    Access access = Access::assign;
    Nodes latest;
    Nodes earlier;
    std::array<Releases, 2> releases;  // By the truth that was needed.
    std::vector<std::size_t> watchers;
  };
  struct Holder {
    std::vector<std::pair<StateVariable, bool>> literals;
    Touches watched;  // What the other parts of the invariant read. Changes to it keep their order.
    Node last_change = 0;
    std::size_t changed_in = 0;
    bool has_ended = false;
  };

  void link(Node from, Node to, bool separates, StateVariable variable) {
    if (from != to) network_.links.push_back({from, to, separates, variable});
  }

  void link(Nodes& group, Node to, bool separates, StateVariable variable) {
    if (group.empty()) return;
    if (group.size() > 1) {
      for (const Node member : group) link(member, next_hub_, false, variable);
      network_.order.push_back(next_hub_);
      group = {next_hub_++};
    }
    link(group.front(), to, separates, variable);
  }

  void add(Point point) {
    const Node node = network_.node_of(point);
    Touches touches = replay_.touches(point);
    variables_.resize(replay_.inspect(point).variable_count());
    sort_unique(touches);
    const Touches plain = touches;
    const auto has = [&](StateVariable variable, Access access) {
      return std::binary_search(plain.begin(), plain.end(), Touch{variable, access});
    };
    combine(touches);
    for (const auto [id, access] : touches) {
      Variable& variable = variables_[id];
      if (access != variable.access || access == Access::assign)
        variable.earlier = std::exchange(variable.latest, {});
      variable.access = access;
      link(variable.earlier, node, true, id);
      variable.latest.push_back(node);
      if (access != Access::read) note_change(id, node, has(id, Access::add), has(id, Access::remove));
    }
    replay_.apply(point);
    network_.order.push_back(node);
    if (point.kind == Point::Kind::start && !plan_.times[point.index].duration) {
      holders_[point.index].has_ended = true;
      network_.order.push_back(node + 1);
    }
  }

  void note_change(StateVariable id, Node node, bool adds, bool deletes) {
    Variable& variable = variables_[id];
    for (const bool needed : {false, true}) {
      if (needed ? adds : deletes && !adds) continue;
      Releases& releases = variable.releases[needed ? 1 : 0];
      releases.heeded.insert(releases.heeded.end(), releases.fresh.begin(), releases.fresh.end());
      releases.fresh.clear();
      link(releases.heeded, node, false, id);
    }
    std::erase_if(variable.watchers, [&](std::size_t step) { return holders_[step].has_ended; });
    for (const std::size_t step : variable.watchers) {
      Holder& holder = holders_[step];
      link(holder.last_change, node, false, id);
      // The invariant need not hold between two simultaneous changes.
      if (std::exchange(holder.changed_in, now_) == now_) link(node, holder.last_change, false, id);
      holder.last_change = node;
      unchecked_.push_back(step);
    }
  }

  void acquire(Point start) {
    Holder& holder = holders_[start.index];
    holder.last_change = network_.node_of(start);
    StepInspector& inspector = replay_.inspect(start);
    inspector.for_each_invariant([&](const Condition& part) {
      if (part.kind != Condition::Kind::atom) return inspector.add_reads(part, holder.watched);
      holder.literals.emplace_back(inspector.variable(part.atom), !part.negated);
    });
    inspector.add_lasting_reads(holder.watched);
    combine(holder.watched);
    variables_.resize(inspector.variable_count());
    const auto wait_for_writes = [&](StateVariable id) {
      Variable& variable = variables_[id];
      link(variable.access == Access::read ? variable.earlier : variable.latest, holder.last_change, false,
           id);
    };
    for (const auto& [id, truth] : holder.literals) {
      wait_for_writes(id);
      variables_[id].releases[truth ? 1 : 0].heeded.clear();
    }
    for (const Touch read : holder.watched) {
      wait_for_writes(read.variable);
      variables_[read.variable].watchers.push_back(start.index);
    }
    if (!task_.action(plan_.steps[start.index].schema).memories.empty()) unchecked_.push_back(start.index);
  }

  void release(Point end) {
    Holder& holder = holders_[end.index];
    const Node node = network_.node_of(end);
    for (const auto& [id, truth] : holder.literals)
      variables_[id].releases[truth ? 1 : 0].fresh.push_back(node);
    for (const Touch read : holder.watched) {
      for (Releases& releases : variables_[read.variable].releases) releases.fresh.push_back(node);
    }
    if (holder.changed_in > 0) link(holder.last_change, node, false, holder.watched.front().variable);
    holder = {};
    holder.has_ended = true;
  }

  const TimedTask& task_;
  const TimedPlan& plan_;
  PointReplay& replay_;
  Network network_;
  Node next_hub_ = 0;
  std::size_t now_ = 0;
  std::vector<Variable> variables_;
  std::vector<Holder> holders_;  // By step.
  std::vector<std::size_t> unchecked_;
};

}  // namespace

Network network_of(const TimedTask& task, const TimedPlan& plan, std::span<const Happening> happenings,
                   PointReplay& replay, const std::function<void(Point)>& before_point) {
  NetworkBuilder builder(task, plan, replay);
  for (const Happening& happening : happenings) builder.add(happening, before_point);
  return builder.take();
}

}  // namespace bdpo2::pddl
