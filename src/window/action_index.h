#pragma once

#include <cstdint>
#include <vector>

#include "task/ground_task.h"

namespace bdpo2 {

// Files each action under its most telling precondition, so that an exploration from a window's start never
// looks at the actions of parts of the task that it does not reach.
struct ActionIndex {
  explicit ActionIndex(const GroundTask& task);

  Rows<ActionId> consumers;  // By fact: the actions filed under it that delete it.
  Rows<ActionId> readers;    // By fact: those that do not.
  State has_consumers;
  State has_readers;
  std::vector<ActionId> unconditional;
  std::vector<ActionId> action_of_effect;
  Rows<std::uint32_t> axioms_of_head;
};

}  // namespace bdpo2
