#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bdpo2/options.h"

namespace bdpo2 {

// What the fields of Options may name.
struct OptionNames {
  std::vector<std::string> subplanners;
  std::vector<std::string> windowing;
  std::vector<std::string> ranking;
  std::vector<std::string> bandits;
  std::vector<std::string> moves;
};
OptionNames option_names();

// If `name` is that of a move which an earlier version had, the move that runs in its place.
std::optional<std::string_view> successor_of_move(std::string_view name);

// Throws Error (bad_input) if `options` names an unknown move, subplanner, strategy, ranking or bandit.
void check_options(const Options& options);

}  // namespace bdpo2
