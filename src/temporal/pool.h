// A capacity over time, from which steps borrow while they run.
#pragma once

#include <cstdint>
#include <vector>

#include "temporal/times.h"

namespace bdpo2::temporal {

// All that one step has to do with one pool.
struct Loan {
  std::uint32_t pool = 0;
  double amount = 0;  // What its start adds.
  Bounds at_start;
  Bounds over_all;
  Bounds at_end;
  bool reads_at_start = false;
  bool reads_at_end = false;
};

class Pool {
 public:
  void reset(double level, Time separation);
  // The first start from `start` on at which the loan and all that were made get what they need. kEndOfTime
  // if there is none.
  Time earliest(const Loan& loan, Time start, Time duration) const;
  void lend(const Loan& loan, Time start, Time end);

 private:
  struct Event {
    Time time = 0;
    double level = 0;  // Until the next event.
    Bounds needed;     // Of the level before it.
    Bounds held;       // Until the next event.
    bool reads = false;
    bool writes = false;
  };

  // `last` is the last event that is not after the start. Returns `start` if nothing is in the way.
  Time past_obstacle(const Loan& loan, const Event* last, Time start, Time end) const;
  Time clearance(const Event* last, Time time, bool reads, bool writes) const;

  std::vector<Event> events_;  // By time, between two that are out of reach.
  Time separation_ = 1;
};

}  // namespace bdpo2::temporal
