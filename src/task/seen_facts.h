#pragma once

#include <span>

#include "task/ground_task.h"

namespace bdpo2 {

// Those of the initial state, and those that a step always adds.
inline State facts_seen_in(const GroundTask& task, std::span<const ActionId> plan) {
  State facts = task.initial;
  for (const ActionId action : plan) {
    for (const Fact fact : task.adds[action]) set_bit(facts, fact);
  }
  return facts;
}

}  // namespace bdpo2
