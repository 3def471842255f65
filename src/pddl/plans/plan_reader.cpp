#include "pddl/plans/plan_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <span>

#include "pddl/plans/plan_scanner.h"
#include "pddl/printer.h"
#include "pddl/validation/validator.h"

namespace bdpo2::pddl {
namespace {

using Listings = std::span<const Listing>;

Listings without_sentences_around(Listings listings) {
  if (std::all_of(listings.begin(), listings.end(), std::mem_fn(&Listing::in_sentences))) return listings;
  while (listings.front().in_sentences) listings = listings.subspan(1);
  while (listings.back().in_sentences) listings = listings.first(listings.size() - 1);
  return listings;
}

bool look_alike(const Listing& a, const Listing& b) {
  const WrittenStep& first = a.steps.front();
  const WrittenStep& second = b.steps.front();
  return a.fenced == b.fenced && first.label.kind == second.label.kind && first.call.form == second.call.form;
}

class PlanReader {
 public:
  PlanReader(const LiftedTask& task, const Source& source, Warnings& warnings)
      : task_(task), document_(source, warnings), names_(task) {}

  PlanFile read() {
    const std::vector<Listing> listings = scan_plan(document_, names_);
    if (listings.size() <= 1) return resolve(listings);
    const Listings chosen = choose(listings);
    // A misspelt step after the plan is an error, as it is inside it.
    check_names({&chosen.back() + 1, listings.data() + listings.size()}, chosen.back());
    if (chosen.size() < listings.size()) {
      const bool is_last = &chosen.back() == &listings.back();
      document_.warn(chosen.front().steps.front().call.words.front(),
                     fmt::format("the file holds {} plans or lists of steps; taking {}, on lines {} to {}",
                                 listings.size(), is_last ? "the last" : "the last whole plan",
                                 chosen.front().steps.front().line, chosen.back().steps.back().line));
    }
    return resolve(chosen);
  }

 private:
  PlanFile resolve(Listings listings) const {
    std::vector<const WrittenStep*> steps;
    for (const Listing& listing : listings) {
      for (const WrittenStep& step : listing.steps) steps.push_back(&step);
    }
    if (std::all_of(steps.begin(), steps.end(),
                    [](const WrittenStep* step) { return step->label.kind == Label::Kind::stamp; })) {
      std::stable_sort(steps.begin(), steps.end(), [](const WrittenStep* a, const WrittenStep* b) {
        return a->label.value < b->label.value;
      });
    }
    PlanFile plan;
    for (const WrittenStep* step : steps) {
      if (!step->call.unclosed.empty()) {
        document_.fail(step->call.unclosed, "unbalanced parenthesis: expected ')' after the step's objects");
      }
      plan.steps.push_back(names_.resolve(step->call.words, document_));
      plan.lines.push_back(step->line);
    }
    names_.choose_among_namesakes(plan.steps);
    return plan;
  }

  // Throws for a faulty step that is written as those of `plan` are.
  void check_names(Listings listings, const Listing& plan) const {
    for (const Listing& listing : listings) {
      for (const WrittenStep& step : listing.steps) {
        if (!listing.in_sentences && step.call.form == plan.steps.front().call.form) {
          names_.resolve(step.call.words, document_);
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
    if (last_is_whole && (first_is_whole || last[0].announced || last[0].fenced)) return last;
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
  StepResolver names_;
};

}  // namespace

PlanFile read_plan(const LiftedTask& task, const Source& source, Warnings& warnings) {
  return PlanReader(task, source, warnings).read();
}

std::string format_step(const LiftedTask& task, const PlanStep& step) {
  return format_call(task, task.schemas[step.schema].name, step.arguments);
}

}  // namespace bdpo2::pddl
