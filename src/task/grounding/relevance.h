#pragma once

#include "task/grounding/reachability.h"

namespace bdpo2::grounding {

// An action is useful if it makes true a literal that the goal or a useful action can profit from, or moves a
// fluent in such a direction. Any plan stays valid, and no dearer, without its other actions, and nothing
// reads the other atoms.
//
// A literal *stands* if it holds at first and no useful action can make it false. It needs no maker, and a
// disjunction that has one needs none of its other parts.
struct Relevance {
  Flags actions;
  Flags atoms;
  Flags fluents;
  Flags wanted;  // By literal: whether something can profit from it.
  // Literals stand that assembly cannot just leave out: the draft must be simplified again, with only the
  // useful actions.
  bool is_provisional = false;
};

struct RelevanceRules {
  bool keeps_plan = true;   // The steps of the given plan are useful.
  bool may_gain = false;    // So is every action whose cost varies, since it may improve the metric.
  bool lets_stand = false;  // Otherwise no literal stands, and the result is never provisional.
};

Relevance find_relevance(const Draft& draft, const Atoms& atoms, RelevanceRules rules, Effort& effort);

}  // namespace bdpo2::grounding
