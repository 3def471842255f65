// What a run has changed in a plan that it was to repair. The record must hold a plan.
#pragma once

#include <string>

#include "report/run_record.h"

namespace bdpo2::report {

// "5 changes, proved fewest"
std::string changes_in_words(const RunRecord& record);
// The first few steps that were dropped, added or moved, one a line.
std::string repair_lines(const RunRecord& record);
// A section of HTML.
std::string repair_section(const RunRecord& record);

}  // namespace bdpo2::report
