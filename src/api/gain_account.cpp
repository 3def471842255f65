#include "api/gain_account.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <string>

#include "bdpo2/error.h"
#include "pddl/plans/plan_reader.h"
#include "pddl/tasks/cost_unit.h"
#include "pddl/validation/endless_cycle.h"

namespace bdpo2::api {
namespace {

constexpr int kCreditGrowth = 8;
// In the task's units. It leaves room for what the steps pay.
constexpr Cost kMostCredit = kMaxCost / 4;
// A cost that depends on the state needs room to be worked out.
constexpr int kRoundedGainDecimals = 6;
constexpr std::size_t kMostNamedSteps = 12;

int searched_decimals(const pddl::LiftedTask& task) {
  return task.costs_are_exact ? task.cost_decimals : std::min(task.cost_decimals, kRoundedGainDecimals);
}

pddl::Number most_credit(const pddl::LiftedTask& task) {
  return pddl::Number::power_of_ten(-searched_decimals(task)) * kMostCredit;
}

[[noreturn]] void refuse_cycle(const pddl::LiftedTask& task, std::span<const pddl::PlanStep> cycle) {
  std::string text;
  for (const pddl::PlanStep& step : cycle.first(std::min(cycle.size(), kMostNamedSteps)))
    text += " " + pddl::format_step(task, step);
  if (cycle.size() > kMostNamedSteps) text += fmt::format(" and {} more", cycle.size() - kMostNamedSteps);
  throw Error(Error::Kind::unsupported,
              fmt::format("no plan is best, since this cycle of steps improves the metric without end:{}; "
                          "give the task a limit on how often it can be repeated",
                          text));
}

}  // namespace

pddl::LiftedTask GainAccount::searched_task() const {
  pddl::LiftedTask task = pddl::with_gains_settled_last(task_, credit_);
  task.cost_decimals = searched_decimals(task_);
  return task;
}

pddl::LiftedTask GainAccount::task_of_passing_credit() const {
  return pddl::with_goal_to_gain(task_, credit_);
}

bool GainAccount::is_outgrown_by(const pddl::LiftedPlan& steps) const {
  return credit_ < most_credit(task_) && ledger_.turnover_of(steps).gained * 2 > credit_;
}

bool GainAccount::raise_credit(const pddl::LiftedPlan& steps) {
  if (const auto cycle = pddl::find_endless_cycle(task_, steps); !cycle.empty()) refuse_cycle(task_, cycle);
  const pddl::Turnover turnover = ledger_.turnover_of(steps);
  const auto one_step =
      static_cast<Cost>(std::ceil(std::min(pddl::largest_cost(task_), static_cast<double>(kMostCredit))));
  const pddl::Number wanted =
      std::max({turnover.paid, turnover.gained, credit_, pddl::Number(std::max<Cost>(one_step, 1))});
  const pddl::Number before = credit_;
  credit_ = std::min((wanted * kCreditGrowth).ceiling(), most_credit(task_));
  return credit_ > before;
}

}  // namespace bdpo2::api
