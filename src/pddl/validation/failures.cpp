#include "pddl/validation/failures.h"

#include <utility>

#include "bdpo2/error.h"
#include "pddl/validation/replay.h"

namespace bdpo2::pddl {

std::vector<Failure> list_failures(const LiftedTask& task, const LiftedPlan& plan) {
  Replay replay(task);
  std::vector<Failure> failures;
  const auto blame = [&](std::optional<std::size_t> step, const char* what, const Condition& condition,
                         const std::vector<Variable>& variables) {
    Replay::FalseParts parts;
    replay.list_false_parts(condition, variables, parts);
    failures.push_back({step, std::move(parts.conditions), std::move(parts.objects),
                        what + replay.false_part(condition, variables)});
  };
  for (std::size_t index = 0; index < plan.size(); ++index) {
    const Schema& schema = task.schemas[plan[index].schema];
    const bool applies = replay.precondition_holds(plan[index]);
    if (!applies) blame(index, "the precondition ", schema.precondition, schema.variables);
    std::string fault;
    try {
      fault = replay.apply(plan[index]).fault;
    } catch (const Error& error) {
      // Past a failure lie states that the task does not have, where a cost may be negative.
      if (failures.empty()) throw;
      fault = error.what();
    }
    if (applies && !fault.empty()) failures.push_back({index, {}, {}, std::move(fault)});
  }
  if (!replay.goal_holds()) blame(std::nullopt, "the goal ", task.goal, task.goal_variables);
  return failures;
}

}  // namespace bdpo2::pddl
