#include "pddl/gains.h"

#include <optional>
#include <utility>
#include <vector>

#include "pddl/conditions.h"
#include "pddl/expressions.h"
#include "pddl/validation/replay.h"

namespace bdpo2::pddl {
namespace {

// No name of the user's has a blank.
Expression open_account(LiftedTask& task) {
  Expression account;
  account.kind = Expression::Kind::function;
  account.function = static_cast<FunctionId>(task.functions.size());
  task.functions.push_back({"gains so far", 0, {{{}, 0}}, true});
  task.is_numeric = true;
  return account;
}

// Each cost that may be negative becomes two effects: one pays it, and one adds it to the account, if any.
void part_costs(LiftedTask& task, const std::optional<Expression>& account) {
  for (Schema& schema : task.schemas) {
    std::vector<Effect> parts;
    for (Effect& effect : schema.effects) {
      for (Expression& cost : std::exchange(effect.costs, {})) {
        const bool varies = reads_fluents(task, cost);
        if (!varies && is_never_negative(task, cost)) {
          effect.costs.push_back(std::move(cost));
          continue;
        }
        // A cost with no value is paid, which makes its step invalid as before.
        Condition pays = comparison(task, Comparison::Kind::at_least, cost, constant(0));
        pays.if_undefined = true;
        parts.push_back({effect.variables, both(effect.condition, std::move(pays)), {}, {}, {cost}});
        if (!account) continue;
        Condition gains = comparison(task, Comparison::Kind::less, cost, constant(0));
        parts.push_back({effect.variables, both(effect.condition, std::move(gains)), {}, {}, {}});
        parts.back().updates.push_back(
            {false, *account, operation(Expression::Kind::product, constant(-1), std::move(cost))});
      }
    }
    schema.effects.insert(schema.effects.end(), parts.begin(), parts.end());
  }
  task.may_gain = task.seeks_gain = false;
}

}  // namespace

LiftedTask with_gains_settled_last(LiftedTask task, const Number& credit) {
  const Expression account = open_account(task);
  part_costs(task, account);
  const Atom settled{static_cast<PredicateId>(task.predicates.size()), {}};
  task.predicates.push_back({kGainsSettled, 0});
  // The goal as a precondition keeps a search from settling too early, at a dead end.
  Schema settle{"settle gains", 0, task.goal_variables, task.goal, {{{}, {}, {settled}, {}, {}}}};
  settle.effects.push_back({{},
                            comparison(task, Comparison::Kind::at_least, constant(credit), account),
                            {},
                            {},
                            {operation(Expression::Kind::difference, constant(credit), account)}});
  task.schemas_as_written.push_back(settle.name);
  task.schemas.push_back(std::move(settle));
  for (Schema& schema : task.schemas)
    schema.precondition = both(std::move(schema.precondition), literal(settled, true));
  task.goal = both(std::move(task.goal), literal(settled));
  return task;
}

LiftedTask with_goal_to_gain(LiftedTask task, const Number& credit) {
  const Expression account = open_account(task);
  part_costs(task, account);
  task.goal = comparison(task, Comparison::Kind::greater, account, constant(credit));
  task.has_metric = false;
  return task;
}

LiftedTask without_gains(LiftedTask task) {
  part_costs(task, std::nullopt);
  return task;
}

Ledger::Ledger(LiftedTask task) : parted_(std::move(task)), account_(open_account(parted_)) {
  part_costs(parted_, account_);
}

Turnover Ledger::turnover_of(const LiftedPlan& plan) const {
  Replay replay(parted_);
  Turnover turnover;
  for (const PlanStep& step : plan) turnover.paid = turnover.paid + replay.apply(step).amount;
  turnover.gained = replay.function(account_.function).values.begin()->second;
  return turnover;
}

}  // namespace bdpo2::pddl
