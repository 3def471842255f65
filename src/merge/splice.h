#pragma once

#include <optional>
#include <span>
#include <vector>

#include "deorder/link_scanner.h"

namespace bdpo2 {

// A plan of blocks in which one block, the newcomer, has taken the place of a window.
struct Splice {
  // In an order that was valid with the window, and that follows the window's linearisation where it can.
  std::vector<const Effects*> blocks;
  Position newcomer = 0;
  std::vector<Link> window_inputs;  // The links that led into the window.
};

// ReplaceIfPossible (section 3.5): a valid order of the blocks, if its rules find one.
std::optional<std::vector<Position>> repair(const Splice& splice, const Contract& contract,
                                            LinkScanner& scanner);

}  // namespace bdpo2
