#pragma once

#include "deorder/block_plan.h"

namespace bdpo2 {

// Theorem 2: whether every precondition and goal has a causal link without an active threat. It works on the
// steps alone, apart from the deordering, and takes memory quadratic in their number.
bool is_valid(const BlockPlan& plan);

}  // namespace bdpo2
