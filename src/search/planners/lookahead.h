#pragma once

#include <cstdint>
#include <vector>

#include "search/heuristics/ff_heuristic.h"
#include "search/space/successor_generator.h"

namespace bdpo2 {

// Carries out as much of a relaxed plan as can really be done, so that one evaluation of FF takes a search
// many steps on (Vidal, 2004). Each part of the plan has a purpose, a fact that it is there to add, and any
// action that adds that fact may stand in for it.
class Lookahead {
 public:
  Lookahead(const GroundTask& task, const Relaxation& relaxation, SuccessorGenerator& successors,
            Budget& budget);

  // Takes up the relaxed plan of FF's last evaluation.
  void start(const FfHeuristic& ff);
  // An action that applies in `state` and does a part that is left, or kNoAction.
  ActionId next(StateView state);

 private:
  struct Part {
    Fact purpose;
    ActionId planned;
    ActionId possible = kNoAction;  // In the present state.
  };

  void find_possible(StateView state);
  std::size_t harm_of(ActionId action) const;

  const GroundTask& task_;
  const Relaxation& relaxation_;
  SuccessorGenerator& successors_;
  Budget& budget_;
  std::vector<std::uint32_t> adders_;  // By fact.
  State is_goal_;
  std::vector<Part> parts_;             // The nearest first.
  std::vector<std::uint32_t> part_of_;  // By purpose, during `find_possible`.
  std::vector<std::uint32_t> needers_;  // By fact: how many possible actions need it, during `next`.
  std::vector<FfHeuristic::Support> supports_;
};

}  // namespace bdpo2
