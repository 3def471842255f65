#include "bdpo2/task.h"

#include "api/internals.h"
#include "bdpo2/error.h"
#include "pddl/tasks/task_reader.h"

namespace bdpo2 {

Task Internals::read_task(const pddl::Source& domain, const pddl::Source& problem) {
  pddl::Warnings warnings;
  pddl::LiftedTask task = pddl::read_task(domain, problem, warnings);
  return Task(std::make_shared<Task::Data>(std::move(task), std::move(warnings)));
}

Task Internals::read_sas_task(const pddl::Source& source) {
  pddl::Warnings warnings;
  pddl::LiftedTask task = pddl::read_sas_task(source, warnings);
  return Task(std::make_shared<Task::Data>(std::move(task), std::move(warnings)));
}

Plan Internals::read_plan(const Task& task, const pddl::Source& source, UnknownSteps unknown) {
  Plan::Data data{task, {}, source.name, {}};
  data.file = unknown == UnknownSteps::keep ? pddl::read_plan_leniently(names(task), source, data.warnings)
                                            : pddl::read_plan(names(task), source, data.warnings);
  return Plan(std::make_shared<Plan::Data>(std::move(data)));
}

Plan Internals::make_plan(const Task& task, const pddl::LiftedPlan& steps) {
  Plan::Data data{task, {}, {}, {}};
  try {
    const pddl::Source text = pddl::decode_source("plan", pddl::format_plan(lifted(task), steps));
    data.file = pddl::read_plan(task.data_->names, text, data.warnings);
  } catch (const Error& error) {
    data.warnings.emplace_back(error.what());
  }
  if (!data.warnings.empty()) {
    throw Error(Error::Kind::internal,
                "a plan would not read back as it was written: " + data.warnings.front());
  }
  return Plan(std::make_shared<Plan::Data>(std::move(data)));
}

Task Task::from_files(const std::string& domain_path, const std::string& problem_path) {
  const pddl::Source domain = pddl::read_source(domain_path);
  return Internals::read_task(domain, pddl::read_source(problem_path));
}

Task Task::from_text(const std::string& domain, const std::string& problem) {
  return Internals::read_task(pddl::decode_source("domain", domain), pddl::decode_source("problem", problem));
}

Task Task::from_sas_file(const std::string& path) {
  return Internals::read_sas_task(pddl::read_source(path));
}

Task Task::from_sas_text(const std::string& text) {
  return Internals::read_sas_task(pddl::decode_source("task", text));
}

const std::string& Task::domain_name() const {
  return data_->lifted.domain_name;
}

const std::string& Task::problem_name() const {
  return data_->lifted.problem_name;
}

const std::vector<std::string>& Task::warnings() const {
  return data_->warnings;
}

Plan Plan::from_file(const Task& task, const std::string& path, UnknownSteps unknown) {
  return Internals::read_plan(task, pddl::read_source(path), unknown);
}

Plan Plan::from_text(const Task& task, const std::string& text, UnknownSteps unknown) {
  return Internals::read_plan(task, pddl::decode_source("plan", text), unknown);
}

const Task& Plan::task() const {
  return data_->task;
}

std::size_t Plan::size() const {
  return data_->file.steps.size() + data_->file.unknown.size();
}

std::vector<std::string> Plan::steps() const {
  const pddl::PlanFile& file = data_->file;
  const std::vector<std::size_t> positions = file.positions();
  std::vector<std::string> names(size());
  for (std::size_t index = 0; index < file.steps.size(); ++index)
    names[positions[index]] = pddl::format_step(Internals::lifted(task()), file.steps[index]);
  for (const pddl::UnknownStep& step : file.unknown) names[step.position] = step.text;
  return names;
}

std::vector<Plan> Plan::others() const {
  std::vector<Plan> plans;
  for (const pddl::PlanFile& other : data_->file.others) {
    plans.push_back(Plan(std::make_shared<Data>(Data{task(), other, data_->source_name, {}})));
  }
  return plans;
}

std::size_t Plan::plans_in_source() const {
  return data_->file.plan_count;
}

const std::vector<std::string>& Plan::warnings() const {
  return data_->warnings;
}

}  // namespace bdpo2
