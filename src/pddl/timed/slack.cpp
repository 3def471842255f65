#include "pddl/timed/slack.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <set>
#include <utility>

namespace bdpo2::pddl {
namespace {

// A cycle is given up after this much work for each node, even while its points have hardly moved.
constexpr std::size_t kVisitsPerNode = 100;
constexpr std::size_t kLeastVisits = 100'000;

}  // namespace

Slack::Slack(const TimedTask& task, const TimedPlan& plan, const Network& network)
    : network_(network), given_(network.size()), forwards_(network.size()), backwards_(network.size()) {
  for (Network::Node start = 0; network.is_step(start); start += 2) {
    const StepTime& time = plan.times[start / 2];
    given_[start] = time.start;
    given_[start + 1] = time.end();
    add_arc(start, start + 1, time.end() - time.start);
    add_arc(start + 1, start, time.start - time.end());
  }
  for (std::size_t index = 0; index < task.literals.size(); ++index)
    given_[network.node_of({Point::Kind::literals, index})] = task.literals[index].time;
  for (const Network::Link& link : network.links)
    add_arc(link.from, link.to, link.separates ? separation() : 0);
}

void Slack::add_arc(Network::Node from, Network::Node to, const Number& gap) {
  forwards_[from].push_back({to, gap});
  backwards_[to].push_back({from, gap});
}

// The first node that has moved goes next, so most are visited once.
std::optional<std::vector<Number>> Slack::put_off(const Number& most) const {
  std::vector<Number> times = given_;
  std::vector<std::size_t> places(network_.size());
  std::set<std::size_t> moved;
  for (std::size_t place = 0; place < places.size(); ++place) {
    places[network_.order[place]] = place;
    moved.insert(moved.end(), place);
  }
  for (std::size_t visits = 0; !moved.empty(); ++visits) {
    const Network::Node node = network_.order[moved.extract(moved.begin()).value()];
    if (visits > kLeastVisits + kVisitsPerNode * places.size()) return {};
    if (network_.is_step(node) && times[node] - given_[node] > most) return {};
    for (const Arc& arc : forwards_[node]) {
      const Number needed = times[node] + arc.gap;
      if (needed <= times[arc.other] || network_.is_literal(arc.other)) continue;
      times[arc.other] = needed;
      moved.insert(places[arc.other]);
    }
  }
  return times;
}

// Dijkstra's algorithm, on what each link has to spare. `room` is how far each node could move by itself.
std::vector<Number> Slack::shifted(std::vector<Number> times, std::vector<Number> room, int direction) const {
  using Entry = std::pair<Number, Network::Node>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  for (Network::Node node = 0; node < room.size(); ++node) {
    if (network_.is_literal(node)) room[node] = 0;
    open.emplace(room[node], node);
  }
  while (!open.empty()) {
    const auto [shift, node] = open.top();
    open.pop();
    if (shift != room[node]) continue;
    for (const Arc& arc : (direction < 0 ? forwards_ : backwards_)[node]) {
      const Number spare = (times[node] - times[arc.other]) * direction - arc.gap;
      const Number allowed = shift + std::max(spare, Number());
      if (allowed >= room[arc.other]) continue;
      room[arc.other] = allowed;
      open.emplace(allowed, arc.other);
    }
  }
  for (std::size_t node = 0; node < times.size(); ++node) times[node] = times[node] + room[node] * direction;
  return times;
}

std::vector<Number> Slack::earliest(std::vector<Number> times,
                                    const std::optional<Number>& most_shift) const {
  std::vector<Number> room = times;
  for (Number& each : room) each = std::min(each, most_shift.value_or(each));
  return shifted(std::move(times), std::move(room), -1);
}

Network::Node Slack::last_point(const std::vector<Number>& times) const {
  Network::Node last = 0;
  for (Network::Node node = 0; network_.is_step(node); ++node) last = times[node] > times[last] ? node : last;
  return last;
}

std::vector<Number> Slack::earliest_lasting(std::vector<Number> times, const Number& makespan) const {
  std::vector<Number> room = times;
  const Network::Node last = last_point(times);
  room[last] = times[last] - makespan;
  return shifted(std::move(times), std::move(room), -1);
}

std::vector<Number> Slack::latest(std::vector<Number> times) const {
  const Number makespan = network_.step_count > 0 ? times[last_point(times)] : Number();
  std::vector<Number> room;
  room.reserve(times.size());
  for (Network::Node node = 0; node < times.size(); ++node)
    room.push_back(network_.is_step(node) ? makespan - times[node] : makespan);
  return shifted(std::move(times), std::move(room), 1);
}

TimedPlan retimed(TimedPlan plan, const std::vector<Number>& times) {
  for (std::size_t step = 0; step < plan.times.size(); ++step) plan.times[step].start = times[2 * step];
  return plan;
}

}  // namespace bdpo2::pddl
