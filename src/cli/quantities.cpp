#include "cli/quantities.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <map>
#include <sstream>
#include <stdexcept>

#include "bdpo2/error.h"

namespace bdpo2::cli {
namespace {

constexpr double kKibi = 1024;
constexpr double kMebi = kKibi * kKibi;
constexpr double kGibi = kMebi * kKibi;
constexpr double kTebi = kGibi * kKibi;
constexpr double kMostBytes = kTebi * kKibi;

// A number that is not negative, times the factor of the unit that follows it.
std::optional<double> parse_with_unit(const std::string& text, const std::map<std::string, double>& factors) {
  double number = 0;
  const char* const end = text.data() + text.size();
  const auto [rest, error] = std::from_chars(text.data(), end, number);
  std::string unit(rest, end);
  for (char& letter : unit) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  const auto factor = factors.find(unit);
  if (error != std::errc() || factor == factors.end() || number < 0) return std::nullopt;
  number *= factor->second;
  return std::isfinite(number) ? std::optional(number) : std::nullopt;
}

}  // namespace

std::uint64_t parse_count(const std::string& text, std::uint64_t least, std::uint64_t most) {
  std::uint64_t count = 0;
  const char* const end = text.data() + text.size();
  const auto [rest, error] = std::from_chars(text.data(), end, count);
  if (error == std::errc() && rest == end && count >= least && count <= most) return count;
  throw std::invalid_argument(fmt::format("a whole number from {} to {}", least, most));
}

std::optional<std::chrono::duration<double>> parse_time_limit(const std::string& text) {
  if (text == "none") return std::nullopt;
  const auto seconds =
      parse_with_unit(text, {{"", 1}, {"ms", 0.001}, {"s", 1}, {"m", 60}, {"h", 3600}, {"d", 86400}});
  if (!seconds) throw std::invalid_argument("a time such as 30, 0.5, 90s, 30m or 7h, or none");
  return std::chrono::duration<double>(*seconds);
}

PlanCost parse_cost(const std::string& text) {
  try {
    return PlanCost::from_text(text);
  } catch (const Error&) {
    throw std::invalid_argument("a cost such as 310, 2.5 or 1/3");
  }
}

std::size_t parse_memory_limit(const std::string& text) {
  std::map<std::string, double> factors{{"", 1}};
  for (const auto& [prefix, factor] : {std::pair{"k", kKibi}, {"m", kMebi}, {"g", kGibi}, {"t", kTebi}}) {
    for (const char* suffix : {"", "b", "ib"}) factors[std::string(prefix) + suffix] = factor;
  }
  const auto bytes = parse_with_unit(text, factors);
  if (!bytes || *bytes < kMebi || *bytes > kMostBytes) {
    throw std::invalid_argument("a size from 1M to 1024T, such as 512M or 1.5G");
  }
  return static_cast<std::size_t>(*bytes);
}

std::vector<std::string> parse_list(const std::string& text) {
  std::vector<std::string> names;
  std::istringstream stream(text + ",");
  for (std::string name; std::getline(stream, name, ',');) {
    if (name.empty()) throw std::invalid_argument("names with commas between them");
    if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
  }
  return names;
}

}  // namespace bdpo2::cli
