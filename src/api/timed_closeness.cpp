#include "api/timed_closeness.h"

#include <algorithm>

namespace bdpo2::api {
namespace {

// A plan with no schedule counts as having this many more changes.
constexpr std::size_t kChangesForNoSchedule = 100'000;

}  // namespace

TimedCloseness::TimedCloseness(std::shared_ptr<const Closeness> closeness,
                               std::shared_ptr<const temporal::Makespan> makespan)
    : closeness_(std::move(closeness)), makespan_(std::move(makespan)) {
  uncounted_ =
      std::ranges::count_if(closeness_->old().steps, [&](ActionId action) { return !counts(action); });
}

bool TimedCloseness::counts(ActionId action) const {
  const temporal::Part part = makespan_->table().entries[action].part;
  return part == temporal::Part::whole || part == temporal::Part::start;
}

Judgement TimedCloseness::judge(std::span<const ActionId> plan) const {
  Ledger ledger(closeness_->old());
  for (const ActionId action : plan) {
    if (counts(action)) ledger.enter(action, 1);
  }
  const auto changes = static_cast<std::size_t>(ledger.changes() - uncounted_);
  const Judgement timed = makespan_->judge(plan);
  const Cost value =
      timed.cost < temporal::kUnscheduledCost
          ? closeness_->value_of(changes, timed.cost)
          : closeness_->value_of(kChangesForNoSchedule, timed.cost - temporal::kUnscheduledCost);
  return {value, static_cast<double>(value - closeness_->cost_part_of(value)) + timed.strain};
}

}  // namespace bdpo2::api
