#include "search/heuristics/subgoaling.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "support/sorted_run.h"
#include "task/numbers/bounds.h"

namespace bdpo2 {
namespace {

constexpr double kUnknownGain = std::numeric_limits<double>::quiet_NaN();
// Less than any gap that is not a rounding error.
constexpr double kRoundingSlack = 1e-7;
// Times the largest weight, this still fits a distance.
constexpr double kMostRepetitions = 1 << 19;
// Repairs can call for each other without end.
constexpr std::size_t kRepairsPerWatch = 4;
constexpr std::size_t kFewUpdates = 16;

Fluent target_of(const Update* update) {
  return update->target;
}

std::uint32_t steps_to_close(double gap, double gain, bool strict) {
  const double steps =
      strict ? std::floor(gap / gain + kRoundingSlack) + 1 : std::ceil(gap / gain - kRoundingSlack);
  return steps > 1 ? static_cast<std::uint32_t>(std::min(steps, kMostRepetitions)) : 1;
}

bool may_achieve(const GroundTask& task, ActionId action, std::span<const Update* const> updates,
                 const Comparison& comparison) {
  const Numbers& numbers = *task.numbers;
  if (!numbers.is_linear(comparison.sum)) return true;
  Sum loss;
  Fraction assigned_value = comparison.sum.constant;
  std::size_t assigned_constants = 0;
  bool assigns = false;
  for (const Addend& addend : comparison.sum.addends) {
    for (const Update* update : run_with_key(updates, addend.quantity, target_of)) {
      loss.add(update->amount, -addend.factor);
      assigns |= update->assigns;
      if (!update->assigns || !update->amount.is_constant()) continue;
      assigned_value = assigned_value + addend.factor * update->amount.constant;
      ++assigned_constants;
    }
  }
  if (assigned_constants == 1 && comparison.sum.addends.size() == 1)
    return assigned_value.is_lost() || comparison.accepts(assigned_value);
  return assigns || !(0 <= least_value(numbers, loss, task, task.preconditions[action]));
}

}  // namespace

void add_achieved_comparisons(const GroundTask& task, ActionId action, std::span<const Update* const> updates,
                              std::vector<Fact>& facts) {
  const Numbers& numbers = *task.numbers;
  const auto first = std::ssize(facts);
  for (const Update* update : updates) {
    for (const std::uint32_t reader : numbers.readers[update->target])
      facts.push_back(task.first_derived + reader);
  }
  std::sort(facts.begin() + first, facts.end());
  const auto is_out_of_reach = [&](Fact fact) {
    return !may_achieve(task, action, updates, numbers.comparisons[fact - task.first_derived]);
  };
  const auto end = std::unique(facts.begin() + first, facts.end());
  facts.erase(std::remove_if(facts.begin() + first, end, is_out_of_reach), facts.end());
}

template <typename Visit>
void Subgoaling::for_each_update(std::uint32_t op, const Visit& visit) const {
  for (const Update& update : numbers_.updates[relaxation_.actions[op]]) {
    const bool fires = update.condition == kNoFact || update.condition == relaxation_.update_conditions[op];
    if (fires && update.target != kStepCost) visit(update);
  }
}

template <typename Visit>
void Subgoaling::for_each_update(std::uint32_t op, const Sum& sum, const Visit& visit) const {
  const auto sorted = by_target_[relaxation_.actions[op]];
  if (sorted.empty() || !numbers_.is_linear(sum)) return for_each_update(op, visit);
  for (const Addend& addend : sum.addends) {
    for (const Update* update : run_with_key(sorted, addend.quantity, target_of)) {
      if (update->condition == kNoFact || update->condition == relaxation_.update_conditions[op])
        visit(*update);
    }
  }
}

Subgoaling::Subgoaling(const GroundTask& task, const Relaxation& relaxation, Budget& budget)
    : task_(task),
      numbers_(*task.numbers),
      relaxation_(relaxation),
      budget_(budget),
      fixed_gains_(relaxation.adds.items().size()),
      strides_(numbers_.fluent_count),
      values_(numbers_.fluent_count),
      gaps_(task.comparison_count),
      is_pursued_(2 * std::size_t{numbers_.fluent_count}),
      watches_(task.comparison_count) {
  std::vector<const Update*> sorted;
  for (ActionId action = 0; action < task.action_count(); ++action) {
    sorted.clear();
    if (numbers_.updates[action].size() > kFewUpdates) {
      for (const Update& update : numbers_.updates[action]) sorted.push_back(&update);
      std::ranges::stable_sort(sorted, {}, target_of);
    }
    by_target_.add_row(sorted);
  }
  achievers_ = Rows<Achiever>::grouped(task.comparison_count, [&](auto emit) {
    for (std::uint32_t op = 0, item = 0; op < relaxation.operator_count(); ++op) {
      for (const Fact fact : relaxation.adds[op]) {
        if (task.is_comparison(fact)) emit(fact - task.first_derived, Achiever{op, item});
        ++item;
      }
    }
  });
  for (std::uint32_t comparison = 0; comparison < task.comparison_count; ++comparison) {
    for (const Achiever& achiever : achievers_[comparison])
      fixed_gains_[achiever.item] = fixed_gain(achiever.op, numbers_.comparisons[comparison].sum);
  }
  causes_ = Rows<ActionId>::grouped(is_pursued_.size(), [&](auto emit) {
    for (ActionId action = 0; action < task.action_count(); ++action) {
      for (const Update& update : numbers_.updates[action])
        for_each_trend(update, [&](Trend trend) { emit(trend, action); });
    }
  });
  for (const Update& update : numbers_.updates.items()) {
    if (update.target == kStepCost || !update.is_fixed_step()) continue;
    strides_[update.target] =
        std::max(strides_[update.target], std::abs(update.amount.constant.approximate()));
  }
  std::replace(strides_.begin(), strides_.end(), 0.0, 1.0);
  budget.spend(charge::kSubgoalingSetUp() + charge::kSubgoalingSetUpAchiever(achievers_.items().size()));
}

double Subgoaling::evaluate(const Sum& sum, const std::vector<double>& values) {
  double total = sum.constant.approximate();
  for (const Addend& addend : sum.addends) {
    if (addend.quantity < numbers_.fluent_count) {
      total += addend.factor.approximate() * values[addend.quantity];
      continue;
    }
    const Product& product = numbers_.products[addend.quantity - numbers_.fluent_count];
    const double left = evaluate(product.left, values);
    const double right = evaluate(product.right, values);
    if (product.divides && right == 0) return kUnknownGain;
    total += addend.factor.approximate() * (product.divides ? left / right : left * right);
  }
  budget_.spend(charge::kSubgoalingAddend(1 + sum.addends.size()));
  return total;
}

double Subgoaling::fixed_gain(std::uint32_t op, const Sum& sum) const {
  double gain = numbers_.is_linear(sum) ? 0 : kUnknownGain;
  for_each_update(op, sum, [&](const Update& update) {
    const Fraction factor = sum.factor_of(update.target);
    if (factor.is_zero()) return;
    gain +=
        update.is_fixed_step() ? factor.approximate() * update.amount.constant.approximate() : kUnknownGain;
  });
  return gain > 0 ? gain : kUnknownGain;
}

double Subgoaling::present_gain(std::uint32_t op, const Sum& sum) {
  for_each_update(op, sum, [&](const Update& update) {
    trial_[update.target] = evaluate(update.amount, values_) + (update.assigns ? 0 : trial_[update.target]);
  });
  const double gain = evaluate(sum, trial_) - evaluate(sum, values_);
  for_each_update(op, sum, [&](const Update& update) { trial_[update.target] = values_[update.target]; });
  return gain;
}

// A repeated assignment is taken to refill what has run empty.
double Subgoaling::repeated_gain(const Achiever& achiever, const Sum& sum) {
  if (!std::isnan(fixed_gains_[achiever.item])) return fixed_gains_[achiever.item];
  double gain = 0;
  for_each_update(achiever.op, sum, [&](const Update& update) {
    const Fraction factor = sum.factor_of(update.target);
    if (!factor.is_zero()) gain += factor.approximate() * evaluate(update.amount, values_);
  });
  return gain;
}

// By how much one step on the fluents of its amounts can raise the operator's gain.
double Subgoaling::gain_per_boost(std::uint32_t op, const Sum& sum) const {
  double most = 0;
  for_each_update(op, sum, [&](const Update& update) {
    for (const Addend& addend : update.amount.addends) {
      const double stride = addend.quantity < numbers_.fluent_count ? strides_[addend.quantity] : 1;
      most = std::max(most, std::abs((sum.factor_of(update.target) * addend.factor).approximate()) * stride);
    }
  });
  return most > 0 ? most : 1;
}

void Subgoaling::start(StateView state) {
  for (Fluent fluent = 0; fluent < values_.size(); ++fluent)
    values_[fluent] = numbers_.value(state, fluent).approximate();
  balance_ = trial_ = values_;
  for (std::uint32_t comparison = 0; comparison < gaps_.size(); ++comparison) {
    if (!test_bit(state, task_.first_derived + comparison))
      gaps_[comparison] = -evaluate(numbers_.comparisons[comparison].sum, values_);
  }
  for (const Trend trend : pursued_) is_pursued_[trend] = 0;
  for (const Fact fact : watched_) watches_[fact - task_.first_derived] = {};
  is_repaired_by_.assign(is_pursued_.size(), 0);
  pursued_.clear();
  watched_.clear();
  queue_.clear();
  next_in_queue_ = repairs_ = 0;
  budget_.spend(charge::kSubgoalingStart() + charge::kSubgoalingValue(values_.size() + gaps_.size()));
}

std::uint32_t Subgoaling::repetitions(std::uint32_t op, std::size_t place) {
  const Fact fact = relaxation_.adds[op][place];
  const Comparison& comparison = comparison_of(fact);
  const double gap = gaps_[fact - task_.first_derived];
  double gain = fixed_gains_[first_item(op) + place];
  budget_.spend(charge::kSubgoalingRepetitions());
  if (std::isnan(gain)) gain = present_gain(op, comparison.sum);
  if (std::isnan(gain)) return 1;
  if (gain > 0) return steps_to_close(gap, gain, comparison.strict);
  // Other steps must first make the operator do any good. They are counted as if they were its own.
  const double boost = gain_per_boost(op, comparison.sum);
  return steps_to_close(-gain, boost, true) + steps_to_close(gap, boost, comparison.strict);
}

bool Subgoaling::disturbs_less(std::uint32_t op, std::uint32_t other) const {
  return numbers_.updates[relaxation_.actions[op]].size() <
         numbers_.updates[relaxation_.actions[other]].size();
}

void Subgoaling::pursue_trend(Trend trend) {
  if (std::exchange(is_pursued_[trend], 1) == 0) pursued_.push_back(trend);
}

void Subgoaling::pursue(Fact comparison, std::uint32_t op) {
  const Sum& sum = comparison_of(comparison).sum;
  numbers_.for_each_raising_trend(sum, [&](Trend trend) { pursue_trend(trend); });
  // What would make the operator's steps larger helps too.
  for_each_update(op, sum, [&](const Update& update) {
    const Fraction factor = sum.factor_of(update.target);
    if (update.amount.is_constant() || factor.is_zero()) return;
    numbers_.for_each_raising_trend(
        update.amount, [&](Trend trend) { pursue_trend(factor.is_positive() ? trend : trend ^ 1); });
  });
  budget_.spend(charge::kSubgoalingPursuit());
}

void Subgoaling::add_helpful_actions(std::vector<ActionId>& actions) {
  for (const Trend trend : pursued_) {
    actions.insert(actions.end(), causes_[trend].begin(), causes_[trend].end());
    budget_.spend(charge::kSubgoalingHelpfulAction(causes_[trend].size()));
  }
}

void Subgoaling::add_steps(std::uint32_t op, std::uint32_t count, bool is_repair) {
  for_each_update(op, [&](const Update& update) {
    const double amount = evaluate(update.amount, values_);
    double& balance = balance_[update.target];
    if (!update.assigns || is_repair) {
      balance += count * amount;
    } else {
      balance = std::isnan(balance) ? amount : balance + amount - values_[update.target];
    }
    if (!is_repair) return;
    for (const std::uint32_t reader : numbers_.readers[update.target]) {
      Watch& watch = watches_[reader];
      if (watch.is_watched && !std::exchange(watch.is_queued, true))
        queue_.push_back(task_.first_derived + reader);
    }
    budget_.spend(charge::kSubgoalingValue(numbers_.readers[update.target].size()));
  });
}

void Subgoaling::watch(Fact comparison, std::optional<std::uint32_t> op) {
  const Sum& sum = comparison_of(comparison).sum;
  double used = 0;
  if (op) {
    for_each_update(*op, sum, [&](const Update& update) {
      const Fraction factor = sum.factor_of(update.target);
      if (!update.assigns && !factor.is_zero())
        used -= factor.approximate() * evaluate(update.amount, values_);
    });
  }
  budget_.spend(charge::kSubgoalingWatch());
  if ((op && !(used > 0)) || !numbers_.is_linear(sum)) return;
  Watch& watch = watches_[comparison - task_.first_derived];
  if (!std::exchange(watch.is_watched, true)) {
    watched_.push_back(comparison);
    watch.allowance = used;
    watch.consumer = op;
  }
  if (!std::exchange(watch.is_queued, true)) queue_.push_back(comparison);
}

std::optional<Subgoaling::Repair> Subgoaling::next_repair(
    const std::function<double(std::uint32_t, std::uint32_t)>& price) {
  while (next_in_queue_ < queue_.size() && repairs_ < kRepairsPerWatch * watched_.size()) {
    const Fact fact = queue_[next_in_queue_++];
    const Comparison& comparison = comparison_of(fact);
    Watch& watch = watches_[fact - task_.first_derived];
    watch.is_queued = false;
    const double shortage = -evaluate(comparison.sum, balance_) - watch.allowance;
    if (!(shortage > (comparison.strict ? -kRoundingSlack : kRoundingSlack))) continue;
    ++repairs_;
    if (const std::optional<Repair> repair = best_repair(fact, shortage, price)) return repair;
    watch.is_queued = true;  // It is not looked at again.
    if (watch.consumer)
      return Repair{fact, *watch.consumer, steps_to_close(shortage, watch.allowance, comparison.strict),
                    false};
  }
  return std::nullopt;
}

std::optional<Subgoaling::Repair> Subgoaling::best_repair(
    Fact fact, double shortage, const std::function<double(std::uint32_t, std::uint32_t)>& price) {
  const Comparison& comparison = comparison_of(fact);
  const auto for_each_helping_trend = [&](std::uint32_t op, const auto& visit) {
    for_each_update(op, comparison.sum, [&](const Update& update) {
      const Fraction factor = comparison.sum.factor_of(update.target);
      if (factor.is_zero()) return;
      for_each_trend(update, [&](Trend trend) {
        if (trend == trend_of(update.target, factor.is_positive())) visit(trend);
      });
    });
  };
  std::optional<Repair> best;
  double best_price = std::numeric_limits<double>::infinity();
  for (const Achiever& achiever : achievers_[fact - task_.first_derived]) {
    budget_.spend(charge::kSubgoalingRepairTried());
    const double gain = repeated_gain(achiever, comparison.sum);
    if (!(gain > 0)) continue;
    const std::uint32_t count = steps_to_close(shortage, gain, comparison.strict);
    const double own_price = price(achiever.op, count);
    if (own_price > best_price ||
        (own_price == best_price && !(best && disturbs_less(achiever.op, best->op))))
      continue;
    bool undoes = false;
    for_each_helping_trend(achiever.op, [&](Trend trend) { undoes |= is_repaired_by_[trend ^ 1] != 0; });
    if (undoes) continue;
    best = {fact, achiever.op, count, true};
    best_price = own_price;
  }
  if (best) for_each_helping_trend(best->op, [&](Trend trend) { is_repaired_by_[trend] = 1; });
  return best;
}

}  // namespace bdpo2
