#include "temporal/sequencing_task.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "pddl/conditions.h"
#include "pddl/timed/timed_validator.h"
#include "pddl/validation/validator.h"
#include "temporal/scheduler.h"

namespace bdpo2::temporal {
namespace {

// Whole steps are so much easier to search that they may be worth a schedule that is this much longer.
const pddl::Number& tolerable_loss() {
  static const pddl::Number loss = pddl::Number(103) / 100;
  return loss;
}

}  // namespace

SequencingTask::SequencingTask(const pddl::TimedTask& task, const Given& given)
    : task_(task), roles_(roles_in(task)) {
  std::vector<bool> splits_entangled(given.plans.size());
  std::vector<bool> is_entangled(given.plans.size());
  compile(given, splits_entangled, is_entangled);
  for (std::size_t index = 0; index < given.plans.size(); ++index) {
    if (!is_entangled[index] || !validate(task, given.plans[index]).valid()) continue;
    const auto whole =
        validate(classical(), sequences_[index]).valid ? schedule_of(sequences_[index]) : std::nullopt;
    splits_entangled[index] = !whole || whole->makespan() > tolerable_loss() * given.plans[index].makespan();
  }
  if (std::ranges::count(splits_entangled, true) > 0) compile(given, splits_entangled, is_entangled);
}

void SequencingTask::compile(const Given& given, const std::vector<bool>& splits_entangled,
                             std::vector<bool>& is_entangled) {
  Compiler compiler(task_, roles_, given.kept, given.plans.empty());
  sequences_.clear();
  for (std::size_t index = 0; index < given.plans.size(); ++index) {
    const pddl::TimedPlan& plan = given.plans[index];
    Sequence sequence = sequence_of(task_, roles_, plan, compiler.splits_in(plan));
    is_entangled[index] = std::ranges::count(sequence.is_entangled, true) > 0;
    if (splits_entangled[index]) {
      for (std::size_t step = 0; step < plan.steps.size(); ++step)
        sequence.is_split[step] = sequence.is_split[step] || sequence.is_entangled[step];
      sequence = sequence_of(task_, roles_, plan, std::move(sequence.is_split));
    }
    sequences_.push_back(compiler.add_plan(plan, sequence));
  }
  compilation_ = compiler.finish();
}

pddl::LiftedTask SequencingTask::without_overlap() const {
  pddl::LiftedTask task = classical();
  const pddl::Atom never{static_cast<pddl::PredicateId>(task.predicates.size()), {}};
  task.predicates.push_back({"steps may overlap"});
  for (pddl::SchemaId id = 0; id < task.schemas.size(); ++id) {
    pddl::Condition& precondition = task.schemas[id].precondition;
    if (compilation_.origins[id].part == Part::start)
      precondition = pddl::both(pddl::literal(never), std::move(precondition));
  }
  return task;
}

std::vector<pddl::SchemaId> SequencingTask::forms_like(pddl::SchemaId schema) const {
  const Origin& own = compilation_.origins[schema];
  std::vector<pddl::SchemaId> forms;
  for (pddl::SchemaId id = 0; id < compilation_.origins.size(); ++id) {
    const Origin& other = compilation_.origins[id];
    if (other.source == own.source && (other.part == Part::end) == (own.part == Part::end))
      forms.push_back(id);
  }
  return forms;
}

std::shared_ptr<const Makespan> SequencingTask::add_objective(Grounding& grounding, std::size_t most_bytes,
                                                              const std::stop_token& stop) const {
  std::optional<Timetable> table = make_timetable(task_, roles_, compilation_, grounding.action_schemas,
                                                  grounding.action_arguments, most_bytes, stop);
  if (!table) return nullptr;
  auto objective = std::make_shared<const Makespan>(task_, compilation_, std::move(*table));
  for (ActionId action = 0; action < grounding.task.action_count(); ++action)
    grounding.task.costs[action] = objective->stand_in(action);
  grounding.cost_decimals = objective->cost_decimals();
  grounding.task.objective = objective;
  return objective;
}

std::optional<pddl::TimedPlan> SequencingTask::schedule_of(const pddl::LiftedPlan& sequence) const {
  std::vector<pddl::SchemaId> schemas;
  Rows<pddl::ObjectId> arguments;
  GroundPlan steps;
  for (const pddl::PlanStep& step : sequence) {
    steps.push_back(static_cast<ActionId>(schemas.size()));
    schemas.push_back(step.schema);
    arguments.add_row(step.arguments);
  }
  const auto table = make_timetable(task_, roles_, compilation_, schemas, arguments,
                                    std::numeric_limits<std::size_t>::max(), {});
  if (!table) return {};
  const Schedule& times = schedule(*table, steps);
  if (times.lateness > 0) return {};
  const pddl::Number tick = pddl::Number::power_of_ten(-table->decimals);
  pddl::TimedPlan plan = compilation_.kept;
  for (std::size_t at = 0; at < sequence.size(); ++at) {
    const Origin& from = compilation_.origins[sequence[at].schema];
    if (from.part != Part::whole && from.part != Part::start) continue;
    const auto [start, end] = times.times[at];
    plan.steps.push_back({from.source, sequence[at].arguments});
    plan.times.push_back({tick * start, {}});
    if (task_.action(from.source).is_durative) plan.times.back().duration = tick * (end - start);
  }
  plan.sort();
  return plan;
}

}  // namespace bdpo2::temporal
