#include "pddl/timed/timed_task.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace bdpo2::pddl {

Number TimedPlan::makespan() const {
  Number last;
  for (const StepTime& time : times) last = std::max(last, time.end());
  return last;
}

std::vector<std::size_t> TimedPlan::sort() {
  std::vector<std::size_t> places(steps.size());
  std::iota(places.begin(), places.end(), 0);
  if (times.empty()) return places;
  std::stable_sort(places.begin(), places.end(),
                   [&](std::size_t a, std::size_t b) { return times[a].start < times[b].start; });
  TimedPlan sorted;
  for (const std::size_t place : places) {
    sorted.steps.push_back(std::move(steps[place]));
    sorted.times.push_back(std::move(times[place]));
  }
  *this = std::move(sorted);
  return places;
}

}  // namespace bdpo2::pddl
