#include "pddl/plans/plan_choice.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <optional>
#include <span>
#include <tuple>
#include <unordered_set>
#include <utility>

#include "pddl/plans/listings.h"
#include "pddl/validation/replay.h"
#include "pddl/validation/validator.h"

namespace bdpo2::pddl {
namespace {

using Listings = std::span<const Listing>;

// Each list of steps that is tried sets up the initial state anew. A faulty plan in thousands of parts must
// not pay that for each part, so the search for a first valid plan ends past both of these.
constexpr std::size_t kListsAlwaysTried = 20;
constexpr std::size_t kMaxAtomsSetUp = 5'000'000;
// Finding the name that was meant goes through all the names.
constexpr std::size_t kMostHints = 100;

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

// Calls `use` for each run of listings. A run ends where `starts_run(previous, next)` holds.
template <typename StartsRun, typename Use>
void for_each_run(Listings listings, const StartsRun& starts_run, const Use& use) {
  for (auto first = listings.begin(); first != listings.end();) {
    const auto last = std::adjacent_find(first, listings.end(), starts_run);
    const auto end = last == listings.end() ? last : last + 1;
    use(Listings(first, end));
    first = end;
  }
}

std::string_view text_of(Listings listings) {
  return {listings.front().steps.front().phrase->words.front().data(),
          listings.back().steps.back().phrase->words.front().data()};
}

// FF's own last step for a goal that is no plain conjunction.
bool is_goal_step(const Phrase& phrase) {
  return phrase.likeness != Phrase::Likeness::exact && phrase.words == Words{"reach-goal"};
}

class PlanChooser {
 public:
  PlanChooser(const StepResolver& names, Document& document, bool is_lenient)
      : names_(names), document_(document), is_lenient_(is_lenient) {}

  Choice choose(const std::vector<Clause>& clauses) {
    const std::vector<Listing> all = group(clauses);
    if (all.size() == 1) return {resolve(all, is_lenient_), text_of(all)};
    const Listings last = last_plan_in(all);
    is_last_valid_ = solves_task(last);
    if (last.size() > 1 && is_last_valid_) {
      add_candidate(last);
    } else {
      for_each_run(
          without_sentences_around(all), [](const Listing&, const Listing& next) { return next.announced; },
          [&](Listings section) { add_candidates_in(section); });
    }
    if (valid_.empty()) {
      check_names(all, last.back());
      Choice choice{resolve(last, is_lenient_), text_of(last)};
      if (last.size() < all.size()) {
        choice.plan.plan_count = plan_count_;
        announce(last, all.size(), "the last");
      }
      return choice;
    }
    // A misspelt step after the last valid plan is an error, as it is inside it.
    const Listing& end = valid_.back().listings.back();
    const Listings rest(&end + 1, all.data() + all.size());
    const auto next =
        std::find_if(rest.begin(), rest.end(), [&](const Listing& each) { return starts_plan(each); });
    check_names({rest.begin(), next}, end);
    refuse_unclear(without_sentences_around(all), end);
    return take_cheapest(all.size());
  }

 private:
  struct ValidPlan {
    Listings listings;
    PlanFile file;
    Verdict verdict;
  };

  // A blank line or a comment parts plans only if it takes no more to make two valid ones.
  std::vector<Listing> group(const std::vector<Clause>& clauses) const {
    std::vector<Listing> listings = group_steps(clauses, Gap::prose);
    std::vector<Listing> paragraphs = group_steps(clauses, Gap::blank);
    const auto is_whole = [&](const Listing& paragraph) { return solves_task({&paragraph, 1}); };
    if (paragraphs.size() > listings.size() &&
        (is_whole(paragraphs.front()) || is_whole(paragraphs.back())) &&
        std::count_if(paragraphs.begin(), paragraphs.end(), is_whole) > 1) {
      return paragraphs;
    }
    return listings;
  }

  PlanFile resolve(Listings listings, bool keeps_unknown) const {
    std::vector<WrittenStep> steps;
    for (const Listing& listing : listings)
      steps.insert(steps.end(), listing.steps.begin(), listing.steps.end());
    if (std::all_of(steps.begin(), steps.end(),
                    [](WrittenStep step) { return step.phrase->label.kind == Label::Kind::stamp; })) {
      std::stable_sort(steps.begin(), steps.end(), [](WrittenStep a, WrittenStep b) {
        return a.phrase->label.value < b.phrase->label.value;
      });
    }
    // Words that name nothing of the task, and are not even written as steps are, make no plan.
    keeps_unknown = keeps_unknown && std::any_of(steps.begin(), steps.end(), [](WrittenStep step) {
                      return step.phrase->has_action || step.phrase->has_object || !step.phrase->is_bare();
                    });
    PlanFile plan;
    for (const auto& [phrase, clause] : steps) {
      if (phrase->fault) document_.fail(phrase->fault->place, phrase->fault->cause);
      if (is_goal_step(*phrase) || (keeps_unknown && set_aside(*phrase, clause->line, plan))) continue;
      plan.steps.insert(plan.steps.end(), phrase->times, names_.resolve(phrase->step_words(), document_));
      plan.lines.insert(plan.lines.end(), phrase->times, clause->line);
    }
    names_.choose_among_namesakes(plan.steps);
    return plan;
  }

  // Returns false if the step is an action of the task.
  bool set_aside(const Phrase& phrase, std::size_t line, PlanFile& plan) const {
    const Words& words = phrase.step_words();
    for (const std::string_view word : words) document_.check_decoded(word);
    if (names_.find(words)) return false;
    const std::string cause = names_.fault_in(words, plan.unknown.size() < kMostHints).cause;
    for (std::size_t time = 0; time < phrase.times; ++time) {
      plan.unknown.push_back(
          {plan.steps.size() + plan.unknown.size(), line, fmt::format("({})", fmt::join(words, " ")), cause});
    }
    return true;
  }

  // Throws for a faulty step that is written as those of `plan` are.
  void check_names(Listings listings, const Listing& plan) const {
    for (const Listing& listing : listings) {
      if (is_lenient_ || listing.setting == Listing::Setting::sentence) continue;
      for (const WrittenStep& step : listing.steps) {
        if (step.phrase->form == plan.steps.front().phrase->form && !is_goal_step(*step.phrase)) {
          names_.resolve(step.phrase->step_words(), document_);
        }
      }
    }
  }

  // Steps whose meaning is not clear may be a part of the plan, or a cheaper one.
  void refuse_unclear(Listings listings, const Listing& plan) const {
    for (const Listing& listing : listings) {
      if (is_fenced(listing) != is_fenced(plan) ||
          listing.steps.front().phrase->label.kind != plan.steps.front().phrase->label.kind)
        continue;
      for (const WrittenStep& step : listing.steps) {
        const std::optional<Phrase::Fault>& fault = step.phrase->fault;
        if (fault && !fault->is_cut_off) document_.fail(fault->place, fault->cause);
      }
    }
  }

  std::optional<ValidPlan> as_valid_plan(Listings listings) const {
    try {
      PlanFile file = resolve(listings, false);
      Verdict verdict = validate(names_.task(), file.steps);
      if (verdict.valid) return ValidPlan{listings, std::move(file), std::move(verdict)};
    } catch (const Error&) {
      // Reported if no other plan is valid.
    }
    return {};
  }

  bool solves_task(Listings listings) const { return as_valid_plan(listings).has_value(); }

  // As opposed to going on with the plan before it.
  bool starts_plan(const Listing& listing) {
    if (listing.announced || is_fenced(listing)) return true;
    if (!initial_state_) initial_state_.emplace(names_.task());
    try {
      return initial_state_->precondition_holds(
          names_.resolve(listing.steps.front().phrase->step_words(), document_));
    } catch (const Error&) {
      return false;
    }
  }

  // All of the listings, if they are the parts of one plan.
  Listings last_plan_in(Listings all) const {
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
    const bool one_plan =
        !first_is_whole && std::none_of(parts.begin() + 1, parts.end(), std::mem_fn(&Listing::announced));
    return one_plan ? parts : last;
  }

  // A section runs from one heading to the next.
  void add_candidates_in(Listings section) {
    const Listings last = section.size() == 1 || is_hopeless() ? section : last_plan_in(section);
    if (last.size() > 1 && !is_hopeless() && solves_task(last)) return add_candidate(last);
    for_each_run(
        section,
        [&](const Listing& previous, const Listing& next) {
          return !look_alike(previous, next) || next.setting != previous.setting || starts_plan(next);
        },
        [&](Listings run) { add_candidate(run); });
  }

  bool is_hopeless() const {
    return !is_last_valid_ && valid_.empty() && plan_count_ > kListsAlwaysTried &&
           plan_count_ * names_.task().initial.size() > kMaxAtomsSetUp;
  }

  void add_candidate(Listings listings) {
    ++plan_count_;
    if (is_hopeless()) return;
    if (std::optional<ValidPlan> plan = as_valid_plan(listings)) valid_.push_back(std::move(*plan));
  }

  void announce(Listings taken, std::size_t listing_count, std::string_view which) {
    document_.warn(
        taken.front().steps.front().phrase->words.front(),
        fmt::format("the file holds {} plans or lists of steps; taking {}, on lines {} to {}",
                    plan_count_ > 1 ? plan_count_ : listing_count - taken.size() + 1, which,
                    taken.front().steps.front().clause->line, taken.back().steps.back().clause->line));
  }

  Choice take_cheapest(std::size_t listing_count) {
    std::stable_sort(valid_.begin(), valid_.end(), [](const ValidPlan& a, const ValidPlan& b) {
      return std::tuple(a.verdict.exact_cost, a.file.steps.size()) <
             std::tuple(b.verdict.exact_cost, b.file.steps.size());
    });
    const Listings best = valid_.front().listings;
    if (best.size() < listing_count) {
      announce(best, listing_count,
               valid_.size() == 1 ? "the only valid one"
                                  : fmt::format("the cheapest of the {} valid ones", valid_.size()));
    }
    Choice choice{std::move(valid_.front().file), text_of(best)};
    choice.plan.plan_count = plan_count_;
    std::unordered_set<std::string> seen{format_plan(names_.task(), choice.plan.steps)};
    for (ValidPlan& other : std::span(valid_).subspan(1)) {
      if (seen.insert(format_plan(names_.task(), other.file.steps)).second)
        choice.plan.others.push_back(std::move(other.file));
    }
    return choice;
  }

  const StepResolver& names_;
  Document& document_;
  bool is_lenient_;
  std::optional<Replay> initial_state_;
  std::vector<ValidPlan> valid_;
  std::size_t plan_count_ = 0;
  bool is_last_valid_ = false;
};

}  // namespace

Choice choose_plan(const std::vector<Clause>& clauses, const StepResolver& names, Document& document,
                   bool is_lenient) {
  return PlanChooser(names, document, is_lenient).choose(clauses);
}

}  // namespace bdpo2::pddl
