#include "search/repair/closest_astar.h"

#include <algorithm>
#include <tuple>

#include "search/repair/shortfall.h"
#include "search/space/open_list.h"
#include "search/space/search_space.h"
#include "search/space/successor_generator.h"
#include "support/charges.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

// Only its size counts: a state of the task, and then a bit for each old step that has been taken.
GroundTask shape_of_nodes(const GroundTask& task, const OldPlan& old) {
  GroundTask shape;
  shape.value_words = task.state_words() + words_for(old.steps.size());
  return shape;
}

// A node's g is the value of its new steps and the lost ones, with the cost of all its steps. Of the old
// steps of one kind, the earliest is taken first.
class ClosestAStar {
 public:
  ClosestAStar(Search& search, const Closeness& closeness)
      : search_(search),
        task_(search.task),
        closeness_(closeness),
        old_(closeness.old()),
        is_objective_(search.objective == &closeness),
        simulator_(task_),
        successors_(task_, search.budget, search.indexes),
        shortfall_(task_, old_, search.budget),
        space_(shape_of_nodes(task_, old_), search.budget),
        open_(search.budget),
        least_costs_(old_.counts.size(), kMaxCost) {
    places_ = Rows<std::uint32_t>::grouped(old_.counts.size(), [&](auto emit) {
      for (std::uint32_t place = 0; place < old_.steps.size(); ++place)
        emit(old_.kinds[old_.steps[place]], place);
    });
    for (ActionId action = 0; action < task_.action_count(); ++action) {
      if (const StepKind kind = old_.kinds[action]; kind != kNewKind)
        least_costs_[kind] = std::min(least_costs_[kind], closeness.least_cost(action));
    }
  }

  void run() {
    child_ = task_.initial;
    child_.resize(task_.state_words() + words_for(old_.steps.size()));
    reach({closeness_.value_of(old_.lost, 0), kNoState, kNoAction}, 0, 0, 0);
    // Planning anew must get most of a small work limit.
    const std::uint64_t last = search_.budget.expansions() + search_.budget.expansions_left() / 8;
    while (!open_.empty() && open_.top().f < bound()) {
      if (search_.budget.exhausted() ||
          (!is_objective_ && (search_.plan() || search_.budget.expansions() > last)))
        return;
      const Entry entry = open_.pop();
      if (entry.g > space_.node(entry.id).g) continue;
      prove(entry.f);
      visit(entry);
    }
    prove(bound());
  }

 private:
  struct Entry {
    Cost f;
    Cost g;
    std::uint32_t taken;  // Old steps.
    std::uint32_t place;  // In the old plan, of the step that leads here.
    StateId id;
    // New steps that cannot lessen the shortfall are many and seldom wanted, so they wait for a second visit.
    bool is_second_visit;
    bool operator<(const Entry& other) const {
      return std::tie(f, other.taken, place, id) < std::tie(other.f, taken, other.place, other.id);
    }
  };

  Cost bound() const { return is_objective_ ? search_.bound() : kMaxCost + 1; }
  void prove(Cost value) {
    if (is_objective_ && !simulator_.has_refused()) search_.prove(std::min(value, bound()));
  }
  std::span<Word> state_of(State& node) const { return std::span(node).first(task_.state_words()); }
  std::span<Word> taken_in(State& node) const { return std::span(node).subspan(task_.state_words()); }

  void visit(Entry entry) {
    parent_.assign(space_.state(entry.id).begin(), space_.state(entry.id).end());
    left_.assign(old_.counts.size(), 0);
    Cost rest = 0;
    Cost dearest = 0;
    for (std::size_t place = 0; place < old_.steps.size(); ++place) {
      if (test_bit(taken_in(parent_), place)) continue;
      const StepKind kind = old_.kinds[old_.steps[place]];
      ++left_[kind];
      rest += least_costs_[kind];
      dearest = std::max(dearest, least_costs_[kind]);
    }
    search_.budget.spend(charge::kOldStepCounted(old_.steps.size()));
    const std::size_t changes = closeness_.changes_in(entry.g);
    const Cost cost = closeness_.cost_part_of(entry.g);
    const std::size_t more = shortfall_.evaluate(state_of(parent_), left_);
    // With just so many changes, no more old steps than that are dropped.
    const auto value_with = [&](std::size_t count) {
      const auto dropped = static_cast<Cost>(std::min(count, old_.steps.size()));
      return closeness_.value_of(changes + count, cost + std::max<Cost>(rest - dropped * dearest, 0));
    };
    if (!entry.is_second_visit) {
      if (value_with(more) > entry.f) return put_back(entry, value_with(more), false);
      if (holds(parent_, task_.goal) &&
          closeness_.value_of(changes + old_.steps.size() - entry.taken, cost) < bound())
        search_.report(space_.path_to(entry.id));
      put_back(entry, std::max(entry.f, value_with(more + 1)), true);
    }
    expand(entry, changes, cost);
  }

  void put_back(Entry entry, Cost f, bool is_second_visit) {
    entry.f = f;
    entry.is_second_visit = is_second_visit;
    if (f < bound()) open_.push(entry);
  }

  void expand(const Entry& entry, std::size_t changes, Cost cost) {
    for (const ActionId action : successors_.expand(state_of(parent_))) {
      const StepKind kind = old_.kinds[action];
      const bool is_old = kind != kNewKind && left_[kind] > 0;
      if (entry.is_second_visit == (is_old || shortfall_.may_lessen(action))) continue;
      child_ = parent_;
      if (!simulator_.apply(state_of(child_), action)) continue;
      auto place = static_cast<std::uint32_t>(old_.steps.size());
      if (is_old) {
        place = places_[kind].last(static_cast<std::size_t>(left_[kind])).front();
        set_bit(taken_in(child_), place);
      }
      const Cost g = closeness_.value_of(changes + (is_old ? 0 : 1),
                                         cost + closeness_.cost_in(state_of(parent_), action));
      reach({g, entry.id, action}, entry.f, entry.taken + (is_old ? 1 : 0), place);
    }
  }

  void reach(const SearchSpace::Node& way, Cost f, std::uint32_t taken, std::uint32_t place) {
    if (way.g >= bound()) return;
    const StateId id = space_.insert(child_).first;
    if (way.g >= space_.node(id).g) return;
    space_.node(id) = way;
    open_.push({std::max(f, way.g), way.g, taken, place, id, false});
  }

  Search& search_;
  const GroundTask& task_;
  const Closeness& closeness_;
  const OldPlan& old_;
  const bool is_objective_;
  Simulator simulator_;
  SuccessorGenerator successors_;
  Shortfall shortfall_;
  SearchSpace space_;
  OpenList<Entry> open_;
  std::vector<Cost> least_costs_;   // By kind.
  Rows<std::uint32_t> places_;      // By kind, in the old plan.
  std::vector<std::int32_t> left_;  // By kind, at the node that is visited.
  State parent_;
  State child_;
};

}  // namespace

void closest_astar(Search& search, const Closeness& closeness) {
  ClosestAStar(search, closeness).run();
}

}  // namespace bdpo2
