#include "search/repair/debts.h"

#include <algorithm>
#include <cmath>

#include "search/space/search_space.h"
#include "support/charges.h"

namespace bdpo2 {
namespace {

constexpr Price kHighestPrice = 4096 * kChangePrice;
constexpr std::size_t kWordsHashedPerStep = 16;
// A replay ends once it owes this many usual prices more than the whole plan does.
constexpr Price kDebtsPastTotal = 4;
// A comparison costs half of its price more for each further step that it takes, up to this many.
constexpr double kMostStrides = 64;

}  // namespace

Debts::Debts(const GroundTask& task, Budget& budget)
    : task_(task),
      budget_(budget),
      simulator_(task),
      is_strips_(task.is_strips()),
      prices_(task.fact_count),
      steps_per_checkpoint_(task.state_words() / kWordsHashedPerStep + 1) {
  if (is_strips_) return;
  facts_of_variable_ = Rows<Fact>::grouped(task.first_derived, [&](auto emit) {
    for (Fact fact = 0; fact < task.first_derived; ++fact) emit(variable_of(fact), fact);
  });
  if (task.numbers) measure_strides();
}

void Debts::measure_strides() {
  const Numbers& numbers = *task_.numbers;
  std::vector<double> longest(numbers.fluent_count);
  for (const Update& update : numbers.updates.items()) {
    if (update.target == kStepCost || !update.is_fixed_step()) continue;
    longest[update.target] = std::max(longest[update.target], std::abs(update.amount.constant.approximate()));
  }
  for (const Comparison& comparison : numbers.comparisons) {
    double& stride = strides_.emplace_back();
    for (const Addend& addend : comparison.sum.addends) {
      if (addend.quantity < numbers.fluent_count)
        stride = std::max(stride, std::abs(addend.factor.approximate()) * longest[addend.quantity]);
    }
  }
  budget_.spend(charge::kOwingItem(numbers.updates.items().size() + strides_.size()));
}

void Debts::set_prices(Price each) {
  usual_ = each;
  std::ranges::fill(prices_, each);
  budget_.spend(charge::kSlotCleared(prices_.size()));
}

void Debts::raise_price(Fact fact) {
  prices_[fact] = std::min(prices_[fact] + 3 * prices_[fact] / 4, kHighestPrice);
}

void Debts::take(std::span<const ActionId> plan) {
  plan_ = plan;
  if (is_strips_) {
    regress_plan();
  } else {
    checkpoints_.clear();
    total_ = replay(0, task_.initial, Purpose::whole_plan);
    count_ = total_ == 0 ? 0 : std::max<std::size_t>(owed_.size(), 1);
    mark_owed_bits();
  }
  find_first_flaw();
}

void Debts::mark_owed_bits() {
  const auto is_derived = [&](Fact fact) { return fact >= task_.first_derived + task_.comparison_count; };
  const bool is_known = task_.effects.size() == 0 && std::ranges::none_of(owed_, is_derived);
  owed_bits_.assign(task_.state_words(), is_known ? 0 : ~Word{0});
  for (const Fact fact : owed_) {
    set_bit(owed_bits_, fact);
    if (!task_.is_comparison(fact)) continue;
    task_.numbers->for_each_fluent(
        task_.numbers->comparisons[fact - task_.first_derived].sum,
        [&](Fluent fluent) { owed_bits_[owed_bits_.size() - 1 - fluent] = ~Word{0}; });
  }
}

bool Debts::is_worth_a_look(std::span<const Flip> flips) const {
  return is_strips_ || std::ranges::any_of(
                           flips, [&](const Flip& flip) { return (flip.bits & owed_bits_[flip.word]) != 0; });
}

Ticks Debts::ticks_to_apply(ActionId action) const {
  Ticks ticks = charge::kOwingStep(2) + charge::kApplyAxiom(task_.axioms.size()) +
                charge::kOwingItem(task_.effects.end_of(action) - task_.effects.begin_of(action));
  if (!task_.numbers) return ticks;
  for (const Update& update : task_.numbers->updates[action])
    ticks += charge::kOwingComparison(
        1 + (update.target == kStepCost ? 0 : task_.numbers->readers[update.target].size()));
  return ticks;
}

void Debts::find_first_flaw() {
  flaw_ = {plan_.size(), 0, {}};
  if (count_ == 0) return;
  state_ = task_.initial;
  flaw_.due = 0;
  while (flaw_.due < plan_.size() && simulator_.run(state_, plan_.subspan(flaw_.due, 1))) ++flaw_.due;
  budget_.spend(charge::kOwingStep(flaw_.due) + charge::kApplyAxiom(task_.settling_size() * flaw_.due));
  for (const Fact fact : flaw_.due < plan_.size() ? task_.preconditions[plan_[flaw_.due]] : task_.goal) {
    if (!test_bit(state_, fact)) flaw_.facts.push_back(fact);
  }
  if (flaw_.facts.empty() || flaw_.facts.front() >= task_.first_derived) return;
  const auto is_rival = [&](Fact fact) {
    return fact < task_.first_derived && variable_of(fact) == variable_of(flaw_.facts.front());
  };
  const auto rules_out = [&](ActionId action) {
    return std::ranges::any_of(task_.preconditions[action], is_rival) ||
           std::ranges::any_of(task_.deletes[action], is_rival);
  };
  for (flaw_.since = flaw_.due; flaw_.since > 0 && !rules_out(plan_[flaw_.since - 1]);) --flaw_.since;
}

void Debts::set_needed(Fact fact, bool is_needed) {
  is_needed ? set_bit(needed_, fact) : clear_bit(needed_, fact);
  holder_[variable_of(fact)] = is_needed ? fact : kNoFact;
  if (std::erase(turned_, fact) == 0) turned_.push_back(fact);
}

// A need is lost if the step deletes it, or needs or adds another fact of its variable.
void Debts::regress(ActionId action, Price& lost) {
  const auto lose = [&](Fact fact) {
    if (fact == kNoFact || !test_bit(needed_, fact)) return;
    lost += prices_[fact];
    ++count_;
    set_needed(fact, false);
  };
  for (const Fact fact : task_.adds[action])
    test_bit(needed_, fact) ? set_needed(fact, false) : lose(holder_[variable_of(fact)]);
  for (const Fact fact : task_.deletes[action]) lose(fact);
  for (const Fact fact : task_.preconditions[action]) {
    if (test_bit(needed_, fact)) continue;
    lose(holder_[variable_of(fact)]);
    set_needed(fact, true);
  }
}

void Debts::regress_plan() {
  needed_.assign(task_.fact_words(), 0);
  holder_.assign(task_.fact_count, kNoFact);
  for (const Fact fact : task_.goal) {
    set_bit(needed_, fact);
    holder_[variable_of(fact)] = fact;
  }
  turns_.clear();
  lost_.assign(plan_.size(), 0);
  total_ = 0;
  count_ = 0;
  for (std::size_t position = plan_.size(); position-- > 0;) {
    turned_.clear();
    regress(plan_[position], lost_[position]);
    turns_.add_row(turned_);
    total_ += lost_[position];
  }
  cursor_ = 0;
  for (const Fact fact : owed(0, task_.initial)) total_ += prices_[fact];
  count_ += owed_.size();
  budget_.spend(charge::kDebtRegressedStep(plan_.size()) + charge::kSlotCleared(holder_.size()) +
                charge::kOwingItem(task_.goal.size()));
}

void Debts::seek(std::size_t position) {
  budget_.spend(charge::kOwingItem(4 * (std::max(position, cursor_) - std::min(position, cursor_))));
  while (cursor_ != position) {
    for (const Fact fact : turns_at(cursor_ < position ? cursor_++ : --cursor_))
      needed_[fact / kWordBits] ^= Word{1} << fact % kWordBits;
  }
}

Price Debts::after_insertion(Price before, std::size_t position, StateView after,
                             std::span<const Flip> flips) {
  if (!is_strips_) return replay(position, after, Purpose::price);
  seek(position);
  for (const Flip& flip : flips) {
    for (Word rest = flip.bits & needed_[flip.word]; rest != 0; rest &= rest - 1) {
      const std::size_t fact = flip.word * kWordBits + std::countr_zero(rest);
      before += test_bit(after, fact) ? -prices_[fact] : prices_[fact];
    }
  }
  return before;
}

Price Debts::after_skip(Price before, std::size_t position, StateView state) {
  if (!is_strips_) return replay(position + 1, state, Purpose::price);
  seek(position);
  for (const Fact fact : turns_at(position)) {
    if (!test_bit(state, fact)) before += test_bit(needed_, fact) ? -prices_[fact] : prices_[fact];
  }
  return before - lost_[position];
}

std::span<const Fact> Debts::owed(std::size_t position, StateView state) {
  if (!is_strips_) {
    replay(position, state, Purpose::list);
    return owed_;
  }
  seek(position);
  owed_.clear();
  for_each_bit(
      needed_.size(), [&](std::size_t word) { return needed_[word] & ~state[word]; },
      [&](Fact fact) { owed_.push_back(fact); });
  budget_.spend(charge::kOwingItem(needed_.size() + owed_.size()));
  return owed_;
}

// A comparison that is nearer to being true costs less, which gives a search a slope to follow.
Price Debts::price_in(StateView state, Fact fact) const {
  if (!task_.is_comparison(fact)) return prices_[fact];
  const Fact comparison = fact - task_.first_derived;
  const double gap =
      -task_.numbers->evaluate(task_.numbers->comparisons[comparison].sum, state).approximate();
  if (!(gap > 0)) return prices_[fact];
  const double further = strides_[comparison] > 0
                             ? std::clamp(gap / strides_[comparison] - 1, 0.0, kMostStrides)
                             : std::log2(1 + gap) / 4;
  return prices_[fact] + static_cast<Price>(static_cast<double>(prices_[fact]) * further / 2);
}

// A debt is paid once: the later steps find the fact true.
void Debts::force(Fact fact) {
  const auto assign = [&](Fact changed, bool value) {
    value ? set_bit(state_, changed) : clear_bit(state_, changed);
    const Fact opposite = task_.opposites.empty() ? kNoFact : task_.opposites[changed];
    if (opposite != kNoFact) value ? clear_bit(state_, opposite) : set_bit(state_, opposite);
  };
  const std::span<const Fact> rivals = facts_of_variable_[variable_of(fact)];
  for (const Fact rival : rivals) {
    if (test_bit(state_, rival)) assign(rival, false);
  }
  assign(fact, true);
  if (task_.axioms.size() > 0) simulator_.settle(state_);
  budget_.spend(charge::kOwingItem(rivals.size()) + charge::kApplyAxiom(task_.axioms.size()));
}

// Moves one of its numbers just far enough.
void Debts::force_comparison(const Comparison& comparison) {
  const Numbers& numbers = *task_.numbers;
  if (comparison.sum.is_constant() || !numbers.is_linear(comparison.sum)) return;
  const auto& [fluent, factor] = comparison.sum.addends.front();
  const Fraction gap = -numbers.evaluate(comparison.sum, state_) / factor.magnitude();
  if (!gap.is_number()) return;
  const bool is_exact = !comparison.strict && (gap.is_whole() || !numbers.whole);
  const Fraction distance = is_exact ? gap : Fraction(gap.floor()) + 1;
  const Fraction value = numbers.value(state_, fluent) + (factor.is_negative() ? -distance : distance);
  if (!value.is_number()) return;
  numbers.set_value(state_, fluent, value);
  simulator_.settle(state_);
  budget_.spend(charge::kOwingComparison(task_.comparison_count) + charge::kApplyAxiom(task_.axioms.size()));
}

Price Debts::replay(std::size_t position, StateView start, Purpose purpose) {
  state_.assign(start.begin(), start.end());
  owed_.clear();
  Price price = 0;
  const auto demand = [&](std::span<const Fact> facts) {
    for (const Fact fact : facts) {
      if (test_bit(state_, fact)) continue;
      price += price_in(state_, fact);
      owed_.push_back(fact);
      if (fact < task_.first_derived) force(fact);
      if (task_.is_comparison(fact) && position < plan_.size())
        force_comparison(task_.numbers->comparisons[fact - task_.first_derived]);
    }
  };
  budget_.spend(charge::kOwingItem(state_.size()));
  for (; position < plan_.size(); ++position) {
    if (purpose == Purpose::price && price > total_ + kDebtsPastTotal * usual_) return price;
    if (purpose != Purpose::list && position % steps_per_checkpoint_ == 0) {
      const std::uint64_t hash = hash_state(state_);
      if (purpose == Purpose::whole_plan) {
        checkpoints_.push_back({hash, price});
      } else if (const Checkpoint& own = checkpoints_[position / steps_per_checkpoint_]; own.hash == hash) {
        return price + total_ - own.owed_before;
      }
    }
    const ActionId action = plan_[position];
    demand(task_.preconditions[action]);
    if (!simulator_.apply(state_, action)) price += usual_;
    budget_.spend(ticks_to_apply(action));
  }
  demand(task_.goal);
  budget_.spend(charge::kOwingItem(task_.goal.size()));
  return price;
}

}  // namespace bdpo2
