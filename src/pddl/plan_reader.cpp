#include "pddl/plan_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <span>

#include "pddl/plan_scanner.h"
#include "pddl/printer.h"
#include "pddl/validator.h"

namespace bdpo2::pddl {
namespace {

using Listings = std::span<const Listing>;

class PlanReader {
 public:
  PlanReader(const LiftedTask& task, const Source& source, Warnings& warnings)
      : task_(task), document_(source, warnings), names_(task) {}

  PlanFile read() {
    const std::vector<Listing> listings = scan_plan(document_, names_);
    if (listings.size() <= 1) return resolve(listings);
    const Listings chosen = choose(listings);
    // A misspelt step after the plan is an error, as it is inside it.
    check_names({&chosen.back() + 1, listings.data() + listings.size()});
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

  void check_names(Listings listings) const {
    for (const Listing& listing : listings) {
      if (!listing.in_sentences) resolve({&listing, 1});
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
  Listings choose(Listings listings) const {
    const auto last_with = [&](const auto& property) {
      const auto found = std::find_if(listings.rbegin(), listings.rend(), property);
      return found == listings.rend() ? listings.last(1) : Listings(&*found, 1);
    };
    const Listings last = last_with([](const Listing& listing) { return !listing.in_sentences; });
    if (solves_task(last)) return last;
    if (!solves_task(listings.first(1))) {
      const Listings up_to_last(listings.data(), &last.back() + 1);
      if (solves_task(up_to_last)) return up_to_last;
      if (solves_task(listings)) return listings;
      if (std::none_of(up_to_last.begin() + 1, up_to_last.end(), std::mem_fn(&Listing::announced)))
        return up_to_last;
    }
    const Listings fenced = last_with(std::mem_fn(&Listing::fenced));
    if (!last.front().announced && solves_task(fenced)) return fenced;
    check_names(listings);
    return last;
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
