#include "search/planners/width_search.h"

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>

#include "search/heuristics/ff_heuristic.h"
#include "search/heuristics/landmarks.h"
#include "search/space/fact_counts.h"
#include "search/space/forced_steps.h"
#include "search/space/open_list.h"
#include "search/space/pair_novelty.h"
#include "search/space/search_space.h"
#include "support/sort_unique.h"

namespace bdpo2 {
namespace {

// It fills memory much faster than the searches beside it, so it gives up when only this part is left of what
// was free at its start.
constexpr std::size_t kMemoryReserveDivisor = 4;
// A state is dropped if its smallest new set of facts is larger than the width, unless it has a rare fact.
constexpr std::uint32_t kAnyWidth = 3;
// A fact is rare if it is at most this many times as common as one that has had its turn.
constexpr std::uint64_t kRareness = 4;
constexpr std::uint64_t kAlwaysRare = 64;

struct WidthTraits {
  std::uint32_t first_width = kAnyWidth;
  bool has_subgoals = false;
  bool has_landmarks = false;
  std::uint32_t rare_turns = 0;  // Of every two.
};

// By style.
constexpr std::array<WidthTraits, 5> kWidthTraits{
    {{2, false, false, 1}, {kAnyWidth, true}, {}, {1, true, true}, {1, true, true, 2}}};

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
  WidthSearch(Search& search, WidthStyle style, const FirstPlanAids& aids, std::uint32_t width)
      : search_(search), style_(style), aids_(aids), width_(width) {
    for (const Fact fact : task_.goal) set_bit(is_goal_, fact);
    for (std::size_t bit = task_.first_negation; bit < fact_words_ * kWordBits; ++bit)
      set_bit(is_no_change_, bit);
    if (traits_.has_subgoals) {
      relaxation_ = relaxation_of(task_, budget_, search.indexes);
      const std::vector<std::uint32_t> weights = action_weights(task_, Weighting::unit, 1);
      ff_.emplace(task_, *relaxation_, weights, budget_);
      if (traits_.has_landmarks) {
        landmarks_.emplace(find_landmarks(task_, task_.initial, task_.goal, *relaxation_, weights, budget_),
                           budget_);
        child_landmarks_.resize(landmarks_->words());
      }
    }
    store({0, kNoState, kNoAction}, {.left = count_left()});
    by_width_.push({});
    if (holds(task_.initial, task_.goal)) report(0);
  }

  // Returns whether a wider search may do better.
  bool run() {
    while (!search_.plan()) {
      if (budget_.exhausted() || budget_.memory_available() < memory_reserve_) return false;
      const StateId id = next_state();
      if (id == kNoState) break;
      expand(id);
    }
    // Without reopening, the bound may have cut off a state that a cheaper path would have kept.
    if (!has_dropped_ && !met_bound_ && !search_.plan() && !simulator_.has_refused() && aids_.allow_proofs())
      search_.prove(search_.bound());
    return has_dropped_ && !search_.plan();
  }

 private:
  struct Notes {
    std::uint32_t left = 0;  // Goals or landmarks.
    std::uint32_t depth = 0;
    std::uint32_t steps = 0;  // From the parent: one, and those that it forces.
    // The subgoals of the path's last relaxed plan, in `subgoals_`, and a bit for each that it has reached.
    std::uint32_t first_subgoal = 0;
    std::uint32_t subgoal_count = 0;
    bool is_expanded = false;
    Word reached = 0;
  };

  struct Entry {
    std::uint32_t novelty = 0;
    std::uint32_t left = 0;
    std::uint32_t distance = 0;
    StateId id = 0;

    bool operator<(const Entry& other) const {
      return std::tie(novelty, left, distance, id) <
             std::tie(other.novelty, other.left, other.distance, other.id);
    }
  };

  StateId next_state() {
    while (!by_width_.empty() || !by_rarity_.empty()) {
      const bool is_rare = by_width_.empty() || (!by_rarity_.empty() && turn_ % 2 < traits_.rare_turns);
      const Entry entry = (is_rare ? by_rarity_ : by_width_).pop();
      if (std::exchange(notes_[entry.id].is_expanded, true)) continue;
      if (is_rare) rare_up_to_ = std::max(rare_up_to_, kRareness * entry.novelty);
      ++turn_;
      return entry.id;
    }
    return kNoState;
  }

  void expand(StateId id) {
    parent_.assign(space_.state(id).begin(), space_.state(id).end());
    const StateId before = space_.node(id).parent;
    if (before == kNoState || notes_[id].left < notes_[before].left) {
      if (ff_ && !choose_subgoals(notes_[id])) return;
      aids_.note_nearness(task_, parent_);
    }
    const auto applicable = successors_.expand(parent_);
    actions_.assign(applicable.begin(), applicable.end());
    aids_.drop_redundant(actions_, parent_);
    search_.random.shuffle(actions_);
    for (const ActionId action : actions_) {
      generate(id, action);
      if (search_.plan() || budget_.exhausted()) {
        has_dropped_ = true;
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
    sort_unique(facts_);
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
    if (!forced_.take(child_, action, steps_) || aids_.is_dead_end(task_, child_, steps_.back(), budget_))
      return;
    // Where costs vary this is too little, and the report decides.
    Cost g = space_.node(parent).g;
    for (const ActionId step : steps_) g += task_.costs[step];
    met_bound_ = met_bound_ || g >= search_.bound();
    if (g >= search_.bound() || space_.contains(child_)) return;

    const Notes notes = notes_for_child(parent);
    const auto id = static_cast<StateId>(space_.size());
    const StateView facts = task_.facts_of(child_);
    const auto rank = static_cast<std::uint32_t>(notes.left * (kWordBits + 1) + count_ones(notes.reached));
    const std::uint32_t novelty = style_ == WidthStyle::least_change ? 0 : record_novelty(rank);
    const std::uint32_t count = traits_.rare_turns > 0 ? counts_.record(facts, task_.initial, rank) : 0;
    const bool is_rare = traits_.rare_turns > 0 && count <= rare_up_to_;
    const bool is_solution = count_missing(is_goal_, child_) == 0;
    if (novelty > width_ && !is_rare && !is_solution) {
      has_dropped_ = true;
      return;
    }
    store({g, parent, action}, notes);
    if (is_solution) return report(id);
    if (is_rare) by_rarity_.push({count, notes.left, notes.depth, id});
    if (novelty > width_) return;
    if (style_ == WidthStyle::landmarks) {
      by_width_.push(
          {std::max(novelty, 2U), notes.left, notes.subgoal_count - count_ones(notes.reached), id});
    } else {
      const bool by_change = style_ == WidthStyle::least_change;
      by_width_.push(
          {novelty, notes.left, by_change ? count_missing(facts, is_no_change_) : notes.depth, id});
    }
  }

  Notes notes_for_child(StateId parent) {
    const std::size_t words = child_landmarks_.size();
    std::copy_n(reached_landmarks_.data() + parent * words, words, child_landmarks_.begin());
    Notes notes = notes_[parent];
    notes.left = count_left();
    ++notes.depth;
    notes.steps = static_cast<std::uint32_t>(steps_.size());
    notes.is_expanded = false;
    for (std::uint32_t index = 0; index < notes.subgoal_count; ++index) {
      if (test_bit(child_, subgoals_[notes.first_subgoal + index])) notes.reached |= Word{1} << index;
    }
    budget_.spend(charge::kWidthSubgoal(notes.subgoal_count));
    return notes;
  }

  std::uint32_t count_left() {
    if (!landmarks_) return count_missing(is_goal_, child_);
    return static_cast<std::uint32_t>(landmarks_->evaluate(child_, child_landmarks_));
  }

  std::uint32_t record_novelty(std::uint32_t rank) {
    facts_.clear();
    for_each_bit(
        fact_words_, [&](std::size_t word) { return child_[word] & ~parent_[word]; },
        [&](Fact fact) { facts_.push_back(fact); });
    return novelty_.record(task_.facts_of(child_), facts_, rank);
  }

  void store(const SearchSpace::Node& way, const Notes& notes) {
    const StateId id = space_.insert(child_).first;
    space_.node(id) = way;
    notes_.push_back(notes);
    reached_landmarks_.append(child_landmarks_);
    budget_.spend(charge::kWidthState() + charge::kWidthStateWord(child_.size()));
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
  const WidthStyle style_;
  const FirstPlanAids& aids_;
  const std::uint32_t width_;
  const WidthTraits traits_ = kWidthTraits[static_cast<std::size_t>(style_)];
  const GroundTask& task_ = search_.task;
  Budget& budget_ = search_.budget;
  const std::size_t fact_words_ = task_.fact_words();
  const std::size_t memory_reserve_ = budget_.memory_available() / kMemoryReserveDivisor;
  Simulator simulator_{task_};
  SuccessorGenerator successors_{task_, budget_, search_.indexes};
  ForcedSteps forced_{task_, simulator_, successors_, budget_};
  std::shared_ptr<const Relaxation> relaxation_;
  std::optional<FfHeuristic> ff_;
  std::optional<LandmarkCount> landmarks_;
  PairNovelty novelty_{fact_words_, budget_};
  FactCounts counts_{fact_words_, budget_};
  SearchSpace space_{task_, budget_};
  ClaimedVector<Notes> notes_{budget_};
  ClaimedVector<Fact> subgoals_{budget_};
  ClaimedVector<Word> reached_landmarks_{budget_};  // For each state, those of the path to it.
  OpenList<Entry> by_width_{budget_};
  OpenList<Entry> by_rarity_{budget_};
  State is_goal_ = State(fact_words_);
  State is_no_change_ = task_.initial;  // The initial atoms, and all facts that are not atoms.
  std::uint64_t rare_up_to_ = kAlwaysRare;
  std::uint64_t turn_ = 0;
  bool met_bound_ = false;
  bool has_dropped_ = false;

  State parent_;
  State child_ = task_.initial;
  std::vector<Word> child_landmarks_;
  std::vector<ActionId> actions_;
  GroundPlan steps_;
  std::vector<Fact> facts_;
};

}  // namespace

void width_search(Search& search, WidthStyle style, const FirstPlanAids& aids) {
  std::uint32_t width = kWidthTraits[static_cast<std::size_t>(style)].first_width;
  while (width <= kAnyWidth && WidthSearch(search, style, aids, width).run()) ++width;
}

}  // namespace bdpo2
