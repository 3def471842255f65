#pragma once

#include <string>

#include "bdpo2/partial_order.h"

namespace bdpo2::report {

// A Graphviz graph: blocks are nested boxes, and edges are labelled with their reasons.
std::string partial_order_dot(const PartialOrder& order);

}  // namespace bdpo2::report
