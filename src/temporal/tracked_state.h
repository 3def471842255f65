// The atoms and fluents that the scheduler follows along a sequence, and the invariants that bound them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "temporal/timetable.h"

namespace bdpo2::temporal {

class TrackedState {
 public:
  struct Mark {
    std::size_t changes = 0;
    std::size_t invariants = 0;
  };
  struct Outcome {
    Time time = 0;  // The one that was given, or the end of the invariants that the new values would break.
    double metric = 0;
    int failed_checks = 0;
    bool serves_goal = false;
  };

  void reset(const Timetable& table) {
    table_ = &table;
    values_ = table.values;
    log_.clear();
    invariants_.clear();
    last_invariants_.assign(values_.size(), kNone);
  }

  // Only where steps are split.
  Mark mark() const { return {log_.size(), invariants_.size()}; }
  void go_back(const Mark& mark) {
    for (; log_.size() > mark.changes; log_.pop_back()) values_[log_.back().first] = log_.back().second;
    for (; invariants_.size() > mark.invariants; invariants_.pop_back())
      last_invariants_[invariants_.back().kept.cell] = invariants_.back().earlier;
  }

  double value_of(Formula formula) const { return evaluate(table_->code, formula, values_); }
  void set_duration(Time duration) {
    values_[kDurationCell] = static_cast<double>(duration) / table_->ticks_per_unit;
  }

  void keep_until(const BoundedCell& kept, Time end) {
    const std::uint32_t earlier = std::exchange(last_invariants_[kept.cell], invariants_.size());
    invariants_.push_back(
        {kept, end, std::max(end, earlier == kNone ? 0 : invariants_[earlier].last_end), earlier});
  }

  Outcome perform(const Stage& stage, Time time) {
    Outcome outcome{time};
    for (const Formula check : stage.checks) outcome.failed_checks += value_of(check) == 1 ? 0 : 1;
    firing_.clear();
    for (const Change& change : stage.changes) {
      if (!change.condition || value_of(change.condition) == 1)
        firing_.emplace_back(&change, value_of(change.amount));
    }
    for (const auto& [change, amount] : firing_) {
      const double old = values_[change->cell];
      const double value = values_[change->cell] = change->assigns ? amount : old + amount;
      if (table_->has_split_steps) log_.emplace_back(change->cell, old);
      if (change->weight != 0) outcome.metric += change->weight * (value - old);
      outcome.serves_goal |= change->serves_goal && value != old;
    }
    for (const auto& fired : firing_) {
      if (fired.first->is_bounded) outcome.time = after_broken_invariants(fired.first->cell, outcome.time);
    }
    return outcome;
  }

 private:
  struct Invariant {
    BoundedCell kept;
    Time end = 0;
    Time last_end = 0;  // Of this and the earlier ones on the cell.
    std::uint32_t earlier = kNone;
  };

  Time after_broken_invariants(Cell cell, Time time) const {
    for (std::uint32_t each = last_invariants_[cell]; each != kNone && invariants_[each].last_end > time;) {
      const Invariant& invariant = invariants_[each];
      if (!invariant.kept.bounds.contain(values_[cell])) time = std::max(time, invariant.end);
      each = invariant.earlier;
    }
    return time;
  }

  const Timetable* table_ = nullptr;
  std::vector<double> values_;
  std::vector<std::pair<Cell, double>> log_;
  std::vector<std::pair<const Change*, double>> firing_;
  std::vector<Invariant> invariants_;
  std::vector<std::uint32_t> last_invariants_;  // By cell.
};

}  // namespace bdpo2::temporal
