#pragma once

#include <memory>
#include <optional>
#include <span>

#include "api/ranking.h"
#include "task/grounder.h"

namespace bdpo2::api {

// The task that a run grounds and searches, and how its plans and costs map to those of the user's task.
// Nothing else knows that the two may differ.
class SearchedTask {
 public:
  SearchedTask(const Task& task, const Ranking& ranking);

  const Task& users_task() const { return task_; }
  const pddl::LiftedTask& lifted() const;

  GroundingAim aim() const {
    return ranking_.wants_closest() ? GroundingAim::any_plan : GroundingAim::cheaper_plan;
  }

  // The plan must be admitted by the ranking.
  pddl::LiftedPlan from_user(const Plan& plan) const;
  // Throws as Internals::make_plan does.
  Plan to_user(pddl::LiftedPlan steps) const;
  // What a plan costs the user beyond what it costs here, in the task's units.
  Cost cost_before() const { return cost_before_; }

  // The given plan as a guide in this grounding. If the run is after the closest plan, that becomes the
  // grounding's objective.
  std::shared_ptr<const Closeness> relate_to_old_plan(Grounding& grounding) const;

 private:
  // Only in a run that is after the closest plan: the action that `with_use_for` adds.
  pddl::SchemaId filler() const;
  void make_filler_needless(Grounding& grounding) const;

  const Task& task_;
  const Ranking& ranking_;
  std::optional<pddl::LiftedTask> own_;
  Cost cost_before_ = 0;
};

}  // namespace bdpo2::api
