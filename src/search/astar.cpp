#include "search/astar.h"

#include <tuple>

#include "search/lm_cut.h"
#include "search/open_list.h"
#include "search/search_space.h"
#include "search/successor_generator.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

// A state enters the open list with its parent's bound, and is evaluated only when it comes out.
class LazyAStar {
 public:
  LazyAStar(const GroundTask& task, LmCut* lm_cut, Cost bound, Budget& budget, Random& random)
      : task_(task),
        lm_cut_(lm_cut),
        bound_(bound),
        budget_(budget),
        random_(random),
        simulator_(task),
        successors_(task, budget),
        space_(task, budget),
        open_(budget) {}

  AStarResult run() {
    AStarResult result;
    reach(task_.initial, {0, kNoState, kNoAction}, 0);
    while (!open_.empty() && !budget_.exhausted()) {
      Entry entry = open_.pop();
      if (entry.g > space_.node(entry.id).g) continue;
      result.lower_bound = std::max(result.lower_bound, entry.f);
      parent_.assign(space_.state(entry.id).begin(), space_.state(entry.id).end());
      if (holds(parent_, task_.goal)) {
        result.plan = space_.path_to(entry.id);
        return result;
      }
      if (!postpone(entry)) expand(entry);
    }
    if (open_.empty()) result.lower_bound = bound_;
    return result;
  }

 private:
  struct Entry {
    Cost f;
    Cost g;
    StateId id;
    std::uint16_t lot;
    bool evaluated;
    bool operator<(const Entry& other) const {
      return std::tie(f, other.g, lot) < std::tie(other.f, g, other.lot);
    }
  };

  bool postpone(Entry& entry) {
    if (entry.evaluated || lm_cut_ == nullptr) return false;
    const Cost f = entry.g + lm_cut_->evaluate(parent_, bound_ - entry.g);
    if (f <= entry.f) return false;
    if (f < bound_) open_.push({f, entry.g, entry.id, entry.lot, true});
    return true;
  }

  void expand(const Entry& entry) {
    for (const ActionId action : successors_.expand(parent_)) {
      const Cost g = entry.g + task_.costs[action];
      if (g >= bound_) continue;
      child_ = parent_;
      simulator_.apply(child_, action);
      reach(child_, {g, entry.id, action}, std::max(entry.f, g));
    }
  }

  void reach(StateView state, const SearchSpace::Node& way, Cost f) {
    const StateId id = space_.insert(state).first;
    if (f >= bound_ || way.g >= space_.node(id).g) return;
    space_.node(id) = way;
    open_.push({f, way.g, id, static_cast<std::uint16_t>(random_.next()), false});
  }

  const GroundTask& task_;
  LmCut* lm_cut_;
  Cost bound_;
  Budget& budget_;
  Random& random_;
  Simulator simulator_;
  SuccessorGenerator successors_;
  SearchSpace space_;
  OpenList<Entry> open_;
  State parent_;
  State child_;
};

}  // namespace

AStarResult astar(const GroundTask& task, Admissible heuristic, Cost bound, Budget& budget, Random& random) {
  if (heuristic == Admissible::blind) return LazyAStar(task, nullptr, bound, budget, random).run();
  const Relaxation relaxation(task, budget);
  LmCut lm_cut(task, relaxation, budget);
  return LazyAStar(task, &lm_cut, bound, budget, random).run();
}

}  // namespace bdpo2
