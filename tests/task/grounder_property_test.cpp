// Random PDDL tasks must behave alike when ground and under the lifted validator.
#include <algorithm>
#include <functional>
#include <numeric>
#include <tuple>

#include "bdpo2/error.h"
#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_numeric_task.h"
#include "fixtures/random_pddl.h"
#include "fixtures/sampling.h"
#include "optimise/workers.h"
#include "pddl/tasks/task_reader.h"
#include "pddl/validation/replay.h"
#include "pddl/validation/validator.h"
#include "support/random.h"
#include "task/grounder.h"
#include "task/grounding/chunk_size.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

constexpr std::uint64_t kSeeds = fixtures::sampled(1000);
constexpr int kWalks = 4;
constexpr std::size_t kWalkLength = 8;

pddl::LiftedTask task_of(std::uint64_t seed) {
  const fixtures::PddlTexts texts = fixtures::random_pddl(seed);
  pddl::Warnings warnings;
  return pddl::read_task({"domain", texts.domain}, {"problem", texts.problem}, warnings);
}

// The longest start of a random walk that reaches the goal.
std::optional<pddl::LiftedPlan> random_plan(const pddl::LiftedTask& task, Random& random) {
  pddl::Replay replay(task);
  pddl::LiftedPlan walk;
  std::optional<pddl::LiftedPlan> plan;
  for (int attempt = 0; attempt < 50 && walk.size() < kWalkLength; ++attempt) {
    pddl::PlanStep step{random.below(task.schemas.size()), {}};
    const pddl::Schema& schema = task.schemas[step.schema];
    for (std::uint32_t parameter = 0; parameter < schema.parameter_count; ++parameter) {
      step.arguments.push_back(random.pick(task.types[schema.variables[parameter].type].objects));
    }
    if (!replay.precondition_holds(step)) continue;
    if (!replay.apply(step).fault.empty()) break;
    walk.push_back(step);
    if (replay.goal_holds()) plan = walk;
  }
  return plan;
}

pddl::LiftedPlan all_steps(const Grounding& grounding) {
  GroundPlan actions(grounding.task.action_count());
  std::iota(actions.begin(), actions.end(), 0);
  return grounding.lift(actions);
}

// Walks at random, and compares the goal, every precondition and the cost at each step.
bool agrees_with_validator(const pddl::LiftedTask& lifted, const Grounding& grounding, Random& random) {
  const GroundTask& task = grounding.task;
  const pddl::LiftedPlan steps = all_steps(grounding);
  pddl::Replay replay(lifted);
  Simulator simulator(task);
  State state = task.initial;
  pddl::LiftedPlan walk;
  // A ground precondition also says that the effects read no missing value.
  const auto is_valid_next = [&](const pddl::PlanStep& step) {
    pddl::LiftedPlan longer = walk;
    longer.push_back(step);
    return !pddl::validate(lifted, longer).failed_step;
  };
  for (std::size_t length = 0; length < kWalkLength; ++length) {
    if (holds(state, task.goal) != replay.goal_holds()) return false;
    GroundPlan applicable;
    for (ActionId action = 0; action < steps.size(); ++action) {
      const bool applies = simulator.applicable(state, action);
      if (applies != replay.precondition_holds(steps[action]) && (applies || is_valid_next(steps[action])))
        return false;
      if (applies) applicable.push_back(action);
    }
    if (applicable.empty()) break;
    const ActionId action = random.pick(applicable);
    const pddl::Replay::Outcome outcome = replay.apply(steps[action]);
    if (outcome.cost != task.costs[action] || !outcome.fault.empty()) return false;
    simulator.apply(state, action);
    walk.push_back(steps[action]);
  }
  return true;
}

bool rows_are_sets(const Rows<Fact>& rows, Fact end) {
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto facts = rows[row];
    if (std::adjacent_find(facts.begin(), facts.end(), std::greater_equal<>()) != facts.end()) return false;
    if (!facts.empty() && facts.back() >= end) return false;
  }
  return true;
}

// The promises of ground_task.h that a simulation would not notice.
bool is_well_formed(const GroundTask& task) {
  bool fine = std::is_sorted(task.axioms.strata.begin(), task.axioms.strata.end());
  for (const Rows<Fact>* rows : {&task.adds, &task.deletes, &task.effects.adds, &task.effects.deletes}) {
    fine = fine && rows_are_sets(*rows, task.first_derived);
  }
  for (const Rows<Fact>* rows : {&task.effects.conditions, &task.axioms.bodies}) {
    fine = fine && rows_are_sets(*rows, task.fact_count);
    for (const Fact fact : rows->items())
      fine = fine && (fact >= task.first_derived || task.opposites[fact] != kNoFact);
  }
  for (ActionId action = 0; action < task.action_count(); ++action) {
    const auto adds = task.adds[action];
    for (const Fact fact : task.deletes[action])
      fine = fine && !std::binary_search(adds.begin(), adds.end(), fact);
  }
  return fine && rows_are_sets(task.preconditions, task.fact_count);
}

std::optional<Grounding> ground_if_solvable(const pddl::LiftedTask& task) {
  try {
    return ground(task, std::nullopt);
  } catch (const Error& error) {
    REQUIRE(error.kind() == Error::Kind::no_plan);
    return std::nullopt;
  }
}

auto fields_of(const Grounding& grounding) {
  const GroundTask& task = grounding.task;
  return std::tie(task.first_negation, task.first_derived, task.fact_count, task.preconditions, task.adds,
                  task.deletes, task.costs, task.effects.first, task.effects.conditions, task.effects.adds,
                  task.effects.deletes, task.axioms.heads, task.axioms.bodies, task.axioms.negated_bodies,
                  task.axioms.strata, task.initial, task.goal, task.opposites, task.variables, grounding.plan,
                  grounding.complete, grounding.forgotten_values, grounding.action_schemas,
                  grounding.action_arguments, grounding.atom_predicates, grounding.atom_arguments,
                  grounding.fluent_names, grounding.mutex_groups);
}

// In chunks of one or two actions, on one thread and on all the workers. Empty unless both give the same.
std::optional<Grounding> ground_both_ways(const pddl::LiftedTask& task, const pddl::LiftedPlan& plan,
                                          GroundingOptions options, Workers& workers) {
  const auto chunk_bits = static_cast<unsigned>(options.seed % 2);
  const Grounding alone = grounding::ground_in_chunks(task, plan, options, chunk_bits).value();
  options.threads = workers.size();
  std::optional<Grounding> shared;
  workers.run([&] { shared = grounding::ground_in_chunks(task, plan, options, chunk_bits); });
  return fields_of(shared.value()) == fields_of(alone) ? shared : std::nullopt;
}

}  // namespace

TEST_CASE("a ground task keeps the given plan and behaves like the lifted one") {
  std::size_t with_axioms = 0;
  std::size_t with_effects = 0;
  for (std::uint64_t seed = 0; seed < kSeeds; ++seed) {
    INFO("seed " << seed);
    const pddl::LiftedTask lifted = task_of(seed);
    Random random(seed);
    const auto plan = random_plan(lifted, random);
    if (!plan) continue;
    for (const GroundingScope scope : {GroundingScope::reachable, GroundingScope::plan}) {
      const Grounding grounding = ground(lifted, plan, {.scope = scope, .stop = {}}).value();
      REQUIRE(is_well_formed(grounding.task));
      REQUIRE(grounding.lift(grounding.plan) == *plan);
      REQUIRE(Simulator(grounding.task).solves(grounding.plan));
      REQUIRE(grounding.task.cost_of(grounding.plan) == pddl::validate(lifted, *plan).cost);
      for (int walk = 0; walk < kWalks; ++walk) REQUIRE(agrees_with_validator(lifted, grounding, random));
      with_axioms += grounding.task.axioms.size() > 0 ? 1 : 0;
      with_effects += grounding.task.effects.size() > 0 ? 1 : 0;
    }
  }
  CHECK(with_axioms > kSeeds / 10);
  CHECK(with_effects > kSeeds / 10);
}

TEST_CASE("threads do not change a grounding, and small chunks leave it sound") {
  Workers workers(4);
  std::size_t in_chunks = 0;
  for (std::uint64_t seed = 0; seed < kSeeds / 2; ++seed) {
    INFO("seed " << seed);
    const pddl::LiftedTask lifted = task_of(seed);
    Random random(seed);
    const auto plan = random_plan(lifted, random);
    if (!plan) continue;
    const std::optional<Grounding> grounding =
        ground_both_ways(lifted, *plan, {.stop = {}, .seed = seed}, workers);
    REQUIRE(grounding);
    REQUIRE(is_well_formed(grounding->task));
    REQUIRE(Simulator(grounding->task).solves(grounding->plan));
    REQUIRE(agrees_with_validator(lifted, *grounding, random));
    REQUIRE(std::ranges::is_permutation(all_steps(*grounding), all_steps(ground(lifted, plan).value())));
    in_chunks += grounding->task.action_count() > 4 ? 1 : 0;
  }
  CHECK(in_chunks > kSeeds / 20);

  for (std::uint64_t seed = 0; seed < kSeeds / 20; ++seed) {
    INFO("numeric seed " << seed);
    const fixtures::NumericTask task = fixtures::random_numeric_task(seed, kWalkLength);
    const std::optional<Grounding> grounding =
        ground_both_ways(task.lifted, task.plan, {.stop = {}, .seed = seed}, workers);
    REQUIRE(grounding);
    REQUIRE(Simulator(grounding->task).solves(grounding->plan));
  }
}

TEST_CASE("threads do not change which tasks pass a limit, or the part that is grounded instead") {
  Workers workers(4);
  std::size_t whole = 0;
  std::size_t parts = 0;
  for (std::uint64_t seed = 0; seed < kSeeds / 2; ++seed) {
    INFO("seed " << seed);
    const pddl::LiftedTask lifted = task_of(seed);
    Random random(seed);
    const auto plan = random_plan(lifted, random);
    if (!plan) continue;
    const GroundingOptions tight{
        .stop = {}, .whole_work = 1 + random.below(8000), .part_actions = 20, .seed = seed};
    const std::optional<Grounding> grounding = ground_both_ways(lifted, *plan, tight, workers);
    REQUIRE(grounding);
    ++(grounding->complete ? whole : parts);
  }
  CHECK(whole > kSeeds / 100);
  CHECK(parts > kSeeds / 100);
}

TEST_CASE("every plan still solves the ground task, less the steps that were pruned") {
  std::size_t plans = 0;
  for (std::uint64_t seed = kSeeds; seed < 2 * kSeeds; ++seed) {
    INFO("seed " << seed);
    const pddl::LiftedTask lifted = task_of(seed);
    const std::optional<Grounding> grounding = ground_if_solvable(lifted);
    Random random(seed);
    for (int walk = 0; walk < kWalks; ++walk) {
      const auto plan = random_plan(lifted, random);
      if (!plan) continue;
      REQUIRE(grounding);
      const pddl::LiftedPlan steps = all_steps(*grounding);
      GroundPlan kept;
      for (const pddl::PlanStep& step : *plan) {
        const auto found = std::find(steps.begin(), steps.end(), step);
        if (found != steps.end()) kept.push_back(static_cast<ActionId>(found - steps.begin()));
      }
      REQUIRE(Simulator(grounding->task).solves(kept));
      plans += kept.empty() ? 0 : 1;
    }
  }
  CHECK(plans > kSeeds / 4);
}

TEST_CASE("no reachable state holds two atoms of a mutex group") {
  constexpr Fact kMaxAtoms = 14;
  std::size_t groups = 0;
  for (std::uint64_t seed = 2 * kSeeds; seed < 3 * kSeeds; ++seed) {
    INFO("seed " << seed);
    const std::optional<Grounding> grounding = ground_if_solvable(task_of(seed));
    if (!grounding || grounding->mutex_groups.empty() || grounding->task.first_negation > kMaxAtoms) continue;
    const Rows<Fact>& mutexes = grounding->mutex_groups;
    std::ptrdiff_t most = 0;
    for (const auto& reached : fixtures::reachable_states(grounding->task, grounding->task.initial)) {
      for (std::size_t group = 0; group < mutexes.size(); ++group) {
        most = std::max(most, std::count_if(mutexes[group].begin(), mutexes[group].end(),
                                            [&](Fact fact) { return test_bit(reached.first, fact); }));
      }
    }
    REQUIRE(most <= 1);
    groups += mutexes.size();
  }
  CHECK(groups > kSeeds / 20);
}

}  // namespace bdpo2
