#pragma once

#include <string>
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

// Whether the options ask for a run that gives the same plan each time.
inline bool should_repeat(const Options& options) {
  return options.work_limit && (options.threads == 1 || !options.time_limit);
}

// Throws Error (bad_input) if `options` names an unknown move, subplanner, strategy, ranking or bandit.
void check_options(const Options& options);

}  // namespace bdpo2
