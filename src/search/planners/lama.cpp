#include "search/planners/lama.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <limits>

#include "support/charges.h"

namespace bdpo2 {
namespace {

// The weight of the heuristics in each search, as published. The first is greedy, and the last is repeated.
constexpr std::array<std::uint32_t, 5> kSchedule{Lama::kGreedy, 5, 3, 2, 1};
// Fine enough to tell costs apart, and small enough for FF's bucket queue and for 32-bit priorities.
constexpr Cost kLargestLamaWeight = 1000;
constexpr std::uint32_t kPenalty = 3;  // In steps.
constexpr std::uint64_t kNoveltyStep = std::uint64_t{1} << 28;

// Reports a plan below the bound, or proves that there is none, or gives up. Returns whether it found one.
bool report_next_plan(Lama& planner, Search& search) {
  std::optional<GroundPlan> plan = planner.find_path();
  if (!plan && planner.has_seen_all()) search.prove(search.bound());
  if (!plan) return false;
  search.report(std::move(*plan));
  return true;
}

}  // namespace

Lama::Memory::Memory(const GroundTask& task, Budget& budget)
    : space(task, budget),
      notes(budget),
      reached(budget),
      frontier(budget),
      novelty(task.fact_words(), budget) {}

Lama::Lama(Search& search, const LamaStyle& style, const FirstPlanAids& aids)
    : search_(search),
      task_(search.task),
      budget_(search.budget),
      style_(style),
      aids_(aids),
      weights_(action_weights(task_, style.weighting, kLargestLamaWeight)),
      simulator_(task_),
      successors_(task_, budget_, search.indexes),
      relaxation_(relaxation_of(task_, budget_, search.indexes)),
      ff_(task_, *relaxation_, weights_, budget_),
      is_preferred_(task_.action_count()),
      harm_(task_.action_count()) {
  if (style.looks_ahead) lookahead_.emplace(task_, *relaxation_, successors_, budget_);
}

// Each stage of an agenda keeps nearly what the last one did.
void Lama::keep(std::span<const Fact> facts) {
  if (!facts.empty() && deleters_.empty()) {
    deleters_ = inverted(task_.deletes, task_.fact_count);
    budget_.spend(charge::kLandmarkSetUpAchiever(task_.deletes.items().size()));
  }
  gained_.clear();
  std::ranges::set_symmetric_difference(kept_, facts, std::back_inserter(gained_));
  for (const Fact fact : gained_) {
    const bool is_kept = std::ranges::binary_search(facts, fact);
    for (const ActionId action : deleters_[fact]) {
      is_kept ? ++harm_[action] : --harm_[action];
      ff_.forbid(action, harm_[action] > 0);
    }
    budget_.spend(charge::kForbiddenAction(deleters_[fact].size()));
  }
  kept_.assign(facts.begin(), facts.end());
}

void Lama::aim_at(const Aim& aim) {
  keep(aim.kept);
  prefers_stand_ins_ = aim.prefers_stand_ins;
  start_.assign(aim.start.begin(), aim.start.end());
  goal_.assign(aim.goal.begin(), aim.goal.end());
  ff_.aim_at(goal_, aim.in_reach);
  memory_ = nullptr;
  memory_ = std::make_unique<Memory>(task_, budget_);
  if (!aim.uses_landmarks) return;
  memory_->landmarks.emplace(find_landmarks(task_, start_, goal_, *relaxation_, weights_, budget_), budget_);
}

void Lama::start(std::uint32_t weight) {
  weight_ = weight;
  met_bound_ = has_run_out_ = false;
  nearest_ = kNoState;
  distance_looked_from_ = kInfiniteCost;
  best_.fill(std::numeric_limits<std::uint64_t>::max());
  memory_->frontier.clear();
  SearchSpace& space = memory_->space;
  for (StateId id = 0; id < space.size(); ++id) space.node(id) = {};
  budget_.spend(charge::kStateReset(space.size()));
  state_ = start_;
  next_ = arrive({0, kNoState, kNoAction});
}

std::optional<GroundPlan> Lama::find_path(Ticks effort) {
  SearchSpace& space = memory_->space;
  for (const Ticks end = budget_.spent() + effort;;) {
    if (const StateId id = std::exchange(next_, kNoState); id != kNoState) {
      if (holds(state_, goal_)) return space.path_to(id);
      const Cost distance = expand(id);
      const bool is_nearer = distance < std::exchange(distance_looked_from_, distance);
      if (lookahead_ && is_nearer) next_ = follow_relaxed_plan(id);
    }
    if (budget_.exhausted() || budget_.spent() >= end || memory_->frontier.is_full()) return std::nullopt;
    if (next_ != kNoState) continue;
    distance_looked_from_ = kInfiniteCost;
    const std::optional<Frontier::Edge> edge = memory_->frontier.pop();
    has_run_out_ = !edge;
    if (!edge) return std::nullopt;
    state_.assign(space.state(edge->parent).begin(), space.state(edge->parent).end());
    const Cost cost = task_.cost_in(state_, edge->action);
    simulator_.apply(state_, edge->action);
    if (aids_.is_dead_end(task_, state_, edge->action, budget_)) continue;
    next_ = arrive({space.node(edge->parent).g + cost, edge->parent, edge->action});
  }
}

void Lama::shun_last_way() {
  if (nearest_ == kNoState) return;
  penalties_.resize(task_.fact_count);
  ff_.evaluate(memory_->space.state(nearest_));
  for (const auto [fact, op] : ff_.supports()) {
    if (search_.random.chance(0.5)) penalties_[fact] += kPenalty;
  }
  std::vector<std::uint32_t> weights = weights_;
  for (ActionId action = 0; action < task_.action_count(); ++action) {
    for (const Fact fact : task_.adds[action]) weights[action] += penalties_[fact];
  }
  budget_.spend(charge::kFfFactUser(task_.adds.items().size()));
  ff_.reweigh(weights);
}

void Lama::forget_shunning() {
  if (!std::exchange(penalties_, {}).empty()) ff_.reweigh(weights_);
}

// Without reopening, the bound may have cut off a state that a cheaper path would have kept.
bool Lama::has_seen_all() const {
  return has_run_out_ && (weight_ != kGreedy || !met_bound_) && !simulator_.has_refused();
}

std::uint64_t Lama::count_landmarks(StateId id) {
  const std::size_t words = memory_->landmarks->words();
  return memory_->landmarks->evaluate(state_, {memory_->reached.data() + id * words, words});
}

// Records the way to `state_` if it should replace the known one. Returns the state, and whether it did.
std::pair<StateId, bool> Lama::record(const SearchSpace::Node& way) {
  auto& [space, notes, reached, frontier, novelty, landmarks] = *memory_;
  const std::size_t words = landmarks ? landmarks->words() : 0;
  const auto [id, is_new] = space.insert(state_);
  if (is_new) {
    notes.push_back({});
    reached.resize(reached.size() + words);
  }
  const Cost known = space.node(id).g;
  if (notes[id].is_dead_end || way.g >= known || (weight_ == kGreedy && known != kInfiniteCost))
    return {id, false};
  space.node(id) = way;
  if (way.parent == kNoState) return {id, true};
  notes[id].travelled = notes[way.parent].travelled + weights_[way.action];
  std::copy_n(reached.data() + way.parent * words, words, reached.data() + id * words);
  return {id, true};
}

// Returns kNoState unless `state_` should now be expanded.
StateId Lama::arrive(const SearchSpace::Node& way) {
  const auto [id, is_recorded] = record(way);
  return std::exchange(memory_->notes[id].is_skipped, false) || is_recorded ? id : kNoState;
}

// Takes `state_`, which FF has just evaluated, as far as the lookahead gets. Returns what `arrive` would.
StateId Lama::follow_relaxed_plan(StateId id) {
  lookahead_->start(ff_);
  while (!holds(state_, goal_)) {
    if (budget_.exhausted()) break;
    const ActionId action = lookahead_->next(state_);
    if (action == kNoAction || harm_[action] > 0) break;
    const Cost g = memory_->space.node(id).g + task_.cost_in(state_, action);
    if (g >= search_.bound()) break;
    simulator_.apply(state_, action);
    if (aids_.is_dead_end(task_, state_, action, budget_)) return kNoState;
    const auto [child, is_recorded] = record({g, id, action});
    id = child;
    if (!is_recorded) continue;
    memory_->notes[id].is_skipped = true;
    if (memory_->landmarks) count_landmarks(id);
  }
  return std::exchange(memory_->notes[id].is_skipped, false) ? id : kNoState;
}

// Empty if `state_` has no new fact and no new pair of facts.
std::optional<std::uint64_t> Lama::novel_priority(StateId id, const Frontier::Estimates& estimates) {
  const StateId parent = memory_->space.node(id).parent;
  if (!style_.seeks_novelty || parent == kNoState) return std::nullopt;
  const StateView before = memory_->space.state(parent);
  gained_.clear();
  for_each_bit(
      task_.fact_words(), [&](std::size_t word) { return state_[word] & ~before[word]; },
      [&](Fact fact) { gained_.push_back(fact); });
  const std::uint64_t rank = std::min(estimates[1], kNoveltyStep - 1);
  const std::uint32_t novelty =
      memory_->novelty.record(task_.facts_of(state_), gained_, static_cast<std::uint32_t>(rank));
  return novelty > 2 ? std::nullopt : std::optional(novelty * kNoveltyStep + rank);
}

// Of `actions_`, after FF has evaluated their state. Returns how many they are.
std::size_t Lama::put_preferred_first() {
  for (const ActionId action : ff_.preferred()) is_preferred_[action] = true;
  auto rest = std::partition(actions_.begin(), actions_.end(),
                             [&](ActionId action) { return is_preferred_[action]; });
  for (const ActionId action : ff_.preferred()) is_preferred_[action] = false;
  if (prefers_stand_ins_) {
    is_subgoal_.assign(task_.fact_words(), 0);
    for (const auto [fact, op] : ff_.supports()) set_bit(is_subgoal_, fact);
    rest = std::partition(rest, actions_.end(),
                          [&](ActionId action) { return holds_any(is_subgoal_, task_.adds[action]); });
    budget_.spend(charge::kFfRelaxedStep(actions_.size()));
  }
  return static_cast<std::size_t>(rest - actions_.begin());
}

// Returns FF's estimate.
Cost Lama::expand(StateId id) {
  const Cost distance = ff_.evaluate(state_);
  Notes& notes = memory_->notes[id];
  notes.is_dead_end = distance == kInfiniteCost;
  if (notes.is_dead_end) return distance;
  aids_.note_nearness(task_, state_);
  const auto relaxed = static_cast<std::uint64_t>(distance);
  const Frontier::Estimates estimates{relaxed, memory_->landmarks ? count_landmarks(id) : relaxed};
  if (estimates[0] < best_[0]) nearest_ = id;
  if (estimates[0] < best_[0] || estimates[1] < best_[1]) memory_->frontier.boost_preferred();
  best_ = {std::min(best_[0], estimates[0]), std::min(best_[1], estimates[1])};
  const std::optional<std::uint64_t> novel = novel_priority(id, estimates);

  const auto applicable = successors_.expand(state_);
  actions_.assign(applicable.begin(), applicable.end());
  search_.random.shuffle(actions_);
  const std::size_t preferred = put_preferred_first();
  for (std::size_t place = 0; place < actions_.size(); ++place) {
    const ActionId action = actions_[place];
    if (harm_[action] > 0) continue;
    if (memory_->space.node(id).g + task_.cost_in(state_, action) >= search_.bound()) {
      met_bound_ = true;
      continue;
    }
    const std::uint64_t travelled = notes.travelled + weights_[action];
    const Frontier::Estimates weighted{travelled + weight_ * estimates[0],
                                       travelled + weight_ * estimates[1]};
    memory_->frontier.push({id, action}, weight_ == kGreedy ? estimates : weighted, place < preferred, novel);
  }
  return distance;
}

void lama(Search& search) {
  Lama planner(search, {.weighting = Weighting::cost_plus_one});
  planner.aim_at({search.task.initial, search.task.goal});
  for (std::size_t phase = 0; !search.is_settled(); phase = std::min(phase + 1, kSchedule.size() - 1)) {
    planner.start(kSchedule[phase]);
    const bool found = report_next_plan(planner, search);
    if (!found && (kSchedule[phase] != Lama::kGreedy || search.budget.exhausted())) break;
  }
  search.was_easy = search.is_settled();
}

void search_greedily(Search& search, const LamaStyle& style, const FirstPlanAids& aids) {
  Lama planner(search, style, aids);
  planner.aim_at({search.task.initial, search.task.goal});
  planner.start(Lama::kGreedy);
  search.was_easy = !report_next_plan(planner, search) && !search.budget.exhausted();
}

}  // namespace bdpo2
