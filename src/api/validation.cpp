// What is wrong with a plan, and where its first steps lead.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "api/internals.h"
#include "api/plan_cost.h"
#include "bdpo2/error.h"
#include "pddl/text.h"
#include "pddl/validation/failures.h"
#include "pddl/validation/progression.h"
#include "pddl/validation/validator.h"

namespace bdpo2 {
namespace {

std::string with_place(const Plan& plan, const pddl::Verdict& verdict) {
  const std::string& name = Internals::source_name(plan);
  if (name.empty()) return verdict.reason;
  const std::string line =
      verdict.failed_step ? fmt::format(":{}", Internals::file(plan).lines[*verdict.failed_step]) : "";
  return fmt::format("{}{}: {}", name, line, verdict.reason);
}

std::vector<PlanFailure> failures_of(const Plan& plan) {
  const pddl::LiftedTask& task = Internals::lifted(plan.task());
  const pddl::PlanFile& file = Internals::file(plan);
  const std::vector<std::size_t> positions = file.positions();
  std::vector<PlanFailure> failures;
  failures.reserve(file.unknown.size());
  for (const pddl::UnknownStep& step : file.unknown)
    failures.push_back({step.position, step.line, step.text, {}, step.cause});
  for (pddl::Failure& found : pddl::list_failures(task, file.steps)) {
    PlanFailure failure{{}, 0, {}, std::move(found.conditions), std::move(found.cause)};
    if (found.step) {
      failure.step = positions[*found.step];
      failure.line = file.lines[*found.step];
      failure.action = pddl::format_step(task, file.steps[*found.step]);
    }
    failures.push_back(std::move(failure));
  }
  std::ranges::sort(failures, {},
                    [&](const PlanFailure& failure) { return failure.step.value_or(plan.size()); });
  return failures;
}

}  // namespace

Validation Internals::verdict_on(const Plan& plan) {
  if (!file(plan).refusal.empty()) return {false, {}, file(plan).refusal};
  const pddl::LiftedTask& task = lifted(plan.task());
  const pddl::Verdict verdict = pddl::validate(task, lifted(plan));
  if (!verdict.valid) return {false, {}, with_place(plan, verdict)};
  return {true, plan_cost(verdict.exact_cost, task.cost_decimals), {}};
}

Validation validate(const Plan& plan) {
  Validation validation = Internals::verdict_on(plan);
  if (!validation.valid) validation.failures = failures_of(plan);
  return validation;
}

PlanCost validated_cost(const Plan& plan) {
  const Validation validation = Internals::verdict_on(plan);
  if (!validation.valid) throw Error(Error::Kind::invalid_plan, validation.reason);
  return validation.cost;
}

std::span<const pddl::PlanStep> applicable_steps(const Plan& plan, std::size_t count, const char* purpose) {
  if (count == 0) return {};
  if (count > plan.size()) {
    throw Error(Error::Kind::bad_input, fmt::format("the plan has {}, so there are not {} {}",
                                                    pddl::counted(plan.size(), "step"), count, purpose));
  }
  const pddl::PlanFile& file = Internals::file(plan);
  const auto steps =
      std::span(file.steps)
          .first(file.unknown.empty() ? count : std::min(count, file.unknown.front().position));
  const pddl::Verdict verdict = pddl::validate(Internals::lifted(plan.task()), {steps.begin(), steps.end()});
  if (!verdict.failed_step && steps.size() == count) return steps;
  const std::string fault =
      verdict.failed_step
          ? with_place(plan, verdict)
          : fmt::format("{}:{}: step {} {}: {}", Internals::source_name(plan), file.unknown.front().line,
                        steps.size() + 1, file.unknown.front().text, file.unknown.front().cause);
  throw Error(Error::Kind::invalid_plan, fmt::format("{}; it is among the {} {}", fault, count, purpose));
}

PlanState state_after(const Plan& plan, std::size_t steps) {
  const pddl::LiftedTask& task = Internals::lifted(plan.task());
  pddl::NamedState named = pddl::named_state_after(task, applicable_steps(plan, steps, "to carry out"));
  PlanState state{std::move(named.atoms), {}, plan_cost(named.cost, task.cost_decimals)};
  state.values.reserve(named.values.size());
  for (auto& [name, value] : named.values) state.values.emplace_back(std::move(name), plan_cost(value, 0));
  return state;
}

}  // namespace bdpo2
