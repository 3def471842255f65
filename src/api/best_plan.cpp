#include "api/best_plan.h"

#include <algorithm>
#include <utility>

#include "api/internals.h"
#include "api/plan_cost.h"
#include "bdpo2/error.h"
#include "optimise/outcome.h"
#include "pddl/plans/plan_reader.h"
#include "pddl/tasks/cost_unit.h"
#include "pddl/validation/validator.h"
#include "task/grounder.h"

namespace bdpo2::api {
namespace {

// Fewer are not worth a new start.
constexpr int kWorthwhileDecimals = 3;

// The steps that first use each action or object.
pddl::LiftedPlan first_uses(const pddl::LiftedTask& task, const pddl::LiftedPlan& plan) {
  std::vector<bool> is_used(task.objects.size() + task.schemas.size());
  const auto is_new = [&](std::size_t name) { return !is_used[name] && (is_used[name] = true); };
  pddl::LiftedPlan steps;
  for (const pddl::PlanStep& step : plan) {
    const auto new_objects = std::ranges::count_if(step.arguments, is_new);
    if (is_new(task.objects.size() + step.schema) || new_objects > 0) steps.push_back(step);
  }
  return steps;
}

// A given plan is written too, and in our words. Without times, only its names could be misread.
void check_reads_back(const Plan& given) {
  const pddl::LiftedTask& task = Internals::lifted(given.task());
  const auto names_read_back = [&](const pddl::LiftedPlan& steps) {
    const Plan again = Internals::make_plan(given.task(), steps);
    return pddl::format_plan(task, Internals::lifted(again)) == pddl::format_plan(task, steps);
  };
  if (given.task().is_timed()
          ? !Internals::is_same(Internals::make_plan(given.task(), Internals::timed(given)), given)
          : !names_read_back(first_uses(task, Internals::lifted(given)))) {
    throw Error(Error::Kind::internal, "the plan would read back as another");
  }
}

}  // namespace

void BestPlan::start_from_best_of(const std::vector<Plan>& plans) {
  for (const Plan& plan : plans) {
    if (!Internals::is_same(plan.task(), task_.users_task())) {
      throw Error(Error::Kind::bad_input, "a plan in `also` was read for another Task");
    }
  }
  std::vector<Solution> sorted = ranking_.sorted(plans);
  if (sorted.empty()) return;
  for (const Solution& solution : sorted) check_reads_back(solution.plan);
  others_.assign(sorted.begin() + 1, sorted.end());
  sorted.front().seconds = clock_.seconds();
  accept(sorted.front());
  steps_ = task_.from_user(sorted.front().plan);
}

void BestPlan::reschedule() {
  if (steps_ && task_.users_task().is_timed()) publish(*steps_, {}, "schedule", "whole-plan");
}

void BestPlan::restate() {
  if (steps_) steps_ = task_.completed(std::move(*steps_));
}

Publication BestPlan::publish(const Grounding& grounding, const Discovery& discovery) {
  const bool is_exact = Internals::lifted(task_.users_task()).costs_are_exact &&
                        !grounding.numbers_are_rounded && !ranking_.wants_closest() && !task_.has_gains();
  const Cost cost = task_.cost_before() + grounding.opening_cost + discovery.cost;
  const std::size_t length = ranking_.kept().size() + grounding.opening.size() + discovery.plan.size();
  if (is_exact && best_ && std::pair(cost, length) >= std::pair(best_->cost.units, best_->plan.size()))
    return Publication::no_better;
  pddl::LiftedPlan steps = grounding.lift(discovery.plan);
  steps.insert(steps.begin(), grounding.opening.begin(), grounding.opening.end());
  return publish(task_.completed(std::move(steps)), is_exact ? std::optional(cost) : std::nullopt,
                 discovery.subplanner, discovery.strategy);
}

Publication BestPlan::publish(pddl::LiftedPlan steps, std::optional<Cost> cost, const std::string& subplanner,
                              const std::string& strategy) {
  const std::optional<Plan> plan = task_.to_user(steps);
  if (!plan) return Publication::no_better;
  const Validation validation = Internals::verdict_on(*plan);
  if (!validation.valid || (cost && validation.cost.units != *cost)) return Publication::invalid;
  Solution found = ranking_.solution(*plan, validation.cost);
  if (best_ && !ranking_.is_better(found, *best_)) return Publication::no_better;
  found.seconds = clock_.seconds();
  found.subplanner = subplanner;
  found.strategy = strategy;
  steps_ = std::move(steps);
  accept(found);
  return Publication::accepted;
}

std::vector<pddl::LiftedPlan> BestPlan::other_plans() const {
  // In units that suit the best plan, a far dearer one passes the limit on costs.
  const pddl::Number limit = pddl::Number::power_of_ten(-cost_decimals()) * kMaxCost;
  std::vector<pddl::LiftedPlan> plans;
  for (const Solution& other : others_) {
    if (!steps_ || exact_value(other.cost) > limit) continue;
    if (std::optional<pddl::LiftedPlan> steps = task_.from_user(other.plan))
      plans.push_back(std::move(*steps));
  }
  return plans;
}

bool BestPlan::has_gains() const {
  const auto gains = [&](const pddl::LiftedPlan& steps) {
    return pddl::validate(task_.lifted(), steps).has_gains;
  };
  return steps_ && task_.lifted().may_gain && (gains(*steps_) || std::ranges::any_of(other_plans(), gains));
}

int BestPlan::cost_decimals() const {
  // A closer plan may cost any amount more, and a timed task's costs are not the grounder's business.
  if (!task_.adds_up_costs() || task_.has_gains()) return task_.lifted().cost_decimals;
  return pddl::cost_decimals_below(Internals::lifted(task_.users_task()),
                                   best_ ? exact_value(best_->cost) : 0);
}

bool BestPlan::has_outgrown(const Grounding& grounding) const {
  return cost_decimals() >= grounding.cost_decimals + kWorthwhileDecimals ||
         (steps_ && task_.has_outgrown_credit(*steps_));
}

void BestPlan::accept(const Solution& solution) {
  best_ = solution;
  on_plan_(solution);
}

}  // namespace bdpo2::api
