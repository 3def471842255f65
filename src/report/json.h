// The JSON that docs/command-line.md describes. Each text ends with a line end.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "bdpo2/partial_order.h"
#include "bdpo2/task.h"
#include "report/run_record.h"

namespace bdpo2::report {

std::string validation_json(const Validation& validation, std::size_t steps,
                            const std::optional<PlanState>& state = {});
std::string partial_order_json(const PartialOrder& order);
std::string statistics_json(const RunRecord& record);

}  // namespace bdpo2::report
