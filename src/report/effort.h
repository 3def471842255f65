#pragma once

#include <string>

#include "report/run_record.h"

namespace bdpo2::report {

// A section of HTML on what the subplanners and the workers did. The record must hold a plan.
std::string effort(const RunRecord& record);

}  // namespace bdpo2::report
