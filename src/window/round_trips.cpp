#include "window/round_trips.h"

#include <algorithm>

#include "deorder/effects.h"

namespace bdpo2 {
namespace {

constexpr Step kLongestRoundTrip = 32;
constexpr unsigned kFactsDrawn = 3;

Fact draw_busy_fact(const StepOrder& steps, Random& random) {
  Fact busiest = kNoFact;
  for (unsigned draw = 0; draw < kFactsDrawn; ++draw) {
    const auto deletes = steps.footprints().deletes[random.below(steps.size())];
    if (deletes.empty()) continue;
    const Fact fact = random.pick(deletes);
    if (busiest == kNoFact || steps.steps_touching(fact).size() > steps.steps_touching(busiest).size()) {
      busiest = fact;
    }
  }
  return busiest;
}

Footprints footprints_of_blocks(const Footprints& steps, std::span<const Step> starts) {
  Footprints blocks;
  blocks.fact_count = steps.fact_count;
  blocks.initial = steps.initial;
  blocks.goal = steps.goal;
  EffectSum sum(steps.fact_count);
  std::vector<Fact> touched;
  for (std::size_t block = 0; block + 1 < starts.size(); ++block) {
    sum.assign(steps, starts[block], starts[block + 1]);
    touched.assign(sum.touched().begin(), sum.touched().end());
    std::sort(touched.begin(), touched.end());
    for (const Fact fact : touched) {
      if (sum.needs(fact)) blocks.preconditions.push(fact);
      if (sum.adds(fact)) blocks.adds.push(fact);
      if (sum.deletes(fact)) blocks.deletes.push(fact);
    }
    for (Rows<Fact>* rows : {&blocks.preconditions, &blocks.adds, &blocks.deletes}) rows->close_row();
  }
  return blocks;
}

}  // namespace

std::vector<Step> round_trip_starts(const Footprints& footprints, Fact fact) {
  const auto size = static_cast<Step>(footprints.size());
  std::vector<Step> starts;
  for (Step step = 0; step < size; ++step) {
    starts.push_back(step);
    if (!std::ranges::binary_search(footprints.deletes[step], fact)) continue;
    const Step end = std::min(step + kLongestRoundTrip, size);
    Step back = step + 1;
    while (back < end && !std::ranges::binary_search(footprints.adds[back], fact)) ++back;
    if (back < end) step = back;
  }
  starts.push_back(size);
  return starts;
}

RoundTrips::RoundTrips(const StepOrder& steps, Random& random)
    : starts_(round_trip_starts(steps.footprints(), draw_busy_fact(steps, random))),
      order_(footprints_of_blocks(steps.footprints(), starts_)) {}

Window RoundTrips::unfold(const Window& window) const {
  const auto steps_of = [&](std::span<const Step> blocks) {
    std::vector<Step> steps;
    for (const Step block : blocks) {
      for (Step step = starts_[block]; step < starts_[block + 1]; ++step) steps.push_back(step);
    }
    return steps;
  };
  return {starts_[window.begin], steps_of(window.before), steps_of(window.inside), steps_of(window.after)};
}

}  // namespace bdpo2
