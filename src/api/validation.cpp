// What is wrong with a plan, and where its first steps lead.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "api/internals.h"
#include "api/plan_cost.h"
#include "bdpo2/error.h"
#include "pddl/text.h"
#include "pddl/timed/spacing.h"
#include "pddl/timed/timed_validator.h"
#include "pddl/validation/failures.h"
#include "pddl/validation/progression.h"
#include "pddl/validation/validator.h"

namespace bdpo2 {
namespace {

pddl::Verdict in_common_terms(const pddl::TimedVerdict& verdict) {
  if (verdict.failure) return {false, 0, verdict.failure->reason, verdict.failure->step};
  return {true, 0, {}, {}, verdict.cost};
}

// It has no `failed_step` if they can all be carried out.
pddl::Verdict verdict_on_first(const Plan& plan, std::size_t steps) {
  const pddl::TimedPlan first = Internals::timed(plan, steps);
  const pddl::TimedTask* timed = Internals::timed(plan.task());
  if (timed == nullptr) return pddl::validate(Internals::lifted(plan.task()), first.steps);
  pddl::PointReplay replay(*timed, first);
  return in_common_terms(replay_to_last_start(*timed, first, replay));
}

pddl::NamedState timed_state_after(const Plan& plan, std::size_t steps) {
  const pddl::TimedTask& task = *Internals::timed(plan.task());
  const pddl::TimedPlan first = Internals::timed(plan, steps);
  pddl::PointReplay replay(task, first);
  const pddl::Number cost = replay_to_last_start(task, first, replay).cost;
  pddl::NamedState state = pddl::named_state_of(task.points, replay.state());
  state.cost = cost;
  return state;
}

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
  const auto add = [&](std::optional<std::size_t> step, PlanFailure failure) {
    if (step) {
      failure.step = positions[*step];
      failure.line = file.lines[*step];
      failure.action = pddl::format_step(task, file.steps[*step]);
    }
    failures.push_back(std::move(failure));
  };
  if (const pddl::TimedTask* timed = Internals::timed(plan.task())) {
    for (pddl::TimedFailure& found : pddl::list_failures(*timed, Internals::timed(plan)))
      add(found.step,
          {{}, 0, {}, std::move(found.conditions), std::move(found.reason), plan_time(found.time)});
  } else {
    for (pddl::Failure& found : pddl::list_failures(task, file.steps))
      add(found.step, {{}, 0, {}, std::move(found.conditions), std::move(found.cause)});
  }
  std::ranges::sort(failures, {},
                    [&](const PlanFailure& failure) { return failure.step.value_or(plan.size()); });
  return failures;
}

}  // namespace

Validation Internals::verdict_on(const Plan& plan) {
  if (!file(plan).refusal.empty()) return {false, {}, file(plan).refusal};
  const pddl::LiftedTask& task = lifted(plan.task());
  const pddl::Verdict verdict = plan.task().is_timed()
                                    ? in_common_terms(pddl::validate(*timed(plan.task()), timed(plan)))
                                    : pddl::validate(task, lifted(plan));
  if (!verdict.valid) return {false, {}, with_place(plan, verdict)};
  if (plan.task().is_timed() && verdict.exact_cost.sign() < 0) {
    throw Error(Error::Kind::unsupported,
                "metrics that a timed plan can improve are not supported, and this plan improves its metric");
  }
  return {true, plan_cost(verdict.exact_cost, task.cost_decimals), {}};
}

Validation validate(const Plan& plan) {
  Validation validation = Internals::verdict_on(plan);
  if (validation.valid) {
    validation.metric = plan.task().metric_at(validation.cost);
    return validation;
  }
  validation.failures = failures_of(plan);
  if (const std::optional<Plan> spaced = spaced_out(plan)) {
    validation.spaced_cost = validated_cost(*spaced);
    validation.reason += fmt::format("; spaced out, as for optimising, the plan is valid and costs {}",
                                     validation.spaced_cost->text());
  }
  return validation;
}

std::optional<Plan> spaced_out(const Plan& plan) {
  const pddl::TimedTask* task = Internals::timed(plan.task());
  if (task == nullptr || !Internals::file(plan).unknown.empty()) return {};
  const pddl::TimedPlan printed = Internals::timed(plan);
  if (pddl::validate(*task, printed).valid()) return {};
  std::optional<pddl::TimedPlan> spaced = pddl::spaced_out(*task, printed);
  if (!spaced) return {};
  return Internals::retimed(plan, std::move(*spaced));
}

Plan with_gaps_mended(const Plan& plan, const std::function<void(const std::string&)>& warn) {
  const std::optional<Plan> spaced = spaced_out(plan);
  if (spaced && warn) {
    warn(fmt::format("{}; the plan's only faults are such small gaps or too few digits, so it is spaced out",
                     Internals::verdict_on(plan).reason));
  }
  return spaced.value_or(plan);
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
  const pddl::Verdict verdict = verdict_on_first(plan, steps.size());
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
  const std::span<const pddl::PlanStep> first = applicable_steps(plan, steps, "to carry out");
  pddl::NamedState named =
      plan.task().is_timed() ? timed_state_after(plan, steps) : pddl::named_state_after(task, first);
  PlanState state{std::move(named.atoms), {}, plan_cost(named.cost, task.cost_decimals)};
  state.values.reserve(named.values.size());
  for (auto& [name, value] : named.values) state.values.emplace_back(std::move(name), plan_cost(value, 0));
  return state;
}

}  // namespace bdpo2
