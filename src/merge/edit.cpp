#include "merge/edit.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace bdpo2 {
namespace {

// How many items two lists share at the front, and then at the back.
template <typename First, typename Second, typename Same>
std::pair<std::size_t, std::size_t> common_ends(const First& first, const Second& second, const Same& same) {
  const auto front = std::mismatch(first.begin(), first.end(), second.begin(), second.end(), same).first;
  const std::ptrdiff_t shared = front - first.begin();
  const auto back =
      std::mismatch(first.rbegin(), first.rend() - shared, second.rbegin(), second.rend() - shared, same);
  return {shared, back.first - first.rbegin()};
}

std::vector<std::size_t> sorted_by_action(const PlanSteps& steps) {
  std::vector<std::size_t> order(steps.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::size_t first, std::size_t second) {
    return std::pair(steps[first].action, first) < std::pair(steps[second].action, second);
  });
  return order;
}

}  // namespace

// Whatever stays as it was is left out, so that the edit stands in the way of as few others as it can.
Edit::Edit(SnapshotPtr snapshot, const Window& window, std::span<const ActionId> actions, Budget& budget)
    : base(std::move(snapshot)), begin(window.begin) {
  const auto append = [&](PlanSteps& part, std::span<const Step> steps) {
    for (const Step step : steps) {
      part.push_back(base->steps()[step]);
      part.back().block = window.blocks ? (*window.blocks)[step] + 1 : 0;
    }
  };
  const std::span<const Step> inside = window.inside;
  const auto [front, back] =
      common_ends(inside, actions, [&](Step step, ActionId action) { return base->plan()[step] == action; });
  append(before, window.before);
  append(before, inside.first(front));
  append(removed, inside.subspan(front, inside.size() - front - back));
  append(after, inside.last(back));
  append(after, window.after);
  for (const ActionId action : actions.subspan(front, actions.size() - front - back)) {
    inserted.push_back({0, action, removed.empty() ? 0 : removed.front().block});
    saving -= base->task().costs[action];
  }
  for (const PlanStep& step : removed) saving += base->task().costs[step.action];
  pass_on_ids();

  auto old = std::span(base->steps()).subspan(begin, window.end() - begin);
  const auto moved = std::mismatch(before.begin(), before.end(), old.begin()).first;
  begin += static_cast<Step>(moved - before.begin());
  old = old.subspan(moved - before.begin());
  before.erase(before.begin(), moved);
  for (; !after.empty() && after.back() == old.back(); after.pop_back()) old = old.first(old.size() - 1);
  stretch.assign(old.begin(), old.end());
  if (base->task().costs_vary || base->task().objective) saving = base->cost() - own_plan()->cost();
  budget.spend(charge::kEditStep(window.end() - window.begin + actions.size()));
}

// To steps with the same action first, and the others in order.
void Edit::pass_on_ids() {
  const std::vector<std::size_t> olds = sorted_by_action(removed);
  std::vector<bool> passed(removed.size());
  auto old = olds.begin();
  for (const std::size_t index : sorted_by_action(inserted)) {
    while (old != olds.end() && removed[*old].action < inserted[index].action) ++old;
    if (old == olds.end() || removed[*old].action != inserted[index].action) continue;
    inserted[index].id = removed[*old].id;
    passed[*old++] = true;
  }
  std::size_t spare = 0;
  for (PlanStep& step : inserted) {
    if (step.id != 0) continue;
    while (spare < removed.size() && passed[spare]) ++spare;
    step.id = spare < removed.size() ? removed[spare++].id : new_step_id();
  }
}

PlanSteps Edit::replacement() const {
  PlanSteps steps;
  steps.reserve(before.size() + inserted.size() + after.size());
  for (const PlanSteps* part : {&before, &inserted, &after}) {
    steps.insert(steps.end(), part->begin(), part->end());
  }
  return steps;
}

SnapshotPtr Edit::own_plan() const {
  const std::span<const PlanStep> old = base->steps();
  const auto rest = old.subspan(begin + stretch.size());
  PlanSteps steps = replacement();
  steps.insert(steps.begin(), old.begin(), old.begin() + begin);
  steps.insert(steps.end(), rest.begin(), rest.end());
  return std::make_shared<const Snapshot>(base->task(), std::move(steps));
}

void Edit::count_in(FateCounts& counts) {
  counts_ = &counts;
  ++counts[static_cast<std::size_t>(fate_)];
}

void Edit::set_fate(Fate fate) {
  if (counts_ != nullptr) --(*counts_)[static_cast<std::size_t>(fate_)];
  fate_ = fate;
  if (counts_ != nullptr) count_in(*counts_);
}

}  // namespace bdpo2
