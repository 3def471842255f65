#pragma once

#include <optional>
#include <vector>

#include "search/rework/roles.h"
#include "task/numbers/fraction.h"
#include "task/simulator.h"

namespace bdpo2::rework {

// A state in which steps are tried out and taken back. It holds only basic facts and values. A derived fact
// is worked out when it is asked for, so a step costs the same however many comparisons read its clock.
class World {
 public:
  struct Mark {
    std::size_t changes = 0;
    std::size_t steps = 0;
    Cost cost = 0;
  };

  World(const Roles& roles, Budget& budget);

  // A state of the task in the form that is used here.
  State without_derived(StateView state) const;
  void start_at(StateView state, Cost cost);

  StateView state() const { return state_; }
  const GroundPlan& steps() const { return steps_; }  // Since the start.
  Cost cost() const { return cost_; }

  bool holds_in(StateView state, Fact fact) {
    return fact < task_.first_derived ? test_bit(state, fact) : is_derived_in(state, fact);
  }
  bool has(Fact fact) { return holds_in(state_, fact); }
  bool has_all(std::span<const Fact> facts) {
    for (const Fact fact : facts) {
      if (!has(fact)) return false;
    }
    return true;
  }

  // The step's preconditions must hold. It is refused where Simulator would refuse it.
  bool take(ActionId action);
  bool try_to_take(ActionId action) { return has_all(task_.preconditions[action]) && take(action); }

  Mark mark() const { return {changes_.size(), steps_.size(), cost_}; }
  bool has_changed_since(const Mark& mark) const { return changes_.size() > mark.changes; }
  void undo(const Mark& mark);
  // No earlier mark will be used again.
  void forget_marks() { changes_.clear(); }

 private:
  struct Change {
    std::size_t word;
    Word old;
  };
  struct NewValue {
    std::uint32_t fluent;
    bool is_assigned;
    Fraction amount;
  };

  void write(std::size_t word, Word bits) {
    if (state_[word] == bits) return;
    changes_.push_back({word, state_[word]});
    state_[word] = bits;
    ++version_;
  }
  void add(std::span<const Fact> facts);
  void remove(std::span<const Fact> facts);
  bool take_in_general(ActionId action);
  bool update_values(ActionId action);
  bool is_derived_in(StateView state, Fact fact);
  StateView settled(StateView state);
  bool derives(StateView state, Fact fact);
  bool works_out(StateView state, Fact fact);

  const Roles& roles_;
  const GroundTask& task_;
  Budget& budget_;
  const bool is_plain_ = task_.effects.size() == 0 && !task_.numbers;
  State state_;
  GroundPlan steps_;
  Cost cost_ = 0;
  std::vector<Change> changes_;
  std::vector<std::uint32_t> fired_;
  std::vector<NewValue> new_values_;
  std::uint64_t version_ = 1;
  std::vector<std::uint64_t>
      known_;  // By derived fact: twice the version in which it was last worked out, plus its truth.
  int derivations_left_ = 0;
  std::optional<Simulator> simulator_;
  State unsettled_;  // The state of which `settled_` has all the derived facts.
  State settled_;
};

}  // namespace bdpo2::rework
