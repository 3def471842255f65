#include "api/caveats.h"

#include <fmt/format.h>

#include <utility>

#include "pddl/plans/plan_reader.h"

namespace bdpo2::api {

std::vector<std::string> Caveats::note(const Grounding& grounding) {
  std::vector<std::string> warnings;
  if (!grounding.forgotten_values.empty() && !std::exchange(has_named_values_, true))
    warnings.push_back(grounding.forgotten_values);
  numbers_are_rounded_ = grounding.numbers_are_rounded;
  if (numbers_are_rounded_) {
    warnings.emplace_back(
        "the search rounds the task's long numbers, so no plan can be proved optimal; plans are validated "
        "with the exact ones");
  }
  metric_may_fall_ = grounding.doubtful_action != kNoAction || (task_.may_gain && !grounding.complete);
  if (grounding.doubtful_action == kNoAction) return warnings;
  const pddl::PlanStep step = grounding.lift({&grounding.doubtful_action, 1}).front();
  warnings.push_back(fmt::format(
      "{} may improve the metric in some state: it is not tried where it would, so no plan can be "
      "proved optimal",
      pddl::format_step(task_, step)));
  return warnings;
}

}  // namespace bdpo2::api
