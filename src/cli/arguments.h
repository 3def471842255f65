#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "bdpo2/optimise.h"

namespace bdpo2::cli {

enum class Command { optimise, validate, deorder, print_message };
// Which of Downward Lab's parsers is to read standard output.
enum class Lab { none, anytime, single };

enum class Verbosity { quiet, normal, verbose };

struct Arguments {
  Command command = Command::optimise;
  std::string message;      // The help or the version.
  std::string usage_error;  // If there is one, only the names of files and `json` hold.
  std::vector<std::string> files;
  std::vector<std::string> other_plans;
  Options options;
  std::string output;
  PlanFormat plan_format = PlanFormat::pddl;
  std::string stats;
  std::string report;
  Verbosity verbosity = Verbosity::normal;
  bool keep_all = false;
  Lab lab = Lab::none;
  bool json = false;
  std::optional<std::size_t> state_after;
  bool dot = false;
};

Arguments parse_arguments(std::vector<std::string> words);

}  // namespace bdpo2::cli
