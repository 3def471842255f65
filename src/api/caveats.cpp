#include "api/caveats.h"

#include <utility>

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
  has_ruled_out_gains_ = grounding.complete && !grounding.may_gain;
  return warnings;
}

}  // namespace bdpo2::api
