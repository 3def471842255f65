#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "search/beam/beam_layer.h"
#include "search/beam/beam_style.h"
#include "search/heuristics/batch_estimator.h"
#include "search/heuristics/pair_weights.h"
#include "search/heuristics/pattern_collection.h"
#include "search/heuristics/plan_guide.h"
#include "search/space/closed_list.h"
#include "search/space/paid_steps.h"
#include "search/space/pair_novelty.h"
#include "search/space/successor_generator.h"
#include "task/simulator.h"

namespace bdpo2 {

// One thread's share of a beam. The states of each layer are dealt out among the strands by their keys, and
// each strand keeps the best successors of its own (Kuroiwa and Beck, 2024). So strands meet only between
// layers.
class BeamStrand {
 public:
  static constexpr std::uint32_t kRoot = ~std::uint32_t{0};

  struct Place {
    unsigned index;
    unsigned most;  // The strands that there may come to be.
  };
  // What the style needs that is made once for all strands.
  struct Knowledge {
    std::optional<PlanGuide> guide;
    std::optional<PatternCollection> patterns;
    std::shared_ptr<PairWeights> weights;
    SharedIndexes* indexes = nullptr;
  };
  // What a strand is told for each layer.
  struct Stage {
    std::size_t level;
    Cost bound;
    Ticks allowance;
    std::size_t layers_left;
    std::size_t memory;
  };

  // `like` has about the steps of the plan that is sought.
  BeamStrand(const GroundTask& task, const BeamStyle& style, std::span<const ActionId> like,
             const Knowledge& knowledge, Place place, Budget& budget, std::uint64_t seed);

  // Offers the initial state for level 0.
  void start(Cost bound);
  // Expands its share of what `strands` have offered for the level. All strands may do so at once.
  void expand_layer(const Stage& stage, std::span<const std::unique_ptr<BeamStrand>> strands);

  // Sorted, if the style is varied.
  BeamLayer& offers_for(std::size_t level) { return offers_[level % 2]; }
  bool has_offers(std::size_t level) const { return offers_[level % 2].size() > 0; }
  Ticks parent_ticks() const { return parent_ticks_; }
  bool has_dropped_states() const { return has_dropped_states_; }
  // The cheapest path to the goal since the last call.
  std::optional<BeamPath> take_goal() { return std::exchange(goal_, std::nullopt); }
  // The trace with this number is that of strand `number % most`.
  Trace trace(std::uint32_t number) const { return traces_[number / place_.most]; }

 private:
  BeamLayer& gather(std::size_t level, std::span<const std::unique_ptr<BeamStrand>> strands);
  std::size_t width_for(const Stage& stage, std::size_t strands) const;
  bool is_helpful(ActionId action, StateView subgoals) const;
  bool causes_any(ActionId action, StateView subgoals) const;
  void expand(StateView state, StateView subgoals, const BeamPath& path);
  void expand_paid(StateView root, const BeamPath& root_path);
  std::uint32_t keep(const Trace& trace);
  bool reaches_goal(StateView state, const BeamPath& path);
  std::span<const Fact> added_by(const BeamPath& path) const;
  void offer(StateView state, BeamPath path);
  void offer_guided(const PlanGuide::Band& band, StateView parent, BeamPath path);
  bool is_new(StateView state, BeamPath& path);
  double score(const BatchEstimator::Estimate& estimate, const BeamPath& path);
  void evaluate_batch();

  const GroundTask& task_;
  const BeamStyle& style_;
  const PlanGuide* guide_;
  Place place_;
  Budget& budget_;
  Random random_;
  Cost bound_ = 0;
  std::size_t words_;
  std::vector<std::uint32_t> weights_;
  Cost divisor_ = 0;  // From a cost that varies to its weight.
  double step_weight_ = 1;
  double weight_of_cost_ = 1;
  State is_goal_;
  Simulator simulator_;
  SuccessorGenerator successors_;
  PaidSteps paid_;
  std::unique_ptr<BatchEstimator> ff_;
  std::optional<PatternCollection::Reader> patterns_;
  std::optional<PairWeights::Reader> learnt_;
  std::optional<PairNovelty> novelty_;

  ClaimedVector<Trace> traces_;
  ClosedList expanded_;
  ClosedList offered_;               // For the next layer.
  std::array<BeamLayer, 2> offers_;  // By level, in turns.
  BeamLayer* next_ = offers_.data();
  BeamLayer gathered_;
  std::optional<BeamPath> goal_;
  bool has_dropped_states_ = false;
  double best_free_of_debt_ = 0;  // The score of the best such state in the next layer.
  Ticks parent_ticks_ = 1000;     // What expanding one state has lately cost.

  std::vector<Word> batch_states_;
  std::vector<BeamPath> batch_paths_;
  State child_;
};

}  // namespace bdpo2
