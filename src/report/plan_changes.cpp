#include "report/plan_changes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "api/internals.h"
#include "api/plan_cost.h"
#include "pddl/plans/itemised_plan.h"
#include "pddl/text.h"
#include "report/markup.h"
#include "support/sort_unique.h"

namespace bdpo2::report {
namespace {

constexpr std::size_t kRowsInView = 10;
// In a longer plan, the changes would be lost among the other steps.
constexpr std::size_t kMostStepsListedWhole = 300;
constexpr std::size_t kStepsAroundChange = 2;
// A browser is slow to lay out more.
constexpr std::size_t kMostChangesInView = 2000;

// One of the two plans.
struct Side {
  explicit Side(const Plan& plan)
      : steps(plan.steps()), items(pddl::itemise(Internals::lifted(plan.task()), Internals::lifted(plan))) {}

  void compare_with(const Side& other) {
    std::unordered_map<std::string_view, std::size_t> unmatched;
    for (const std::string& step : other.steps) ++unmatched[step];
    for (const std::string& step : steps) {
      std::size_t& count = unmatched[step];
      is_changed.push_back(count == 0);
      count == 0 ? ++changes : --count;
    }
  }

  std::vector<std::string> steps;
  std::vector<pddl::ItemisedStep> items;
  std::vector<bool> is_changed;  // By step: the other plan lacks it.
  std::size_t changes = 0;
};

// The steps of one plan that have a certain action, or name a certain object.
struct Share {
  std::size_t steps = 0;
  std::size_t changes = 0;
  pddl::Number cost;
};

struct NamedShares {
  std::string_view name;
  Share before;
  Share after;

  pddl::Number saving() const { return before.cost - after.cost; }
  std::size_t changes() const { return before.changes + after.changes; }
};

using Names = std::vector<std::string_view>;
using NamesOfStep = Names (*)(const pddl::ItemisedStep&);

Names action_of(const pddl::ItemisedStep& step) {
  return {step.action};
}

Names objects_of(const pddl::ItemisedStep& step) {
  Names objects = step.arguments;
  sort_unique(objects);
  return objects;
}

// As it is shown. Exact quotients could add up to a fraction that passes the limit on digits.
pddl::Number shown_cost(const pddl::Number& cost) {
  if (const auto fraction = cost.fraction(); fraction && fraction->denominator == 1) return cost;
  return pddl::Number::parse(plan_cost(cost, 0).text()).value_or(0);
}

// Of the names whose steps have changed, the largest difference in cost first.
std::vector<NamedShares> changed_shares(const Side& before, const Side& after, NamesOfStep names_of) {
  std::map<std::string_view, NamedShares> by_name;
  const auto add = [&](const Side& side, Share NamedShares::*which) {
    for (std::size_t step = 0; step < side.items.size(); ++step) {
      const pddl::Number cost = shown_cost(side.items[step].cost);
      for (const std::string_view name : names_of(side.items[step])) {
        Share& share = by_name.try_emplace(name, NamedShares{name, {}, {}}).first->second.*which;
        share = {share.steps + 1, share.changes + (side.is_changed[step] ? 1 : 0), share.cost + cost};
      }
    }
  };
  add(before, &NamedShares::before);
  add(after, &NamedShares::after);
  std::vector<NamedShares> changed;
  for (const auto& [name, shares] : by_name) {
    if (shares.changes() > 0 || shares.saving().sign() != 0) changed.push_back(shares);
  }
  std::ranges::stable_sort(changed, std::greater(), [](const NamedShares& shares) {
    return std::pair(std::abs(shares.saving().approximately()), shares.changes());
  });
  return changed;
}

// Twelve digits hide the rounding of the steps' costs.
std::string short_cost(const pddl::Number& cost) {
  return cost.decimals() == 0 ? cost.text() : fmt::format("{:.12g}", cost.approximately());
}

std::string shares_table(const char* heading, const std::vector<NamedShares>& changed) {
  if (changed.empty()) return "<p>None has changed.</p>";
  std::vector<Cells> in_view;
  std::vector<Cells> others;
  for (const NamedShares& shares : changed) {
    (in_view.size() < kRowsInView ? in_view : others)
        .push_back({escape_markup(shares.name),
                    fmt::format("{} → {}", shares.before.steps, shares.after.steps),
                    fmt::format("−{} +{}", shares.before.changes, shares.after.changes),
                    fmt::format("{} → {}", short_cost(shares.before.cost), short_cost(shares.after.cost)),
                    short_cost(shares.saving())});
  }
  const Cells headings{heading, "Steps", "Out, in", "Cost", "Saved"};
  return table(headings, in_view) +
         (others.empty() ? "" : folded(fmt::format("{} more", others.size()), table(headings, others)));
}

bool is_listed(const Side& side, std::size_t step) {
  const std::size_t end = std::min(step + kStepsAroundChange + 1, side.steps.size());
  for (std::size_t near = step - std::min(step, kStepsAroundChange); near < end; ++near) {
    if (side.is_changed[near]) return true;
  }
  return side.steps.size() <= kMostStepsListedWhole;
}

// Wraps the changed steps in `tag`.
std::string marked_plan(const char* title, const Side& side, const char* tag) {
  std::string items;
  for (std::size_t step = 0; step < side.steps.size();) {
    const std::size_t first = step;
    while (step < side.steps.size() && !is_listed(side, step)) ++step;
    if (step > first) {
      items += fmt::format(R"(<li class="gap" value="{}">{} in both plans</li>)", step,
                           pddl::counted(step - first, "step"));
      continue;
    }
    const std::string text = escape_markup(side.steps[step]);
    items += side.is_changed[step] ? fmt::format("<li><{0}>{1}</{0}></li>\n", tag, text)
                                   : fmt::format("<li>{}</li>\n", text);
    ++step;
  }
  return fmt::format(R"(<div><h4>{}: {}</h4><div class="pane"><ol>{}</ol></div></div>)", title,
                     pddl::counted(side.steps.size(), "step"), items);
}

}  // namespace

std::string plan_changes(const Plan& before, const Plan& after) {
  Side old_side(before);
  Side new_side(after);
  old_side.compare_with(new_side);
  new_side.compare_with(old_side);
  std::string steps =
      side_by_side(marked_plan("Before", old_side, "del"), marked_plan("After", new_side, "ins"));
  if (old_side.changes + new_side.changes > kMostChangesInView) steps = folded("Show the steps", steps);
  steps = section(3, "The plan before and after",
                  "Unmarked steps are in both plans, perhaps in another order.", steps);
  if (old_side.steps == new_side.steps)
    return section(2, "What changed", "Nothing: the plan is as it was.", steps);

  const std::string tables =
      side_by_side(section(3, "By action", "Each step counts for its action.",
                           shares_table("Action", changed_shares(old_side, new_side, action_of))),
                   section(3, "By object", "Each step counts for every object that it names.",
                           shares_table("Object", changed_shares(old_side, new_side, objects_of))));
  return section(2, "What changed",
                 fmt::format("{} taken out, {} put in and {} kept.", pddl::counted(old_side.changes, "step"),
                             new_side.changes, new_side.steps.size() - new_side.changes),
                 tables + steps);
}

}  // namespace bdpo2::report
