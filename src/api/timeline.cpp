#include "api/timeline.h"

#include <algorithm>
#include <bit>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "api/internals.h"
#include "api/plan_cost.h"
#include "bdpo2/error.h"
#include "pddl/conditions.h"
#include "pddl/timed/slack.h"
#include "pddl/timed/timed_validator.h"
#include "support/bits.h"

namespace bdpo2::api {
namespace {

using pddl::Network;

// Of a longer plan, flex is estimated from this many steps.
constexpr std::size_t kMostStepsForFlex = 4096;

// Hubs are written out. Timed literals are left out, since the earliest starts and the slack have their part.
void add_orderings(const Network& network, const pddl::StepInspector& names, PartialOrder& order) {
  std::vector<std::vector<Network::Node>> members(network.size());
  for (const Network::Link& link : network.links) {
    if (link.to >= network.first_hub) members[link.to].push_back(link.from);
  }
  std::map<std::pair<Network::Node, Network::Node>, std::pair<bool, std::set<pddl::StateVariable>>> pairs;
  std::vector<Network::Node> open;
  for (const Network::Link& link : network.links) {
    for (open.assign(network.is_step(link.to) ? 1 : 0, link.from); !open.empty();) {
      const Network::Node from = open.back();
      open.pop_back();
      open.insert(open.end(), members[from].begin(), members[from].end());
      if (!network.is_step(from) || from / 2 == link.to / 2) continue;
      auto& [separates, variables] = pairs[{from, link.to}];
      separates |= link.separates;
      variables.insert(link.variable);
    }
  }
  for (const auto& [nodes, why] : pairs) {
    PartialOrder::Ordering ordering{
        nodes.first / 2,      nodes.second / 2,      {},
        nodes.first % 2 == 1, nodes.second % 2 == 1, plan_time(why.first ? pddl::separation() : 0)};
    for (const pddl::StateVariable variable : why.second) ordering.reasons.push_back(names.name_of(variable));
    order.orderings.push_back(std::move(ordering));
  }
}

// The share of pairs in which no chain of links leads from the end of one to the start of the other.
double timed_flex(const Network& network) {
  const std::size_t steps = network.step_count;
  if (steps < 2) return 0;
  std::vector<std::vector<Network::Node>> followers(network.size());
  for (const Network::Link& link : network.links) followers[link.from].push_back(link.to);
  for (Network::Node start = 0; network.is_step(start); start += 2) followers[start].push_back(start + 1);
  const std::size_t samples = std::min(steps, kMostStepsForFlex);
  std::size_t ordered = 0;
  for (std::size_t first = 0; first < samples; first += kWordBits) {
    std::vector<Word> after(network.size());
    for (std::size_t sample = first; sample < std::min(samples, first + kWordBits); ++sample)
      after[2 * (sample * steps / samples) + 1] = Word{1} << (sample - first);
    // Only a link within one instant can point backwards.
    for (int sweep = 0; sweep < 2; ++sweep) {
      for (const Network::Node node : network.order) {
        for (const Network::Node follower : followers[node]) after[follower] |= after[node];
      }
    }
    for (std::size_t step = 0; step < steps; ++step)
      ordered += static_cast<std::size_t>(std::popcount(after[2 * step]));
  }
  return std::max(0.0, 1 - 2 * static_cast<double>(ordered) / static_cast<double>(samples * (steps - 1)));
}

// The goal counts when the last step ends, so that may have to wait for a timed literal.
std::vector<pddl::Number> earliest_times(const pddl::TimedTask& task, const pddl::TimedPlan& plan,
                                         const pddl::Slack& slack, const std::vector<pddl::Number>& given) {
  const auto is_valid = [&](const std::vector<pddl::Number>& times) {
    pddl::TimedPlan moved = retimed(plan, times);
    moved.sort();
    return pddl::validate(task, moved).valid();
  };
  std::vector<pddl::Number> earliest = slack.earliest(given);
  if (task.literals.empty() || is_valid(earliest)) return earliest;
  const pddl::Number makespan = plan.makespan();
  const auto awaited = std::ranges::partition_point(task.literals, [&](const pddl::TimedLiterals& literals) {
    return literals.time < makespan && !is_valid(slack.earliest_lasting(given, literals.time));
  });
  return slack.earliest_lasting(
      given, awaited == task.literals.end() ? makespan : std::min(awaited->time, makespan));
}

// The parameters that come first in an atom or fluent that changes.
std::set<pddl::VariableId> subjects_of(const pddl::TimedTask& task, pddl::SchemaId action,
                                       const std::vector<bool>& changes) {
  std::set<pddl::VariableId> subjects;
  const auto note = [&](const std::vector<pddl::Term>& terms) {
    if (!terms.empty() && terms[0].is_variable &&
        terms[0].index < task.points.schemas[action].parameter_count)
      subjects.insert(terms[0].index);
  };
  for (const pddl::Phase phase : pddl::kPhases) {
    pddl::for_each_literal(task.schema(action, phase).precondition, [&](const pddl::Condition& part) {
      if (changes[part.atom.predicate]) note(part.atom.terms);
    });
    for (const pddl::Effect& effect : task.schema(action, phase).effects) {
      for (const pddl::Atom& atom : effect.adds) note(atom.terms);
      for (const pddl::Atom& atom : effect.deletes) note(atom.terms);
      for (const pddl::NumericEffect& update : effect.updates) note(update.target.terms);
    }
  }
  return subjects;
}

}  // namespace

PartialOrder timed_order_of(const Plan& plan, bool with_orderings) {
  const pddl::TimedTask& task = *Internals::timed(plan.task());
  const pddl::TimedPlan timed = Internals::timed(plan);
  pddl::PointReplay replay(task, timed);
  const Network network = network_of(task, timed, happenings_of(task, timed), replay);
  const pddl::Slack slack(task, timed, network);
  const std::optional<std::vector<pddl::Number>> given = slack.put_off(0);
  if (!given) throw Error(Error::Kind::internal, "a valid plan breaks its own orderings");
  const std::vector<pddl::Number> earliest = earliest_times(task, timed, slack, *given);
  const std::vector<pddl::Number> latest = slack.latest(earliest);

  PartialOrder order{plan.steps(), {}, {}};
  for (std::size_t step = 0; step < timed.steps.size(); ++step) {
    order.schedule.push_back({plan_time(earliest[2 * step]),
                              plan_time(timed.times[step].duration.value_or(0)),
                              plan_time(latest[2 * step] - earliest[2 * step])});
  }
  order.makespan = plan_time(retimed(timed, earliest).makespan());
  order.is_timed = true;
  if (!with_orderings) return order;
  add_orderings(network, replay.inspector(), order);
  order.flex = timed_flex(network);
  return order;
}

std::vector<std::string> agents_of(const Plan& plan) {
  const pddl::TimedTask& task = *Internals::timed(plan.task());
  const std::vector<bool> changes = changing_predicates(task.points);
  std::map<pddl::SchemaId, std::set<pddl::VariableId>> subjects;
  std::vector<std::size_t> uses(task.points.objects.size());
  for (const pddl::PlanStep& step : Internals::lifted(plan)) {
    if (!subjects.contains(step.schema)) subjects[step.schema] = subjects_of(task, step.schema, changes);
    for (const pddl::VariableId subject : subjects[step.schema]) ++uses[step.arguments[subject]];
  }
  std::vector<std::string> agents;
  for (const pddl::PlanStep& step : Internals::lifted(plan)) {
    const std::set<pddl::VariableId>& own = subjects[step.schema];
    const auto busiest = std::ranges::max_element(
        own, {}, [&](pddl::VariableId subject) { return uses[step.arguments[subject]]; });
    agents.push_back(own.empty() ? task.points.schemas_as_written[step.schema]
                                 : task.points.objects_as_written[step.arguments[*busiest]]);
  }
  return agents;
}

}  // namespace bdpo2::api
