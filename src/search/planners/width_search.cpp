#include "search/planners/width_search.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <tuple>

#include "search/heuristics/ff_heuristic.h"
#include "search/space/forced_steps.h"
#include "search/space/open_list.h"
#include "search/space/pair_novelty.h"
#include "search/space/search_space.h"

namespace bdpo2 {
namespace {

// It fills memory much faster than the searches beside it, so it gives up when only this part is left of what
// was free at its start.
constexpr std::size_t kMemoryReserveDivisor = 4;

// The facts of `part` that `whole` lacks. It may be the shorter.
std::uint32_t count_missing(StateView part, StateView whole) {
  std::uint32_t count = 0;
  for (std::size_t word = 0; word < part.size(); ++word) {
    if (const Word missing = part[word] & ~whole[word]) count += count_ones(missing);
  }
  return count;
}

class WidthSearch {
 public:
  WidthSearch(Search& search, WidthStyle style)
      : search_(search),
        task_(search.task),
        budget_(search.budget),
        style_(style),
        fact_words_(task_.fact_words()),
        memory_reserve_(budget_.memory_available() / kMemoryReserveDivisor),
        simulator_(task_),
        successors_(task_, budget_, search.indexes),
        forced_(task_, simulator_, successors_, budget_),
        novelty_(fact_words_, budget_),
        space_(task_, budget_),
        notes_(budget_),
        subgoals_(budget_),
        open_(budget_),
        is_goal_(fact_words_),
        is_no_change_(task_.initial) {
    for (const Fact fact : task_.goal) set_bit(is_goal_, fact);
    for (std::size_t bit = task_.first_negation; bit < fact_words_ * kWordBits; ++bit) {
      set_bit(is_no_change_, bit);
    }
    if (style == WidthStyle::subgoals) {
      ff_.emplace(task_, relaxation_.emplace(task_, budget_), action_weights(task_, Weighting::unit, 1),
                  budget_);
    }
    space_.insert(task_.initial);
    space_.node(0).g = 0;
    notes_.push_back({.goals_left = count_missing(is_goal_, task_.initial)});
    open_.push({});
    if (notes_[0].goals_left == 0) report(0);
  }

  void run() {
    while (!search_.plan() && !open_.empty()) {
      if (budget_.exhausted() || budget_.memory_available() < memory_reserve_) return;
      expand(open_.pop().id);
    }
    // Without reopening, the bound may have cut off a state that a cheaper path would have kept.
    if (!met_bound_ && !search_.plan() && !simulator_.has_refused()) search_.prove(search_.bound());
  }

 private:
  struct Notes {
    std::uint32_t goals_left = 0;
    std::uint32_t depth = 0;
    std::uint32_t steps = 0;  // From the parent: one, and those that it forces.
    // The subgoals of the path's last relaxed plan, in `subgoals_`, and a bit for each that it has reached.
    std::uint32_t first_subgoal = 0;
    std::uint32_t subgoal_count = 0;
    Word reached = 0;
  };

  struct Entry {
    std::uint32_t novelty = 0;
    std::uint32_t goals_left = 0;
    std::uint32_t distance = 0;
    StateId id = 0;

    bool operator<(const Entry& other) const {
      return std::tie(novelty, goals_left, distance, id) <
             std::tie(other.novelty, other.goals_left, other.distance, other.id);
    }
  };

  void expand(StateId id) {
    parent_.assign(space_.state(id).begin(), space_.state(id).end());
    const StateId before = space_.node(id).parent;
    const bool has_progressed = before == kNoState || notes_[id].goals_left < notes_[before].goals_left;
    if (ff_ && has_progressed && !choose_subgoals(notes_[id])) return;
    const auto applicable = successors_.expand(parent_);
    actions_.assign(applicable.begin(), applicable.end());
    search_.random.shuffle(actions_);
    for (const ActionId action : actions_) {
      generate(id, action);
      if (search_.plan() || budget_.out_of_memory() || budget_.stopped()) {
        open_.push({.id = id});
        return;
      }
    }
  }

  // Takes what a relaxed plan from `parent_` still needs, or a sample of it. Returns false at a dead end.
  bool choose_subgoals(Notes& notes) {
    if (ff_->evaluate(parent_) == kInfiniteCost) return false;
    facts_.clear();
    for (const ActionId action : ff_->relaxed_plan()) {
      for (const Fact fact : task_.preconditions[action]) {
        if (!test_bit(parent_, fact)) facts_.push_back(fact);
      }
    }
    std::sort(facts_.begin(), facts_.end());
    facts_.erase(std::unique(facts_.begin(), facts_.end()), facts_.end());
    search_.random.shuffle(facts_);
    facts_.resize(std::min(facts_.size(), kWordBits));
    notes.first_subgoal = static_cast<std::uint32_t>(subgoals_.size());
    notes.subgoal_count = static_cast<std::uint32_t>(facts_.size());
    notes.reached = 0;
    subgoals_.append(facts_);
    return true;
  }

  void generate(StateId parent, ActionId action) {
    child_ = parent_;
    steps_.clear();
    if (!forced_.take(child_, action, steps_)) return;
    // Where costs vary this is too little, and the report decides.
    Cost g = space_.node(parent).g;
    for (const ActionId step : steps_) g += task_.costs[step];
    if (g >= search_.bound()) {
      met_bound_ = true;
      return;
    }
    const auto [id, is_new] = space_.insert(child_);
    if (!is_new) return;
    space_.node(id) = {g, parent, action};

    Notes notes = notes_[parent];
    notes.goals_left = count_missing(is_goal_, child_);
    ++notes.depth;
    notes.steps = static_cast<std::uint32_t>(steps_.size());
    for (std::uint32_t index = 0; index < notes.subgoal_count; ++index) {
      if (test_bit(child_, subgoals_[notes.first_subgoal + index])) notes.reached |= Word{1} << index;
    }
    notes_.push_back(notes);
    budget_.spend(charge::kWidthState() + charge::kWidthStateWord(child_.size()) +
                  charge::kWidthSubgoal(notes.subgoal_count));
    if (notes.goals_left == 0) return report(id);
    open_.push(entry_for(id, notes));
  }

  Entry entry_for(StateId id, const Notes& notes) {
    const StateView facts = task_.facts_of(child_);
    if (style_ == WidthStyle::least_change)
      return {0, notes.goals_left, count_missing(facts, is_no_change_), id};
    gained_.resize(fact_words_);
    for (std::size_t word = 0; word < fact_words_; ++word) gained_[word] = child_[word] & ~parent_[word];
    facts_.clear();
    for_each_bit(gained_, [&](Fact fact) { facts_.push_back(fact); });
    const auto rank =
        static_cast<std::uint32_t>(notes.goals_left * (kWordBits + 1) + count_ones(notes.reached));
    return {novelty_.record(facts, facts_, rank), notes.goals_left, notes.depth, id};
  }

  void report(StateId goal) {
    std::vector<StateId> path;
    for (StateId id = goal; id != 0; id = space_.node(id).parent) path.push_back(id);
    std::reverse(path.begin(), path.end());
    GroundPlan plan;
    State state = task_.initial;
    for (const StateId id : path) forced_.replay(state, space_.node(id).action, notes_[id].steps, plan);
    search_.report(std::move(plan));
    met_bound_ = met_bound_ || !search_.plan();
  }

  Search& search_;
  const GroundTask& task_;
  Budget& budget_;
  WidthStyle style_;
  std::size_t fact_words_;
  std::size_t memory_reserve_;
  Simulator simulator_;
  SuccessorGenerator successors_;
  ForcedSteps forced_;
  std::optional<Relaxation> relaxation_;
  std::optional<FfHeuristic> ff_;
  PairNovelty novelty_;
  SearchSpace space_;
  ClaimedVector<Notes> notes_;
  ClaimedVector<Fact> subgoals_;
  OpenList<Entry> open_;
  State is_goal_;
  State is_no_change_;  // The initial atoms, and all facts that are not atoms.
  bool met_bound_ = false;

  State parent_;
  State child_;
  State gained_;
  std::vector<ActionId> actions_;
  GroundPlan steps_;
  std::vector<Fact> facts_;
};

}  // namespace

void width_search(Search& search, WidthStyle style) {
  WidthSearch(search, style).run();
}

}  // namespace bdpo2
