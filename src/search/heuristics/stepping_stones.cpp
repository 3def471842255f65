#include "search/heuristics/stepping_stones.h"

#include <algorithm>
#include <utility>

#include "support/charges.h"
#include "support/sort_unique.h"

namespace bdpo2 {
namespace {

// An action weighs from once to twice this.
constexpr std::uint32_t kStoneWeight = 4;
constexpr double kDetourChance = 0.4;

}  // namespace

SteppingStones::SteppingStones(const GroundTask& task, const Relaxation& relaxation, Budget& budget)
    : task_(task), relaxation_(relaxation), budget_(budget), lasting_(task.fact_words()) {
  std::vector<std::uint32_t> sizes(task.variables.size());
  for (const Fact variable : task.variables) {
    if (variable != kNoFact) ++sizes[variable];
  }
  for (const Fact goal : task.goal) {
    if (variable_of(goal) != kNoFact && sizes[variable_of(goal)] > 2) set_bit(lasting_, variable_of(goal));
  }
}

Stone SteppingStones::first_towards(Fact goal, StateView state, std::span<const Fact> kept) {
  Stone stone{goal, {kept.begin(), kept.end()}};
  if (variable_of(goal) == kNoFact) return stone;
  explore(state, {});
  if (ff_->has_reached(goal))
    stone.fact = takes_detours_ ? first_relaxed_value(goal) : next_value(goal, state);
  return stone;
}

std::optional<Stone> SteppingStones::before(Stone last, StateView state) {
  if (takes_detours_ || !is_lasting(last.fact) || !ff_->has_reached(last.fact)) return std::nullopt;
  const std::size_t kept_before = last.kept.size();
  Fact farthest = kNoFact;
  for (const Fact need : needs_of(last.fact)) {
    if (!is_lasting(need)) continue;
    if (test_bit(state, need)) {
      last.kept.push_back(need);
    } else if (farthest == kNoFact || ff_->distance(need) > ff_->distance(farthest)) {
      farthest = need;
    }
  }
  sort_unique(last.kept);
  // Each stone keeps more than the last, so they come to an end.
  if (farthest == kNoFact || last.kept.size() == kept_before) return std::nullopt;
  explore(state, last.kept);
  if (!ff_->has_reached(farthest)) return std::nullopt;
  last.fact = next_value(farthest, state);
  return last;
}

Stone SteppingStones::alone(Stone stone, StateView state) const {
  for_each_bit(task_.facts_of(state), [&](Fact fact) {
    if (is_lasting(fact) && variable_of(fact) != variable_of(stone.fact)) stone.kept.push_back(fact);
  });
  sort_unique(stone.kept);
  return stone;
}

void SteppingStones::choose_anew(Random& random) {
  if (!ff_) return;
  takes_detours_ = random.chance(kDetourChance);
  std::vector<std::uint32_t> weights(task_.action_count());
  for (std::uint32_t& weight : weights) weight = kStoneWeight + random.below(kStoneWeight + 1);
  ff_->reweigh(weights);
}

void SteppingStones::explore(StateView state, std::span<const Fact> kept) {
  if (!ff_) ff_.emplace(task_, relaxation_, action_weights(task_, Weighting::unit, 1), budget_);
  if (std::exchange(has_forbidden_, !kept.empty()) || has_forbidden_) {
    State is_kept(task_.fact_words());
    for (const Fact fact : kept) set_bit(is_kept, fact);
    for (ActionId action = 0; action < task_.action_count(); ++action)
      ff_->forbid(action, holds_any(is_kept, task_.deletes[action]));
    budget_.spend(charge::kForbiddenAction(task_.action_count()));
  }
  ff_->explore(state);
}

// It may be there for the sake of another variable. That is right for a hand that must first hold a tool, and
// wrong for a tower that is lowered to be stood on.
Fact SteppingStones::first_relaxed_value(Fact aim) {
  ff_->extract({&aim, 1});
  Fact first = aim;
  for (const auto [fact, op] : ff_->supports()) {
    if (variable_of(fact) == variable_of(aim) && ff_->distance(fact) < ff_->distance(first)) first = fact;
  }
  return first;
}

Fact SteppingStones::next_value(Fact aim, StateView state) const {
  while (true) {
    const std::span<const Fact> needs = needs_of(aim);
    const auto earlier = std::ranges::find_if(
        needs, [&](Fact fact) { return variable_of(fact) == variable_of(aim) && !test_bit(state, fact); });
    if (earlier == needs.end()) return aim;
    aim = *earlier;
  }
}

}  // namespace bdpo2
