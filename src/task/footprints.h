// Footprints make every plan a STRIPS plan. A step's footprint is what this plan used of it: the effects that
// fired, and basic facts, true just before it, that guarantee its precondition, that those effects fire again
// and that no other effect deletes anything. Any order of the steps that is valid by their footprints is
// valid for the true actions. Numbers take part through facts of the plan's own (numbers/phases.h).
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "task/ground_task.h"

namespace bdpo2 {

// A position in a plan, from 0.
using Step = std::uint32_t;

struct NumericUses;

// A row a step. Each is sorted and holds no derived facts; a step's adds and deletes are disjoint.
struct Footprints {
  Fact fact_count = 0;  // The task's, and then those that stand for numbers.
  State initial;        // Facts only.
  Rows<Fact> preconditions;
  Rows<Fact> adds;
  Rows<Fact> deletes;
  std::vector<Fact> goal;
  std::shared_ptr<const NumericUses> numbers;  // Null in a classical task.

  std::size_t size() const { return preconditions.size(); }
};

// `plan` must solve `task`.
Footprints footprints_of(const GroundTask& task, std::span<const ActionId> plan);

// Turns the facts that are needed after a step into those that are needed before it.
inline void regress(std::span<Word> needed, const Footprints& footprints, Step step) {
  for (const Fact fact : footprints.adds[step]) clear_bit(needed, fact);
  for (const Fact fact : footprints.preconditions[step]) set_bit(needed, fact);
}

}  // namespace bdpo2
