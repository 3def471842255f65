#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "support/budget.h"
#include "task/numbers/numbers.h"
#include "task/simulator.h"

namespace bdpo2 {

// Changes and debts are weighed against each other in these.
using Price = std::int64_t;
constexpr Price kChangePrice = 16;

// The bits of one word of a state that a step turns over.
struct Flip {
  std::uint32_t word;
  Word bits;
};

// What a broken plan owes: the preconditions and goals that are false when they are due, if every step is
// carried out regardless. Each fact has a price, and the plan is valid if it owes nothing.
//
// In a STRIPS task the plan is regressed once, and the effect of an edit costs only the facts that it
// touches. In any other, the rest of the plan is replayed, until the state is one that the plan itself has
// there.
class Debts {
 public:
  struct Flaw {
    std::size_t due = 0;      // The first step that cannot be applied, or the plan's length for the goal.
    std::size_t since = 0;    // Nothing that is put before this step can pay for the first of the facts.
    std::vector<Fact> facts;  // That are false.
  };

  Debts(const GroundTask& task, Budget& budget);

  // Both hold from the next `take`.
  void set_prices(Price each);
  void raise_price(Fact fact);
  Price usual_price() const { return usual_; }

  // The plan must stay as it is until the next call.
  void take(std::span<const ActionId> plan);
  Price total() const { return total_; }
  std::size_t count() const { return count_; }
  const Flaw& first_flaw() const { return flaw_; }

  // These tell what the steps from `position` on owe from a state that can be reached. Carrying out a step
  // that applies changes nothing. Far more than the total may be understated.
  Price after_insertion(Price before, std::size_t position, StateView after, std::span<const Flip> flips);
  Price after_skip(Price before, std::size_t position, StateView state);
  // If not, `after_insertion` is slow and unlikely to bring good news.
  bool is_worth_a_look(std::span<const Flip> flips) const;
  // The facts that could be paid for now. The list lasts until the next call.
  std::span<const Fact> owed(std::size_t position, StateView state);

 private:
  void regress_plan();
  void regress(ActionId action, Price& lost);
  void set_needed(Fact fact, bool is_needed);
  void seek(std::size_t position);
  std::span<const Fact> turns_at(std::size_t position) const { return turns_[plan_.size() - 1 - position]; }
  Fact variable_of(Fact fact) const { return task_.variables.empty() ? fact : task_.variables[fact]; }

  enum class Purpose { whole_plan, list, price };
  Price replay(std::size_t position, StateView start, Purpose purpose);
  Price price_in(StateView state, Fact fact) const;
  void force(Fact fact);
  void force_comparison(const Comparison& comparison);
  void measure_strides();
  void mark_owed_bits();
  Ticks ticks_to_apply(ActionId action) const;

  void find_first_flaw();

  const GroundTask& task_;
  Budget& budget_;
  Simulator simulator_;
  const bool is_strips_;
  std::span<const ActionId> plan_;
  std::vector<Price> prices_;
  Price usual_ = 0;
  Price total_ = 0;
  std::size_t count_ = 0;
  Flaw flaw_;
  std::vector<Fact> owed_;
  State state_;

  // STRIPS.
  State needed_;  // By the steps from the cursor on.
  std::size_t cursor_ = 0;
  Rows<Fact> turns_;          // By step from the last: the facts that are needed on only one side of it.
  std::vector<Price> lost_;   // By step: for the needs of later steps that it destroys.
  std::vector<Fact> holder_;  // By variable: its needed fact.
  std::vector<Fact> turned_;

  // Others.
  struct Checkpoint {
    std::uint64_t hash;
    Price owed_before;
  };
  const std::size_t steps_per_checkpoint_;
  std::vector<Checkpoint> checkpoints_;
  State owed_bits_;  // The parts of a state that the plan's debts are known to depend on, or else all.
  Rows<Fact> facts_of_variable_;
  std::vector<double> strides_;  // By comparison: the most that a step is known to move it, or 0.
};

}  // namespace bdpo2
