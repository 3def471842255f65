#include "search/beam.h"

#include <algorithm>
#include <array>
#include <memory>

#include "search/batch_ff.h"
#include "search/beam_layer.h"
#include "search/closed_list.h"
#include "search/ff_heuristic.h"
#include "search/pair_novelty.h"
#include "search/search_space.h"
#include "search/serial_ff.h"
#include "search/successor_generator.h"
#include "task/numbers/numbers.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

using Successors = BeamStyle::Successors;

constexpr std::uint32_t kRoot = ~std::uint32_t{0};
// Less than any difference in score that means something.
constexpr double kTieNoise = 1e-5;
// A beam that has used this share of its budget gives up if it is going this many times too slowly.
constexpr double kEarliestVerdict = 0.15;
constexpr double kHopelessPace = 1.6;
// A layer holds this many states for each that it is likely to expand, or more if it picks them for variety.
constexpr std::size_t kSpareWidth = 2;
constexpr std::size_t kVariedSpareWidth = 8;
// Ordering a layer cannot be stopped, so it has to be short.
constexpr std::size_t kWidestVariedLayer = 1 << 18;
// Repetitions in a relaxed plan are believed up to this many steps in all.
constexpr std::size_t kLongestGuess = 20'000;
// Limits on one paid step.
constexpr std::size_t kMostFreeStates = 4096;
constexpr std::size_t kMostForcedSteps = 1024;
// A state in a layer, besides its own words; and what stays of it to the end, with room for tables to double.
constexpr std::size_t kBytesPerState = 256;
constexpr std::size_t kBytesPerTrace = 256;

class Beam {
 public:
  Beam(Search& search, const BeamStyle& style, const GroundTask& task, Budget& budget)
      : search_(search),
        task_(task),
        style_(style),
        budget_(budget),
        words_(task.state_words()),
        weights_(action_weights(task, style.weighting, kLargestLaneWeight)),
        simulator_(task),
        successors_(task, budget),
        traces_(budget),
        expanded_(budget),
        offered_(budget),
        layers_{BeamLayer(words_, budget), BeamLayer(words_, budget)} {
    if (style.needs_relaxation() && task.numbers) {
      ff_ = std::make_unique<SerialFf>(task, weights_, style.balancing, budget);
    } else if (style.needs_relaxation()) {
      ff_ = std::make_unique<BatchFf>(task, weights_, budget);
    }
    if (task.costs_vary && style.weighting != Weighting::unit)
      divisor_ = weight_divisor(task, kLargestLaneWeight);
    if (style.staleness > 0) novelty_.emplace(words_, budget);
    is_goal_.resize(words_);
    for (const Fact fact : task.goal) set_bit(is_goal_, fact);
  }

  void run(std::span<const ActionId> like) {
    const std::size_t depth = measure(like);
    bool had_room = true;  // No state was dropped for lack of time.
    const Ticks start = budget_.spent();
    const Ticks ticks = budget_.left();
    next_->reset(1);
    if (search_.bound() > 0) offer(task_.initial, {0, 0, {kRoot, kNoAction}});
    evaluate_batch();
    for (std::size_t level = 0; level < 3 * depth + 16 && !budget_.exhausted(); ++level) {
      BeamLayer& layer = *std::exchange(next_, &layers_[(level + 1) % 2]);
      const auto parents = style_.varied ? layer.varied_first() : layer.best_first();
      if (parents.empty()) break;
      const double used = static_cast<double>(budget_.spent() - start) / static_cast<double>(ticks);
      const double done = static_cast<double>(level) / static_cast<double>(depth + 1);
      if (used > kEarliestVerdict && used > kHopelessPace * done && level > 1) {
        search_.wanted = static_cast<Ticks>(static_cast<double>(budget_.spent() - start) / done);
        had_room = false;
        break;
      }
      // Some time is always held back, as the plan may turn out longer.
      const std::size_t layers_left = depth - std::min(depth, level) + depth / 6 + 2;
      const bool finished = expand_layer(layer, parents, layers_left);
      had_room = had_room && finished && !layer.overflowed();
    }
    search_.was_easy = search_.plan() || (had_room && !budget_.exhausted());
  }

 private:
  // Sets the weight of a mean step, and returns the number of layers that `plan` would take.
  std::size_t measure(std::span<const ActionId> plan) {
    std::size_t layers = 0;
    double weight = 0;
    for (const ActionId action : plan) {
      if (style_.successors == Successors::paid && task_.costs[action] == 0) continue;
      ++layers;
      weight += weights_[action];
    }
    if (layers > 0) step_weight_ = weight / static_cast<double>(layers);
    return layers;
  }

  std::size_t width_for(Ticks allowance, std::size_t layers_left) const {
    const std::size_t lasting_bytes = kBytesPerTrace + (novelty_ ? sizeof(Word) * words_ : 0);
    const std::size_t most =
        budget_.memory_available() / (8 * (kBytesPerState + 16 * words_) + lasting_bytes * layers_left);
    const std::size_t wanted =
        style_.varied
            ? std::min<std::size_t>(kVariedSpareWidth * allowance / parent_ticks_, kWidestVariedLayer)
            : kSpareWidth * allowance / parent_ticks_;
    return std::min(wanted, most) + 8;
  }

  // Returns whether the layer's share of the budget was enough for all of them.
  bool expand_layer(BeamLayer& layer, std::span<const BeamLayer::Candidate> parents,
                    std::size_t layers_left) {
    const Ticks start = budget_.spent();
    const Ticks allowance = budget_.left() / layers_left;
    next_->reset(width_for(allowance, layers_left));
    offered_.clear();
    budget_.spend(style_.varied ? charge::kBeamVariedParent(parents.size()) +
                                      charge::kBeamVariedParentWord(words_ * parents.size())
                                : charge::kBeamParent(parents.size()));
    std::size_t count = 0;
    for (; count < parents.size() && !budget_.exhausted(); ++count) {
      // A batch costs the same however few states it holds, so the first one is filled.
      if (budget_.spent() - start > allowance && (next_->size() > 0 || batch_paths_.size() > kLanes / 2))
        break;
      const BeamLayer::Candidate& parent = parents[count];
      const StateView state = layer.state(parent.slot);
      if (parent.path.g >= search_.bound() || !expanded_.record(hash_state(state), parent.path.g)) continue;
      if (novelty_) novelty_->record(state, added_by(parent.path), parent.path.goals_left);
      if (style_.successors == Successors::paid) {
        expand_paid(state, parent.path);
      } else {
        expand(state, layer.subgoals(parent.slot), parent.path);
      }
    }
    evaluate_batch();
    parent_ticks_ = (parent_ticks_ + (budget_.spent() - start) / std::max<std::size_t>(count, 1)) / 2 + 1;
    return count == parents.size();
  }

  bool is_helpful(ActionId action, StateView subgoals) const {
    const ConditionalEffects& effects = task_.effects;
    for (std::uint32_t effect = effects.begin_of(action); effect < effects.end_of(action); ++effect) {
      if (holds_any(subgoals, effects.adds[effect])) return true;
    }
    return holds_any(subgoals, task_.adds[action]) || (task_.numbers && causes_any(action, subgoals));
  }

  bool causes_any(ActionId action, StateView subgoals) const {
    bool found = false;
    for (const Update& update : task_.numbers->updates[action])
      for_each_trend(update, [&](Trend trend) { found |= test_bit(subgoals, subgoal_of(task_, trend)); });
    return found;
  }

  void expand(StateView state, StateView subgoals, const BeamPath& path) {
    const std::uint32_t trace = keep(path.last);
    for (const ActionId action : successors_.expand(state)) {
      const Cost cost = task_.cost_in(state, action);
      if (path.g + cost >= search_.bound()) continue;
      if (style_.successors != Successors::all && !is_helpful(action, subgoals)) continue;
      child_.assign(state.begin(), state.end());
      simulator_.apply(child_, action);
      const std::uint64_t weight = divisor_ == 0 ? weights_[action] : 1 + cost / divisor_;
      offer(child_, {path.g + cost, path.weight + weight, {trace, action}});
    }
  }

  void expand_paid(StateView root, const BeamPath& root_path) {
    free_states_.assign(root.begin(), root.end());
    free_paths_.assign(1, root_path);
    for (std::size_t index = 0; index < free_paths_.size() && !budget_.exhausted(); ++index) {
      const BeamPath path = free_paths_[index];
      const std::uint32_t trace = keep(path.last);
      const auto state = [&] { return StateView(free_states_).subspan(index * words_, words_); };
      const auto applicable = successors_.expand(state());
      actions_.assign(applicable.begin(), applicable.end());
      Cost cheapest = search_.bound();
      for (const ActionId action : actions_) {
        if (task_.costs[action] > 0) cheapest = std::min(cheapest, task_.costs[action]);
      }
      for (const ActionId action : actions_) {
        if (task_.costs[action] > cheapest || path.g + task_.costs[action] >= search_.bound()) continue;
        child_.assign(state().begin(), state().end());
        simulator_.apply(child_, action);
        BeamPath child_path = extended(path, trace, action);
        if (task_.costs[action] > 0) {
          take_forced_steps(child_path);
          child_path.weight = root_path.weight + weights_[action];
          offer(child_, child_path);
        } else if (free_paths_.size() < kMostFreeStates && !reaches_goal(child_, child_path) &&
                   expanded_.record(hash_state(child_), child_path.g)) {
          free_paths_.push_back(child_path);
          free_states_.insert(free_states_.end(), child_.begin(), child_.end());
          budget_.spend(charge::kBeamFreeState() + charge::kBeamFreeStateWord(words_));
        }
      }
    }
  }

  void take_forced_steps(BeamPath& path) {
    for (std::size_t step = 0; step < kMostForcedSteps && !holds(child_, task_.goal); ++step) {
      const auto forced = successors_.expand(child_);
      if (forced.size() != 1 || task_.costs[forced[0]] > 0) return;
      simulator_.apply(child_, forced[0]);
      path = extended(path, keep(path.last), forced[0]);
    }
  }

  std::uint32_t keep(const Trace& trace) {
    traces_.push_back(trace);
    return static_cast<std::uint32_t>(traces_.size() - 1);
  }

  BeamPath extended(const BeamPath& path, std::uint32_t trace, ActionId action) const {
    return {path.g + task_.costs[action], path.weight + weights_[action], {trace, action}};
  }

  GroundPlan plan_ending_in(Trace trace) const {
    GroundPlan plan;
    for (; trace.previous != kRoot; trace = traces_[trace.previous]) plan.push_back(trace.action);
    std::reverse(plan.begin(), plan.end());
    return plan;
  }

  bool reaches_goal(StateView state, const BeamPath& path) {
    if (!holds(state, task_.goal)) return false;
    search_.report(plan_ending_in(path.last));
    return true;
  }

  std::span<const Fact> added_by(const BeamPath& path) const {
    return path.last.action == kNoAction ? std::span<const Fact>() : task_.adds[path.last.action];
  }

  void offer(StateView state, BeamPath path) {
    budget_.spend(charge::kBeamOffer() + charge::kBeamOfferWord(words_));
    BatchEstimator::Estimate estimate;
    for (std::size_t word = 0; word < words_; ++word) {
      if (const Word missing = is_goal_[word] & ~state[word]) estimate.goals_left += count_ones(missing);
    }
    if (estimate.goals_left == 0 && reaches_goal(state, path)) return;
    double cheap_score = score(estimate, path);
    if (!next_->would_take(cheap_score)) return;
    path.goals_left = estimate.goals_left;
    // An action whose effects are all conditional cannot be judged.
    if (novelty_ && !added_by(path).empty() && !novelty_->is_novel(state, added_by(path), path.goals_left)) {
      path.is_stale = true;
      cheap_score = score(estimate, path);
      if (!next_->would_take(cheap_score)) return;
    }
    budget_.spend(charge::kBeamCandidate() + charge::kBeamCandidateWord(words_));
    const std::uint64_t hash = hash_state(state);
    if (expanded_.has(hash, path.g) || !offered_.record(hash, path.g)) return;
    if (!ff_) {
      next_->offer(cheap_score, path, state);
      return;
    }
    batch_states_.insert(batch_states_.end(), state.begin(), state.end());
    batch_paths_.push_back(path);
    if (batch_paths_.size() == kLanes) evaluate_batch();
  }

  double score(const BatchEstimator::Estimate& estimate, const BeamPath& path) {
    const double steps = style_.goals_left * estimate.goals_left + (path.is_stale ? style_.staleness : 0);
    return static_cast<double>(path.weight) + style_.relaxed_plan * estimate.relaxed_plan +
           style_.distance_sum * estimate.distance_sum + style_.nearest_goal * estimate.nearest_goal +
           steps * step_weight_ + kTieNoise * search_.random.fraction();
  }

  void evaluate_batch() {
    if (batch_paths_.empty()) return;
    const auto estimates =
        ff_->evaluate(batch_states_, batch_paths_.size(), style_.successors == Successors::focused);
    std::array<std::uint32_t, kLanes> slots{};
    LaneMask kept = 0;
    const auto shapes = ff_->shapes();
    for (std::size_t lane = 0; lane < estimates.size(); ++lane) {
      if (estimates[lane].dead_end) continue;
      // States that differ only in the names of like objects would soon fill the beam.
      const std::uint64_t shape = mix(std::uint64_t{shapes[lane]} << 32 | estimates[lane].distance_sum);
      if (!offered_.record(shape, batch_paths_[lane].g)) continue;
      const auto slot = next_->offer(score(estimates[lane], batch_paths_[lane]), batch_paths_[lane],
                                     StateView(batch_states_).subspan(lane * words_, words_));
      if (!slot) continue;
      for (std::size_t displaced = 0; displaced < lane; ++displaced) {
        if (slots[displaced] == *slot) kept &= ~(LaneMask{1} << displaced);
      }
      slots[lane] = *slot;
      kept |= LaneMask{1} << lane;
      budget_.spend(charge::kBeamKept() + charge::kBeamKeptSubgoal(ff_->subgoals().size()));
    }
    if (style_.successors == Successors::helpful || style_.successors == Successors::focused) {
      for (const BatchEstimator::Subgoal& subgoal : ff_->subgoals()) {
        for (LaneMask lanes = subgoal.lanes & kept; lanes != 0; lanes &= lanes - 1) {
          set_bit(next_->subgoals(slots[std::countr_zero(lanes)]), subgoal.fact);
        }
      }
    }
    batch_states_.clear();
    batch_paths_.clear();
  }

  Search& search_;
  const GroundTask& task_;
  const BeamStyle& style_;
  Budget& budget_;
  std::size_t words_;
  std::vector<std::uint32_t> weights_;
  Cost divisor_ = 0;  // From a cost that varies to its weight.
  double step_weight_ = 1;
  State is_goal_;
  Simulator simulator_;
  SuccessorGenerator successors_;
  std::unique_ptr<BatchEstimator> ff_;
  std::optional<PairNovelty> novelty_;

  ClaimedVector<Trace> traces_;
  ClosedList expanded_;
  ClosedList offered_;  // For the next layer.
  std::array<BeamLayer, 2> layers_;
  BeamLayer* next_ = layers_.data();
  Ticks parent_ticks_ = 1000;  // What expanding one state has lately cost.

  std::vector<Word> batch_states_;
  std::vector<BeamPath> batch_paths_;
  std::vector<Word> free_states_;
  std::vector<BeamPath> free_paths_;
  std::vector<ActionId> actions_;
  State child_;
};

// A plan may be many times as long as the relaxed one.
GroundPlan guess_at_plan(Search& search) {
  const Relaxation relaxation(search.task, search.budget);
  FfHeuristic ff(search.task, relaxation, action_weights(search.task, Weighting::unit, 1), search.budget);
  ff.evaluate(search.task.initial);
  GroundPlan guess;
  for (unsigned copies = 1U << search.random.below(4); copies > 0; --copies) {
    for (const ActionId action : ff.relaxed_plan())
      guess.insert(
          guess.end(),
          std::min<std::size_t>(ff.repetitions(action), kLongestGuess / ff.relaxed_plan().size() + 1),
          action);
  }
  return guess;
}

}  // namespace

void beam_search(Search& search, const BeamStyle& style) {
  const GroundPlan guess = search.known.empty() ? guess_at_plan(search) : GroundPlan();
  Beam(search, style, search.task, search.budget).run(guess.empty() ? search.known : guess);
}

}  // namespace bdpo2
