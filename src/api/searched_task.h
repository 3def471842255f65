#pragma once

#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "api/gain_account.h"
#include "api/ranking.h"
#include "task/grounder.h"
#include "temporal/sequencing_task.h"

namespace bdpo2::api {

// The task that a run grounds and searches, and how its plans and costs map to those of the user's task.
// Nothing else knows that the two may differ.
class SearchedTask {
 public:
  SearchedTask(const Task& task, const Ranking& ranking, const std::vector<Plan>& also);

  const Task& users_task() const { return task_; }
  const pddl::LiftedTask& lifted() const;

  // Whether plans are judged by the sum of their steps' costs in `lifted`.
  bool adds_up_costs() const { return !ranking_.wants_closest() && !sequencing_; }

  // Changes the task so that no step costs less than nothing. Returns false if that is done already, or
  // cannot be. `steps` are the best plan's, and throw as in GainAccount::raise_credit.
  bool count_gains(const std::optional<pddl::LiftedPlan>& steps);
  bool has_gains() const { return has_gains_; }
  // Only if it has gains, and the run is not after the closest plan.
  const std::optional<GainAccount>& account() const { return account_; }
  bool has_outgrown_credit(const pddl::LiftedPlan& steps) const;
  bool raise_credit(const pddl::LiftedPlan& steps);

  // The given plan's, in terms of this task. There must be one.
  const OldSteps& old_steps() const { return old_sequence_ ? *old_sequence_ : *ranking_.old_steps(); }

  // A first plan for a timed task is sought without overlaps at first. `allow_overlap` ends that, if it was
  // so.
  bool forbids_overlap() const { return forbids_overlap_; }
  bool allow_overlap();

  // For a valid plan that the run was given, and that the ranking admits. Nothing if no sequence stands for
  // it.
  std::optional<pddl::LiftedPlan> from_user(const Plan& plan) const;
  // For a plan of a grounding: one that the task can be grounded for again.
  pddl::LiftedPlan completed(pddl::LiftedPlan steps) const;
  // Nothing if the steps have no schedule. Throws as Internals::make_plan does.
  std::optional<Plan> to_user(pddl::LiftedPlan steps) const;
  // What a plan costs the user beyond what it costs here, in the task's units. It leaves out the credit.
  Cost cost_before() const { return cost_before_; }

  // Gives a grounding of a timed task its objective. Returns false if a stop was requested.
  bool add_times(Grounding& grounding, std::size_t most_bytes, const std::stop_token& stop) const;
  // The given plan as a guide in this grounding. If the run is after the closest plan, that becomes the
  // grounding's objective.
  std::shared_ptr<const Closeness> relate_to_old_plan(Grounding& grounding) const;

 private:
  void sequence(const pddl::TimedTask& timed, const std::vector<Plan>& also);
  // Before `with_use_for`.
  const pddl::LiftedTask& plain() const;
  // The action that `with_use_for` or `with_gains_settled_last` adds.
  pddl::SchemaId filler() const;
  pddl::LiftedPlan without_filler(pddl::LiftedPlan steps) const;
  void make_filler_needless(Grounding& grounding) const;

  const Task& task_;
  const Ranking& ranking_;
  std::optional<pddl::LiftedTask> own_;
  Cost cost_before_ = 0;
  bool has_gains_ = false;
  std::optional<GainAccount> account_;

  // Only for a timed task.
  std::vector<pddl::TimedPlan> given_;
  std::optional<temporal::SequencingTask> sequencing_;
  std::optional<OldSteps> old_sequence_;
  bool forbids_overlap_ = false;
};

}  // namespace bdpo2::api
