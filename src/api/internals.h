// What the public handles hide.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <variant>

#include "bdpo2/task.h"
#include "pddl/lifted_task.h"
#include "pddl/plans/plan_reader.h"
#include "pddl/source.h"

namespace bdpo2 {

struct Task::Data {
  Data(std::variant<pddl::LiftedTask, pddl::TimedTask> task, pddl::Warnings remarks)
      : any(std::move(task)), names(lifted), warnings(std::move(remarks)) {}

  const std::variant<pddl::LiftedTask, pddl::TimedTask> any;
  const pddl::TimedTask* const timed = std::get_if<pddl::TimedTask>(&any);
  const pddl::LiftedTask& lifted = timed != nullptr ? timed->points : std::get<pddl::LiftedTask>(any);
  pddl::StepResolver names;
  pddl::Warnings warnings;
};

struct Plan::Data {
  Task task;
  pddl::PlanFile file;
  std::string source_name;  // Empty for a plan that we found.
  pddl::Warnings warnings;
};

struct Internals {
  static Task read_task(const pddl::Source& domain, const pddl::Source& problem);
  static Task read_sas_task(const pddl::Source& source);
  static Plan read_plan(const Task& task, const pddl::Source& source,
                        UnknownSteps unknown = UnknownSteps::refuse);
  // The plan that the text of these steps means, read as a user's plan is. So what is validated is what will
  // be written. Throws Error (internal) if the text does not read back without a remark.
  static Plan make_plan(const Task& task, const pddl::LiftedPlan& steps);
  static Plan make_plan(const Task& task, const pddl::TimedPlan& plan);
  // The same steps from the same input, with these times.
  static Plan retimed(const Plan& plan, pddl::TimedPlan times);

  static const pddl::LiftedTask& lifted(const Task& task) { return task.data_->lifted; }
  // Null if the task has no time.
  static const pddl::TimedTask* timed(const Task& task) { return task.data_->timed; }
  // Of its first steps, or all, but for the unknown ones. For a task without time it has no times.
  static pddl::TimedPlan timed(const Plan& plan, std::size_t steps = SIZE_MAX);
  static const pddl::StepResolver& names(const Task& task) { return task.data_->names; }
  // Without its unknown steps.
  static const pddl::LiftedPlan& lifted(const Plan& plan) { return plan.data_->file.steps; }
  static const pddl::PlanFile& file(const Plan& plan) { return plan.data_->file; }
  static const std::string& source_name(const Plan& plan) { return plan.data_->source_name; }
  static bool is_same(const Task& first, const Task& second) { return first.data_ == second.data_; }
  static bool is_same(const Plan& first, const Plan& second) {
    return lifted(first) == lifted(second) && file(first).times == file(second).times;
  }
  // As `validate`, but it ends at the first failure and lists none.
  static Validation verdict_on(const Plan& plan);
};

// Throws Error (invalid_plan) unless the plan solves its task.
PlanCost validated_cost(const Plan& plan);
// The plan itself, unless `spaced_out` mends it. `warn` then hears of that.
Plan with_gaps_mended(const Plan& plan, const std::function<void(const std::string&)>& warn);
// The first `count`. Throws Error: invalid_plan if one of them fails, and bad_input if there are fewer. The
// messages end in `purpose`.
std::span<const pddl::PlanStep> applicable_steps(const Plan& plan, std::size_t count, const char* purpose);

}  // namespace bdpo2
