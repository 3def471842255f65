#include "api/proofs.h"

#include <algorithm>
#include <utility>

#include "api/internals.h"

namespace bdpo2::api {

Proofs::Proofs(const SearchedTask& task, const Ranking& ranking, const BestPlan& best, Statistics& statistics)
    : task_(task), ranking_(ranking), best_(best), statistics_(statistics) {
  const pddl::LiftedTask& users = Internals::lifted(task.users_task());
  statistics.lower_bound = {users.may_gain ? -kMaxCost : 0, users.cost_decimals};
  if (ranking.wants_closest()) statistics.fewest_changes = ranking.old_steps()->unknown_count();
}

void Proofs::note_plan() {
  // Only where costs depend on the state can another order of the same steps be cheaper.
  is_closest_ = ranking_.wants_closest() && best_->changes == statistics_.fewest_changes &&
                !Internals::lifted(task_.users_task()).is_numeric;
  if (bounds_costs()) statistics_.lower_bound.units = task_.cost_before();
}

std::vector<std::string> Proofs::note_grounding(const Grounding& grounding) {
  std::vector<std::string> warnings;
  if (!grounding.complete && best_.steps()) {
    warnings.emplace_back(
        "the task is too large to ground at once, so it is improved a part at a time; no plan can be "
        "proved optimal that way");
  }
  if (!grounding.forgotten_values.empty() && !std::exchange(has_named_values_, true))
    warnings.push_back(grounding.forgotten_values);
  numbers_are_rounded_ = grounding.numbers_are_rounded;
  if (numbers_are_rounded_) {
    warnings.emplace_back(
        "the search rounds the task's long numbers, so no plan can be proved optimal; plans are validated "
        "with the exact ones");
  }
  has_ruled_out_gains_ = grounding.complete && !grounding.may_gain;
  return warnings;
}

void Proofs::note_bound(const Grounding& grounding, Cost bound, const Closeness* closeness) {
  if (!grounding.complete || !has_true_plans()) return;
  if (ranking_.wants_closest()) {
    statistics_.fewest_changes =
        std::max(ranking_.old_steps()->unknown_count(), closeness->changes_in(bound));
  } else if (bounds_costs()) {
    statistics_.lower_bound.units = task_.cost_before() + grounding.opening_cost + bound;
  }
}

void Proofs::note_optimum(Cost bound, const Closeness* closeness) {
  if (!has_true_costs()) return;
  is_closest_ = ranking_.wants_closest() && closeness->is_exact(bound);
  if (bounds_costs()) statistics_.lower_bound = best_->cost;
}

void Proofs::note_no_gain_past_credit() {
  if (has_true_costs()) statistics_.lower_bound = best_->cost;
}

bool Proofs::is_optimal() const {
  return !ranking_.wants_closest() && has_true_costs() && best_ &&
         best_->cost.units == statistics_.lower_bound.units;
}

bool Proofs::has_true_plans() const {
  return !task_.users_task().is_timed() && !may_miss_gains() && !numbers_are_rounded_;
}

bool Proofs::has_true_costs() const {
  return task_.lifted().costs_are_exact && has_true_plans() &&
         task_.has_gains() == task_.account().has_value();
}

bool Proofs::bounds_costs() const {
  return has_true_costs() && !ranking_.wants_closest() && !task_.has_gains();
}

}  // namespace bdpo2::api
