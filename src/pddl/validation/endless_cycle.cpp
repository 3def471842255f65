#include "pddl/validation/endless_cycle.h"

#include <algorithm>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

#include "pddl/validation/replay.h"

namespace bdpo2::pddl {
namespace {

// A cycle may pass this many states with the atoms of its first.
constexpr std::size_t kMostReturns = 32;
// One that gains only through later steps, such as by making what they sell.
constexpr std::size_t kLongestIndirectCycle = 8;
constexpr std::size_t kMostStepsReplayed = 200'000;
// By 10 to this power rounds, any gain has passed the limit on costs.
constexpr int kDigitsOfFarRound = 60;

using FluentValues = std::map<Evaluator::FluentName, Number>;

struct PlanStretch {
  std::size_t begin = 0;
  std::size_t end = 0;
  std::size_t size() const { return end - begin; }
};

bool has_costs_that_read_fluents(const LiftedTask& task) {
  const auto reads = [&](const Expression& cost) { return reads_fluents(task, cost); };
  return std::ranges::any_of(task.schemas, [&](const Schema& schema) {
    return std::ranges::any_of(
        schema.effects, [&](const Effect& effect) { return std::ranges::any_of(effect.costs, reads); });
  });
}

// Those that may gain and that restore the atoms, the shortest first. Of all with the same steps, the last.
std::vector<PlanStretch> gaining_stretches(const LiftedTask& task, const LiftedPlan& plan) {
  Replay replay(task);
  const std::size_t longest_indirect = has_costs_that_read_fluents(task) ? kLongestIndirectCycle : 0;
  std::vector<Number> costs{0};
  std::vector<std::uint64_t> step_sums{0};
  std::unordered_map<std::uint64_t, std::vector<std::size_t>> visits{{replay.atoms_hash(), {0}}};
  std::map<std::uint64_t, PlanStretch> by_steps;
  for (std::size_t end = 1; end <= plan.size(); ++end) {
    const PlanStep& step = plan[end - 1];
    costs.push_back(costs.back() + replay.apply(step).amount);
    step_sums.push_back(step_sums.back() + hash_of_call(step.schema, step.arguments));
    std::vector<std::size_t>& earlier = visits[replay.atoms_hash()];
    if (earlier.size() > kMostReturns) earlier.erase(earlier.begin() + 1);
    for (const std::size_t begin : earlier) {
      if (costs[end] < costs[begin] || end - begin <= longest_indirect)
        by_steps[step_sums[end] - step_sums[begin]] = {begin, end};
    }
    earlier.push_back(end);
  }
  std::vector<PlanStretch> stretches;
  stretches.reserve(by_steps.size());
  for (const auto& entry : by_steps) stretches.push_back(entry.second);
  std::ranges::stable_sort(stretches, {}, &PlanStretch::size);
  return stretches;
}

// In the fluents that `drift`, or more.
unsigned degree_of(const Expression& expression, const std::vector<bool>& drifts) {
  if (expression.kind == Expression::Kind::function) return drifts[expression.function] ? 1 : 0;
  unsigned degree = 0;
  for (const Expression& part : expression.parts) {
    const unsigned own = degree_of(part, drifts);
    const bool is_sum =
        expression.kind == Expression::Kind::sum || expression.kind == Expression::Kind::difference;
    const bool divides = expression.kind == Expression::Kind::quotient && &part != &expression.parts.front();
    degree = is_sum ? std::max(degree, own) : degree + (divides ? 2 * own : own);
  }
  return degree;
}

// What happens in one round of a cycle, and in the rest of the plan after it.
struct CycleRound {
  FluentValues drift;
  Number cost;
  Number cost_of_rest;
  std::vector<int> comparisons;  // See Evaluator::record_comparisons.
};

class CycleTrial {
 public:
  CycleTrial(const LiftedTask& task, const LiftedPlan& plan, PlanStretch cycle)
      : task_(task), plan_(plan), cycle_(cycle) {}

  // With linear numbers, what is the same in the second round and in a far later one is so in all between.
  bool is_endless() const {
    const std::optional<CycleRound> second = round_after(0);
    if (!second || !is_linear_in(second->drift)) return false;
    const Number rounds = Number::power_of_ten(kDigitsOfFarRound);
    const std::optional<CycleRound> far = round_after(rounds);
    return far && far->comparisons == second->comparisons && far->cost == second->cost &&
           rounds * far->cost + far->cost_of_rest < second->cost_of_rest;
  }

 private:
  FluentValues values_in(Replay& replay) const {
    FluentValues values;
    for (FunctionId id = 0; id < task_.functions.size(); ++id) {
      if (!task_.functions[id].changes) continue;
      for (const auto& [objects, value] : replay.function(id).values) values[{id, objects}] = value;
    }
    return values;
  }

  FluentValues drift_since(const FluentValues& before, Replay& replay) const {
    FluentValues drift = values_in(replay);
    for (const auto& [name, value] : before) drift[name] = drift[name] - value;
    std::erase_if(drift, [](const auto& entry) { return entry.second.sign() == 0; });
    return drift;
  }

  // Nothing if a step fails.
  std::optional<Number> cost_of(PlanStretch stretch, Replay& replay) const {
    Number cost;
    for (const PlanStep& step : std::span(plan_).subspan(stretch.begin, stretch.size())) {
      if (!replay.precondition_holds(step)) return std::nullopt;
      const Replay::Outcome outcome = replay.apply(step);
      if (!outcome.fault.empty()) return std::nullopt;
      cost = cost + outcome.amount;
    }
    return cost;
  }

  // The round after the first and `skipped` more, if it changes the state as the first did.
  std::optional<CycleRound> round_after(const Number& skipped) const {
    Replay replay(task_);
    cost_of({0, cycle_.begin}, replay);
    FluentValues values = values_in(replay);
    cost_of(cycle_, replay);
    CycleRound round{drift_since(values, replay), {}, {}, {}};
    values = values_in(replay);
    for (const auto& [name, drift] : round.drift) {
      values[name] = values[name] + skipped * drift;
      replay.set_value(name, values[name]);
    }
    const std::uint64_t atoms = replay.atoms_hash();
    replay.evaluator().record_comparisons(round.comparisons);
    const std::optional<Number> cost = cost_of(cycle_, replay);
    if (!cost || replay.atoms_hash() != atoms || drift_since(values, replay) != round.drift) return {};
    const std::optional<Number> cost_of_rest = cost_of({cycle_.end, plan_.size()}, replay);
    if (!cost_of_rest || !replay.goal_holds()) return {};
    return CycleRound{round.drift, *cost, *cost_of_rest, round.comparisons};
  }

  // A fluent that is computed from one that drifts may differ from round to round too.
  bool is_linear_in(const FluentValues& drift) const {
    std::vector<bool> drifts(task_.functions.size());
    for (const auto& entry : drift) drifts[entry.first.first] = true;
    unsigned degree = 0;
    for (bool has_spread = true; std::exchange(has_spread, false);) {
      for (const Schema& schema : task_.schemas) {
        for (const Effect& effect : schema.effects) {
          for (const Expression& cost : effect.costs) degree = std::max(degree, degree_of(cost, drifts));
          for (const NumericEffect& update : effect.updates) {
            const unsigned own = degree_of(update.amount, drifts);
            degree = std::max(degree, own);
            if (own > 0 && !drifts[update.target.function])
              has_spread = drifts[update.target.function] = true;
          }
        }
      }
    }
    for (const Comparison& comparison : task_.comparisons)
      degree = std::max({degree, degree_of(comparison.left, drifts), degree_of(comparison.right, drifts)});
    return degree <= 1;
  }

  const LiftedTask& task_;
  const LiftedPlan& plan_;
  PlanStretch cycle_;
};

}  // namespace

std::span<const PlanStep> find_endless_cycle(const LiftedTask& task, const LiftedPlan& plan) {
  std::size_t replayed = 0;
  for (const PlanStretch stretch : gaining_stretches(task, plan)) {
    if (CycleTrial(task, plan, stretch).is_endless())
      return std::span(plan).subspan(stretch.begin, stretch.size());
    replayed += plan.size() + task.initial.size();
    if (replayed > kMostStepsReplayed) break;
  }
  return {};
}

}  // namespace bdpo2::pddl
