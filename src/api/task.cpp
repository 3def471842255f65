#include "bdpo2/task.h"

#include <algorithm>

#include "api/internals.h"
#include "api/plan_cost.h"
#include "bdpo2/error.h"
#include "pddl/plans/timed_plan.h"
#include "pddl/tasks/any_task_reader.h"
#include "pddl/tasks/task_reader.h"

namespace bdpo2 {
namespace {

pddl::PlanFile read_file(const Task& task, const pddl::Source& source, pddl::Warnings& warnings,
                         bool is_lenient) {
  const pddl::StepResolver& names = Internals::names(task);
  if (const pddl::TimedTask* timed = Internals::timed(task))
    return pddl::read_timed_plan(*timed, names, source, warnings, is_lenient);
  return is_lenient ? pddl::read_plan_leniently(names, source, warnings)
                    : pddl::read_plan(names, source, warnings);
}

pddl::PlanFile read_back(const Task& task, const std::string& text) {
  pddl::Warnings warnings;
  try {
    pddl::PlanFile file = read_file(task, pddl::decode_source("plan", text), warnings, false);
    if (warnings.empty()) return file;
  } catch (const Error& error) {
    warnings.emplace_back(error.what());
  }
  throw Error(Error::Kind::internal, "a plan would not read back as it was written: " + warnings.front());
}

}  // namespace

Task Internals::read_task(const pddl::Source& domain, const pddl::Source& problem) {
  pddl::Warnings warnings;
  auto task = pddl::read_any_task(domain, problem, warnings);
  return Task(std::make_shared<Task::Data>(std::move(task), std::move(warnings)));
}

Task Internals::read_sas_task(const pddl::Source& source) {
  pddl::Warnings warnings;
  pddl::LiftedTask task = pddl::read_sas_task(source, warnings);
  return Task(std::make_shared<Task::Data>(std::move(task), std::move(warnings)));
}

Plan Internals::read_plan(const Task& task, const pddl::Source& source, UnknownSteps unknown) {
  Plan::Data data{task, {}, source.name, {}};
  data.file = read_file(task, source, data.warnings, unknown == UnknownSteps::keep);
  return Plan(std::make_shared<Plan::Data>(std::move(data)));
}

Plan Internals::make_plan(const Task& task, const pddl::LiftedPlan& steps) {
  return Plan(std::make_shared<Plan::Data>(
      Plan::Data{task, read_back(task, pddl::format_plan(lifted(task), steps)), {}, {}}));
}

Plan Internals::make_plan(const Task& task, const pddl::TimedPlan& plan) {
  if (timed(task) == nullptr) return make_plan(task, plan.steps);
  return Plan(std::make_shared<Plan::Data>(
      Plan::Data{task, read_back(task, pddl::format_plan(*timed(task), plan)), {}, {}}));
}

Plan Internals::retimed(const Plan& plan, pddl::TimedPlan times) {
  auto data = std::make_shared<Plan::Data>(*plan.data_);
  data->file.retime(std::move(times));
  return Plan(std::move(data));
}

pddl::TimedPlan Internals::timed(const Plan& plan, std::size_t steps) {
  const auto first = [&](const auto& list) {
    return std::vector(list.begin(),
                       list.begin() + static_cast<std::ptrdiff_t>(std::min(steps, list.size())));
  };
  return {first(file(plan).steps), first(file(plan).times)};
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

bool Task::is_timed() const {
  return data_->timed != nullptr;
}

std::optional<PlanCost> Task::metric_at(const PlanCost& cost) const {
  const std::optional<pddl::MetricScale>& scale = data_->lifted.metric;
  return scale ? std::optional(plan_cost(scale->value_at(exact_value(cost)), cost.decimals)) : std::nullopt;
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

std::vector<StepTime> Plan::times() const {
  const pddl::PlanFile& file = data_->file;
  if (file.times.empty()) return {};
  const std::vector<std::size_t> positions = file.positions();
  std::vector<StepTime> times(size());
  for (std::size_t index = 0; index < file.times.size(); ++index) {
    const auto& [start, duration] = file.times[index];
    times[positions[index]].start = plan_time(start);
    if (duration) times[positions[index]].duration = plan_time(*duration);
  }
  for (const pddl::UnknownStep& step : file.unknown) {
    if (step.position > 0) times[step.position] = times[step.position - 1];
  }
  return times;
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
