#include "search/heuristics/abstraction.h"

#include <algorithm>
#include <optional>

#include "search/space/hash_index.h"
#include "support/random.h"

namespace bdpo2 {
namespace {

constexpr std::uint32_t kOutsidePattern = ~std::uint32_t{0};
constexpr std::size_t kBytesPerOperator = 128;

// Turns actions into operators: one for each combination of values that the action may find.
class Projector {
 public:
  Projector(const GroundTask& task, const Variables& variables, std::span<const Variable> pattern,
            Abstraction& abstraction, Budget& budget)
      : task_(task),
        variables_(variables),
        pattern_(pattern),
        abstraction_(abstraction),
        budget_(budget),
        place_of_(variables.size(), kOutsidePattern),
        uses_(pattern.size()),
        distinct_(budget) {
    for (std::uint32_t place = 0; place < pattern.size(); ++place) place_of_[pattern[place]] = place;
  }

  // An action that changes several variables is taken at the first of them.
  void add(ActionId action, std::uint32_t place) {
    std::fill(uses_.begin(), uses_.end(), Use{});
    std::uint32_t first_change = kOutsidePattern;
    for_each_inside(task_.adds[action], [&](std::uint32_t at, Fact fact) {
      uses_[at].added = variables_.value_of[fact];
      first_change = std::min(first_change, at);
    });
    for_each_inside(task_.deletes[action], [&](std::uint32_t at, Fact) {
      uses_[at].deletes = true;
      first_change = std::min(first_change, at);
    });
    if (first_change != place) return;
    bool is_possible = true;
    for_each_inside(task_.preconditions[action], [&](std::uint32_t at, Fact fact) {
      is_possible = is_possible && !uses_[at].needed;
      uses_[at].needed = variables_.value_of[fact];
    });
    if (is_possible) multiply_out(action, 0, 0);
  }

 private:
  struct Use {
    std::optional<std::uint32_t> needed;
    std::optional<std::uint32_t> added;
    bool deletes = false;
  };

  template <typename Visit>
  void for_each_inside(std::span<const Fact> facts, const Visit& visit) {
    budget_.spend(charge::kProjectedFact(facts.size() + 1));
    for (const Fact fact : facts) {
      const std::uint32_t place = place_of_[variables_.variable_of[fact]];
      if (place != kOutsidePattern) visit(place, fact);
    }
  }

  // None if the variable would be left with two values, which shows that the action never finds this one.
  std::optional<std::uint32_t> value_after(ActionId action, std::uint32_t place, std::uint32_t before) const {
    const Use& use = uses_[place];
    const std::span<const Fact> facts = variables_.facts[pattern_[place]];
    const std::uint32_t first = variables_.value_of[facts[0]];
    const std::span<const Fact> deletes = task_.deletes[action];
    if (before < first ||
        (use.deletes && std::binary_search(deletes.begin(), deletes.end(), facts[before - first]))) {
      return use.added.value_or(0);
    }
    return use.added.value_or(before) == before ? std::optional(before) : std::nullopt;
  }

  void multiply_out(ActionId action, std::uint32_t place, std::uint32_t step_back) {
    while (place < uses_.size() && !uses_[place].needed && !uses_[place].added && !uses_[place].deletes)
      ++place;
    if (place == uses_.size()) return keep(task_.costs[action], step_back);
    const std::optional<std::uint32_t> needed = uses_[place].needed;
    const std::uint32_t end = needed ? *needed + 1 : abstraction_.value_counts[place];
    for (std::uint32_t before = needed.value_or(0); before < end && !budget_.exhausted(); ++before) {
      budget_.spend(charge::kProjectedValue());
      const std::optional<std::uint32_t> after = value_after(action, place, before);
      if (!after) continue;
      values_.push_back(abstraction_.first_values[place] + *after);
      multiply_out(action, place + 1, step_back + (before - *after) * abstraction_.strides[place]);
      values_.pop_back();
    }
  }

  void keep(Cost cost, std::uint32_t step_back) {
    if (step_back == 0) return;
    budget_.spend(charge::kProjectedOperator());
    GroundTask& regression = abstraction_.regression;
    std::uint64_t hash = mix(step_back);
    for (const Fact value : values_) hash = mix(hash + value);
    const auto [twin, is_new] = distinct_.insert(hash, [&](ActionId other) {
      return abstraction_.steps_back[other] == step_back &&
             std::ranges::equal(regression.preconditions[other], values_);
    });
    if (is_new) {
      regression.preconditions.add_row(values_);
      regression.costs.push_back(cost);
      abstraction_.steps_back.push_back(step_back);
    }
    regression.costs[twin] = std::min(regression.costs[twin], cost);
    abstraction_.claim.cover(kBytesPerOperator * regression.action_count());
  }

  const GroundTask& task_;
  const Variables& variables_;
  std::span<const Variable> pattern_;
  Abstraction& abstraction_;
  Budget& budget_;
  std::vector<std::uint32_t> place_of_;  // By variable.
  std::vector<Use> uses_;                // By place, of the action at hand.
  std::vector<Fact> values_;
  HashIndex distinct_;
};

}  // namespace

Abstraction::Abstraction(const GroundTask& task, const Variables& variables,
                         std::span<const Variable> pattern, Budget& budget)
    : claim(budget) {
  for (const Variable variable : pattern) {
    value_counts.push_back(variables.value_count(variable));
    strides.push_back(strides.back() * value_counts.back());
    first_values.push_back(first_values.back() + value_counts.back());
  }
  regression.first_negation = regression.first_derived = regression.fact_count = first_values.back();
  budget.spend(charge::kProjection() + charge::kProjectionVariable(variables.size()));
  Projector projector(task, variables, pattern, *this, budget);
  for (std::uint32_t place = 0; place < pattern.size(); ++place) {
    for (const ActionId action : variables.changers[pattern[place]]) {
      if (budget.exhausted()) return;
      projector.add(action, place);
    }
  }
}

void Abstraction::unpack(std::uint32_t state, std::span<Word> values) const {
  std::fill(values.begin(), values.end(), 0);
  for (std::size_t place = 0; place < value_counts.size(); ++place) {
    set_bit(values, first_values[place] + state % value_counts[place]);
    state /= value_counts[place];
  }
}

}  // namespace bdpo2
