// A search may learn only much later that a step which cannot be undone was wrong. So a formula without time
// first chooses those *commitments*, and the search then keeps to them.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "search/planners/first_plan_aids.h"
#include "search/sat/sat_solver.h"
#include "search/subplanner.h"

namespace bdpo2 {

// Its models are sets of actions, among which is the set of every plan. Each action's needs are given by
// others, a goal that is undone is made again, and what can be had only once is used up only once.
class ActionSets {
 public:
  // `kinds` has a number for each atom, such as its predicate, or is empty.
  ActionSets(const GroundTask& task, std::span<const std::uint32_t> kinds, Budget& budget, Random& random);

  // By action: whether it makes a commitment that the next set does not. Nothing if there is no further set,
  // or the budget runs out.
  std::optional<std::vector<bool>> next(bool* has_advanced = nullptr);

 private:
  int used(ActionId action) const { return static_cast<int>(action) + 1; }
  int reached(Fact fact) const { return static_cast<int>(task_.action_count() + fact) + 1; }
  int new_variable() { return ++variables_; }

  void find_choices();
  std::vector<bool> facts_had_once() const;
  void state_formula();
  int any_of(const std::vector<ActionId>& actions);
  std::vector<int> by_choices(std::span<const ActionId> actions);
  void allow_one_of(std::span<const int> literals);
  bool forbid_circles(std::span<const ActionId> chosen);
  void demand_way_into(std::span<const Fact> circle);
  std::vector<bool> actions_past(std::span<const ActionId> chosen) const;

  const GroundTask& task_;
  std::span<const std::uint32_t> kinds_;
  Budget& budget_;
  Rows<Fact> gifts_;          // By action: what it may add.
  Rows<ActionId> givers_;     // By basic fact, as are the next two.
  Rows<ActionId> consumers_;  // They need and delete it.
  Rows<ActionId> deleters_;
  // By action: a fact that nothing gives, and whose consumers all have it as their choice. Or else kNoFact.
  std::vector<Fact> choices_;
  std::map<std::vector<ActionId>, int> groups_;
  int variables_;
  SatSolver solver_;
  std::vector<int> clause_;
};

// It stops at its first plan, and proves nothing. If the commitments rule out little, it wants unlimited
// effort.
void search_within_commitments(Search& search, const Grounding& names, const FirstPlanAids& aids = {});

}  // namespace bdpo2
