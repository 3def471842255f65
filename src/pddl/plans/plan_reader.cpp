#include "pddl/plans/plan_reader.h"

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "pddl/plans/dispatch.h"
#include "pddl/plans/json_plan.h"
#include "pddl/plans/margins.h"
#include "pddl/plans/plain_plan.h"
#include "pddl/plans/plan_choice.h"
#include "pddl/plans/qualifiers.h"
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

void refuse_task(const Tokens& tokens, const Document& document) {
  std::size_t at = 0;
  while (at < tokens.size() && !tokens[at].is_word()) ++at;
  std::size_t kind = at + 1;
  while (kind < tokens.size() && !tokens[kind].is_word()) ++kind;
  const bool is_pddl = tokens[at].says("define") && is_among(tokens[kind].text, "domain problem") &&
                       !tokens[kind - 1].is_mark(":");
  if (is_pddl || tokens[at].says("begin_version")) {
    document.fail(tokens[at].text,
                  "expected a plan, but this file holds a domain, problem or .sas task; the files go in the "
                  "order DOMAIN PROBLEM PLAN");
  }
}

// The clauses have their steps found, and point into the document.
std::pair<std::vector<Clause>, std::vector<Doubt>> find_clauses(Document& document,
                                                                const StepResolver& names) {
  Tokens tokens(document, document.text(), names);
  refuse_task(tokens, document);
  std::vector<Clause> clauses = read_dispatch_messages(tokens, names, document);
  if (!clauses.empty()) return {std::move(clauses), std::vector<Doubt>()};
  std::vector<Count> counts = mark_counts(tokens, names);
  mark_margins(tokens, names);
  clauses = read_clauses(tokens, names, document);
  std::vector<Doubt> doubts = find_steps(clauses, names);
  read_qualifiers({clauses, tokens, std::move(counts)}, names, document);
  return {std::move(clauses), std::move(doubts)};
}

PlanFile find_plan(Document& document, const StepResolver& names, bool is_lenient) {
  const auto [clauses, doubts] = find_clauses(document, names);
  if (clauses.empty()) return {};
  if (std::none_of(clauses.begin(), clauses.end(), std::mem_fn(&Clause::step))) {
    if (reports_empty_plan(document.text())) return {};
    document.fail(clauses.front().phrases.front().words.front(),
                  "the file holds no plan: expected steps such as (action object ...)");
  }
  Choice choice = choose_plan(clauses, names, document, is_lenient);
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
  if (!plan) plan = read_json_plan(source, names);
  if (!plan) return find_plan(document, names, false);
  names.choose_among_namesakes(plan->steps);
  return std::move(*plan);
}

PlanFile read_plan_leniently(const StepResolver& names, const Source& source, Warnings& warnings) {
  const std::size_t earlier = warnings.size();
  try {
    return read_plan(names, source, warnings);
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::invalid_plan) throw;
    warnings.resize(earlier);
    Document document(source, warnings);
    PlanFile plan = find_plan(document, names, true);
    plan.refusal = error.what();
    return plan;
  }
}

void PlanFile::retime(TimedPlan plan) {
  const std::vector<std::size_t> old_lines = std::exchange(lines, {});
  for (const std::size_t place : plan.sort()) lines.push_back(old_lines[place]);
  steps = std::move(plan.steps);
  times = std::move(plan.times);
}

std::vector<std::size_t> PlanFile::positions() const {
  std::vector<std::size_t> result;
  auto next = unknown.begin();
  for (std::size_t position = 0; result.size() < steps.size(); ++position) {
    if (next != unknown.end() && next->position == position) {
      ++next;
    } else {
      result.push_back(position);
    }
  }
  return result;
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
