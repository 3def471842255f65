#pragma once

#include <span>
#include <vector>

#include "task/numbers/projection.h"
#include "window/action_selector.h"

namespace bdpo2 {

// The numbers of a subproblem. It keeps the fluents that the selected actions change and that something
// reads.
class NumericSubproblem {
 public:
  // `small_fact` is by fact of `task`, and kNoFact for one that is left out.
  NumericSubproblem(const GroundTask& task, const ActionSelector& selector, StateView start,
                    std::span<const Fact> small_fact);

  bool has_updates(ActionId action) const;
  // In the order of the subproblem's actions.
  void add_action(ActionId action);
  // Returns false if the subproblem's numbers are too large.
  bool install_in(GroundTask& small);

 private:
  bool matters(const Update& update) const;

  const GroundTask& task_;
  const Numbers& whole_;
  const ActionSelector& selector_;
  std::span<const Fact> small_fact_;
  std::vector<Fraction> start_values_;
  std::vector<Fluent> kept_;
  Numbers small_;
  Projection project_;
};

}  // namespace bdpo2
