#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "bdpo2/task.h"

namespace bdpo2::cli {

struct Inputs {
  Task task;
  std::optional<Plan> plan;  // If there is one, it came from the last file.
};

Plan read_plan(const Task& task, const std::string& file, UnknownSteps unknown,
               const std::function<void(const std::string&)>& warn);

// Reads DOMAIN PROBLEM [PLAN] or SAS [PLAN]. Each file is read once, since it may be a pipe. Throws Error.
Inputs read_inputs(const std::vector<std::string>& files, UnknownSteps unknown,
                   const std::function<void(const std::string&)>& warn);

}  // namespace bdpo2::cli
