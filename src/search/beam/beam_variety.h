#pragma once

#include <span>
#include <vector>

#include "search/beam/beam_layer.h"
#include "search/heuristics/plan_guide.h"
#include "search/space/closed_list.h"

namespace bdpo2 {

// Keeps a beam from filling with near copies of its best state: it deals a layer into tiers of unlike
// states, and the first tier is expanded first.
//
// This is done once for all the strands of a shared beam. Each strand on its own would find the same few
// kinds of state, and many threads would then be no wider than one.
class BeamVariety {
 public:
  // With a guide, states are told apart by their debts, and else by their facts.
  BeamVariety(const GroundTask& task, const PlanGuide* guide, Budget& budget)
      : task_(task), guide_(guide), budget_(budget), offered_(budget), seen_(budget) {}

  // Each of `offers` must be sorted. Gives their states new scores, by tier and then by the old score.
  // A state that several of them offer takes one place, that of its best copy.
  // It leaves off if the budget is stopped.
  void rescore(std::span<BeamLayer* const> offers);

 private:
  std::size_t tier_by_facts(StateView state);
  std::size_t tier_by_debts(StateView state, std::uint32_t position);

  const GroundTask& task_;
  const PlanGuide* guide_;
  Budget& budget_;
  ClosedList offered_;
  ClaimedVector<Word> seen_;            // The facts of each tier.
  std::vector<std::uint32_t> debtors_;  // By fact.
  std::size_t free_of_debt_ = 0;
};

}  // namespace bdpo2
