#include "api/without_plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

#include "pddl/text.h"

namespace bdpo2::api {
namespace {

constexpr std::string_view kNeedsTimedPlan =
    "; if steps must overlap, or last just the right time, an input plan is needed";

const char* cause_of(Ending ending) {
  switch (ending) {
    case Ending::time_limit:
      return "the time limit was reached";
    case Ending::work_limit:
      return "the work limit was reached";
    case Ending::memory_limit:
      return "memory ran out";
    case Ending::stopped:
      return "the run was stopped";
    default:
      return "the search gave up";
  }
}

std::string_view cause_in(const Unsolvable& proof) {
  return std::string_view(proof.what()).substr(std::string_view(Unsolvable("").what()).size());
}

}  // namespace

EndedWithoutPlan ended_without_plan(Ending ending, const std::string& how_near, bool is_timed) {
  return {ending, fmt::format("{}{}{}", cause_of(ending), how_near, is_timed ? kNeedsTimedPlan : "")};
}

EndedWithoutPlan no_sequence(const Unsolvable& proof) {
  return {Ending::exhausted, fmt::format("{}{}", cause_in(proof), kNeedsTimedPlan)};
}

Unsolvable dead_end_after(std::size_t kept, const Unsolvable& proof) {
  return Unsolvable(fmt::format("keeping {} leads to a dead end: from there, {}", pddl::counted(kept, "step"),
                                cause_in(proof)));
}

void refuse_costs_past_limit(const GroundTask& task, std::uint64_t expansions, int cost_decimals) {
  const Cost affordable = kMaxCost / static_cast<Cost>(expansions + 1);
  if (std::all_of(task.costs.begin(), task.costs.end(), [&](Cost cost) { return cost <= affordable; }))
    return;
  throw Error(Error::Kind::bad_input, fmt::format("no plan was found whose cost is within the limit of {}",
                                                  format_cost(kMaxCost, cost_decimals)));
}

}  // namespace bdpo2::api
