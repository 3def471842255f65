// When the steps of a valid timed plan could be, and who carries them out.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "bdpo2/partial_order.h"

namespace bdpo2::api {

// With `steps`, `schedule` and `makespan`, and if `with_orderings` with those and `flex`.
PartialOrder timed_order_of(const Plan& plan, bool with_orderings);

// By step. A task does not say what an agent is, so it is a guess: the step's argument whose own atoms and
// fluents the most steps need or change. A step with none has its action's name.
std::vector<std::string> agents_of(const Plan& plan);

}  // namespace bdpo2::api
