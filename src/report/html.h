// The run as one HTML page, with no script and nothing to fetch.
#pragma once

#include <optional>
#include <string>

#include "bdpo2/partial_order.h"
#include "report/run_record.h"

namespace bdpo2::report {

// `order` is the deordering of the best plan, if there is one to draw.
std::string html_page(const RunRecord& record, const std::optional<PartialOrder>& order);

}  // namespace bdpo2::report
