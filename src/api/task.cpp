#include "bdpo2/task.h"

#include <fmt/format.h>

#include "api/internals.h"
#include "api/plan_cost.h"
#include "bdpo2/error.h"
#include "pddl/tasks/task_reader.h"
#include "pddl/validation/validator.h"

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

Plan Internals::read_plan(const Task& task, const pddl::Source& source) {
  Plan::Data data{task, {}, source.name, {}};
  data.file = pddl::read_plan(task.data_->names, source, data.warnings);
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

Validation Internals::validate(const Plan& plan) {
  const Plan::Data& data = *plan.data_;
  const pddl::LiftedTask& task = lifted(data.task);
  const pddl::Verdict verdict = pddl::validate(task, data.file.steps);
  Validation validation;
  validation.valid = verdict.valid;
  validation.reason = verdict.reason;
  if (verdict.valid) {
    validation.cost = plan_cost(verdict.exact_cost, task.cost_decimals);
  } else if (!data.source_name.empty()) {
    const std::string line =
        verdict.failed_step ? fmt::format(":{}", data.file.lines[*verdict.failed_step]) : "";
    validation.reason = fmt::format("{}{}: {}", data.source_name, line, verdict.reason);
  }
  return validation;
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

Plan Plan::from_file(const Task& task, const std::string& path) {
  return Internals::read_plan(task, pddl::read_source(path));
}

Plan Plan::from_text(const Task& task, const std::string& text) {
  return Internals::read_plan(task, pddl::decode_source("plan", text));
}

const Task& Plan::task() const {
  return data_->task;
}

std::size_t Plan::size() const {
  return data_->file.steps.size();
}

std::vector<std::string> Plan::steps() const {
  std::vector<std::string> names;
  names.reserve(size());
  for (const pddl::PlanStep& step : data_->file.steps) {
    names.push_back(pddl::format_step(Internals::lifted(task()), step));
  }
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

Validation validate(const Plan& plan) {
  return Internals::validate(plan);
}

PlanCost validated_cost(const Plan& plan) {
  const Validation validation = validate(plan);
  if (!validation.valid) throw Error(Error::Kind::invalid_plan, validation.reason);
  return validation.cost;
}

}  // namespace bdpo2
