#include "api/best_plan.h"

#include <algorithm>
#include <span>

#include "api/internals.h"
#include "bdpo2/error.h"
#include "optimise/optimiser.h"
#include "task/grounder.h"

namespace bdpo2::api {
namespace {

// The given plan is written too, and in our words.
PlanCost cost_as_written(const Plan& given) {
  const PlanCost cost = validated_cost(given);
  const pddl::LiftedPlan& steps = Internals::lifted(given);
  if (Internals::lifted(Internals::make_plan(given.task(), steps)) != steps) {
    throw Error(Error::Kind::internal, "the plan would read back as another");
  }
  return cost;
}

bool is_better(const Solution& first, const Solution& second) {
  return std::pair(first.cost.units, first.plan.size()) < std::pair(second.cost.units, second.plan.size());
}

}  // namespace

void BestPlan::start_from_cheapest(const std::optional<Plan>& given, const std::vector<Plan>& also) {
  std::vector<Solution> plans;
  if (given) plans.push_back({*given, cost_as_written(*given), 0, {}, {}});
  for (const Plan& plan : also) {
    if (!Internals::is_same(plan.task(), task_)) {
      throw Error(Error::Kind::bad_input, "a plan in `also` was read for another Task");
    }
    plans.push_back({plan, cost_as_written(plan), 0, {}, {}});
  }
  if (plans.empty()) return;
  std::stable_sort(plans.begin(), plans.end(), is_better);
  for (const Solution& other : std::span(plans).subspan(1))
    other_plans_.push_back(Internals::lifted(other.plan));
  plans.front().seconds = clock_.seconds();
  accept(plans.front());
}

Publication BestPlan::publish(const Grounding& grounding, const Discovery& discovery) {
  if (best_ &&
      std::pair(discovery.cost, discovery.plan.size()) >= std::pair(best_->cost.units, best_->plan.size())) {
    return Publication::no_better;
  }
  const Plan plan = Internals::make_plan(task_, grounding.lift(discovery.plan));
  const Validation validation = validate(plan);
  if (!validation.valid || validation.cost.units != discovery.cost) return Publication::invalid;
  accept({plan, validation.cost, clock_.seconds(), discovery.subplanner, discovery.strategy});
  return Publication::accepted;
}

void BestPlan::accept(const Solution& solution) {
  best_ = solution;
  on_plan_(solution);
}

}  // namespace bdpo2::api
