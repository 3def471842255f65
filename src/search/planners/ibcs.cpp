#include <tuple>

#include "search/heuristics/ff_heuristic.h"
#include "search/heuristics/lm_cut.h"
#include "search/space/open_list.h"
#include "search/space/search_space.h"
#include "search/space/successor_generator.h"
#include "search/subplanner.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

class BoundedCostSearch {
 public:
  BoundedCostSearch(const GroundTask& task, Budget& budget, Random& random)
      : task_(task),
        budget_(budget),
        random_(random),
        simulator_(task),
        successors_(task, budget),
        relaxation_(task, budget),
        ff_(task, relaxation_, action_weights(task, Weighting::unit, 1), budget),
        lm_cut_(task, relaxation_, budget),
        space_(task, budget),
        estimates_(budget),
        open_(budget) {}

  // A plan below the bound. Without one, and with budget left, none exists.
  std::optional<GroundPlan> find_plan(const Search& search) {
    for (StateId id = 0; id < space_.size(); ++id) space_.node(id) = {};
    open_.clear();
    if (search.bound() > 0) reach(task_.initial, {0, kNoState, kNoAction}, 0);
    while (!open_.empty() && !budget_.exhausted()) {
      const Entry entry = open_.pop();
      if (entry.g > space_.node(entry.id).g || entry.g >= search.bound()) continue;
      parent_.assign(space_.state(entry.id).begin(), space_.state(entry.id).end());
      if (holds(parent_, task_.goal)) return space_.path_to(entry.id);
      expand(entry, search.bound());
    }
    return std::nullopt;
  }

  bool is_complete() const { return !simulator_.has_refused(); }

 private:
  struct Entry {
    Cost distance;
    Cost g;
    std::uint32_t lot;
    StateId id;
    bool operator<(const Entry& other) const {
      return std::tie(distance, g, lot) < std::tie(other.distance, other.g, other.lot);
    }
  };

  // They outlive a restart.
  struct Estimates {
    Cost distance = 0;
    Cost lower_bound = 0;
    bool has_full_bound = false;
  };

  // LM-cut is dear, so it waits until a state is expanded, and stops as soon as it can prune.
  void expand(const Entry& entry, Cost bound) {
    Estimates& own = estimates_[entry.id];
    const Cost slack = bound - entry.g;
    if (own.lower_bound < slack && !own.has_full_bound) {
      own.lower_bound = std::max(own.lower_bound, lm_cut_.evaluate(parent_, slack));
      own.has_full_bound = own.lower_bound < slack;
    }
    const Cost lower_bound = own.lower_bound;
    if (lower_bound >= slack) return;
    for (const ActionId action : successors_.expand(parent_)) {
      const Cost cost = task_.cost_in(parent_, action);
      if (cost >= slack) continue;
      if (budget_.exhausted()) return;
      child_ = parent_;
      simulator_.apply(child_, action);
      reach(child_, {entry.g + cost, entry.id, action}, lower_bound - cost);
    }
  }

  void reach(StateView state, const SearchSpace::Node& way, Cost inherited_bound) {
    const auto [id, is_new] = space_.insert(state);
    if (is_new) estimates_.push_back({ff_.evaluate(state), std::max<Cost>(inherited_bound, 0), false});
    if (way.g >= space_.node(id).g || estimates_[id].distance == kInfiniteCost) return;
    space_.node(id) = way;
    open_.push({estimates_[id].distance, way.g, static_cast<std::uint32_t>(random_.next()), id});
  }

  const GroundTask& task_;
  Budget& budget_;
  Random& random_;
  Simulator simulator_;
  SuccessorGenerator successors_;
  Relaxation relaxation_;
  FfHeuristic ff_;
  LmCut lm_cut_;
  SearchSpace space_;
  ClaimedVector<Estimates> estimates_;
  OpenList<Entry> open_;
  State parent_;
  State child_;
};

}  // namespace

void ibcs(Search& search) {
  BoundedCostSearch planner(search.task, search.budget, search.random);
  while (auto plan = planner.find_plan(search)) search.report(std::move(*plan));
  search.was_easy = !search.budget.exhausted();
  if (search.was_easy && planner.is_complete()) search.prove(search.bound());
}

}  // namespace bdpo2
