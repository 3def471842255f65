// Smaller goals on the way to one that a search cannot reach at once.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "search/heuristics/ff_heuristic.h"
#include "support/random.h"

namespace bdpo2 {

struct Stone {
  Fact fact;
  std::vector<Fact> kept;  // Sorted. No step on the way to it should delete them.
};

// A variable is *lasting* if it has a goal and more than two values. Others, such as an agent's place or
// whether its hand is full, would not stay as a stone has made them.
class SteppingStones {
 public:
  SteppingStones(const GroundTask& task, const Relaxation& relaxation, Budget& budget);

  // The next value of the goal's variable, or the goal if it has none.
  Stone first_towards(Fact goal, StateView state, std::span<const Fact> kept);
  // The next value of another lasting variable that the last stone needs: to raise a tower, first raise the
  // square beside it. It keeps what that stone has already.
  std::optional<Stone> before(Stone last, StateView state);
  // The same stone, which now keeps all other lasting variables as they are.
  Stone alone(Stone stone, StateView state) const;

  // Later stones may be others than before.
  void choose_anew(Random& random);

 private:
  Fact variable_of(Fact fact) const {
    return fact < task_.variables.size() ? task_.variables[fact] : kNoFact;
  }
  bool is_lasting(Fact fact) const {
    return variable_of(fact) != kNoFact && test_bit(lasting_, variable_of(fact));
  }
  std::span<const Fact> needs_of(Fact fact) const { return relaxation_.preconditions[ff_->supporter(fact)]; }
  void explore(StateView state, std::span<const Fact> kept);
  Fact first_relaxed_value(Fact aim);
  Fact next_value(Fact aim, StateView state) const;

  const GroundTask& task_;
  const Relaxation& relaxation_;
  Budget& budget_;
  std::optional<FfHeuristic> ff_;  // Most tasks need no stones.
  State lasting_;                  // By variable.
  bool has_forbidden_ = false;
  bool takes_detours_ = false;  // Then `ff_` keeps no supporters.
};

}  // namespace bdpo2
