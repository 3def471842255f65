#include "temporal/scheduler.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "temporal/tracked_state.h"

namespace bdpo2::temporal {
namespace {

// Up to this many slots for each step, clearing them all is faster than undoing each change.
constexpr std::size_t kSlotsWorthClearing = 48;
// Starts may be put off, and what follows placed again, until this much work is done.
constexpr std::size_t kPlacementsPerStep = 60;
constexpr std::size_t kLeastPlacements = 2000;
// An end that is late again after its start was put off waits for itself, unless a window or a pool moved it.
constexpr std::uint8_t kRetriesAmongGaps = 4;

class Scheduler {
 public:
  const Schedule& run(const Timetable& table, std::span<const ActionId> plan) {
    table_ = &table;
    plan_ = plan;
    least_ends_.assign(table.has_split_steps || !table.extras.empty() ? plan.size() : 0, 0);
    prolonged_ = plan.size();
    place_all();
    if (result_.goal_time > result_.makespan) prolong();
    result_.goal_times.clear();
    for (const std::uint32_t slot : table.goal_slots) result_.goal_times.push_back(slots_[slot]);
    return result_;
  }

 private:
  // What to go back to when a start is put off.
  struct Mark {
    std::size_t slot_changes = 0;
    TrackedState::Mark state;
    std::size_t loans = 0;
    Totals totals;
  };
  struct PlacedLoan {
    const Loan* loan;
    Interval time;
  };

  void clear() {
    const Timetable& table = *table_;
    if (is_logging_) {
      undo_slots(0);
    } else {
      std::fill_n(slots_.begin(), used_slots_, 0);
    }
    used_slots_ = table.slot_count;
    if (slots_.size() < used_slots_) slots_.resize(used_slots_);
    is_logging_ = table.has_split_steps || used_slots_ > kSlotsWorthClearing * plan_.size();
    static_cast<Totals&>(result_) = {table.past_makespan};
    result_.times.resize(plan_.size() + table.past.size());
    if (table.extras.empty()) return;
    state_.reset(table);
    loans_.clear();
    reset_pools();
  }

  void reset_pools() {
    if (pools_.size() < table_->pool_levels.size()) pools_.resize(table_->pool_levels.size());
    for (std::size_t pool = 0; pool < table_->pool_levels.size(); ++pool)
      pools_[pool].reset(table_->pool_levels[pool], table_->separation);
  }

  void undo_slots(std::size_t kept) {
    for (; slot_log_.size() > kept; slot_log_.pop_back())
      slots_[slot_log_.back().first] = slot_log_.back().second;
  }

  void place_all() {
    const Timetable& table = *table_;
    clear();
    for (std::size_t index = 0; index < table.past.size(); ++index) {
      const PastPoint& point = table.past[index];
      const std::uint32_t extras = table.entries[point.entry].extras;
      occupy(point.entry, extras == kNone ? nullptr : &table.extras[extras], point.time);
      result_.times[plan_.size() + index] = point.time;
    }
    if (table.has_split_steps) find_starts();
    placements_left_ = kLeastPlacements + kPlacementsPerStep * plan_.size();
    for (std::size_t at = 0; at < plan_.size();) {
      const ActionId action = plan_[at];
      const Entry& entry = table.entries[action];
      if (entry.part == Part::whole && entry.extras == kNone && at != prolonged_) {
        const Interval time =
            earliest(entry.least, entry.most, awaited(action, kStartWaits), awaited(action, kEndWaits));
        occupy(action, nullptr, time);
        note(at++, time, entry);
      } else {
        at = place_in_general(at);
      }
    }
    if (result_.makespan >= kEndOfTime) be_late(plan_.size() - 1, kEndOfTime);
  }

  // The goal counts only once the last step has ended.
  void prolong() {
    for (std::size_t at = plan_.size(); at-- > 0;) {
      const Part part = table_->entries[plan_[at]].part;
      if (part != Part::whole && part != Part::start) continue;
      least_ends_[prolonged_ = at] = result_.goal_time;
      return place_all();
    }
    be_late(0, result_.goal_time - result_.makespan);
  }

  // Of several like steps, the first to start is the first to end.
  void find_starts() {
    starts_.resize(plan_.size());
    marks_.resize(plan_.size());
    retries_.assign(plan_.size(), 0);
    open_.clear();
    for (std::size_t index = 0; index < table_->past.size(); ++index) {
      const PastPoint& point = table_->past[index];
      if (point.is_running) open_.emplace_back(table_->entries[point.entry].pair, plan_.size() + index);
    }
    for (std::size_t at = 0; at < plan_.size(); ++at) {
      const Entry& entry = table_->entries[plan_[at]];
      if (entry.part == Part::start) open_.emplace_back(entry.pair, at);
      if (entry.part != Part::end) continue;
      const auto start = std::ranges::find(open_, entry.pair, &std::pair<std::uint32_t, std::size_t>::first);
      starts_[at] = start == open_.end() ? at : start->second;
      if (start != open_.end()) open_.erase(start);
    }
  }

  Time awaited(ActionId action, TieRow row) const {
    Time time = table_->now;
    for (const Tie tie : table_->ties_of(action, row)) time = std::max(time, slots_[tie.slot] + tie.gap);
    return time;
  }

  static Interval earliest(Time least, Time most, Time start, Time end) {
    start = std::min(std::max(start, end - most), kEndOfTime);
    return {start, std::max(start + least, std::min(end, start + most))};
  }

  void raise(ActionId action, TieRow row, Time time) {
    Time* const slots = slots_.data();
    if (!is_logging_) {
      for (const Tie tie : table_->ties_of(action, row))
        slots[tie.slot] = std::max(slots[tie.slot], time + tie.gap);
      return;
    }
    for (const Tie tie : table_->ties_of(action, row)) {
      if (slots[tie.slot] >= time + tie.gap) continue;
      slot_log_.emplace_back(tie.slot, slots[tie.slot]);
      slots[tie.slot] = time + tie.gap;
    }
  }

  void occupy(ActionId action, const Extras* extras, Interval time) {
    raise(action, kStartRaises, time.first);
    raise(action, kEndRaises, time.last);
    if (extras == nullptr) return;
    for (const Loan& loan : extras->loans) {
      loans_.push_back({&loan, time});
      pools_[loan.pool].lend(loan, time.first, time.last);
    }
    for (const BoundedCell& kept : extras->invariants) state_.keep_until(kept, time.last);
  }

  void note(std::size_t at, Interval time, const Entry& entry) {
    result_.times[at] = time;
    result_.makespan = std::max(result_.makespan, time.last);
    result_.work += static_cast<double>(time.last - time.first);
    if (entry.needs_time && time.last == time.first) be_late(at, table_->mean_duration);
  }

  void be_late(std::size_t at, Time lateness) {
    if (lateness <= 0) return;
    result_.lateness = std::min(result_.lateness + lateness, kEndOfTime);
    result_.late_step = at;
  }

  // Returns when the point can be, from `time` on.
  Time perform(const Extras& extras, pddl::Phase phase, std::size_t at, Time time) {
    const Stage& stage = extras.stages[static_cast<std::size_t>(phase)];
    if (stage.checks.empty() && stage.changes.empty()) return time;
    const TrackedState::Outcome outcome = state_.perform(stage, time);
    be_late(at, outcome.failed_checks * table_->mean_duration);
    result_.metric += outcome.metric;
    if (outcome.serves_goal) result_.goal_time = time;
    return outcome.time;
  }

  // Puts off `start` or `end` if the step misses the window, or else returns by how much it misses the last.
  Time wait_for_window(const WindowNeed& need, Interval time, Time& start, Time& end) const {
    const std::span<const Interval> windows = table_->windows[need.windows];
    const Time until = need.phase == pddl::Phase::start ? time.first : time.last;
    const auto window = std::ranges::lower_bound(windows, until, {}, &Interval::last);
    if (window == windows.end()) return windows.empty() ? until + 1 : until - windows.back().last;
    Time& bound = need.phase == pddl::Phase::end ? end : start;
    bound = std::max(bound, window->first);
    return 0;
  }

  Interval fit(const Extras& extras, std::size_t at, Time least, Time most, Time start, Time end) {
    for (Interval time = earliest(least, most, start, end);;) {
      Time lateness = 0;
      for (const WindowNeed& need : extras.needs) lateness += wait_for_window(need, time, start, end);
      for (const Loan& loan : extras.loans) {
        const Time free =
            pools_[loan.pool].earliest(loan, std::max(start, time.first), time.last - time.first);
        if (free < kEndOfTime) start = free;
        if (free == kEndOfTime) lateness += table_->mean_duration;
      }
      const Interval next = earliest(least, most, start, end);
      if (next.first == time.first && next.last == time.last) {
        be_late(at, lateness);
        return time;
      }
      time = next;
    }
  }

  void place_start(std::size_t at, const Entry& entry, const Extras* extras) {
    const ActionId action = plan_[at];
    Time start = awaited(action, kStartWaits);
    Time end = std::max(awaited(action, kEndWaits), least_ends_[at]);
    Interval time = earliest(entry.least, entry.most, start, end);
    if (extras != nullptr) {
      Time least = entry.least;
      Time most = entry.most;
      for (const Formula limit : extras->lower_limits)
        least = std::max(least, table_->duration_of(state_.value_of(limit), extras->rounding));
      for (const Formula limit : extras->upper_limits)
        most = std::min(most, table_->duration_of(state_.value_of(limit), extras->rounding));
      if (most < least) be_late(at, least - std::exchange(most, least));
      state_.set_duration(least);
      start = perform(*extras, pddl::Phase::start, at, start);
      perform(*extras, pddl::Phase::over_all, at, start);
      end = perform(*extras, pddl::Phase::end, at, end);
      time = fit(*extras, at, least, most, start, end);
    }
    occupy(action, extras, time);
    note(at, time, entry);
  }

  // Returns the position to go on from, which is that of its start if that has to be later.
  std::size_t place_end(std::size_t at, const Extras* extras) {
    const std::size_t start = starts_[at];
    const Interval planned = start == at ? Interval{} : result_.times[start];
    Time end = std::max(awaited(plan_[at], kEndWaits), planned.last);
    if (extras != nullptr) {
      state_.set_duration(planned.last - planned.first);
      end = perform(*extras, pddl::Phase::end, at, end);
    }
    const bool has_gaps = !table_->windows.empty() || !table_->pool_levels.empty();
    if (end == planned.last) {
      retries_[at] = 0;
    } else if (start < at && retries_[at] < (has_gaps ? kRetriesAmongGaps : 1) &&
               placements_left_ > at - start) {
      ++retries_[at];
      placements_left_ -= at - start;
      least_ends_[start] = end;
      go_back(marks_[start]);
      return start;
    }
    be_late(at, end - planned.last);
    raise(plan_[at], kEndRaises, end);
    result_.times[at] = planned;
    return at + 1;
  }

  void go_back(const Mark& mark) {
    static_cast<Totals&>(result_) = mark.totals;
    undo_slots(mark.slot_changes);
    if (table_->extras.empty()) return;
    state_.go_back(mark.state);
    if (loans_.size() == mark.loans) return;
    loans_.resize(mark.loans);
    reset_pools();
    for (const auto& [loan, time] : loans_) pools_[loan->pool].lend(*loan, time.first, time.last);
  }

  std::size_t place_in_general(std::size_t at) {
    const ActionId action = plan_[at];
    const Entry& entry = table_->entries[action];
    const Extras* extras = entry.extras == kNone ? nullptr : &table_->extras[entry.extras];
    if (entry.part == Part::end) return place_end(at, extras);
    if (entry.part == Part::literals) {
      if (extras != nullptr) perform(*extras, pddl::Phase::start, at, entry.most);
      be_late(at, awaited(action, kStartWaits) - entry.least);
      raise(action, kStartRaises, entry.most);
      result_.times[at] = {entry.least, entry.least};
      return at + 1;
    }
    if (entry.part == Part::start) marks_[at] = {slot_log_.size(), state_.mark(), loans_.size(), result_};
    place_start(at, entry, extras);
    return at + 1;
  }

  const Timetable* table_ = nullptr;
  std::span<const ActionId> plan_;
  Schedule result_;

  std::vector<Time> slots_;  // All 0 but for what is in the log or, without one, the first `used_slots_`.
  std::size_t used_slots_ = 0;
  bool is_logging_ = false;
  std::vector<std::pair<std::uint32_t, Time>> slot_log_;

  TrackedState state_;
  std::vector<PlacedLoan> loans_;
  std::vector<Pool> pools_;

  // By position.
  std::vector<Time> least_ends_;
  std::vector<std::size_t> starts_;  // Of an end. Kept steps come after the plan's positions.
  std::vector<Mark> marks_;
  std::vector<std::uint8_t> retries_;
  std::vector<std::pair<std::uint32_t, std::size_t>> open_;
  std::size_t placements_left_ = 0;
  std::size_t prolonged_ = 0;  // The step that must end late enough for the goal.
};

}  // namespace

const Schedule& schedule(const Timetable& table, std::span<const ActionId> plan) {
  thread_local Scheduler scheduler;
  return scheduler.run(table, plan);
}

}  // namespace bdpo2::temporal
