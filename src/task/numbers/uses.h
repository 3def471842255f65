// What the steps of one plan used of its numbers. The amount of an update is taken to be what it was in this
// plan, and the fluents that it came from are then read exactly, so every step just shifts or sets values.
#pragma once

#include <span>
#include <vector>

#include "task/footprints.h"
#include "task/numbers/numbers.h"

namespace bdpo2 {

struct NumericUses {
  // A linear comparison with a value, which must stay as true or as false as it was.
  struct Test {
    std::uint32_t comparison;
    bool holds;
    Fraction margin;  // How far its sum was from 0.
  };
  struct Shift {
    Fluent fluent;
    bool assigns;
    Fraction amount;
  };

  // A row a step, and one more for the goal.
  Rows<Test> tests;
  Rows<Fluent> exact_reads;
  Rows<Shift> shifts;

  std::vector<Fluent> fluent_of_fact;  // For the facts that the footprints have beyond the task's.

  void note_test(const Numbers& numbers, std::uint32_t comparison, StateView state);
  void note_update(const Numbers& numbers, const Update& update, StateView state);
  void close_step();
};

// What the values must satisfy for `steps`, and then the plan from `rest` on, to reach the goal at an
// unchanged cost: "at least 30 fuel", and not "exactly 42". They must do so from `state`, which then
// satisfies the result too.
std::vector<Comparison> regress_values(const Numbers& numbers, const NumericUses& uses, StateView state,
                                       std::span<const Step> steps, Step rest);

}  // namespace bdpo2
