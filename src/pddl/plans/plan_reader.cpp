#include "pddl/plans/plan_reader.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "pddl/plans/plain_plan.h"
#include "pddl/plans/plan_choice.h"
#include "pddl/plans/step_finder.h"
#include "pddl/printer.h"

namespace bdpo2::pddl {
namespace {

bool reports_empty_plan(std::string_view text) {
  const auto says = [&](std::initializer_list<std::string_view> parts) {
    return std::any_of(parts.begin(), parts.end(),
                       [&](std::string_view part) { return contains(text, part); });
  };
  return !says({"no plan", "no solution"}) &&
         says({"empty plan", "simplified to true", "0: reach-goal", "sequentialplan", "plan length: 0",
               "plan-length:0", "plan found: 0 steps", "\n0 actions in the plan"});
}

PlanFile find_plan(Document& document, const StepResolver& names) {
  std::vector<Clause> clauses = read_clauses(document, names);
  if (clauses.empty()) return {};
  const std::string_view first_word = clauses.front().phrases.front().words.front();
  if (is_among(first_word, "define begin_version") && !names.is_action(first_word)) {
    document.fail(first_word,
                  "expected a plan, but this file holds a domain, problem or .sas task; the files go in the "
                  "order DOMAIN PROBLEM PLAN");
  }
  const std::vector<Doubt> doubts = find_steps(clauses, names);
  if (std::none_of(clauses.begin(), clauses.end(), std::mem_fn(&Clause::step))) {
    if (reports_empty_plan(document.text())) return {};
    document.fail(first_word, "the file holds no plan: expected steps such as (action object ...)");
  }
  Choice choice = choose_plan(clauses, names, document);
  for (const Doubt& doubt : doubts) {
    if (doubt.needs_plan_around && !choice.surrounds(doubt.place)) continue;
    document.warn(doubt.place, "this is read as prose, not as a step of the plan");
  }
  return std::move(choice.plan);
}

}  // namespace

PlanFile read_plan(const LiftedTask& task, const Source& source, Warnings& warnings) {
  return read_plan(StepResolver(task), source, warnings);
}

PlanFile read_plan(const StepResolver& names, const Source& source, Warnings& warnings) {
  Document document(source, warnings);
  std::optional<PlanFile> plan = read_plain_plan(document, names);
  if (!plan) return find_plan(document, names);
  names.choose_among_namesakes(plan->steps);
  return std::move(*plan);
}

std::string format_step(const LiftedTask& task, const PlanStep& step) {
  return format_call(task, task.schemas[step.schema].name, step.arguments);
}

std::string format_plan(const LiftedTask& task, const LiftedPlan& plan) {
  std::string text;
  for (const PlanStep& step : plan) text.append(format_step(task, step)).push_back('\n');
  return text;
}

}  // namespace bdpo2::pddl
