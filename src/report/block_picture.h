#pragma once

#include <string>

#include "bdpo2/partial_order.h"

namespace bdpo2::report {

// A partial order as SVG. Time runs down, unordered steps stand side by side, and blocks are nested boxes.
std::string block_picture(const PartialOrder& order);

}  // namespace bdpo2::report
