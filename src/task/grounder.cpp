// Grounding runs through the stages in task/grounding: exploration, instantiation, analysis, assembly.
#include "task/grounder.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "bdpo2/error.h"
#include "pddl/expressions.h"
#include "pddl/printer.h"
#include "support/no_plan.h"
#include "task/grounding/analysis.h"
#include "task/grounding/assembly.h"
#include "task/grounding/chunk_size.h"
#include "task/grounding/focus.h"
#include "task/grounding/instantiation.h"
#include "task/grounding/mutex_groups.h"
#include "task/grounding/number_table.h"
#include "task/grounding/quantifiers.h"
#include "task/grounding/rounding.h"
#include "task/grounding/unreachable_goal.h"
#include "task/grounding/variables.h"
#include "task/side_by_side.h"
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
// With this many threads, a part is grounded beside the attempt at the whole task, in case that fails. It
// gets a share of the memory so small that it fits in what callers keep in reserve.
constexpr unsigned kThreadsForARace = 4;
constexpr std::size_t kMemoryPerFallback = 8;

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

// As actions of the draft.
std::vector<std::uint32_t> find_steps(std::span<const pddl::PlanStep> plan,
                                      std::span<const SchemaInstances> instances) {
  std::vector<std::uint32_t> first_actions{0};
  for (const SchemaInstances& each : instances)
    first_actions.push_back(first_actions.back() + each.arguments->size());
  std::vector<std::uint32_t> steps;
  steps.reserve(plan.size());
  for (const pddl::PlanStep& step : plan)
    steps.push_back(first_actions[step.schema] + instances[step.schema].arguments->find(step.arguments));
  return steps;
}

// kNoAction for a step that was left out.
GroundPlan map_plan(std::span<const std::uint32_t> steps, const Flags& is_kept) {
  std::vector<ActionId> numbers(is_kept.size(), kNoAction);
  for (std::uint32_t action = 0, next = 0; action < is_kept.size(); ++action) {
    if (is_kept[action] != 0) numbers[action] = next++;
  }
  GroundPlan plan;
  plan.reserve(steps.size());
  for (const std::uint32_t step : steps) plan.push_back(numbers[step]);
  return plan;
}

void check_no_step_is_lost(const GroundPlan& plan, Precision precision) {
  const auto lost = std::ranges::find(plan, kNoAction);
  if (lost == plan.end()) return;
  if (precision.grid != 0) throw NumbersDoNotFit();
  throw Error(Error::Kind::internal,
              "grounding lost step " + std::to_string(lost - plan.begin() + 1) + " of the plan");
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

void name_actions(std::span<const ActionOrigin> actions, std::span<const SchemaInstances> instances,
                  Grounding& result, Effort& effort) {
  std::size_t arguments = 0;
  for (const ActionOrigin& action : actions) arguments += instances[action.schema].arguments->arity();
  result.action_schemas.reserve(actions.size());
  result.action_arguments.reserve(actions.size(), arguments);
  for (const ActionOrigin& action : actions) {
    effort.spend(1);
    result.action_schemas.push_back(action.schema);
    result.action_arguments.add_row((*instances[action.schema].arguments)[action.row]);
  }
}

Grounding ground_within(const pddl::LiftedTask& task, std::span<const pddl::PlanStep> plan,
                        const Focus& focus, GroundingAim aim, Precision precision, Effort& effort) {
  Database database(task, effort);
  const std::vector<SchemaInstances> instances = explore(database, plan, focus);
  Atoms atoms = list_atoms(database);
  Draft draft = instantiate(database, atoms, instances, precision);
  const std::string forgotten = draft.forgotten_values;
  effort.lift_work_limit();
  const std::vector<std::uint32_t> steps = find_steps(plan, instances);
  const Analysis analysis = simplify_and_analyse(database, draft, atoms, aim, steps, effort);
  if (draft.goal == kFalse) {
    if (precision.grid != 0 && !plan.empty()) throw NumbersDoNotFit();
    if (precision.grid != 0)
      throw Error(Error::Kind::no_plan, "no plan was found: with rounded numbers the goal is out of reach");
    const std::optional<std::string> part = unreachable_goal(database, atoms, draft);
    throw Unsolvable("no sequence of actions can make " + (part ? "the goal " + *part : "its goal") +
                     " true" + (forgotten.empty() ? "" : "; " + forgotten));
  }
  Assembly assembly = assemble(task, draft, atoms, analysis.relevance, effort);

  Grounding result;
  result.task = std::move(assembly.task);
  effort.share({[&](Effort& own) {
                  result.mutex_groups = groups_of_facts(analysis.mutex_groups, assembly, own);
                  result.task.variables = choose_variables(result.task, result.mutex_groups);
                },
                [&](Effort& own) { name_actions(assembly.actions, instances, result, own); },
                [&](Effort& /*own*/) { result.plan = map_plan(steps, analysis.relevance.actions); }},
               draft.blocks.size());
  if (aim != GroundingAim::likely_plan) check_no_step_is_lost(result.plan, precision);
  for (const ActionOrigin& action : analysis.opening) {
    const Tuple arguments = (*instances[action.schema].arguments)[action.row];
    result.opening.push_back({action.schema, {arguments.begin(), arguments.end()}});
    result.opening_cost += action.cost;
  }
  result.is_relaxed = analysis.is_relaxed;
  result.complete = !focus;
  result.numbers_are_rounded = precision.grid != 0;
  result.cost_decimals = precision.cost_decimals;
  result.forgotten_values = forgotten;
  for (const AtomId atom : assembly.atoms) {
    result.atom_predicates.push_back(atoms[atom].predicate);
    result.atom_arguments.add_row(atoms[atom].arguments);
  }
  for (const Fluent fluent : assembly.fluents) {
    const auto& [function, arguments] = draft.numbers->name_of(fluent);
    result.fluent_names.push_back(pddl::format_call(task, task.functions[function].name, arguments));
  }
  const bool is_doubtful = task.may_gain && assembly.has_doubtful_cost;
  if (task.may_gain && (assembly.has_gaining_action || (is_doubtful && task.seeks_gain))) throw GainFound();
  result.may_gain = is_doubtful;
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
  const auto follows = [&](GroundPlan plan) {
    std::erase(plan, kNoAction);
    return simulator.solves(plan);
  };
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

// The attempts of one call of `ground`. The result is that of the first that is not too large.
class Attempts {
 public:
  Attempts(const pddl::LiftedTask& task, std::span<const pddl::PlanStep> steps, bool has_plan,
           const GroundingOptions& options, unsigned chunk_bits)
      : task_(task),
        steps_(steps),
        has_plan_(has_plan),
        options_(options),
        chunk_bits_(chunk_bits),
        attempts_(has_plan ? attempts_for(task, steps, options)
                           : std::vector<Attempt>{{nullptr, kWorkLimitWithoutPlan}}) {
    std::erase_if(attempts_, [](const Attempt& attempt) { return attempt.work_limit == 0; });
  }

  std::optional<Grounding> run() const {
    const bool is_race = options_.threads >= kThreadsForARace && attempts_.size() > 1 && !attempts_[0].focus;
    std::optional<Grounding> grounding = is_race ? race() : std::nullopt;
    for (std::size_t at = is_race ? 1 : 0; at < attempts_.size() && !grounding; ++at)
      grounding = make(attempts_[at]);
    return grounding;
  }

 private:
  // What the fallback makes in little memory is what it would make in its turn. If it fails, it has that
  // turn.
  std::optional<Grounding> race() const {
    std::optional<Grounding> whole;
    std::optional<Grounding> part;
    std::stop_source needless;
    const std::stop_callback forward(options_.stop, [&] { needless.request_stop(); });
    side_by_side(options_.threads, 2, [&](std::size_t at) {
      if (at == 0) {
        whole = make(attempts_[0]);
        if (whole) needless.request_stop();
        return;
      }
      try {
        for (const Attempt& attempt : std::span(attempts_).subspan(1)) {
          if (needless.stop_requested()) return;
          const Focus focus = attempt.focus();
          if (!focus) continue;
          if (!is_whole(focus))
            part = make(focus, attempt.work_limit, options_.memory_limit / kMemoryPerFallback,
                        needless.get_token());
          return;
        }
      } catch (...) {
        return;
      }
    });
    return whole ? std::move(whole) : std::move(part);
  }

  bool is_whole(const Focus& focus) const {
    return !focus || (!focus->empty() && focus->size() == task_.objects.size());
  }

  std::optional<Grounding> make(const Attempt& attempt) const {
    const Focus focus = attempt.focus ? attempt.focus() : std::nullopt;
    if (attempt.focus && !focus) return std::nullopt;
    return make(is_whole(focus) ? std::nullopt : focus, attempt.work_limit, options_.memory_limit,
                options_.stop);
  }

  std::optional<Grounding> make(const Focus& focus, std::uint64_t work_limit, std::size_t memory_limit,
                                const std::stop_token& stop) const {
    const auto ground_with = [&](Precision precision) {
      Effort effort(work_limit, memory_limit, stop, {options_.threads, chunk_bits_});
      const bool is_aimed = has_plan_ && options_.scope == GroundingScope::reachable;
      const GroundingAim aim = is_aimed ? options_.aim : GroundingAim::any_plan;
      Grounding grounding =
          with_plans_apart(ground_within(task_, steps_, focus, aim, precision, effort), options_.other_plans);
      if (!follows_plans(grounding, has_plan_)) throw NumbersDoNotFit();
      return grounding;
    };
    try {
      return in_numbers_that_fit(task_, options_, ground_with);
    } catch (const TooLarge&) {
      return std::nullopt;
    }
  }

  const pddl::LiftedTask& task_;
  std::span<const pddl::PlanStep> steps_;
  bool has_plan_;
  const GroundingOptions& options_;
  unsigned chunk_bits_;
  std::vector<Attempt> attempts_;
};

}  // namespace

std::optional<Grounding> ground(const pddl::LiftedTask& task, const std::optional<pddl::LiftedPlan>& plan,
                                const GroundingOptions& options) {
  return ground_in_chunks(task, plan, options, kChunkBits);
}

std::optional<Grounding> grounding::ground_in_chunks(const pddl::LiftedTask& task,
                                                     const std::optional<pddl::LiftedPlan>& plan,
                                                     const GroundingOptions& options, unsigned chunk_bits) {
  std::span<const pddl::PlanStep> steps;
  if (plan) steps = *plan;
  pddl::LiftedPlan all_steps;
  for (const pddl::LiftedPlan& other : options.other_plans) {
    if (all_steps.empty()) all_steps.assign(steps.begin(), steps.end());
    all_steps.insert(all_steps.end(), other.begin(), other.end());
    steps = all_steps;
  }
  const std::optional<pddl::LiftedTask> narrowed = with_narrow_quantifiers(task);
  try {
    if (std::optional<Grounding> result =
            Attempts(narrowed ? *narrowed : task, steps, plan.has_value(), options, chunk_bits).run())
      return result;
  } catch (const Stopped&) {
    return std::nullopt;
  }
  if (plan)
    throw Error(Error::Kind::bad_input,
                "even the plan's own steps cannot be grounded within the memory limit");
  throw Error(Error::Kind::no_plan,
              "no plan was found: the task is too large to ground within the memory limit");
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
