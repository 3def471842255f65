// Finds the plan in a plan file, a planner's log, a data structure or a person's message. The text becomes
// tokens, the tokens phrases in clauses, some phrases steps, which the text around them may repeat, and the
// steps listings, which make up one plan or several.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "pddl/lifted_task.h"
#include "pddl/plans/step_resolver.h"
#include "pddl/source.h"
#include "pddl/timed/timed_task.h"

namespace bdpo2::pddl {

// A step that is no action of the task.
struct UnknownStep {
  std::size_t position = 0;  // Among all the steps as written, from 0.
  std::size_t line = 0;
  std::string text;
  std::string cause;
};

struct PlanFile {
  LiftedPlan steps;
  std::vector<std::size_t> lines;  // Where each step stands, from 1.
  std::vector<PlanFile> others;    // The file's other valid plans, cheapest first and each once.
  std::size_t plan_count = 1;      // In the file, valid or not.
  // Only after a lenient reading.
  std::vector<UnknownStep> unknown = {};  // In order. They are not among `steps`.
  std::string refusal = {};               // The message with which a strict reading fails.
  std::vector<StepTime> times = {};       // By step, for a timed task.

  // Takes the same steps with other times, and sorts them by those.
  void retime(TimedPlan plan);
  // Of each of `steps`, among all the steps as written.
  std::vector<std::size_t> positions() const;
};

// Throws Error: invalid_plan for a step that is no action of the task, bad_input for text that is no plan.
PlanFile read_plan(const LiftedTask& task, const Source& source, Warnings& warnings);
// The same, for many plans of one task.
PlanFile read_plan(const StepResolver& names, const Source& source, Warnings& warnings);

// Sets aside the steps that are no action of the task.
PlanFile read_plan_leniently(const StepResolver& names, const Source& source, Warnings& warnings);

// "(action arg ...)"
std::string format_step(const LiftedTask& task, const PlanStep& step);
// One step a line.
std::string format_plan(const LiftedTask& task, const LiftedPlan& plan);

}  // namespace bdpo2::pddl
