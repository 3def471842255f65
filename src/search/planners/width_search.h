// Best-first width search (Lipovetzky and Geffner, 2017). It evaluates no heuristic in most states, so it
// suits the tasks on which FF misleads or is slow.
#pragma once

#include <cstdint>

#include "search/planners/first_plan_aids.h"
#include "search/subplanner.h"

namespace bdpo2 {

// Which state is expanded next.
enum class WidthStyle : std::uint8_t {
  // The most novel among those with as many goals left, then fewest goals left, then the shallowest. Every
  // other time, novelty is the rarity of a state's rarest fact.
  goals,
  // A state is compared only with those that have also reached as many of a relaxed plan's subgoals. The
  // relaxed plan is made anew after each step that achieves a goal.
  subgoals,
  // Fewest goals left, then fewest atoms that the initial state lacks. It tries all that can be done in the
  // world as it is before it rearranges more of it.
  least_change,
  // As `subgoals`, with landmarks for goals. Of the novel states it takes the one that has got furthest.
  landmarks,
  // As `landmarks`, but it takes the state with the rarest fact.
  rarest,
};

// Stops at its first plan below the bound. Some styles first drop the states that are not novel, as Dual-BFWS
// does, but in the end each drops only dead ends. So it can prove that there is no plan.
void width_search(Search& search, WidthStyle style, const FirstPlanAids& aids = {});

}  // namespace bdpo2
