// What every search of a task looks like to the engine.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "support/budget.h"
#include "support/random.h"
#include "task/objective.h"

namespace bdpo2 {

class SharedIndexes;

// The threads that one search may spread its work over. See search/strands.h.
struct Threads {
  unsigned most = 1;
  // Calls the function, which throws nothing, with each number below the count, at once as far as threads are
  // free. The search may be on another thread afterwards.
  std::function<void(unsigned, const std::function<void(unsigned)>&)> fork = {};
  // Set if the search must do the same whatever the timing. Each strand then has memory of its own.
  std::function<MemoryPool&(unsigned)> memory_of = {};

  bool must_repeat() const { return static_cast<bool>(memory_of); }
};

// A request for cheap plans of `task`, and the answer so far. Whoever watches the budget may read the answer,
// tighten the bound or cancel the search while it runs.
class Search {
 public:
  // `known_plan` solves the task, or is empty if no plan is known. The bound is its cost unless one is given.
  Search(const GroundTask& searched, std::span<const ActionId> known_plan, Budget& effort, Random& chance,
         std::optional<Cost> bound = std::nullopt)
      : task(searched),
        known(known_plan),
        budget(effort),
        random(chance),
        bound_(bound ? *bound : task.cost_of(known)),
        dearest_(bound_ - 1) {}

  // Only plans that cost less are worth looking for. It never rises.
  Cost bound() const { return bound_; }
  void tighten(Cost bound) { bound_ = std::min(bound_, bound); }

  Cost cost_of(std::span<const ActionId> plan) const {
    return objective != nullptr ? objective->judge(plan).cost : task.cost_from(start, plan);
  }

  // Keeps the plan if it is below the first bound and no dearer than the last one kept.
  void report(GroundPlan plan) {
    if (!task.has_actions(plan)) throw std::logic_error("returned a plan with an unknown action");
    const Cost cost = cost_of(plan);
    if (cost > dearest_) return;
    dearest_ = cost;
    tighten(cost);
    plan_ = std::move(plan);
  }
  const std::optional<GroundPlan>& plan() const { return plan_; }

  // Takes a proof that no plan costs less than `cost`.
  void prove(Cost cost) { lower_bound_ = std::max(lower_bound_, cost); }
  Cost lower_bound() const { return lower_bound_; }
  bool is_settled() const { return lower_bound_ >= bound_; }

  const GroundTask& task;
  const std::span<const ActionId> known;
  // What `known` leads from and to. They differ from the task's only for a subplanner that says it allows
  // that.
  StateView start = task.initial;
  std::span<const Fact> goal = task.goal;
  // The task's, for a subplanner that says it follows that. Others lower the sum of the steps' costs.
  const Objective* objective = nullptr;
  Budget& budget;
  Random& random;

  std::vector<std::span<const ActionId>> peers;  // Other plans of the task, for a search that can use them.
  Threads threads;
  SharedIndexes* indexes = nullptr;  // Of the task, if other searches have it too.
  // Rather than give up early, it may ask for this much effort in place of what it has left.
  std::function<bool(Ticks)> asks_for = {};

  bool was_easy = false;  // The effort was enough for a task of this size.
  Ticks wanted = 0;       // If it gave up early: the least effort that would have got it anywhere.

 private:
  Cost bound_;
  Cost dearest_;
  Cost lower_bound_ = 0;
  std::optional<GroundPlan> plan_;
};

// What to give a search that has said it wants `least`.
constexpr Ticks with_margin(Ticks least) {
  return least + least / 2;
}

// Searches until the budget is exhausted, and reports each plan as it finds it. Many threads call it at once.
using Subplanner = std::function<void(Search&)>;

// Iterated bounded-cost search: greedy on unit-cost FF, pruned by LM-cut (section 3.3).
void ibcs(Search& search);

// Plan neighbourhood graph search with action elimination (Nakhost and Müller, 2010). The graph takes in the
// peers too, so its shortest path may have parts of each. Its last plan is often not the known one even if it
// costs the same.
void pngs(Search& search);

// LAMA's restarting weighted A* (Richter and Westphal, 2010).
void lama(Search& search);

// The LM-cut bound on the cost of a plan; a weaker bound if the budget runs out first.
Cost lm_cut_bound(const GroundTask& task, Budget& budget);

}  // namespace bdpo2
