#include "search/planners/astar.h"

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "search/heuristics/lm_cut.h"
#include "search/heuristics/mutexes.h"
#include "search/space/open_list.h"
#include "search/space/pruned_task.h"
#include "search/space/search_space.h"
#include "search/space/successor_generator.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

constexpr Ticks kMostTicksForMutexes = 100 * kTicksPerMillisecond;
constexpr Ticks kEffortPerMutexSearch = 8;

// The search's task, less what a short search for mutexes shows to be in no plan.
class Pruned {
 public:
  explicit Pruned(Search& search) : search_(search) {
    Budget& budget = search.budget;
    const Ticks effort = std::min(budget.left() / kEffortPerMutexSearch, kMostTicksForMutexes);
    mutexes_ = find_mutexes_within(search.task, effort, budget, claim_.emplace(budget));
    if (mutexes_ && mutexes_->useless_actions > 0 && PrunedTask::fits(search.task, budget))
      task_.emplace(search.task, mutexes_->is_useless, budget);
    if (mutexes_ && mutexes_->knows_dead_ends) return;
    mutexes_.reset();
    claim_.reset();
  }

  const GroundTask& task() const { return task_ ? task_->task() : search_.task; }
  GroundPlan in_whole(GroundPlan plan) const { return task_ ? task_->in_whole(std::move(plan)) : plan; }
  bool is_dead_end(StateView state, ActionId action) const {
    return mutexes_ && mutexes_->is_dead_end(task(), state, action, search_.budget);
  }

 private:
  Search& search_;
  std::optional<MemoryClaim> claim_;
  std::optional<Mutexes> mutexes_;
  std::optional<PrunedTask> task_;
};

// A state enters the open list with its parent's bound, and is evaluated only when it comes out.
class LazyAStar {
 public:
  LazyAStar(Search& search, const Pruned& pruned, LmCut* lm_cut)
      : search_(search),
        pruned_(pruned),
        task_(pruned.task()),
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
        return search_.report(pruned_.in_whole(space_.path_to(entry.id)));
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
      if (!pruned_.is_dead_end(child_, action)) reach(child_, {g, entry.id, action}, std::max(entry.f, g));
    }
  }

  void reach(StateView state, const SearchSpace::Node& way, Cost f) {
    const StateId id = space_.insert(state).first;
    if (f >= search_.bound() || way.g >= space_.node(id).g) return;
    space_.node(id) = way;
    open_.push({f, way.g, id, static_cast<std::uint16_t>(search_.random.next()), false});
  }

  Search& search_;
  const Pruned& pruned_;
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
  const Pruned pruned(search);
  if (heuristic == Admissible::blind) return LazyAStar(search, pruned, nullptr).run();
  const Relaxation relaxation(pruned.task(), search.budget);
  LmCut lm_cut(pruned.task(), relaxation, search.budget);
  LazyAStar(search, pruned, &lm_cut).run();
}

}  // namespace bdpo2
