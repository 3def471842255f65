#pragma once

#include <string>

#include "report/run_record.h"

namespace bdpo2::report {

// The smallest of 1, 2, 5, 10, 20, ... times a power of ten that is at least `least`.
double round_step(double least);

// Cost over time as SVG. Time is logarithmic, since most improvements come early.
std::string cost_chart(const RunRecord& record);

}  // namespace bdpo2::report
