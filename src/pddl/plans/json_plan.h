// The JSON that we write: {"cost": 3, "steps": [{"action": "drive", "arguments": ["a", "b"], "cost": 3}]}
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "pddl/plans/itemised_plan.h"
#include "pddl/plans/plan_reader.h"

namespace bdpo2::pddl {

// On one line. `numeral` writes its numbers, since a double would round them.
std::string format_json_step(const ItemisedStep& step, std::string (*numeral)(const Number&));

// As for a plain plan, there is no guessing, so any name at all reads back, in any layout. The costs are
// ignored. Nothing for any other text, or if a step is no action of the task. The steps' namesakes are still
// to be chosen.
std::optional<PlanFile> read_json_plan(const Source& source, const StepResolver& names);

// If each step has a "start", and perhaps a "duration": the plan as planners print it, with each step on the
// line that it has in the JSON.
std::optional<Source> timed_json_as_text(const Source& source);

}  // namespace bdpo2::pddl
