#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "task/ground_task.h"
#include "task/numbers/fraction.h"

namespace bdpo2 {

class Deriver;
class Thresholds;

// Applies a task's actions to settled states. It holds scratch space, so each thread needs its own.
class Simulator {
 public:
  explicit Simulator(const GroundTask& task);
  // With scratch space of its own.
  Simulator(const Simulator& other);
  ~Simulator();

  bool applicable(StateView state, ActionId action) const {
    return holds(state, task_.preconditions[action]);
  }

  // Refuses a step whose numbers do not fit a Fraction or whose cost is negative, and leaves the state alone.
  // To a search such a step is then a loop.
  bool apply(std::span<Word> state, ActionId action) {
    if (!strips_) return apply_in_general(state, action);
    for (const Fact fact : task_.deletes[action]) clear_bit(state, fact);
    for (const Fact fact : task_.adds[action]) set_bit(state, fact);
    return true;
  }
  // After a refusal, a search that runs out of states has proved nothing.
  bool has_refused() const { return has_refused_; }

  // Stops at the first step that is inapplicable or refused, and returns false.
  bool run(std::span<Word> state, std::span<const ActionId> steps);
  bool solves(std::span<const ActionId> plan);

  // Recomputes the derived facts from the basic ones and the values.
  void settle(std::span<Word> state);
  // The axiom that first made a derived fact true in the state last settled. These never form a cycle.
  std::uint32_t deriving_axiom(Fact fact) const;
  // The axioms and addends that its steps have gone through. A step's share is at most about the task's
  // `settling_size`.
  std::uint64_t settling_work() const;

 private:
  struct NewValue {
    std::uint32_t fluent;
    bool is_assigned;
    Fraction amount;
    Fraction old;
  };

  bool apply_in_general(std::span<Word> state, ActionId action);
  bool update_values(std::span<Word> state, ActionId action);
  // Both return false if a number was lost.
  bool compare(std::span<Word> state, std::span<const std::uint32_t> comparisons);
  bool compare_new_values(std::span<Word> state);

  const GroundTask& task_;
  bool strips_;
  bool has_refused_ = false;
  std::unique_ptr<Deriver> deriver_;        // Null without axioms.
  std::unique_ptr<Thresholds> thresholds_;  // Made once it would have saved its cost.
  std::uint32_t widely_read_updates_ = 0;
  std::uint64_t numeric_steps_ = 0;
  std::vector<std::uint32_t> fired_;
  std::vector<NewValue> new_values_;
};

}  // namespace bdpo2
