#include "cli/inputs.h"

#include "api/internals.h"
#include "bdpo2/error.h"
#include "pddl/tasks/task_reader.h"

namespace bdpo2::cli {

Plan read_plan(const Task& task, const std::string& file, UnknownSteps unknown,
               const std::function<void(const std::string&)>& warn) {
  Plan plan = Plan::from_file(task, file, unknown);
  for (const std::string& warning : plan.warnings()) warn(warning);
  return plan;
}

Inputs read_inputs(const std::vector<std::string>& files, UnknownSteps unknown,
                   const std::function<void(const std::string&)>& warn) {
  const pddl::Source first = pddl::read_source(files.front());
  const bool sas = pddl::is_sas(first);
  const std::size_t task_files = sas ? 1 : 2;
  if (files.size() < task_files) {
    throw Error(Error::Kind::bad_input, first.name + " is not a .sas task, so a PROBLEM file must follow it");
  }
  if (files.size() > task_files + 1) {
    throw Error(Error::Kind::bad_input, first.name + " is a whole .sas task, so only a PLAN may follow it");
  }
  Inputs inputs{
      sas ? Internals::read_sas_task(first) : Internals::read_task(first, pddl::read_source(files[1])), {}};
  for (const std::string& warning : inputs.task.warnings()) warn(warning);
  if (files.size() == task_files) return inputs;
  inputs.plan = read_plan(inputs.task, files.back(), unknown, warn);
  return inputs;
}

}  // namespace bdpo2::cli
