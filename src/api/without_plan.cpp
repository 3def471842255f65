#include "api/without_plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

#include "pddl/text.h"

namespace bdpo2::api {

EndedWithoutPlan ended_without_plan(Ending ending) {
  switch (ending) {
    case Ending::time_limit:
      return {ending, "the time limit was reached"};
    case Ending::work_limit:
      return {ending, "the work limit was reached"};
    case Ending::memory_limit:
      return {ending, "memory ran out"};
    case Ending::stopped:
      return {ending, "the run was stopped"};
    default:
      return {ending, "the search gave up"};
  }
}

Unsolvable dead_end_after(std::size_t kept, const Unsolvable& proof) {
  std::string_view cause = proof.what();
  cause.remove_prefix(std::string_view(Unsolvable("").what()).size());
  return Unsolvable(
      fmt::format("keeping {} leads to a dead end: from there, {}", pddl::counted(kept, "step"), cause));
}

void refuse_costs_past_limit(const GroundTask& task, std::uint64_t expansions, int cost_decimals) {
  const Cost affordable = kMaxCost / static_cast<Cost>(expansions + 1);
  if (std::all_of(task.costs.begin(), task.costs.end(), [&](Cost cost) { return cost <= affordable; }))
    return;
  throw Error(Error::Kind::bad_input, fmt::format("no plan was found whose cost is within the limit of {}",
                                                  format_cost(kMaxCost, cost_decimals)));
}

}  // namespace bdpo2::api
