#include "deorder/block_plan.h"

#include "deorder/block_tree.h"

namespace bdpo2 {

std::vector<Step> steps_of(const BlockPlan& plan, Node node) {
  return flatten(plan, node);
}

}  // namespace bdpo2
