// LAMA's search (Richter and Westphal, 2010). Evaluation is deferred: an edge waits under its parent's
// estimates, and its state is made and evaluated only when it is taken.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "search/heuristics/ff_heuristic.h"
#include "search/heuristics/landmarks.h"
#include "search/planners/first_plan_aids.h"
#include "search/planners/lookahead.h"
#include "search/space/frontier.h"
#include "search/space/pair_novelty.h"
#include "search/subplanner.h"
#include "task/simulator.h"

namespace bdpo2 {

struct LamaStyle {
  Weighting weighting = Weighting::unit;
  // From each state it also carries out what it can of the relaxed plan. Only for the greedy search.
  bool looks_ahead = false;
  // A further queue prefers states that are novel among those with as many landmarks left, as in NOLAN
  // (Corrêa and Seipp, 2025).
  bool seeks_novelty = false;
};

class Lama {
 public:
  // The weight of the heuristics for a search that ignores the cost so far.
  static constexpr std::uint32_t kGreedy = 0;

  // What it is to find a path for: the task, or a stage on the way through it.
  struct Aim {
    StateView start;
    std::span<const Fact> goal;
    std::span<const Fact> kept = {};      // Sorted, and true at the start. No step may delete one outright.
    std::span<const Fact> in_reach = {};  // A state from which FF cannot reach these too is a dead end.
    bool uses_landmarks = true;           // They take as long to find as dozens of evaluations of FF.
    // After the steps of the relaxed plan, it prefers any action that adds a fact for which that has a step.
    bool prefers_stand_ins = false;
  };

  Lama(Search& search, const LamaStyle& style, const FirstPlanAids& aids = {});

  // Forgets all states.
  void aim_at(const Aim& aim);
  // Begins anew, but remembers the dead ends.
  void start(std::uint32_t weight);
  // The next path to the goal below the search's bound, unless it takes more than `effort` to find.
  std::optional<GroundPlan> find_path(Ticks effort = kUnlimited);
  // After a search that got stuck: later relaxed plans avoid some of what that of its best state went
  // through.
  void shun_last_way();
  void forget_shunning();
  bool has_run_out_of_states() const { return has_run_out_; }
  // If so, and it has found no path, then there is none below the bound.
  bool has_seen_all() const;

 private:
  struct Notes {
    std::uint64_t travelled = 0;  // The weight of the path, in the heuristics' units.
    bool is_dead_end = false;
    bool is_skipped = false;  // A lookahead has passed through it, and it has yet to be expanded.
  };

  // What lasts as long as an aim.
  struct Memory {
    Memory(const GroundTask& task, Budget& budget);

    SearchSpace space;
    ClaimedVector<Notes> notes;
    ClaimedVector<Word> reached;  // For each state, the landmarks of the path to it.
    Frontier frontier;
    PairNovelty novelty;
    std::optional<LandmarkCount> landmarks;
  };

  void keep(std::span<const Fact> facts);
  std::uint64_t count_landmarks(StateId id);
  std::pair<StateId, bool> record(const SearchSpace::Node& way);
  StateId arrive(const SearchSpace::Node& way);
  StateId follow_relaxed_plan(StateId id);
  std::optional<std::uint64_t> novel_priority(StateId id, const Frontier::Estimates& estimates);
  std::size_t put_preferred_first();
  Cost expand(StateId id);

  Search& search_;
  const GroundTask& task_;
  Budget& budget_;
  const LamaStyle style_;
  const FirstPlanAids aids_;
  std::vector<std::uint32_t> weights_;
  Simulator simulator_;
  SuccessorGenerator successors_;
  std::shared_ptr<const Relaxation> relaxation_;
  FfHeuristic ff_;
  std::optional<Lookahead> lookahead_;
  std::vector<bool> is_preferred_;
  State is_subgoal_;
  Rows<ActionId> deleters_;          // By fact, once some are to be kept.
  std::vector<std::uint32_t> harm_;  // By action: how many kept facts it deletes.

  std::vector<std::uint32_t> penalties_;  // By fact, or empty.

  State start_;
  std::vector<Fact> goal_;
  std::vector<Fact> kept_;  // Sorted.
  bool prefers_stand_ins_ = false;
  std::unique_ptr<Memory> memory_;

  std::vector<ActionId> actions_;
  std::vector<Fact> gained_;
  State state_;
  StateId nearest_ = kNoState;  // By FF.
  StateId next_ = kNoState;     // That of `state_`, until it is expanded.
  // A lookahead is followed by another at once only if it has got nearer to the goal.
  Cost distance_looked_from_ = kInfiniteCost;
  std::uint32_t weight_ = kGreedy;
  bool met_bound_ = false;
  bool has_run_out_ = false;
  Frontier::Estimates best_{};  // FF's estimate, then the landmark count.
};

// LAMA's greedy first search. It stops at any plan, or proves that there is none.
void search_greedily(Search& search, const LamaStyle& style, const FirstPlanAids& aids = {});

}  // namespace bdpo2
