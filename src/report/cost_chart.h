#pragma once

#include <string>

#include "report/run_record.h"

namespace bdpo2::report {

// Cost over time as SVG. Time is logarithmic, since most improvements come early.
std::string cost_chart(const RunRecord& record);

}  // namespace bdpo2::report
