#include "search/planners/few_twins.h"

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "search/planners/goal_agenda.h"
#include "search/planners/width_search.h"
#include "search/space/pruned_task.h"

namespace bdpo2 {
namespace {

constexpr std::size_t kMostTwinsKept = 3;
constexpr Ticks kFirstTwinEffort = 100 * kTicksPerMillisecond;

// By action.
std::vector<bool> uses_later_twins(const GroundTask& task, const Twins& twins, std::size_t kept) {
  std::vector<bool> is_later(std::size_t{std::ranges::max(twins.families().items())} + 1);
  for (std::size_t family = 0; family < twins.families().size(); ++family) {
    const auto members = twins.families()[family];
    for (const std::uint32_t twin : members.subspan(std::min(kept, members.size()))) is_later[twin] = true;
  }
  std::vector<bool> result(task.action_count());
  for (ActionId action = 0; action < task.action_count(); ++action)
    result[action] =
        std::ranges::any_of(twins.used_by(action), [&](std::uint32_t twin) { return is_later[twin]; });
  return result;
}

// Returns whether more effort may help.
bool try_with(Search& search, const Twins& twins, std::size_t kept, Ticks effort, const FirstPlanAids& aids) {
  Budget& budget = search.budget;
  const std::vector<bool> is_left_out = uses_later_twins(search.task, twins, kept);
  const auto left_out = static_cast<std::size_t>(std::ranges::count(is_left_out, true));
  // The other searches would do as well.
  if (4 * left_out < is_left_out.size()) return false;
  const PrunedTask smaller(search.task, is_left_out, budget);
  const auto by_width = [&](Search& own) { width_search(own, WidthStyle::goals, aids); };
  const auto by_agenda = [&](Search& own) { follow_goal_agenda(own, GoalChoice::nearest, aids); };
  return !smaller.search_briefly(search, effort, by_width) && !search.plan() &&
         !smaller.search_briefly(search, effort, by_agenda);
}

}  // namespace

void search_with_few_twins(Search& search, const Grounding& names, const FirstPlanAids& aids) {
  const Twins twins(search.task, names, search.budget);
  std::vector<std::size_t> counts;
  while (!twins.empty() && counts.size() < kMostTwinsKept) counts.push_back(counts.size() + 1);
  for (Ticks effort = kFirstTwinEffort; !counts.empty(); effort *= 3) {
    for (const std::size_t kept : std::exchange(counts, {})) {
      if (try_with(search, twins, kept, effort / kept, aids)) counts.push_back(kept);
      if (search.plan() || search.budget.exhausted()) return;
    }
  }
  if (!search.budget.exhausted()) search.wanted = kUnlimited;
}

}  // namespace bdpo2
