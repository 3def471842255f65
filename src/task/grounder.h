#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "bdpo2/error.h"
#include "pddl/lifted_task.h"
#include "task/ground_task.h"

namespace bdpo2 {

// A ground task, and how it maps back to the lifted one. It leaves out the atoms that never change or that
// nothing reads, and the actions that no plan needs, unless the given plan has them. The optimum is the same.
struct Grounding {
  GroundTask task;
  GroundPlan plan;                      // The given plan, step for step.
  std::vector<GroundPlan> other_plans;  // Likewise.
  bool complete = true;  // False if only some of the actions were grounded; nothing can be proved then.
  // Some cost depends on the state and is not known to stay at or above 0. No search takes a step that
  // improves the metric, so then nothing can be proved either.
  bool may_gain = false;
  // The task's numbers are too long for the search, which has rounded ones. Nothing can be proved then
  // either, and near a threshold a plan of `task` may be invalid.
  bool numbers_are_rounded = false;
  int cost_decimals = 0;  // The costs of `task` count units of 10^-cost_decimals.
  std::string
      forgotten_values;  // For the user: numbers with no value that rule actions out, if there are any.

  // These three are for GroundingAim::likely_plan. Every plan starts with the opening, and `task` starts
  // after it: its plans and costs leave it out.
  pddl::LiftedPlan opening;
  Cost opening_cost = 0;
  bool is_relaxed = false;  // A plan of `task` may be invalid. Its lower bounds still hold.

  std::vector<pddl::SchemaId> action_schemas;
  Rows<pddl::ObjectId> action_arguments;
  // By atom, that is by fact below task.first_negation.
  std::vector<pddl::PredicateId> atom_predicates;
  Rows<pddl::ObjectId> atom_arguments;
  std::vector<std::string> fluent_names;

  // Sets of two or more atoms of which no reachable state holds more than one. They may overlap.
  Rows<Fact> mutex_groups;

  pddl::LiftedPlan lift(std::span<const ActionId> actions) const;
  std::string fact_name(const pddl::LiftedTask& lifted, Fact fact) const;
};

enum class GroundingScope {
  reachable,  // Every reachable action; if they are too many, those over some of the objects.
  plan,       // Only the plan's own steps, which is all that deordering needs.
};

// Which plans matter. It counts only with a given plan and GroundingScope::reachable.
enum class GroundingAim {
  any_plan,
  // Those that are no dearer than the given ones. A dearer plan of the ground task may be invalid, so this is
  // not for an objective other than cost.
  cheaper_plan,
  // Besides, a resource goes if only a far longer plan could use it up. Steps of the given plans that cannot
  // help, or that belong to the opening, become kNoAction.
  likely_plan,
};

struct GroundingOptions {
  GroundingScope scope = GroundingScope::reachable;
  std::size_t memory_limit = std::size_t{4} << 30;
  std::stop_token stop;
  std::vector<pddl::LiftedPlan> other_plans = {};  // Valid ones, whose steps are kept like the given plan's.
  // With a plan: the work that may go into the whole task. 0 goes straight to a part.
  std::uint64_t whole_work = 250'000'000;
  // Failing that, the work that may go into all actions over the plan's own objects.
  std::uint64_t plan_objects_work = 0;
  // About how many actions a part has. The seed decides which.
  double part_actions = 100'000;
  std::uint64_t seed = 0;
  // Of the caller's TBB arena. With 1, TBB is not used. The result is the same with any number.
  unsigned threads = 1;
  // From pddl::cost_decimals_below for the plan's cost. The task's own are used if they are more.
  int cost_decimals = 0;
  GroundingAim aim = GroundingAim::cheaper_plan;
};

// A ground task has no negative costs. pddl/gains.h has variants of the task that can be grounded.
struct GainFound : Error {
  GainFound() : Error(Kind::unsupported, "a step improves the metric") {}
};

// `plan`, if given, must be valid. The result is empty if a stop was requested.
// Throws Error (no_plan) if there is no plan and the task is too large or its goal unreachable, GainFound
// if an action improves the metric, and Error (unsupported) if the numbers are too large even when rounded.
std::optional<Grounding> ground(const pddl::LiftedTask& task, const std::optional<pddl::LiftedPlan>& plan,
                                const GroundingOptions& options = {});

}  // namespace bdpo2
