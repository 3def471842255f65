#include "api/searched_task.h"

#include <utility>

#include "api/internals.h"
#include "pddl/restrictions.h"
#include "pddl/validation/progression.h"
#include "pddl/validation/validator.h"

namespace bdpo2::api {

SearchedTask::SearchedTask(const Task& task, const Ranking& ranking) : task_(task), ranking_(ranking) {
  if (const std::span<const pddl::PlanStep> kept = ranking.kept(); !kept.empty()) {
    cost_before_ = pddl::validate(lifted(), {kept.begin(), kept.end()}).cost;
    own_ = pddl::task_after(lifted(), kept);
  }
  // Dropping a step is a change, even if the goal has no use for it.
  if (ranking.wants_closest())
    own_ = pddl::with_use_for(own_ ? std::move(*own_) : pddl::LiftedTask(lifted()),
                              ranking.old_steps()->distinct());
}

const pddl::LiftedTask& SearchedTask::lifted() const {
  return own_ ? *own_ : Internals::lifted(task_);
}

pddl::LiftedPlan SearchedTask::from_user(const Plan& plan) const {
  const auto rest = std::span(Internals::lifted(plan)).subspan(ranking_.kept().size());
  pddl::LiftedPlan steps(rest.begin(), rest.end());
  if (ranking_.wants_closest()) steps.push_back({filler(), {}});
  return steps;
}

Plan SearchedTask::to_user(pddl::LiftedPlan steps) const {
  std::erase_if(steps, [&](const pddl::PlanStep& step) { return step.schema == filler(); });
  steps.insert(steps.begin(), ranking_.kept().begin(), ranking_.kept().end());
  return Internals::make_plan(task_, steps);
}

pddl::SchemaId SearchedTask::filler() const {
  return static_cast<pddl::SchemaId>(Internals::lifted(task_).schemas.size());
}

// Its atom has done its work once the task is grounded, and may as well be true from the start.
void SearchedTask::make_filler_needless(Grounding& grounding) const {
  for (Fact atom = 0; atom < grounding.atom_predicates.size(); ++atom) {
    if (grounding.atom_predicates[atom] == Internals::lifted(task_).predicates.size())
      set_bit(grounding.task.initial, atom);
  }
  const auto is_filler = [&](ActionId action) { return grounding.action_schemas[action] == filler(); };
  std::erase_if(grounding.plan, is_filler);
  for (GroundPlan& other : grounding.other_plans) std::erase_if(other, is_filler);
}

std::shared_ptr<const Closeness> SearchedTask::relate_to_old_plan(Grounding& grounding) const {
  auto closeness =
      std::make_shared<const Closeness>(grounding.task, ranking_.old_steps()->in_terms_of(grounding));
  if (ranking_.wants_closest()) {
    make_filler_needless(grounding);
    closeness->reprice(grounding.task);
    grounding.task.objective = closeness;
  }
  return closeness;
}

}  // namespace bdpo2::api
