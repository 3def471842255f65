#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "search/space/monotone_queue.h"
#include "support/budget.h"
#include "task/ground_task.h"
#include "task/numbers/numbers.h"
#include "window/action_index.h"

namespace bdpo2 {

// Narrows a subproblem. That proves nothing about the task, but can be orders of magnitude smaller.
// It must allow the window's own steps.
struct Restriction {
  StateView frozen;  // Facts that no action may delete. Empty: none.
  // Rule out only the actions that are about a frozen fact, which is the precondition that the index files
  // them under. Pieces that the window does not move then stay put, but the free squares around them can be
  // used.
  bool only_subjects = false;
  StateView familiar = {};  // The only facts that an action may add. Empty: all.
  // Fluents that no action may change; with `only_subjects`, none that changes nothing else. Empty: none.
  std::span<const Word> frozen_fluents = {};
};

// Picks the actions and facts that a plan from a start to a goal can use within a cost bound: those that are
// reachable from the start and relevant to the goal, both judged without deletes. Trends count as facts here:
// an action gives those that it may cause, and each gives the comparisons that it may make true.
class ActionSelector {
 public:
  explicit ActionSelector(const GroundTask& task);

  // Returns false if the budget ran out.
  bool select(StateView start, std::span<const Fact> goal, Cost bound, const Restriction& restriction,
              Budget& budget, std::span<const Comparison> bounds = {});

  // Of the last selection. The facts are sorted; a fact that is needed but not listed is always true.
  std::span<const ActionId> actions() const { return kept_actions_; }
  std::span<const Fact> facts() const { return kept_facts_; }
  bool can_hold(std::span<const Fact> facts) const { return holds(reached_, facts); }
  bool can_hold(Fact fact) const { return test_bit(reached_, fact); }
  // Those of the goal's bounds that are not sure to hold.
  std::span<const Comparison* const> bounds() const { return open_bounds_; }
  bool is_read(Fluent fluent) const { return test_bit(read_fluents_, fluent); }

 private:
  // An action, a conditional effect or an axiom, numbered in that order.
  using Rule = std::uint32_t;
  static constexpr std::uint32_t kEnd = ~std::uint32_t{0};

  struct Link {
    std::uint32_t item;
    std::uint32_t next;
  };
  struct FactRecord {
    Cost from_start = kInfiniteCost;
    Cost to_goal = kInfiniteCost;
    std::uint32_t first_waiting = kEnd;   // Rules that wait for this fact.
    std::uint32_t first_achiever = kEnd;  // Indices into `firings_`.
  };
  struct Firing {
    ActionId action;
    bool kept;
    Cost cost_so_far;  // Of reaching the action, and its own.
  };

  std::size_t scratch_bytes() const {
    return links_.capacity() * sizeof(Link) + firings_.capacity() * sizeof(Firing);
  }
  bool explore_forward(MemoryClaim& claim, Budget& budget);
  // Files the rule under the first of its needs that is missing, if there is one.
  bool must_wait(Rule rule, std::span<const Fact> needs);
  void try_action(ActionId action, Cost now);
  void try_rule(Rule rule, Cost now);  // An action here has passed the restriction.
  void fire_action(ActionId action, Cost now);
  void give(std::span<const Fact> adds, std::uint32_t firing, Cost cost);
  void explore_backward(std::span<const Fact> goal, Budget& budget);
  void need(Fact fact, Cost to_goal);
  void need_both_ways(std::span<const Fact> facts);
  void keep(Firing& firing, Cost to_goal);
  bool is_constant(Fact fact) const;

  Fact fact_of(Trend trend) const { return task_->fact_count + trend; }
  bool changes_frozen_fluents(ActionId action) const;
  void give_comparisons(Trend trend, Cost now);
  bool may_fall(const Sum& sum) const;
  void need_to_raise(const Sum& sum);
  void need_exactly(const Sum& sum);

  const GroundTask* task_;
  std::shared_ptr<const ActionIndex> index_;

  StateView start_;
  Restriction restriction_;
  Cost bound_ = 0;
  Ticks ticks_ = 0;
  State recorded_;  // The facts whose records are not blank.
  State triggers_;  // Those of the start that have actions to try.
  State reached_;
  State deleted_;
  State irreplaceable_;  // Goals that nothing adds.
  std::vector<FactRecord> records_;
  std::vector<Link> links_;
  std::vector<Firing> firings_;
  std::vector<std::uint32_t> firing_of_effect_;
  MonotoneQueue queue_;
  std::vector<ActionId> kept_actions_;
  std::vector<Fact> kept_facts_;
  std::vector<const Comparison*> open_bounds_;
  std::vector<Word> read_fluents_;
};

}  // namespace bdpo2
