#include "cli/overlaps.h"

#include <fmt/format.h>

#include <array>
#include <filesystem>
#include <span>

#include "bdpo2/error.h"
#include "cli/output_file.h"

namespace bdpo2::cli {
namespace {

struct NamedOutput {
  const char* option;
  const std::string& name;
  const char* role;
};

std::array<NamedOutput, 3> named_outputs(const Arguments& arguments) {
  return {{{"--report", arguments.report, "the report"},
           {"--stats", arguments.stats, "the statistics"},
           {"--output", arguments.output, "the output plan"}}};
}

std::string path_of_output(const std::string& name) {
  return name == "-" ? "/dev/stdout" : name;
}

bool prints_by_itself(const Arguments& arguments) {
  return arguments.output.empty() || arguments.lab != Lab::none;
}

// What would be lost by replacing `output`, or null. A stream replaces nothing.
const char* victim_of(const Arguments& arguments, const std::string& output) {
  const auto replaces = [&](bool is_same) { return is_same && !OutputFile(output).is_stream(); };
  for (const auto* inputs : {&arguments.files, &arguments.other_plans}) {
    for (const std::string& input : *inputs) {
      if (&output != &arguments.output && replaces(is_input_file(output, input))) return "an input";
    }
  }
  const std::string path = path_of_output(output);
  for (const NamedOutput& other : named_outputs(arguments)) {
    if (&other.name != &output && replaces(same_file(path, path_of_output(other.name)))) return other.role;
  }
  if (prints_by_itself(arguments) && replaces(same_file(path, "/dev/stdout"))) return "standard output";
  return replaces(same_file(path, "/dev/stderr")) ? "standard error" : nullptr;
}

[[noreturn]] void refuse_overwriting(const NamedOutput& output, const char* victim) {
  throw Error(Error::Kind::bad_input,
              fmt::format("{} {} would overwrite {}", output.option, output.name, victim));
}

}  // namespace

bool same_file(const std::string& first, const std::string& second) {
  if (first.empty() || second.empty()) return false;
  std::error_code error;
  if (!std::filesystem::exists(first, error)) return follow_links(first) == follow_links(second);
  return std::filesystem::is_regular_file(first, error) && std::filesystem::equivalent(first, second, error);
}

bool is_input_file(const std::string& output, const std::string& input) {
  return same_file(path_of_output(output), input == "-" ? "/dev/stdin" : input);
}

bool overlaps(const Arguments& arguments, const std::string& output) {
  return victim_of(arguments, output) != nullptr;
}

void refuse_overlaps(const Arguments& arguments) {
  for (const std::string& file : std::span(arguments.files).first(arguments.files.size() - 1))
    protect_task_file(arguments, file);
  for (const NamedOutput& output : named_outputs(arguments)) {
    if (const char* victim = victim_of(arguments, output.name)) refuse_overwriting(output, victim);
  }
}

void protect_task_file(const Arguments& arguments, const std::string& file) {
  for (const NamedOutput& output : named_outputs(arguments)) {
    if (is_input_file(output.name, file)) refuse_overwriting(output, "a file of the task");
  }
  if (prints_by_itself(arguments) && is_input_file("-", file))
    throw Error(Error::Kind::bad_input, fmt::format("standard output would spoil the task's file {}", file));
}

}  // namespace bdpo2::cli
