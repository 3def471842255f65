#pragma once

#include <deque>

#include "deorder/block_tree.h"
#include "deorder/sibling_order.h"

namespace bdpo2 {

// The greedy loop of section 2.6 on one set of siblings: wraps them in blocks for as long as that leaves
// fewer pairs of steps ordered. `order` must be indexed, and is again on return. New blocks go into `tree`
// and `siblings`.
void form_blocks(SiblingOrder& order, std::deque<Sibling>& siblings, BlockTree& tree, Budget& budget);

}  // namespace bdpo2
