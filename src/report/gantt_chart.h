#pragma once

#include <span>
#include <string>
#include <utility>

#include "report/run_record.h"

namespace bdpo2::report {

// A chart for each valid timed plan, under its title and on one scale of time: a lane for each agent, and a
// bar for each step. The markup brings its own style.
std::string gantt_charts(std::span<const std::pair<std::string, Plan>> plans);
// Of a run's first plan and its best. Empty if the task is not timed.
std::string gantt_charts(const RunRecord& record);

}  // namespace bdpo2::report
