#include "search/planners/astar.h"

#include <tuple>

#include "search/heuristics/lm_cut.h"
#include "search/space/open_list.h"
#include "search/space/search_space.h"
#include "search/space/successor_generator.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

// A state enters the open list with its parent's bound, and is evaluated only when it comes out.
class LazyAStar {
 public:
  LazyAStar(Search& search, LmCut* lm_cut)
      : search_(search),
        task_(search.task),
        lm_cut_(lm_cut),
        simulator_(task_),
        successors_(task_, search.budget),
        space_(task_, search.budget),
        open_(search.budget) {}

  void run() {
    reach(task_.initial, {0, kNoState, kNoAction}, 0);
    while (!open_.empty() && !search_.is_settled() && !search_.budget.exhausted()) {
      Entry entry = open_.pop();
      if (entry.g > space_.node(entry.id).g) continue;
      // States at or above the bound may have been pruned.
      if (!simulator_.has_refused()) search_.prove(std::min(entry.f, search_.bound()));
      parent_.assign(space_.state(entry.id).begin(), space_.state(entry.id).end());
      if (holds(parent_, task_.goal)) {
        search_.was_easy = true;
        return search_.report(space_.path_to(entry.id));
      }
      if (!postpone(entry)) expand(entry);
    }
    if (open_.empty() && !simulator_.has_refused()) search_.prove(search_.bound());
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
    const Cost f = entry.g + lm_cut_->evaluate(parent_, search_.bound() - entry.g);
    if (f <= entry.f) return false;
    if (f < search_.bound()) open_.push({f, entry.g, entry.id, entry.lot, true});
    return true;
  }

  void expand(const Entry& entry) {
    for (const ActionId action : successors_.expand(parent_)) {
      const Cost g = entry.g + task_.cost_in(parent_, action);
      if (g >= search_.bound()) continue;
      child_ = parent_;
      simulator_.apply(child_, action);
      reach(child_, {g, entry.id, action}, std::max(entry.f, g));
    }
  }

  void reach(StateView state, const SearchSpace::Node& way, Cost f) {
    const StateId id = space_.insert(state).first;
    if (f >= search_.bound() || way.g >= space_.node(id).g) return;
    space_.node(id) = way;
    open_.push({f, way.g, id, static_cast<std::uint16_t>(search_.random.next()), false});
  }

  Search& search_;
  const GroundTask& task_;
  LmCut* lm_cut_;
  Simulator simulator_;
  SuccessorGenerator successors_;
  SearchSpace space_;
  OpenList<Entry> open_;
  State parent_;
  State child_;
};

}  // namespace

void astar(Search& search, Admissible heuristic) {
  if (heuristic == Admissible::blind) return LazyAStar(search, nullptr).run();
  const Relaxation relaxation(search.task, search.budget);
  LmCut lm_cut(search.task, relaxation, search.budget);
  LazyAStar(search, &lm_cut).run();
}

}  // namespace bdpo2
