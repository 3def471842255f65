#include "search/beam/beam_strand.h"

#include <algorithm>
#include <limits>

#include "search/heuristics/batch_ff.h"
#include "search/heuristics/serial_ff.h"
#include "search/space/search_space.h"
#include "task/numbers/numbers.h"

namespace bdpo2 {
namespace {

using Successors = BeamStyle::Successors;

// Less than any difference in score that means something.
constexpr double kTieNoise = 1e-5;
// More than any estimate of a guide.
constexpr double kHeadStart = 1e10;
// A layer holds this many states for each that it is likely to expand, or more if it picks them for variety.
constexpr std::size_t kSpareWidth = 2;
constexpr std::size_t kVariedSpareWidth = 8;
// One thread orders the layer of all the strands while the others wait, so that has to be short.
constexpr std::size_t kWidestVariedLayer = 1 << 18;
// A state in a layer, besides its own words; and what stays of it to the end, with room for tables to double.
constexpr std::size_t kBytesPerState = 256;
constexpr std::size_t kBytesPerTrace = 256;

// Every strand asks this of every state that is offered, so it does not divide.
std::size_t owner_of(std::uint64_t key, std::size_t strands) {
  return (key >> 32) * strands >> 32;
}

}  // namespace

BeamStrand::BeamStrand(const GroundTask& task, const BeamStyle& style, std::span<const ActionId> like,
                       const Knowledge& knowledge, Place place, Budget& budget, std::uint64_t seed)
    : task_(task),
      style_(style),
      guide_(knowledge.guide ? &*knowledge.guide : nullptr),
      place_(place),
      budget_(budget),
      random_(seed),
      words_(task.state_words()),
      weights_(action_weights(task, style.weighting, kLargestLaneWeight)),
      simulator_(task),
      successors_(task, budget, knowledge.indexes),
      paid_(task, simulator_, successors_, budget),
      traces_(budget),
      expanded_(budget),
      offered_(budget),
      offers_{BeamLayer(words_, budget), BeamLayer(words_, budget)},
      gathered_(words_, budget) {
  if (style.needs_relaxation() && task.numbers) {
    ff_ = std::make_unique<SerialFf>(task, weights_, style.balancing, budget);
  } else if (style.needs_relaxation()) {
    ff_ = std::make_unique<BatchFf>(task, style.weighting, budget, knowledge.indexes);
  }
  if (task.costs_vary && style.weighting != Weighting::unit)
    divisor_ = weight_divisor(task, kLargestLaneWeight);
  if (knowledge.patterns) {
    patterns_.emplace(*knowledge.patterns, budget);
    weight_of_cost_ = 1 / static_cast<double>(weight_divisor(task, kLargestLaneWeight));
  }
  if (knowledge.weights) learnt_.emplace(*knowledge.weights, budget);
  if (style.staleness > 0) novelty_.emplace(words_, budget);
  is_goal_.resize(words_);
  for (const Fact fact : task.goal) set_bit(is_goal_, fact);
  double weight = 0;
  for (const ActionId action : like) weight += style.takes_a_layer(task, action) ? weights_[action] : 0;
  if (const std::size_t layers = style.layers_of(task, like); layers > 0)
    step_weight_ = weight / static_cast<double>(layers);
}

void BeamStrand::start(Cost bound) {
  bound_ = bound;
  next_->reset(1);
  if (learnt_) learnt_->stand_on(task_.initial);
  offer(task_.initial, {0, 0, {kRoot, kNoAction}});
  evaluate_batch();
}

BeamLayer& BeamStrand::gather(std::size_t level, std::span<const std::unique_ptr<BeamStrand>> strands) {
  if (strands.size() == 1) return offers_[level % 2];
  gathered_.reset(SIZE_MAX);
  offered_.clear();
  for (const std::unique_ptr<BeamStrand>& strand : strands) {
    const BeamLayer& layer = strand->offers_[level % 2];
    for (const BeamLayer::Candidate& candidate : layer.candidates()) {
      const BeamPath& path = candidate.path;
      if (candidate.is_spare_copy || owner_of(path.key, strands.size()) != place_.index) continue;
      if (offered_.record(path.key, path.g)) gathered_.adopt(candidate, layer);
    }
  }
  budget_.spend(charge::kBeamCandidate(gathered_.size()) +
                charge::kBeamCandidateWord(2 * words_ * gathered_.size()));
  return gathered_;
}

std::size_t BeamStrand::width_for(const Stage& stage, std::size_t strands) const {
  const std::size_t lasting_bytes = kBytesPerTrace + (novelty_ ? sizeof(Word) * words_ : 0);
  const std::size_t most =
      stage.memory / (8 * (kBytesPerState + 16 * words_) + lasting_bytes * stage.layers_left);
  const std::size_t affordable =
      (style_.varied ? kVariedSpareWidth : kSpareWidth) * stage.allowance / parent_ticks_;
  const std::size_t wanted = style_.varied ? std::min(affordable, kWidestVariedLayer / strands) : affordable;
  return std::min(wanted, most) + 8;
}

void BeamStrand::expand_layer(const Stage& stage, std::span<const std::unique_ptr<BeamStrand>> strands) {
  const Ticks start = budget_.spent();
  bound_ = stage.bound;
  BeamLayer& layer = gather(stage.level, strands);
  const auto parents = layer.best_first();
  next_ = &offers_[(stage.level + 1) % 2];
  next_->reset(width_for(stage, strands.size()));
  offered_.clear();
  best_free_of_debt_ = std::numeric_limits<double>::infinity();
  budget_.spend(style_.varied ? charge::kBeamVariedParent(parents.size()) +
                                    charge::kBeamVariedParentWord(words_ * parents.size())
                              : charge::kBeamParent(parents.size()));
  std::size_t count = 0;
  for (; count < parents.size() && !budget_.exhausted(); ++count) {
    // A batch costs the same however few states it holds, so the first one is filled.
    if (budget_.spent() - start > stage.allowance && (next_->size() > 0 || batch_paths_.size() > kLanes / 2))
      break;
    const BeamLayer::Candidate& parent = parents[count];
    const StateView state = layer.state(parent.slot);
    if (parent.path.g >= bound_ || !expanded_.record(hash_state(state), parent.path.g)) continue;
    if (novelty_) novelty_->record(state, added_by(parent.path), parent.path.goals_left);
    if (learnt_) learnt_->stand_on(state);
    if (style_.successors == Successors::paid) {
      expand_paid(state, parent.path);
    } else {
      expand(state, layer.subgoals(parent.slot), parent.path);
    }
  }
  evaluate_batch();
  if (style_.varied) next_->best_first();
  if (count > 0) parent_ticks_ = (parent_ticks_ + (budget_.spent() - start) / count) / 2 + 1;
  has_dropped_states_ = has_dropped_states_ || count < parents.size() || next_->overflowed();
}

bool BeamStrand::is_helpful(ActionId action, StateView subgoals) const {
  const ConditionalEffects& effects = task_.effects;
  for (std::uint32_t effect = effects.begin_of(action); effect < effects.end_of(action); ++effect) {
    if (holds_any(subgoals, effects.adds[effect])) return true;
  }
  return holds_any(subgoals, task_.adds[action]) || (task_.numbers && causes_any(action, subgoals));
}

bool BeamStrand::causes_any(ActionId action, StateView subgoals) const {
  bool found = false;
  for (const Update& update : task_.numbers->updates[action])
    for_each_trend(update, [&](Trend trend) { found |= test_bit(subgoals, subgoal_of(task_, trend)); });
  return found;
}

void BeamStrand::expand(StateView state, StateView subgoals, const BeamPath& path) {
  const std::uint32_t trace = keep(path.last);
  std::optional<PlanGuide::Band> band;
  if (guide_ != nullptr) band = guide_->band_around(state, path.position, budget_);
  for (const ActionId action : successors_.expand(state)) {
    const Cost cost = task_.cost_in(state, action);
    if (path.g + cost >= bound_) continue;
    if (style_.successors != Successors::all && !is_helpful(action, subgoals)) continue;
    child_.assign(state.begin(), state.end());
    simulator_.apply(child_, action);
    const std::uint64_t weight = divisor_ == 0 ? weights_[action] : 1 + cost / divisor_;
    const BeamPath longer{path.g + cost, path.weight + weight, {trace, action}};
    band ? offer_guided(*band, state, longer) : offer(child_, longer);
  }
}

void BeamStrand::expand_paid(StateView root, const BeamPath& root_path) {
  const auto keep_trace = [&](const Trace& trace) { return keep(trace); };
  const auto admit = [&](StateView state, const BeamPath& path) {
    return !reaches_goal(state, path) && expanded_.record(hash_state(state), path.g);
  };
  paid_.expand(root, root_path, bound_, keep_trace, admit, [&](State& state, BeamPath path) {
    path.weight += weights_[path.last.action];
    paid_.take_forced(state, path, keep_trace);
    offer(state, path);
  });
}

std::uint32_t BeamStrand::keep(const Trace& trace) {
  traces_.push_back(trace);
  return static_cast<std::uint32_t>((traces_.size() - 1) * place_.most + place_.index);
}

bool BeamStrand::reaches_goal(StateView state, const BeamPath& path) {
  if (!holds(state, task_.goal)) return false;
  if (!goal_ || path.g <= goal_->g) goal_ = path;
  bound_ = std::min(bound_, path.g);
  return true;
}

std::span<const Fact> BeamStrand::added_by(const BeamPath& path) const {
  return path.last.action == kNoAction ? std::span<const Fact>() : task_.adds[path.last.action];
}

void BeamStrand::offer(StateView state, BeamPath path) {
  budget_.spend(charge::kBeamOffer() + charge::kBeamOfferWord(words_));
  BatchEstimator::Estimate estimate;
  for (std::size_t word = 0; word < words_; ++word) {
    if (const Word missing = is_goal_[word] & ~state[word]) estimate.goals_left += count_ones(missing);
  }
  if (estimate.goals_left == 0 && reaches_goal(state, path)) return;
  double cheap_score = score(estimate, path);
  if (patterns_) {
    const std::optional<PatternCollection::Estimate> rest = patterns_->read(state);
    if (!rest || path.g + rest->least >= bound_) return;
    cheap_score += style_.patterns * weight_of_cost_ * rest->cost;
  }
  if (learnt_) cheap_score += style_.learnt * step_weight_ * learnt_->near(state);
  if (!next_->would_take(cheap_score)) return;
  path.goals_left = estimate.goals_left;
  // An action whose effects are all conditional cannot be judged.
  if (novelty_ && !added_by(path).empty() && !novelty_->is_novel(state, added_by(path), path.goals_left)) {
    path.is_stale = true;
    cheap_score = score(estimate, path);
    if (!next_->would_take(cheap_score)) return;
  }
  if (!is_new(state, path)) return;
  if (!ff_) {
    next_->offer(cheap_score, path, state);
    return;
  }
  batch_states_.insert(batch_states_.end(), state.begin(), state.end());
  batch_paths_.push_back(path);
  if (batch_paths_.size() == kLanes) evaluate_batch();
}

// The best state that is free of debt goes first whatever the others promise, so that the beam gets through.
void BeamStrand::offer_guided(const PlanGuide::Band& band, StateView parent, BeamPath path) {
  if (reaches_goal(child_, path)) return;
  const PlanGuide::Reading reading = guide_->read(band, parent, child_, budget_);
  const double total = guide_->weigh(path.g) + reading.estimate + random_.fraction();
  const bool leads = reading.is_free_of_debt && total < best_free_of_debt_;
  const double score = total - (leads ? kHeadStart : 0);
  path.position = reading.position;
  if (!next_->would_take(score) || !is_new(child_, path)) return;
  if (leads) best_free_of_debt_ = total;
  next_->offer(score, path, child_);
}

bool BeamStrand::is_new(StateView state, BeamPath& path) {
  budget_.spend(charge::kBeamCandidate() + charge::kBeamCandidateWord(words_));
  path.key = hash_state(state);
  return !expanded_.has(path.key, path.g) && offered_.record(path.key, path.g);
}

double BeamStrand::score(const BatchEstimator::Estimate& estimate, const BeamPath& path) {
  const double steps = style_.goals_left * estimate.goals_left + (path.is_stale ? style_.staleness : 0);
  return static_cast<double>(path.weight) + style_.relaxed_plan * estimate.relaxed_plan +
         style_.distance_sum * estimate.distance_sum + style_.nearest_goal * estimate.nearest_goal +
         steps * step_weight_ + kTieNoise * random_.fraction();
}

void BeamStrand::evaluate_batch() {
  if (batch_paths_.empty()) return;
  const auto estimates =
      ff_->evaluate(batch_states_, batch_paths_.size(), style_.successors == Successors::focused);
  std::array<std::uint32_t, kLanes> slots{};
  LaneMask kept = 0;
  const auto shapes = ff_->shapes();
  for (std::size_t lane = 0; lane < estimates.size(); ++lane) {
    if (estimates[lane].dead_end) continue;
    // States that differ only in the names of like objects would soon fill the beam.
    BeamPath& path = batch_paths_[lane];
    path.key = mix(std::uint64_t{shapes[lane]} << 32 | estimates[lane].distance_sum);
    if (!offered_.record(path.key, path.g)) continue;
    const auto slot = next_->offer(score(estimates[lane], path), path,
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

}  // namespace bdpo2
