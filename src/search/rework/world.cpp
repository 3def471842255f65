#include "search/rework/world.h"

#include <algorithm>

#include "support/charges.h"
#include "task/numbers/numbers.h"

namespace bdpo2::rework {
namespace {

// A fact whose axioms go deeper than this, or round in a circle, is left to the simulator.
constexpr int kMostDerivations = 64;

}  // namespace

World::World(const Roles& roles, Budget& budget)
    : roles_(roles), task_(roles.task), budget_(budget), known_(task_.fact_count - task_.first_derived) {}

State World::without_derived(StateView state) const {
  const StateView facts = state.first(words_for(task_.first_derived));
  const StateView values = state.last(task_.value_words);
  State basic(facts.begin(), facts.end());
  for (std::size_t fact = task_.first_derived; fact % kWordBits != 0; ++fact) clear_bit(basic, fact);
  basic.insert(basic.end(), values.begin(), values.end());
  return basic;
}

void World::start_at(StateView state, Cost cost) {
  budget_.spend(charge::kWorldWord(state.size()));
  state_.assign(state.begin(), state.end());
  ++version_;
  steps_.clear();
  changes_.clear();
  cost_ = cost;
}

inline void World::add(std::span<const Fact> facts) {
  for (const Fact fact : facts)
    write(fact / kWordBits, state_[fact / kWordBits] | Word{1} << (fact % kWordBits));
}

inline void World::remove(std::span<const Fact> facts) {
  for (const Fact fact : facts)
    write(fact / kWordBits, state_[fact / kWordBits] & ~(Word{1} << (fact % kWordBits)));
}

bool World::take(ActionId action) {
  budget_.spend(charge::kWorldStep());
  if (is_plain_) {
    remove(task_.deletes[action]);
    add(task_.adds[action]);
    cost_ += task_.costs[action];
  } else if (!take_in_general(action)) {
    return false;
  }
  cost_ = std::min(cost_, kInfiniteCost);
  steps_.push_back(action);
  return true;
}

bool World::take_in_general(ActionId action) {
  const ConditionalEffects& effects = task_.effects;
  fired_.clear();
  const std::uint32_t end = effects.end_of(action);
  budget_.spend(charge::kWorldEffect(end - effects.begin_of(action)));
  for (std::uint32_t effect = effects.begin_of(action); effect < end; ++effect) {
    if (has_all(effects.conditions[effect])) fired_.push_back(effect);
  }
  if (!task_.numbers) {
    cost_ += task_.costs[action];
  } else if (!update_values(action)) {
    return false;
  }
  remove(task_.deletes[action]);
  for (const std::uint32_t effect : fired_) remove(effects.deletes[effect]);
  add(task_.adds[action]);
  if (fired_.empty()) return true;
  for (const std::uint32_t effect : fired_) add(effects.adds[effect]);
  const auto negations = [&](std::span<const Fact> facts) {
    return std::span(std::ranges::lower_bound(facts, task_.first_negation), facts.end());
  };
  remove(negations(task_.deletes[action]));
  for (const std::uint32_t effect : fired_) remove(negations(effects.deletes[effect]));
  return true;
}

bool World::update_values(ActionId action) {
  const Numbers& numbers = *task_.numbers;
  budget_.spend(charge::kWorldUpdate(numbers.updates[action].size()));
  const auto fires = [&](const Update& update) {
    return update.condition == kNoFact || has(update.condition);
  };
  Fraction cost = numbers.has_step_cost(action) ? 0 : task_.costs[action];
  new_values_.clear();
  for (const Update& update : numbers.updates[action]) {
    if (!fires(update)) continue;
    if (update.target == kStepCost) {
      cost = cost + numbers.evaluate(update.amount, state_);
    } else {
      new_values_.push_back({update.target, update.assigns, numbers.amount_of(update, state_)});
    }
  }
  if (cost.is_lost()) cost = numbers.step_cost(settled(state_), action).value_or(-1);
  if (!cost.is_number() || cost.is_negative()) return false;
  const Mark before = mark();
  for (const NewValue& each : new_values_) {
    const Fraction value = each.is_assigned ? each.amount : numbers.value(state_, each.fluent) + each.amount;
    if (!value.is_number()) return undo(before), false;
    const std::size_t word = state_.size() - 1 - each.fluent;
    write(word, static_cast<Word>(value.numerator()));
    if (!numbers.whole) write(word - numbers.fluent_count, static_cast<Word>(value.denominator()));
  }
  cost_ += std::min(cost.is_whole() ? cost.numerator() : -(-cost).floor(), kInfiniteCost);
  return true;
}

void World::undo(const Mark& mark) {
  for (; changes_.size() > mark.changes; changes_.pop_back())
    state_[changes_.back().word] = changes_.back().old;
  ++version_;
  steps_.resize(mark.steps);
  cost_ = mark.cost;
}

bool World::is_derived_in(StateView state, Fact fact) {
  derivations_left_ = kMostDerivations;
  const bool is_other = state.data() != state_.data();
  if (is_other) ++version_;
  const bool is_true = derives(state, fact);
  if (is_other || derivations_left_ < 0) ++version_;
  return derivations_left_ >= 0 ? is_true : test_bit(settled(state), fact);
}

StateView World::settled(StateView state) {
  if (!std::ranges::equal(state, unsettled_)) {
    if (!simulator_) simulator_.emplace(task_);
    unsettled_.assign(state.begin(), state.end());
    settled_.assign(task_.state_words(), 0);
    std::ranges::copy(state.first(state.size() - task_.value_words), settled_.begin());
    std::ranges::copy_backward(state.last(task_.value_words), settled_.end());
    simulator_->settle(settled_);
    budget_.spend(charge::kApplyAxiom(task_.axioms.size() + task_.comparison_count));
  }
  return settled_;
}

inline bool World::derives(StateView state, Fact fact) {
  if (fact < task_.first_derived) return test_bit(state, fact);
  std::uint64_t& known = known_[fact - task_.first_derived];
  if (known / 2 != version_) known = 2 * version_ + (works_out(state, fact) ? 1 : 0);
  return known % 2 == 1;
}

bool World::works_out(StateView state, Fact fact) {
  budget_.spend(charge::kWorldDerivation());
  if (--derivations_left_ < 0) return false;
  if (task_.is_comparison(fact)) {
    const Comparison& test = task_.numbers->comparisons[fact - task_.first_derived];
    const Fraction value = task_.numbers->evaluate(test.sum, state);
    if (value.is_lost()) derivations_left_ = -1;
    return test.accepts(value);
  }
  const auto is_true = [&](Fact part) { return derives(state, part); };
  return std::ranges::any_of(roles_.axioms_of[fact - task_.first_derived], [&](std::uint32_t axiom) {
    return derivations_left_ < 0 || (std::ranges::all_of(task_.axioms.bodies[axiom], is_true) &&
                                     std::ranges::none_of(task_.axioms.negated_bodies[axiom], is_true));
  });
}

}  // namespace bdpo2::rework
