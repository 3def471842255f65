#include "search/heuristics/serial_ff.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "search/heuristics/fact_colours.h"
#include "search/heuristics/subgoaling.h"
#include "support/random.h"

namespace bdpo2 {
namespace {

std::uint32_t clamped(std::uint64_t value) {
  return static_cast<std::uint32_t>(
      std::min<std::uint64_t>(value, std::numeric_limits<std::uint32_t>::max()));
}

}  // namespace

SerialFf::SerialFf(const GroundTask& task, std::vector<std::uint32_t> weights, Balancing balancing,
                   Budget& budget)
    : task_(task),
      budget_(budget),
      relaxation_(task, budget),
      ff_(task, relaxation_, std::move(weights), budget, balancing),
      colours_(*colours_of(relaxation_, task.goal, budget, nullptr)),
      lanes_of_(subgoal_of(task, trend_of(task.numbers->fluent_count, false))) {}

std::span<const SerialFf::Estimate> SerialFf::evaluate(std::span<const Word> states, std::size_t count,
                                                       bool focused) {
  subgoals_.clear();
  for (std::size_t lane = 0; lane < count; ++lane) {
    const StateView state = states.subspan(lane * task_.state_words(), task_.state_words());
    estimates_[lane] = estimate(state, focused);
    if (estimates_[lane].dead_end) continue;
    shapes_[lane] = shape_of(state);
    for (const Fact fact : ff_.subgoals()) note_subgoal(fact, lane);
    for (const Trend trend : ff_.pursued_trends()) note_subgoal(subgoal_of(task_, trend), lane);
  }
  for (Subgoal& subgoal : subgoals_) subgoal.lanes = std::exchange(lanes_of_[subgoal.fact], 0);
  return {estimates_.data(), count};
}

SerialFf::Estimate SerialFf::estimate(StateView state, bool focused) {
  if (!ff_.explore(state)) return {.dead_end = true};
  Estimate result;
  for (const Fact goal : task_.goal) {
    const std::uint32_t distance = ff_.distance(goal);
    if (distance == 0) continue;
    result.distance_sum = clamped(std::uint64_t{result.distance_sum} + distance);
    if (result.goals_left++ == 0 || distance < result.nearest_goal) result.nearest_goal = distance;
  }
  goals_ = task_.goal;
  if (focused) {
    std::erase_if(goals_, [&](Fact goal) {
      return ff_.distance(goal) > result.nearest_goal + result.nearest_goal / 4;
    });
  }
  result.relaxed_plan = clamped(static_cast<std::uint64_t>(ff_.extract(goals_)));
  return result;
}

// Like objects may have swapped their values, so those count in any order.
std::uint32_t SerialFf::shape_of(StateView state) const {
  std::uint64_t shape = 0;
  for (Fact fact = 0; fact < task_.fact_count; ++fact)
    shape += mix(std::uint64_t{colours_[fact]} << 32 | ff_.distance(fact));
  for (const Word word : state.last(task_.value_words)) shape += mix(~word);
  budget_.spend(charge::kSerialShapeItem(task_.fact_count + task_.value_words));
  return static_cast<std::uint32_t>(shape);
}

void SerialFf::note_subgoal(Fact fact, std::size_t lane) {
  if (lanes_of_[fact] == 0) subgoals_.push_back({fact, 0});
  lanes_of_[fact] |= LaneMask{1} << lane;
}

}  // namespace bdpo2
