#include "temporal/pool.h"

#include <algorithm>

namespace bdpo2::temporal {

void Pool::reset(double level, Time separation) {
  separation_ = separation;
  events_.assign({{-kEndOfTime, level, {}, {}}, {8 * kEndOfTime, level, {}, {}}});
}

// How much later a point must be to keep its distance from one that it interferes with.
inline Time Pool::clearance(const Event* last, Time time, bool reads, bool writes) const {
  while (last[1].time < time + separation_) ++last;
  for (; last->time > time - separation_; --last) {
    if ((last->reads && writes) || (last->writes && reads)) return last->time + separation_ - time;
  }
  return 0;
}

inline Time Pool::past_obstacle(const Loan& loan, const Event* last, Time start, Time end) const {
  if (!loan.at_start.contain(last->level)) return last[1].time;
  const bool writes = loan.amount != 0;
  const Event* const first = last;
  if (end > start) {
    while (last[1].time < end) ++last;
    for (const Event* event = last; event >= first; --event) {
      const double level = event->level + loan.amount;
      if (!loan.over_all.contain(level) || !event->held.contain(level) ||
          (event != last && !event[1].needed.contain(level)))
        return event[1].time;
    }
  }
  if (!loan.at_end.contain(last->level + loan.amount)) return start + last[1].time + 1 - end;
  return start + std::max(clearance(first, start, loan.reads_at_start, writes),
                          clearance(last, end, loan.reads_at_end, writes));
}

Time Pool::earliest(const Loan& loan, Time start, Time duration) const {
  const Event* last = &std::ranges::upper_bound(events_, start, {}, &Event::time)[-1];
  while (start < kEndOfTime) {
    while (last[1].time <= start) ++last;
    const Time later = past_obstacle(loan, last, start, start + duration);
    if (later == start) return start;
    start = later;
  }
  return kEndOfTime;
}

void Pool::lend(const Loan& loan, Time start, Time end) {
  const bool writes = loan.amount != 0;
  auto first = std::ranges::upper_bound(events_, start, {}, &Event::time);
  first = events_.insert(
      first, {start, first[-1].level, loan.at_start, first[-1].held, loan.reads_at_start, writes});
  const auto count =
      std::find_if(first + 1, events_.end(), [&](const Event& event) { return event.time >= end; }) - first;
  const Event& covered = first[count - 1];
  const auto last = events_.insert(
      first + count, {end, covered.level, loan.at_end, covered.held, loan.reads_at_end, writes});
  for (auto event = last - count; event != last; ++event) {
    event->level += loan.amount;
    event->held.narrow(loan.over_all);
  }
}

}  // namespace bdpo2::temporal
