// Reads and writes the plans of a timed task.
#pragma once

#include <string>

#include "pddl/plans/plan_reader.h"
#include "pddl/timed/timed_task.h"

namespace bdpo2::pddl {

// As `read_plan`, or `read_plan_leniently`. The steps are in the order of their starts. Of several plans, one
// that only needs spacing out counts as valid; if it is taken, it is still as it was printed. A file in which
// no step has a time gives a plan without times.
PlanFile read_timed_plan(const TimedTask& task, const StepResolver& names, const Source& source,
                         Warnings& warnings, bool is_lenient = false);

// With at least three decimals, and exactly.
std::string format_time(const Number& time);
// "0.000: (action object ...) [2.000]", one step a line.
std::string format_plan(const TimedTask& task, const TimedPlan& plan);

}  // namespace bdpo2::pddl
