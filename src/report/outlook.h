#pragma once

#include <string>

#include "report/run_record.h"

namespace bdpo2::report {

// Whether there is more to save, as a paragraph of HTML. Only a proof or a lower bound may speak for a plan:
// a run that has gone quiet does not. The record must hold a plan.
std::string outlook(const RunRecord& record);

}  // namespace bdpo2::report
