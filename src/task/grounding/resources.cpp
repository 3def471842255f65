#include "task/grounding/resources.h"

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "task/grounding/number_table.h"
#include "task/numbers/bounds.h"

namespace bdpo2::grounding {
namespace {

// Not a number unless both are.
Fraction greater_of(Fraction first, Fraction second) {
  return first <= second ? second : second <= first ? first : Fraction::undefined();
}

// The least and the most that a step can cost.
Range cost_range(const Draft& draft, std::uint32_t action) {
  Range range{draft.origin(action).cost, draft.origin(action).cost};
  if (!draft.numbers) return range;
  for (const DraftUpdate& each : draft.updates(action)) {
    const Update& update = draft.numbers->update(each.update);
    if (update.target != kStepCost) continue;
    if (!update.amount.is_constant() || !(0 <= update.amount.constant)) return {0};
    range.most = range.most + update.amount.constant;
    if (each.condition == kTrue) range.least = range.least + update.amount.constant;
  }
  return range;
}

// How fast a fluent can move in one direction. What is not a number has no limit.
struct Pace {
  Fraction per_step = 0;
  Fraction per_cost = 0;
  Fraction in_action = 0;  // The one at hand.

  void close_action(Fraction cost) {
    if (in_action.is_zero()) return;
    per_step = greater_of(per_step, in_action);
    if (!(in_action <= per_cost * cost)) per_cost = greater_of(per_cost, in_action / cost);
    in_action = 0;
  }

  Fraction distance(Horizon horizon) const {
    if (per_step.is_zero()) return 0;
    const Fraction by_cost = horizon.cost ? per_cost * *horizon.cost : Fraction::undefined();
    const Fraction by_steps =
        horizon.steps ? per_step * static_cast<std::int64_t>(*horizon.steps) : Fraction::undefined();
    return !by_cost.is_number() || by_steps <= by_cost ? by_steps : by_cost;
  }
};

// The fluents alone, with the ranges that they keep within the horizon.
Numbers ranges_within(const Draft& draft, const Relevance* relevance, Horizon horizon, Effort& effort) {
  const NumberTable& table = *draft.numbers;
  Numbers known;
  known.fluent_count = table.numbers().fluent_count;
  for (const Fraction value : table.values()) known.ranges.push_back({value, value});
  std::vector<Pace> paces(trend_of(known.fluent_count, false));
  for (std::uint32_t action = 0; action < draft.action_count; ++action) {
    if (relevance != nullptr && relevance->actions[action] == 0) continue;
    effort.spend(1 + draft.updates(action).size());
    for (const DraftUpdate& each : draft.updates(action)) {
      const Update& update = table.update(each.update);
      if (update.target == kStepCost) continue;
      const Fraction amount = update.amount.constant;
      Range& range = known.ranges[update.target];
      if (!update.amount.is_constant()) {
        range = {};
      } else if (update.assigns) {
        range = {-greater_of(-range.least, -amount), greater_of(range.most, amount)};
      } else {
        Pace& pace = paces[trend_of(update.target, amount.is_positive())];
        pace.in_action = pace.in_action + amount.magnitude();
      }
    }
    const Fraction cost = cost_range(draft, action).least;
    for (const DraftUpdate& each : draft.updates(action))
      for_each_trend(table.update(each.update), [&](Trend trend) { paces[trend].close_action(cost); });
  }
  for (Fluent fluent = 0; fluent < known.fluent_count; ++fluent) {
    Range& range = known.ranges[fluent];
    range = {range.least - paces[trend_of(fluent, false)].distance(horizon),
             range.most + paces[trend_of(fluent, true)].distance(horizon)};
  }
  return known;
}

}  // namespace

std::optional<Cost> most_cost_of(const Draft& draft, std::span<const std::uint32_t> steps) {
  Fraction total = 0;
  for (const std::uint32_t action : steps) {
    const Fraction most = cost_range(draft, action).most;
    if (!most.is_number()) return std::nullopt;
    total = total - Fraction((-most).floor());
  }
  return total <= kMaxCost ? std::optional(total.floor()) : std::nullopt;
}

bool settle_comparisons(const Draft& draft, Atoms& atoms, const Relevance* relevance, Horizon horizon,
                        Effort& effort) {
  if (!draft.numbers) return false;
  const NumberTable& table = *draft.numbers;
  const auto is_wanted = [&](Literal literal) {
    return relevance == nullptr || relevance->wanted[literal] != 0;
  };
  std::optional<Numbers> known;
  bool has_settled = false;
  for (AtomId atom = table.first_atom(); atom < table.first_atom() + table.numbers().comparisons.size();
       ++atom) {
    if (!atoms[atom].is_comparison || !(is_wanted(positive(atom)) || is_wanted(negative(atom)))) continue;
    effort.spend(1);
    const Comparison& comparison = table.numbers().comparisons[atom - table.first_atom()];
    if (!table.numbers().is_linear(comparison.sum) || table.may_lack_value(comparison.sum)) continue;
    if (!known) known = ranges_within(draft, relevance, horizon, effort);
    const Fraction least = least_value(*known, comparison.sum);
    const Fraction most = -least_value(*known, comparison.sum.times(-1));
    const bool holds = least.is_number() && comparison.accepts(least);
    if (!holds && (!most.is_number() || comparison.accepts(most))) continue;
    if (horizon.steps && is_wanted(holds ? negative(atom) : positive(atom))) continue;
    atoms[atom].is_comparison = false;
    atoms[atom].initial = holds;
    has_settled = true;
  }
  return has_settled;
}

}  // namespace bdpo2::grounding
