#include "api/searched_task.h"

#include <algorithm>
#include <utility>

#include "api/internals.h"
#include "api/timed_closeness.h"
#include "pddl/gains.h"
#include "pddl/restrictions.h"
#include "pddl/validation/progression.h"
#include "pddl/validation/validator.h"

namespace bdpo2::api {

SearchedTask::SearchedTask(const Task& task, const Ranking& ranking, const std::vector<Plan>& also)
    : task_(task), ranking_(ranking) {
  if (const pddl::TimedTask* timed = Internals::timed(task)) {
    sequence(*timed, also);
  } else if (const std::span<const pddl::PlanStep> kept = ranking.kept(); !kept.empty()) {
    cost_before_ = pddl::validate(lifted(), {kept.begin(), kept.end()}).cost;
    own_ = pddl::task_after(lifted(), kept);
  }
  // Dropping a step is a change, even if the goal has no use for it.
  if (ranking.wants_closest())
    own_ = pddl::with_use_for(own_ ? std::move(*own_) : pddl::LiftedTask(lifted()), old_steps().distinct());
}

void SearchedTask::sequence(const pddl::TimedTask& timed, const std::vector<Plan>& also) {
  const auto add = [&](const Plan& plan) {
    if (Internals::is_same(plan.task(), task_) && ranking_.admits(plan))
      given_.push_back(Internals::timed(plan));
  };
  std::vector<Plan> plans = also;
  const std::optional<Plan>& given = ranking_.given();
  if (given) plans.insert(plans.begin(), *given);
  for (const Plan& plan : plans) {
    add(plan);
    std::ranges::for_each(plan.others(), add);
  }
  const auto& sequencing = sequencing_.emplace(
      timed, temporal::SequencingTask::Given{
                 given ? Internals::timed(*given, ranking_.kept().size()) : pddl::TimedPlan(), given_});
  if (given) {
    old_sequence_.emplace(sequencing.sequences().front(), Internals::file(*given).unknown.size(),
                          [&](pddl::SchemaId schema) { return sequencing.forms_like(schema); });
  }
  forbids_overlap_ = given_.empty() && sequencing.may_need_overlap();
  if (forbids_overlap_) own_ = sequencing.without_overlap();
}

bool SearchedTask::allow_overlap() {
  if (!std::exchange(forbids_overlap_, false)) return false;
  own_ = plain();
  return true;
}

bool SearchedTask::count_gains(const std::optional<pddl::LiftedPlan>& steps) {
  if (sequencing_ || std::exchange(has_gains_, true)) return false;
  if (ranking_.wants_closest()) {
    own_ = pddl::without_gains(lifted());
  } else {
    account_.emplace(lifted());
    raise_credit(steps.value_or(pddl::LiftedPlan()));
  }
  return true;
}

bool SearchedTask::has_outgrown_credit(const pddl::LiftedPlan& steps) const {
  return account_ && account_->is_outgrown_by(without_filler(steps));
}

bool SearchedTask::raise_credit(const pddl::LiftedPlan& steps) {
  if (!account_ || !account_->raise_credit(without_filler(steps))) return false;
  own_ = account_->searched_task();
  return true;
}

const pddl::LiftedTask& SearchedTask::plain() const {
  return sequencing_ ? sequencing_->classical() : Internals::lifted(task_);
}

const pddl::LiftedTask& SearchedTask::lifted() const {
  return own_ ? *own_ : plain();
}

std::optional<pddl::LiftedPlan> SearchedTask::from_user(const Plan& plan) const {
  if (sequencing_) {
    const auto index =
        static_cast<std::size_t>(std::ranges::find(given_, Internals::timed(plan)) - given_.begin());
    const pddl::LiftedPlan& steps = sequencing_->sequences().at(index);
    return pddl::validate(plain(), steps).valid ? std::optional(completed(steps)) : std::nullopt;
  }
  const auto rest = std::span(Internals::lifted(plan)).subspan(ranking_.kept().size());
  return completed({rest.begin(), rest.end()});
}

pddl::LiftedPlan SearchedTask::completed(pddl::LiftedPlan steps) const {
  steps = without_filler(std::move(steps));
  if (ranking_.wants_closest() || account_) steps.push_back({filler(), {}});
  return steps;
}

pddl::LiftedPlan SearchedTask::without_filler(pddl::LiftedPlan steps) const {
  std::erase_if(steps, [&](const pddl::PlanStep& step) { return step.schema == filler(); });
  return steps;
}

std::optional<Plan> SearchedTask::to_user(pddl::LiftedPlan steps) const {
  steps = without_filler(std::move(steps));
  if (sequencing_) {
    const std::optional<pddl::TimedPlan> plan = sequencing_->schedule_of(steps);
    return plan ? std::optional(Internals::make_plan(task_, *plan)) : std::nullopt;
  }
  steps.insert(steps.begin(), ranking_.kept().begin(), ranking_.kept().end());
  return Internals::make_plan(task_, steps);
}

bool SearchedTask::add_times(Grounding& grounding, std::size_t most_bytes,
                             const std::stop_token& stop) const {
  return !sequencing_ || sequencing_->add_objective(grounding, most_bytes, stop);
}

pddl::SchemaId SearchedTask::filler() const {
  return static_cast<pddl::SchemaId>(plain().schemas.size());
}

// Its atom has done its work once the task is grounded, and may as well be true from the start.
void SearchedTask::make_filler_needless(Grounding& grounding) const {
  for (Fact atom = 0; atom < grounding.atom_predicates.size(); ++atom) {
    if (grounding.atom_predicates[atom] == plain().predicates.size()) set_bit(grounding.task.initial, atom);
  }
  const auto is_filler = [&](ActionId action) { return grounding.action_schemas[action] == filler(); };
  std::erase_if(grounding.plan, is_filler);
  for (GroundPlan& other : grounding.other_plans) std::erase_if(other, is_filler);
}

std::shared_ptr<const Closeness> SearchedTask::relate_to_old_plan(Grounding& grounding) const {
  auto closeness = std::make_shared<const Closeness>(grounding.task, old_steps().in_terms_of(grounding));
  if (ranking_.wants_closest()) {
    make_filler_needless(grounding);
    closeness->reprice(grounding.task);
    if (auto makespan = std::dynamic_pointer_cast<const temporal::Makespan>(grounding.task.objective)) {
      grounding.task.objective = std::make_shared<const TimedCloseness>(closeness, std::move(makespan));
    } else {
      grounding.task.objective = closeness;
    }
  }
  return closeness;
}

}  // namespace bdpo2::api
