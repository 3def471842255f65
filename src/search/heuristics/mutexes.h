// Pairs of facts that no plan passes through, found by h^2 forwards and backwards (Alcázar and Torralba,
// 2015). Derived facts and numbers are left out of account, which can only hide mutexes.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "support/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

// A symmetric relation on the basic facts. A fact that is paired with anything is paired with itself.
class FactPairs {
 public:
  explicit FactPairs(Fact facts = 0) : words_(words_for(facts)), bits_(words_ * facts) {}

  std::size_t words() const { return words_; }
  std::span<Word> operator[](Fact fact) { return {bits_.data() + fact * words_, words_}; }
  std::span<const Word> operator[](Fact fact) const { return {bits_.data() + fact * words_, words_}; }
  bool operator==(const FactPairs&) const = default;

 private:
  std::size_t words_;
  std::vector<Word> bits_;
};

struct Mutexes {
  // Both are basic facts. One that is in no state of any plan excludes itself.
  bool exclude(Fact first, Fact second) const { return !test_bit(on_plans[first], second); }
  // Whether `state` holds a pair that no plan has, and that `action` has just added one fact of.
  bool is_dead_end(const GroundTask& task, StateView state, ActionId action, Budget& budget) const;

  FactPairs on_plans;               // Holds each pair of each state on the way of any plan.
  std::vector<bool> is_useless;     // By action: it is in no plan.
  std::size_t useless_actions = 0;  // How many are.
  bool knows_dead_ends = false;     // The backward pass has ruled out a pair that can be reached.
};

// If the budget runs out, the result is that of the passes that were finished, or empty.
std::optional<Mutexes> find_mutexes(const GroundTask& task, Budget& budget);

// The same with only `effort` of the budget. Empty too if the task has numbers, or is too large for that
// effort or for a share of the claim's pool.
std::optional<Mutexes> find_mutexes_within(const GroundTask& task, Ticks effort, Budget& budget,
                                           MemoryClaim& claim);

}  // namespace bdpo2
