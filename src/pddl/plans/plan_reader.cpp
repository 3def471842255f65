#include "pddl/plans/plan_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <optional>
#include <span>
#include <utility>

#include "pddl/plans/listings.h"
#include "pddl/plans/plain_plan.h"
#include "pddl/plans/step_finder.h"
#include "pddl/printer.h"
#include "pddl/validation/validator.h"

namespace bdpo2::pddl {
namespace {

using Listings = std::span<const Listing>;

Listings without_sentences_around(Listings listings) {
  Listing::Setting plainest = Listing::Setting::sentence;
  for (const Listing& listing : listings) plainest = std::min(plainest, listing.setting);
  while (listings.front().setting != plainest) listings = listings.subspan(1);
  while (listings.back().setting != plainest) listings = listings.first(listings.size() - 1);
  return listings;
}

bool is_fenced(const Listing& listing) {
  return listing.steps.front().clause->fenced;
}

bool look_alike(const Listing& a, const Listing& b) {
  const Phrase& first = *a.steps.front().phrase;
  const Phrase& second = *b.steps.front().phrase;
  return is_fenced(a) == is_fenced(b) && first.label.kind == second.label.kind && first.form == second.form;
}

bool reports_empty_plan(std::string_view text) {
  const auto says = [&](std::initializer_list<std::string_view> parts) {
    return std::any_of(parts.begin(), parts.end(),
                       [&](std::string_view part) { return contains(text, part); });
  };
  return !says({"no plan", "no solution"}) &&
         says({"empty plan", "simplified to true", "0: reach-goal", "sequentialplan", "plan length: 0",
               "plan-length:0", "plan found: 0 steps", "\n0 actions in the plan"});
}

class PlanReader {
 public:
  PlanReader(const StepResolver& names, const Source& source, Warnings& warnings)
      : task_(names.task()), document_(source, warnings), names_(names) {}

  PlanFile read() {
    std::optional<PlanFile> plan = read_plain_plan(document_, names_);
    if (!plan) return find_plan();
    names_.choose_among_namesakes(plan->steps);
    return std::move(*plan);
  }

 private:
  PlanFile find_plan() {
    std::vector<Clause> clauses = read_clauses(document_, names_);
    if (clauses.empty()) return {};
    const std::string_view first_word = clauses.front().phrases.front().words.front();
    if (is_among(first_word, "define begin_version") && !names_.is_action(first_word)) {
      document_.fail(
          first_word,
          "expected a plan, but this file holds a domain, problem or .sas task; the files go in the "
          "order DOMAIN PROBLEM PLAN");
    }
    const std::vector<Doubt> doubts = find_steps(clauses, names_);
    const std::vector<Listing> listings = group_steps(clauses);
    if (listings.empty()) {
      if (reports_empty_plan(document_.text())) return {};
      document_.fail(first_word, "the file holds no plan: expected steps such as (action object ...)");
    }
    const Listings chosen = listings.size() == 1 ? listings : choose_aloud(listings);
    const char* start = chosen.front().steps.front().phrase->words.front().data();
    const char* end = chosen.back().steps.back().phrase->words.front().data();
    for (const Doubt& doubt : doubts) {
      if (doubt.needs_plan_around && (doubt.place.data() < start || doubt.place.data() > end)) continue;
      document_.warn(doubt.place, "this is read as prose, not as a step of the plan");
    }
    return resolve(chosen);
  }

  Listings choose_aloud(Listings listings) {
    const Listings chosen = choose(listings);
    // A misspelt step after the plan is an error, as it is inside it.
    check_names({&chosen.back() + 1, listings.data() + listings.size()}, chosen.back());
    if (chosen.size() < listings.size()) {
      const bool is_last = &chosen.back() == &listings.back();
      document_.warn(
          chosen.front().steps.front().phrase->words.front(),
          fmt::format("the file holds {} plans or lists of steps; taking {}, on lines {} to {}",
                      listings.size(), is_last ? "the last" : "the last whole plan",
                      chosen.front().steps.front().clause->line, chosen.back().steps.back().clause->line));
    }
    return chosen;
  }

  // FF's own last step for a goal that is no plain conjunction.
  static bool is_goal_step(const Phrase& phrase) {
    return phrase.likeness != Phrase::Likeness::exact && phrase.words == Words{"reach-goal"};
  }

  PlanFile resolve(Listings listings) const {
    std::vector<WrittenStep> steps;
    for (const Listing& listing : listings)
      steps.insert(steps.end(), listing.steps.begin(), listing.steps.end());
    if (std::all_of(steps.begin(), steps.end(),
                    [](WrittenStep step) { return step.phrase->label.kind == Label::Kind::stamp; })) {
      std::stable_sort(steps.begin(), steps.end(), [](WrittenStep a, WrittenStep b) {
        return a.phrase->label.value < b.phrase->label.value;
      });
    }
    PlanFile plan;
    for (const auto& [phrase, clause] : steps) {
      if (!phrase->unclosed.empty()) {
        document_.fail(phrase->unclosed, "unbalanced parenthesis: expected ')' after the step's objects");
      }
      if (is_goal_step(*phrase)) continue;
      plan.steps.push_back(names_.resolve(phrase->words, document_));
      plan.lines.push_back(clause->line);
    }
    names_.choose_among_namesakes(plan.steps);
    return plan;
  }

  // Throws for a faulty step that is written as those of `plan` are.
  void check_names(Listings listings, const Listing& plan) const {
    for (const Listing& listing : listings) {
      if (listing.setting == Listing::Setting::sentence) continue;
      for (const WrittenStep& step : listing.steps) {
        if (step.phrase->form == plan.steps.front().phrase->form && !is_goal_step(*step.phrase)) {
          names_.resolve(step.phrase->words, document_);
        }
      }
    }
  }

  bool solves_task(Listings listings) const {
    try {
      return validate(task_, resolve(listings).steps).valid;
    } catch (const Error&) {
      return false;  // Reported if these listings are chosen after all.
    }
  }

  // The layout cannot tell several plans from one plan in parts, or from a plan and remarks on its steps.
  // The task can.
  Listings choose(Listings all) const {
    const Listings parts = without_sentences_around(all);
    const Listings last = parts.last(1);
    const bool first_is_whole = solves_task(parts.first(1));
    const bool last_is_whole = solves_task(last);
    if (last_is_whole && (first_is_whole || last[0].announced || is_fenced(last[0]))) return last;
    if (!first_is_whole && solves_task(parts)) return parts;
    if (last_is_whole) return last;
    if (!first_is_whole && solves_task(all)) return all;
    if (!last[0].announced) {
      const auto before_remarks = std::find_if(
          parts.rbegin(), parts.rend(), [&](const Listing& each) { return !look_alike(each, last[0]); });
      if (before_remarks != parts.rend() && solves_task({&*before_remarks, 1})) return {&*before_remarks, 1};
      if (solves_task(parts)) return parts;
    }
    // Nothing is valid, so what is left to choose is the error to report.
    check_names(all, last[0]);
    const bool one_plan =
        !first_is_whole && std::none_of(parts.begin() + 1, parts.end(), std::mem_fn(&Listing::announced));
    return one_plan ? parts : last;
  }

  const LiftedTask& task_;
  Document document_;
  const StepResolver& names_;
};

}  // namespace

PlanFile read_plan(const LiftedTask& task, const Source& source, Warnings& warnings) {
  return read_plan(StepResolver(task), source, warnings);
}

PlanFile read_plan(const StepResolver& names, const Source& source, Warnings& warnings) {
  return PlanReader(names, source, warnings).read();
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
