#include "api/best_plan.h"

#include <algorithm>

#include "api/internals.h"
#include "api/plan_cost.h"
#include "bdpo2/error.h"
#include "optimise/outcome.h"
#include "pddl/tasks/cost_unit.h"
#include "task/grounder.h"

namespace bdpo2::api {
namespace {

// Fewer are not worth a new start.
constexpr int kWorthwhileDecimals = 3;

// The given plan is written too, and in our words.
PlanCost cost_as_written(const Plan& given) {
  PlanCost cost = validated_cost(given);
  const pddl::LiftedPlan& steps = Internals::lifted(given);
  if (Internals::lifted(Internals::make_plan(given.task(), steps)) != steps) {
    throw Error(Error::Kind::internal, "the plan would read back as another");
  }
  return cost;
}

bool is_better(const Solution& first, const Solution& second) {
  return std::pair(first.cost, first.plan.size()) < std::pair(second.cost, second.plan.size());
}

}  // namespace

void BestPlan::start_from_cheapest(const std::optional<Plan>& given, const std::vector<Plan>& also) {
  std::vector<Solution> plans;
  const auto add = [&](const Plan& plan) {
    plans.push_back({plan, cost_as_written(plan), 0, {}, {}});
    for (const Plan& other : plan.others()) plans.push_back({other, cost_as_written(other), 0, {}, {}});
  };
  if (given) add(*given);
  for (const Plan& plan : also) {
    if (!Internals::is_same(plan.task(), task_)) {
      throw Error(Error::Kind::bad_input, "a plan in `also` was read for another Task");
    }
    add(plan);
  }
  if (plans.empty()) return;
  std::stable_sort(plans.begin(), plans.end(), is_better);
  others_.assign(plans.begin() + 1, plans.end());
  plans.front().seconds = clock_.seconds();
  accept(plans.front());
}

Publication BestPlan::publish(const Grounding& grounding, const Discovery& discovery) {
  const bool is_exact = Internals::lifted(task_).costs_are_exact && !grounding.numbers_are_rounded;
  if (is_exact && best_ &&
      std::pair(discovery.cost, discovery.plan.size()) >= std::pair(best_->cost.units, best_->plan.size())) {
    return Publication::no_better;
  }
  const Plan plan = Internals::make_plan(task_, grounding.lift(discovery.plan));
  const Validation validation = validate(plan);
  if (!validation.valid || (is_exact && validation.cost.units != discovery.cost)) return Publication::invalid;
  const Solution found{plan, validation.cost, clock_.seconds(), discovery.subplanner, discovery.strategy};
  if (best_ && !is_better(found, *best_)) return Publication::no_better;
  accept(found);
  return Publication::accepted;
}

std::vector<pddl::LiftedPlan> BestPlan::other_plans() const {
  // In units that suit the best plan, a far dearer one passes the limit on costs.
  const pddl::Number limit = pddl::Number::power_of_ten(-cost_decimals()) * kMaxCost;
  std::vector<pddl::LiftedPlan> plans;
  for (const Solution& other : others_) {
    if (exact_value(other.cost) <= limit) plans.push_back(Internals::lifted(other.plan));
  }
  return plans;
}

int BestPlan::cost_decimals() const {
  return pddl::cost_decimals_below(Internals::lifted(task_), best_ ? exact_value(best_->cost) : 0);
}

bool BestPlan::has_outgrown(const Grounding& grounding) const {
  return cost_decimals() >= grounding.cost_decimals + kWorthwhileDecimals;
}

void BestPlan::accept(const Solution& solution) {
  best_ = solution;
  on_plan_(solution);
}

}  // namespace bdpo2::api
