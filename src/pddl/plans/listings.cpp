#include "pddl/plans/listings.h"

#include <algorithm>
#include <utility>

#include "pddl/plans/step_finder.h"

namespace bdpo2::pddl {
namespace {

Listing::Setting setting_of(const Clause& clause) {
  if (is_sentence(clause)) return Listing::Setting::sentence;
  return clause.has_margin ? Listing::Setting::margin : Listing::Setting::plain;
}

Gap gap_of_prose(const Clause& clause) {
  for (const Phrase& phrase : clause.phrases) {
    for (const std::string_view word : phrase.words) {
      if (contains(word, "plan") || contains(word, "solution")) return Gap::heading;
    }
  }
  return Gap::prose;
}

bool counts_anew(const Listing& listing, const Label& label) {
  const Label& previous = listing.steps.back().phrase->label;
  return label.counts() && previous.counts() && label.value < previous.value &&
         label.value <= listing.steps.front().phrase->label.value;
}

bool starts_listing(const Listing& listing, const Clause& clause, Gap gap, Gap parting) {
  const Label& label = clause.step->label;
  const Label& previous = listing.steps.back().phrase->label;
  if (label.counts() && previous.counts() && label.value > previous.value) return false;
  const Nesting& now = clause.nesting;
  const Nesting& before = listing.steps.back().clause->nesting;
  if (now.depth > 0 && now.outermost == before.outermost)
    return now.list != before.list || now.key != before.key;
  if (gap <= Gap::line) return false;
  return counts_anew(listing, label) || gap >= parting || setting_of(clause) != listing.setting;
}

}  // namespace

std::vector<Listing> group_steps(const std::vector<Clause>& clauses, Gap parting) {
  std::vector<Listing> listings;
  Gap gap = Gap::none;
  for (const Clause& clause : clauses) {
    gap = std::max(gap, clause.gap);
    if (clause.step == nullptr) {
      if (clause.nesting.depth == 0) gap = std::max(gap, gap_of_prose(clause));
      continue;
    }
    if (listings.empty() || starts_listing(listings.back(), clause, gap, parting))
      listings.push_back({{}, gap == Gap::heading});
    gap = Gap::none;
    Listing& listing = listings.back();
    listing.setting = std::min(listing.setting, setting_of(clause));
    for (const Phrase& phrase : clause.phrases) {
      if (phrase.is_step) listing.steps.push_back({&phrase, &clause});
    }
  }
  return listings;
}

}  // namespace bdpo2::pddl
