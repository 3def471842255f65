// The values of options. CLI11's own conversions read 010 as 8, wrap -1 round and refuse 1.5G.
// Each throws std::invalid_argument, with what was expected.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "bdpo2/task.h"

namespace bdpo2::cli {

std::uint64_t parse_count(const std::string& text, std::uint64_t least, std::uint64_t most);
std::optional<std::chrono::duration<double>> parse_time_limit(const std::string& text);
PlanCost parse_cost(const std::string& text);
std::size_t parse_memory_limit(const std::string& text);
std::vector<std::string> parse_list(const std::string& text);

}  // namespace bdpo2::cli
