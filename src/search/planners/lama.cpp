// LAMA (Richter and Westphal, 2010). Evaluation is deferred: an edge waits under its parent's estimates, and
// its state is made and evaluated only when it is taken.
#include <algorithm>
#include <array>
#include <limits>
#include <memory>

#include "search/heuristics/ff_heuristic.h"
#include "search/heuristics/landmarks.h"
#include "search/planners/lookahead.h"
#include "search/space/open_list.h"
#include "search/space/search_space.h"
#include "search/space/successor_generator.h"
#include "search/subplanner.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

// The weight of the heuristics in each search, as published. The first is greedy, and the last is repeated.
constexpr std::uint32_t kGreedy = 0;
constexpr std::array<std::uint32_t, 5> kSchedule{kGreedy, 5, 3, 2, 1};
// The extra turns that the preferred queues get for each new best estimate, also as published.
constexpr std::int64_t kBoost = 1000;
// Fine enough to tell costs apart, and small enough for FF's bucket queue and for 32-bit priorities.
constexpr Cost kLargestLamaWeight = 1000;

constexpr std::uint64_t kMax32 = std::numeric_limits<std::uint32_t>::max();

// FF's estimate, then the landmark count.
using Estimates = std::array<std::uint64_t, 2>;

struct Edge {
  StateId parent;
  ActionId action;
};

// For each heuristic, a queue of all edges and one of the preferred edges. They take turns.
class Frontier {
 public:
  explicit Frontier(Budget& budget)
      : edges_(budget), queues_{Queue(budget), Queue(budget), Queue(budget), Queue(budget)} {}

  bool is_full() const { return edges_.size() > kMax32 / 2; }

  void clear() {
    edges_.clear();
    for (Queue& queue : queues_) queue.clear();
    turns_ = {};
  }

  void push(Edge edge, const Estimates& priorities, bool is_preferred) {
    for (std::size_t heuristic = 0; heuristic < priorities.size(); ++heuristic) {
      // Ties go to the older edge.
      const std::uint64_t entry = std::min(priorities[heuristic], kMax32) << 32 | edges_.size();
      queues_[kAll + heuristic].push(entry);
      if (is_preferred) queues_[heuristic].push(entry);
    }
    edges_.push_back(edge);
  }

  // Yields each edge once.
  std::optional<Edge> pop() {
    while (!queues_[kAll].empty()) {
      std::size_t next = kAll;
      for (std::size_t queue = 0; queue < queues_.size(); ++queue) {
        if (!queues_[queue].empty() && turns_[queue] < turns_[next]) next = queue;
      }
      Edge& edge = edges_[queues_[next].pop() & kMax32];
      if (edge.action == kNoAction) continue;
      ++turns_[next];
      return Edge{edge.parent, std::exchange(edge.action, kNoAction)};
    }
    return std::nullopt;
  }

  void boost_preferred() {
    for (std::size_t queue = 0; queue < kAll; ++queue) turns_[queue] -= kBoost;
  }

 private:
  using Queue = OpenList<std::uint64_t>;
  static constexpr std::size_t kAll = 2;  // The preferred queues come before this one.

  ClaimedVector<Edge> edges_;
  std::array<Queue, 4> queues_;
  std::array<std::int64_t, 4> turns_{};
};

class Lama {
 public:
  Lama(Search& search, Weighting weighting, const GroundTask& task, Budget& budget)
      : search_(search),
        task_(task),
        budget_(budget),
        weights_(action_weights(task, weighting, kLargestLamaWeight)),
        simulator_(task),
        successors_(task, budget, search.indexes),
        relaxation_(relaxation_of(task, budget, search.indexes)),
        ff_(task, *relaxation_, weights_, budget),
        landmarks_(task, find_landmarks(task, *relaxation_, weights_, budget), budget),
        space_(task, budget),
        notes_(budget),
        reached_(budget),
        frontier_(budget),
        is_preferred_(task.action_count()) {}

  // Only for the greedy search.
  void look_ahead() { lookahead_.emplace(task_, *relaxation_, successors_, budget_); }

  void start(std::uint32_t weight) {
    restart(weight);
    state_ = task_.initial;
    next_ = arrive({0, kNoState, kNoAction});
  }

  // Reports a plan below the bound, or proves that there is none, or gives up. Returns whether it found one.
  bool find_plan() {
    while (true) {
      if (const StateId id = std::exchange(next_, kNoState); id != kNoState) {
        if (holds(state_, task_.goal)) {
          search_.report(space_.path_to(id));
          return true;
        }
        const Cost distance = expand(id);
        const bool is_nearer = distance < std::exchange(distance_looked_from_, distance);
        if (lookahead_ && is_nearer) next_ = follow_relaxed_plan(id);
      }
      if (budget_.exhausted() || frontier_.is_full()) return false;
      if (next_ != kNoState) continue;
      distance_looked_from_ = kInfiniteCost;
      const std::optional<Edge> edge = frontier_.pop();
      // Without reopening, the bound may have cut off a state that a cheaper path would have kept.
      if (!edge && (weight_ != kGreedy || !met_bound_) && !simulator_.has_refused())
        search_.prove(search_.bound());
      if (!edge) return false;
      state_.assign(space_.state(edge->parent).begin(), space_.state(edge->parent).end());
      const Cost cost = task_.cost_in(state_, edge->action);
      simulator_.apply(state_, edge->action);
      next_ = arrive({space_.node(edge->parent).g + cost, edge->parent, edge->action});
    }
  }

 private:
  struct Notes {
    std::uint64_t travelled = 0;  // The weight of the path, in the heuristics' units.
    bool is_dead_end = false;
    bool is_skipped = false;  // A lookahead has passed through it, and it has yet to be expanded.
  };

  void restart(std::uint32_t weight) {
    weight_ = weight;
    met_bound_ = false;
    best_.fill(std::numeric_limits<std::uint64_t>::max());
    frontier_.clear();
    for (StateId id = 0; id < space_.size(); ++id) space_.node(id) = {};
    budget_.spend(charge::kStateReset(space_.size()));
  }

  std::span<Word> reached_by(StateId id) {
    return {reached_.data() + id * landmarks_.words(), landmarks_.words()};
  }

  // Records the way to `state_` if it should replace the known one. Returns the state, and whether it did.
  std::pair<StateId, bool> record(const SearchSpace::Node& way) {
    const auto [id, is_new] = space_.insert(state_);
    if (is_new) {
      notes_.push_back({});
      reached_.resize(reached_.size() + landmarks_.words());
    }
    const Cost known = space_.node(id).g;
    if (notes_[id].is_dead_end || way.g >= known || (weight_ == kGreedy && known != kInfiniteCost))
      return {id, false};
    space_.node(id) = way;
    if (way.parent == kNoState) return {id, true};
    notes_[id].travelled = notes_[way.parent].travelled + weights_[way.action];
    std::copy_n(reached_by(way.parent).begin(), landmarks_.words(), reached_by(id).begin());
    return {id, true};
  }

  // Returns kNoState unless `state_` should now be expanded.
  StateId arrive(const SearchSpace::Node& way) {
    const auto [id, is_recorded] = record(way);
    return std::exchange(notes_[id].is_skipped, false) || is_recorded ? id : kNoState;
  }

  // Takes `state_`, which FF has just evaluated, as far as the lookahead gets. Returns what `arrive` would.
  StateId follow_relaxed_plan(StateId id) {
    lookahead_->start(ff_);
    while (!holds(state_, task_.goal)) {
      if (budget_.exhausted()) break;
      const ActionId action = lookahead_->next(state_);
      if (action == kNoAction) break;
      const Cost g = space_.node(id).g + task_.cost_in(state_, action);
      if (g >= search_.bound()) break;
      simulator_.apply(state_, action);
      const auto [child, is_recorded] = record({g, id, action});
      id = child;
      if (!is_recorded) continue;
      notes_[id].is_skipped = true;
      landmarks_.evaluate(state_, reached_by(id));
    }
    return std::exchange(notes_[id].is_skipped, false) ? id : kNoState;
  }

  // Returns FF's estimate.
  Cost expand(StateId id) {
    const Cost distance = ff_.evaluate(state_);
    notes_[id].is_dead_end = distance == kInfiniteCost;
    if (notes_[id].is_dead_end) return distance;
    const Estimates estimates{static_cast<std::uint64_t>(distance),
                              landmarks_.evaluate(state_, reached_by(id))};
    if (estimates[0] < best_[0] || estimates[1] < best_[1]) frontier_.boost_preferred();
    best_ = {std::min(best_[0], estimates[0]), std::min(best_[1], estimates[1])};

    const auto applicable = successors_.expand(state_);
    actions_.assign(applicable.begin(), applicable.end());
    search_.random.shuffle(actions_);
    for (const ActionId action : ff_.preferred()) is_preferred_[action] = true;
    std::partition(actions_.begin(), actions_.end(), [&](ActionId action) { return is_preferred_[action]; });
    for (const ActionId action : actions_) {
      if (space_.node(id).g + task_.cost_in(state_, action) >= search_.bound()) {
        met_bound_ = true;
        continue;
      }
      const std::uint64_t travelled = notes_[id].travelled + weights_[action];
      const Estimates weighted{travelled + weight_ * estimates[0], travelled + weight_ * estimates[1]};
      frontier_.push({id, action}, weight_ == kGreedy ? estimates : weighted, is_preferred_[action]);
    }
    for (const ActionId action : ff_.preferred()) is_preferred_[action] = false;
    return distance;
  }

  Search& search_;
  const GroundTask& task_;
  Budget& budget_;
  std::vector<std::uint32_t> weights_;
  Simulator simulator_;
  SuccessorGenerator successors_;
  std::shared_ptr<const Relaxation> relaxation_;
  FfHeuristic ff_;
  LandmarkCount landmarks_;
  std::optional<Lookahead> lookahead_;
  SearchSpace space_;
  ClaimedVector<Notes> notes_;
  ClaimedVector<Word> reached_;  // For each state, the landmarks of the path to it.
  Frontier frontier_;
  std::vector<bool> is_preferred_;
  std::vector<ActionId> actions_;
  State state_;
  StateId next_ = kNoState;  // That of `state_`, until it is expanded.
  // A lookahead is followed by another at once only if it has got nearer to the goal.
  Cost distance_looked_from_ = kInfiniteCost;
  std::uint32_t weight_ = kGreedy;
  bool met_bound_ = false;
  Estimates best_{};
};

}  // namespace

void lama(Search& search) {
  Lama planner(search, Weighting::cost_plus_one, search.task, search.budget);
  for (std::size_t phase = 0; !search.is_settled(); phase = std::min(phase + 1, kSchedule.size() - 1)) {
    planner.start(kSchedule[phase]);
    const bool found = planner.find_plan();
    if (!found && (kSchedule[phase] != kGreedy || search.budget.exhausted())) break;
  }
  search.was_easy = search.is_settled();
}

namespace {

void search_greedily(Search& search, bool looks_ahead) {
  Lama planner(search, Weighting::unit, search.task, search.budget);
  if (looks_ahead) planner.look_ahead();
  planner.start(kGreedy);
  search.was_easy = !planner.find_plan() && !search.budget.exhausted();
}

}  // namespace

void greedy_lama(Search& search) {
  search_greedily(search, false);
}

void lookahead_lama(Search& search) {
  search_greedily(search, true);
}

}  // namespace bdpo2
