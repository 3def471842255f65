// What rules actions and states out, against exhaustive search.
#include <fmt/format.h>

#include <map>
#include <set>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/sampling.h"
#include "fixtures/searches.h"
#include "fixtures/task_builder.h"
#include "pddl/tasks/task_reader.h"
#include "search/planners/few_twins.h"
#include "search/planners/lama.h"
#include "search/planners/width_search.h"
#include "search/space/pruned_task.h"

namespace bdpo2 {
namespace {

struct PruningMeans {
  MemoryPool memory{std::size_t{1} << 30};
  Budget budget{kTicksPerSecond, memory};
  Random random{1};
};

// The states that can be reached, and from which the goal can be.
std::set<State> states_on_plans(const GroundTask& task) {
  const std::map<State, Cost> reachable = fixtures::reachable_states(task, task.initial);
  Simulator simulator(task);
  std::multimap<State, State> sources;
  std::vector<State> pending;
  for (const auto& [state, cost] : reachable) {
    if (holds(state, task.goal)) pending.push_back(state);
    for (ActionId action = 0; action < task.action_count(); ++action) {
      State next = state;
      if (simulator.run(next, {&action, 1})) sources.emplace(next, state);
    }
  }
  std::set<State> result;
  while (!pending.empty()) {
    const State state = pending.back();
    pending.pop_back();
    if (!result.insert(state).second) continue;
    for (auto [source, end] = sources.equal_range(state); source != end; ++source)
      pending.push_back(source->second);
  }
  return result;
}

TEST_CASE("no plan has a useless action or passes through a mutex, and the pruned task is as solvable") {
  std::size_t useless = 0;
  std::size_t dead_ends = 0;
  std::size_t unsolvable = 0;
  for (std::uint64_t seed = 0; seed < fixtures::sampled(400); ++seed) {
    INFO("seed " << seed);
    GroundTask task = fixtures::random_task_of_any_kind(seed).task;
    if (seed % 3 == 0) task.goal = {Random(seed).below(task.first_derived - 1), task.first_derived - 1};
    PruningMeans means;
    const Mutexes mutexes = find_mutexes(task, means.budget).value_or(Mutexes());
    REQUIRE(mutexes.is_useless.size() == task.action_count());
    const std::set<State> on_plans = states_on_plans(task);
    Simulator simulator(task);
    bool is_sound = true;
    for (const State& state : on_plans) {
      for_each_bit(state, [&](Fact fact) {
        for (Fact other = 0; other <= fact && fact < task.first_derived; ++other)
          is_sound = is_sound && !(test_bit(state, other) && mutexes.exclude(fact, other));
      });
      for (ActionId action = 0; action < task.action_count(); ++action) {
        State next = state;
        if (!simulator.run(next, {&action, 1})) continue;
        const bool is_dead_end = mutexes.is_dead_end(task, next, action, means.budget);
        dead_ends += is_dead_end ? 1 : 0;
        is_sound = is_sound && !((is_dead_end || mutexes.is_useless[action]) && on_plans.contains(next));
      }
    }
    REQUIRE(is_sound);
    useless += on_plans.empty() ? 0 : mutexes.useless_actions;
    unsolvable += on_plans.empty() ? 1 : 0;

    const PrunedTask pruned(task, mutexes.is_useless, means.budget);
    const auto lama_search = [&](Search& search) {
      search_greedily(search, {.looks_ahead = true}, {.mutexes = &mutexes});
    };
    const fixtures::Searched result =
        fixtures::search_with(lama_search, pruned.task(), {}, means.budget, means.random, kMaxCost + 1);
    REQUIRE(result.plan.has_value() == !on_plans.empty());
    REQUIRE((result.lower_bound > kMaxCost) == on_plans.empty());
    if (result.plan) REQUIRE(simulator.solves(pruned.in_whole(*result.plan)));
  }
  CHECK(useless > fixtures::sampled(100));
  CHECK(dead_ends > fixtures::sampled(100));
  CHECK(unsolvable > fixtures::sampled(10));
}

TEST_CASE("the backward pass finds that a floor must be painted from its far end") {
  const fixtures::NamedTask named =
      fixtures::TaskBuilder()
          .initial({"at door", "bare near", "bare far"})
          .goal({"painted near", "painted far"})
          .action("enter", {"at door", "bare near"}, {"at near"}, {"at door", "bare near"})
          .action("leave", {"at near"}, {"at door", "bare near"}, {"at near"})
          .action("paint near", {"at door", "bare near"}, {"painted near"}, {"bare near"})
          .action("paint far", {"at near", "bare far"}, {"painted far"}, {"bare far"})
          .action("spill", {"at near", "bare far"}, {"stained"}, {"bare far"})
          .build();
  PruningMeans means;
  const Mutexes mutexes = find_mutexes(named.task, means.budget).value_or(Mutexes());
  REQUIRE(mutexes.knows_dead_ends);
  CHECK(mutexes.exclude(named.fact("painted near"), named.fact("bare far")));
  CHECK_FALSE(mutexes.exclude(named.fact("painted far"), named.fact("bare near")));
  CHECK(mutexes.is_useless == std::vector<bool>{false, false, false, false, true});

  means.budget.renew(1);
  CHECK_FALSE(find_mutexes(named.task, means.budget));
}

// Eight porters are alike, but for what `more` says.
Grounding porters(const std::string& more) {
  pddl::Warnings warnings;
  const pddl::Source domain{"domain", R"((define (domain porters) (:types porter box place)
      (:predicates (at ?x ?p) (holds ?w ?b) (free ?w) (weak ?w))
      (:action walk :parameters (?w - porter ?from ?to - place) :precondition (at ?w ?from)
        :effect (and (not (at ?w ?from)) (at ?w ?to)))
      (:action lift :parameters (?w - porter ?b - box ?p - place)
        :precondition (and (at ?w ?p) (at ?b ?p) (free ?w) (not (weak ?w)))
        :effect (and (holds ?w ?b) (not (at ?b ?p)) (not (free ?w))))
      (:action drop :parameters (?w - porter ?b - box ?p - place) :precondition (and (at ?w ?p) (holds ?w ?b))
        :effect (and (at ?b ?p) (free ?w) (not (holds ?w ?b))))))"};
  std::string names;
  std::string atoms;
  for (int porter = 0; porter < 8; ++porter) {
    names += fmt::format(" w{}", porter);
    atoms += fmt::format("(at w{0} yard) (free w{0})", porter);
  }
  const pddl::Source problem{
      "problem", fmt::format("(define (problem p) (:domain porters) (:objects {} - porter a b - box "
                             "yard shed - place) (:init {} (at a yard) (at b yard) {}) "
                             "(:goal (and (at a shed) (at b shed))))",
                             names, atoms, more)};
  return ground(pddl::read_task(domain, problem, warnings), std::nullopt).value_or(Grounding());
}

TEST_CASE("objects are twins if they start alike, can do the same, and are not in the goal") {
  const auto [more, count] =
      GENERATE(table<std::string, std::size_t>({{"", 8}, {"(weak w2)", 7}, {"(at w3 shed)", 7}}));
  const Grounding grounding = porters(more);
  PruningMeans means;
  const Twins twins(grounding.task, grounding, means.budget);
  REQUIRE(twins.families().size() == 1);
  CHECK(twins.families()[0].size() == count);
}

TEST_CASE("of twins in the same situation only the first acts, and few of them are enough for a plan") {
  const Grounding grounding = porters("");
  const GroundTask& task = grounding.task;
  PruningMeans means;
  Twins twins(task, grounding, means.budget);
  const FirstPlanAids aids{.twins = &twins};
  SuccessorGenerator successors(task, means.budget);
  const auto applicable = successors.expand(task.initial);
  GroundPlan actions(applicable.begin(), applicable.end());
  const std::size_t all = actions.size();
  aids.drop_redundant(actions, task.initial);
  CHECK(8 * actions.size() == all);

  for (const Subplanner& subplanner :
       std::vector<Subplanner>{[&](Search& search) { width_search(search, WidthStyle::rarest, aids); },
                               [&](Search& search) { search_with_few_twins(search, grounding); }}) {
    const fixtures::Searched result =
        fixtures::search_with(subplanner, task, {}, means.budget, means.random, kMaxCost + 1);
    CHECK(Simulator(task).solves(result.plan.value_or(GroundPlan())));
    CHECK(result.lower_bound == 0);
  }
}

}  // namespace
}  // namespace bdpo2
