#include "search/heuristics/pattern_database.h"

#include <algorithm>
#include <utility>

#include "search/heuristics/abstraction.h"
#include "search/space/monotone_queue.h"
#include "search/space/successor_generator.h"

namespace bdpo2 {
namespace {

using Distance = PatternDatabase::Distance;

// With room for the queue to double.
constexpr std::size_t kBytesPerQueueEntry = 16;
constexpr std::size_t kLargestCachedTable = 1 << 19;

std::vector<std::uint32_t> goal_states(const GroundTask& task, const Variables& variables,
                                       std::span<const Variable> pattern, const Abstraction& abstraction) {
  std::vector<std::uint32_t> states{0};
  for (std::size_t place = 0; place < pattern.size(); ++place) {
    const std::span<const Fact> facts = variables.facts[pattern[place]];
    const auto goal = std::find_if(facts.begin(), facts.end(), [&](Fact fact) {
      return std::binary_search(task.goal.begin(), task.goal.end(), fact);
    });
    const std::uint32_t stride = abstraction.strides[place];
    if (goal != facts.end()) {
      for (std::uint32_t& state : states) state += variables.value_of[*goal] * stride;
      continue;
    }
    const std::size_t count = states.size();
    for (std::size_t index = 0; index < count * (abstraction.value_counts[place] - 1); ++index)
      states.push_back(states[index] + stride);
  }
  return states;
}

// Dijkstra's algorithm.
void spread(const Abstraction& abstraction, std::vector<std::uint32_t> goals,
            std::vector<Distance>& distances, Budget& budget) {
  MonotoneQueue queue;
  MemoryClaim claim(budget);
  std::size_t entries = goals.size();
  for (const std::uint32_t state : std::exchange(goals, {})) {
    distances[state] = 0;
    queue.push(0, state);
  }
  SuccessorGenerator operators(abstraction.regression, budget);
  State values(abstraction.regression.state_words());
  const Charge lookup =
      distances.size() <= kLargestCachedTable ? charge::kPatternEdge : charge::kLargePatternEdge;
  while (!queue.empty()) {
    const auto [distance, state] = queue.pop();
    if (distance > distances[state]) continue;
    if (!claim.cover(kBytesPerQueueEntry * entries) || budget.exhausted()) {
      for (Distance& other : distances) other = std::min(other, static_cast<Distance>(distance));
      return;
    }
    abstraction.unpack(state, values);
    const std::span<const ActionId> applicable = operators.expand(values);
    budget.spend(charge::kPatternState() + charge::kPatternStateValue(abstraction.value_counts.size()) +
                 lookup(applicable.size()));
    for (const ActionId id : applicable) {
      const std::uint32_t before = state + abstraction.steps_back[id];
      const Cost longer =
          std::min<Cost>(distance + abstraction.regression.costs[id], PatternDatabase::kDeadEnd - 1);
      if (longer >= distances[before]) continue;
      distances[before] = static_cast<Distance>(longer);
      queue.push(longer, before);
      ++entries;
    }
  }
}

}  // namespace

PatternDatabase::PatternDatabase(const GroundTask& task, const Variables& variables,
                                 std::vector<Variable> chosen, Cost unit, Budget& budget)
    : pattern(std::move(chosen)) {
  MemoryClaim claim(budget);
  Abstraction abstraction(task, variables, pattern, budget);
  if (budget.exhausted() || !claim.cover(sizeof(Distance) * abstraction.state_count())) return;
  for (Cost& cost : abstraction.regression.costs) cost /= unit;
  strides = abstraction.strides;
  distances.assign(abstraction.state_count(), kDeadEnd);
  budget.spend(charge::kPatternEntry(distances.size()));
  spread(abstraction, goal_states(task, variables, pattern, abstraction), distances, budget);
}

}  // namespace bdpo2
