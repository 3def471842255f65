#include "task/grounding/variables.h"

#include <algorithm>
#include <queue>
#include <utility>

namespace bdpo2::grounding {

std::vector<Fact> choose_variables(const GroundTask& task, const Rows<Fact>& mutex_groups) {
  std::vector<Fact> variables(task.first_derived, kNoFact);
  const auto is_free = [&](Fact fact) { return variables[fact] == kNoFact; };
  std::priority_queue<std::pair<std::size_t, std::size_t>> largest;
  for (std::size_t group = 0; group < mutex_groups.size(); ++group)
    largest.emplace(mutex_groups[group].size(), group);
  while (!largest.empty()) {
    const auto [size, group] = largest.top();
    largest.pop();
    const std::span<const Fact> facts = mutex_groups[group];
    const auto left = static_cast<std::size_t>(std::count_if(facts.begin(), facts.end(), is_free));
    if (left < 2) continue;
    if (left < size) {
      largest.emplace(left, group);
      continue;
    }
    const Fact name = *std::find_if(facts.begin(), facts.end(), is_free);
    for (const Fact fact : facts) {
      if (is_free(fact)) variables[fact] = name;
    }
  }
  for (Fact fact = 0; fact < task.first_derived; ++fact) {
    if (!is_free(fact)) continue;
    variables[fact] = fact;
    if (fact < task.first_negation && !task.opposites.empty() && task.opposites[fact] != kNoFact)
      variables[task.opposites[fact]] = fact;
  }
  return variables;
}

}  // namespace bdpo2::grounding
