// Grounding runs through the stages in task/grounding: exploration, instantiation, simplification by
// reachability and mutexes, relevance, assembly.
#include "task/grounder.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "bdpo2/error.h"
#include "pddl/expressions.h"
#include "pddl/printer.h"
#include "support/no_plan.h"
#include "task/grounding/assembly.h"
#include "task/grounding/focus.h"
#include "task/grounding/instantiation.h"
#include "task/grounding/mutex_groups.h"
#include "task/grounding/number_table.h"
#include "task/grounding/rounding.h"
#include "task/grounding/simplification.h"
#include "task/grounding/unreachable_goal.h"
#include "task/grounding/variables.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

using namespace grounding;

// Without a plan there is nothing to fall back on.
constexpr std::uint64_t kWorkLimitWithoutPlan = 4'000'000'000;
// A part of the task may take this much for each action that was asked for. If that is too little, it is
// drawn again, a good deal smaller.
constexpr double kWorkPerPartAction = 600;
constexpr double kPartSizes[] = {1, 0.25, 0.03, 0.002};
// Each round of simplification may show new constants, but seldom after the first few.
constexpr int kMaxRounds = 6;

struct Attempt {
  std::function<Focus()> focus;  // Null for the whole task. If it gives none, the attempt is skipped.
  std::uint64_t work_limit;
};

std::vector<Attempt> attempts_for(const pddl::LiftedTask& task, std::span<const pddl::PlanStep> plan,
                                  const GroundingOptions& options) {
  const Attempt steps_alone{[] { return Focus(std::in_place); }, Effort::kNoLimit};
  if (options.scope == GroundingScope::plan) return {steps_alone};
  const double most_actions = static_cast<double>(options.plan_objects_work) / kWorkPerPartAction;
  std::vector<Attempt> attempts{
      {nullptr, options.whole_work},
      {[=, &task] { return focus_on_plan(task, plan, most_actions); }, options.plan_objects_work}};
  for (const double size : kPartSizes) {
    attempts.push_back(
        {[=, &task, &options] { return draw_focus(task, plan, size * options.part_actions, options.seed); },
         static_cast<std::uint64_t>(kWorkPerPartAction * options.part_actions)});
  }
  attempts.push_back(steps_alone);
  return attempts;
}

// Returns the mutex groups.
Rows<AtomId> simplify(Draft& draft, const Atoms& atoms, Effort& effort) {
  std::size_t analysed_size = draft.item_count();
  Flags possible = possible_literals(draft, atoms, effort);
  draft = simplified(draft, atoms, possible, {}, effort);
  Rows<AtomId> groups = find_mutex_groups(draft, atoms, possible, effort);
  for (int round = 0; round < kMaxRounds; ++round) {
    draft = simplified(draft, atoms, possible, groups, effort);
    const bool is_plain = draft.formulas.end() == draft.formulas.first_compound();
    if (std::exchange(analysed_size, draft.item_count()) == draft.item_count() && is_plain) break;
    Flags fewer = possible_literals(draft, atoms, effort);
    if (fewer == possible) break;
    possible = std::move(fewer);
  }
  return groups;
}

GroundPlan map_plan(std::span<const pddl::PlanStep> plan, Precision precision,
                    std::span<const SchemaInstances> instances, std::span<const ActionOrigin> actions) {
  const auto key = [](const ActionOrigin& action) { return std::pair(action.schema, action.row); };
  GroundPlan steps;
  for (const pddl::PlanStep& step : plan) {
    const std::pair wanted(step.schema, instances[step.schema].arguments->find(step.arguments));
    const auto found = std::partition_point(actions.begin(), actions.end(),
                                            [&](const auto& action) { return key(action) < wanted; });
    if (found == actions.end() || key(*found) != wanted) {
      if (precision.grid != 0) throw NumbersDoNotFit();
      throw Error(Error::Kind::internal,
                  "grounding lost step " + std::to_string(steps.size() + 1) + " of the plan");
    }
    steps.push_back(static_cast<ActionId>(found - actions.begin()));
  }
  return steps;
}

Rows<Fact> groups_of_facts(const Rows<AtomId>& groups, const Assembly& assembly, Effort& effort) {
  Groups renumbered;
  for (std::size_t group = 0; group < groups.size(); ++group) {
    effort.spend(groups[group].size());
    std::vector<Fact> facts;
    for (const AtomId atom : groups[group]) facts.push_back(assembly.facts[positive(atom)]);
    std::erase(facts, kNoFact);
    std::sort(facts.begin(), facts.end());
    renumbered.insert(std::move(facts));
  }
  return maximal_groups(renumbered, assembly.atoms.size(), effort);
}

Grounding ground_within(const pddl::LiftedTask& task, std::span<const pddl::PlanStep> plan,
                        const Focus& focus, Precision precision, Effort& effort) {
  Database database(task, effort);
  const std::vector<SchemaInstances> instances = explore(database, plan, focus);
  Atoms atoms = list_atoms(database);
  Draft draft = instantiate(database, atoms, instances, precision);
  const std::string forgotten = draft.forgotten_values;
  effort.lift_work_limit();
  const Rows<AtomId> groups = simplify(draft, atoms, effort);
  if (draft.goal == kFalse) {
    if (precision.grid != 0 && !plan.empty()) throw NumbersDoNotFit();
    if (precision.grid != 0)
      throw Error(Error::Kind::no_plan, "no plan was found: with rounded numbers the goal is out of reach");
    const std::optional<std::string> part = unreachable_goal(database, atoms, draft);
    throw Unsolvable("no sequence of actions can make " + (part ? "the goal " + *part : "its goal") +
                     " true" + (forgotten.empty() ? "" : "; " + forgotten));
  }
  Assembly assembly = assemble(task, draft, atoms, find_relevance(draft, atoms, effort), effort);

  Grounding result;
  result.task = std::move(assembly.task);
  result.plan = map_plan(plan, precision, instances, assembly.actions);
  result.mutex_groups = groups_of_facts(groups, assembly, effort);
  result.task.variables = choose_variables(result.task, result.mutex_groups);
  result.complete = !focus;
  result.numbers_are_rounded = precision.grid != 0;
  result.cost_decimals = precision.cost_decimals;
  result.forgotten_values = forgotten;
  for (const ActionOrigin& action : assembly.actions) {
    effort.spend(1);
    result.action_schemas.push_back(action.schema);
    result.action_arguments.add_row((*instances[action.schema].arguments)[action.row]);
  }
  for (const AtomId atom : assembly.atoms) {
    result.atom_predicates.push_back(atoms[atom].predicate);
    result.atom_arguments.add_row(atoms[atom].arguments);
  }
  for (const Fluent fluent : assembly.fluents) {
    const auto& [function, arguments] = draft.numbers->name_of(fluent);
    result.fluent_names.push_back(pddl::format_call(task, task.functions[function].name, arguments));
  }
  if (const ActionId gaining = assembly.gaining_action; gaining != kNoAction)
    pddl::refuse_gain(task, result.action_schemas[gaining], result.action_arguments[gaining]);
  result.doubtful_action = assembly.doubtful_action;
  return result;
}

// The other plans were grounded as a tail of the given one.
Grounding with_plans_apart(Grounding grounding, std::span<const pddl::LiftedPlan> others) {
  for (auto other = others.rbegin(); other != others.rend(); ++other) {
    const auto first = grounding.plan.end() - static_cast<std::ptrdiff_t>(other->size());
    grounding.other_plans.emplace(grounding.other_plans.begin(), first, grounding.plan.end());
    grounding.plan.erase(first, grounding.plan.end());
  }
  return grounding;
}

// The plans are valid, so one that the ground task cannot follow has numbers that it cannot hold.
bool follows_plans(const Grounding& grounding, bool has_plan) {
  if (!has_plan || (!grounding.task.numbers && !grounding.numbers_are_rounded)) return true;
  Simulator simulator(grounding.task);
  const auto follows = [&](const GroundPlan& plan) { return simulator.solves(plan); };
  return follows(grounding.plan) &&
         std::all_of(grounding.other_plans.begin(), grounding.other_plans.end(), follows);
}

// Exact numbers come first, unless they leave a search too little room.
Grounding in_numbers_that_fit(const pddl::LiftedTask& task, const GroundingOptions& options,
                              const std::function<Grounding(Precision)>& ground_with) {
  const auto attempt = [&](std::int64_t grid, bool is_lenient) -> std::optional<Grounding> {
    try {
      return ground_with({std::max(task.cost_decimals, options.cost_decimals), grid, is_lenient});
    } catch (const NumbersDoNotFit&) {
      return std::nullopt;
    }
  };
  std::optional<Grounding> exact = attempt(0, false);
  if (exact && (options.scope == GroundingScope::plan || !is_cramped(exact->task))) return std::move(*exact);
  const std::vector<std::int64_t> grids = grids_for(task);
  for (const bool is_lenient : {false, true}) {
    for (const std::int64_t grid : grids) {
      if (std::optional<Grounding> rounded = attempt(grid, is_lenient)) return std::move(*rounded);
    }
    if (exact) return std::move(*exact);
  }
  throw Error(Error::Kind::unsupported,
              "the plan can only be validated: its numeric fluents need more than 18 digits, and it does not "
              "work with rounded ones");
}

}  // namespace

std::optional<Grounding> ground(const pddl::LiftedTask& task, const std::optional<pddl::LiftedPlan>& plan,
                                const GroundingOptions& options) {
  std::span<const pddl::PlanStep> steps;
  if (plan) steps = *plan;
  pddl::LiftedPlan all_steps;
  for (const pddl::LiftedPlan& other : options.other_plans) {
    if (all_steps.empty()) all_steps.assign(steps.begin(), steps.end());
    all_steps.insert(all_steps.end(), other.begin(), other.end());
    steps = all_steps;
  }
  const std::vector<Attempt> whole_or_nothing{{nullptr, kWorkLimitWithoutPlan}};
  for (const Attempt& attempt : plan ? attempts_for(task, steps, options) : whole_or_nothing) {
    if (attempt.work_limit == 0) continue;
    Focus focus = attempt.focus ? attempt.focus() : std::nullopt;
    if (attempt.focus && !focus) continue;
    if (focus && !focus->empty() && focus->size() == task.objects.size()) focus.reset();
    const auto ground_with = [&](Precision precision) {
      Effort effort(attempt.work_limit, options.memory_limit, options.stop);
      Grounding grounding =
          with_plans_apart(ground_within(task, steps, focus, precision, effort), options.other_plans);
      if (!follows_plans(grounding, plan.has_value())) throw NumbersDoNotFit();
      return grounding;
    };
    try {
      return in_numbers_that_fit(task, options, ground_with);
    } catch (const Stopped&) {
      return std::nullopt;
    } catch (const TooLarge&) {
      continue;
    }
  }
  if (plan)
    throw Error(Error::Kind::bad_input,
                "even the plan's own steps cannot be grounded within the memory limit");
  throw Error(Error::Kind::no_plan,
              "the task is too large to ground, so no first plan can be found: give one");
}

pddl::LiftedPlan Grounding::lift(std::span<const ActionId> actions) const {
  pddl::LiftedPlan steps;
  for (const ActionId action : actions) {
    const auto arguments = action_arguments[action];
    steps.push_back({action_schemas[action], {arguments.begin(), arguments.end()}});
  }
  return steps;
}

std::string Grounding::fact_name(const pddl::LiftedTask& lifted, Fact fact) const {
  if (fact >= task.first_derived) return "(derived " + std::to_string(fact - task.first_derived) + ")";
  if (fact >= task.first_negation) return "(not " + fact_name(lifted, task.opposites[fact]) + ")";
  std::string name = "(" + lifted.predicates[atom_predicates[fact]].name;
  for (const pddl::ObjectId object : atom_arguments[fact]) name.append(" ").append(lifted.objects[object]);
  return name + ")";
}

}  // namespace bdpo2
