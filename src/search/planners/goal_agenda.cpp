#include "search/planners/goal_agenda.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "search/heuristics/goal_order.h"
#include "search/planners/lama.h"
#include "support/charges.h"

namespace bdpo2 {
namespace {

// Effort is counted in evaluations of the initial state.
constexpr Ticks kFirstTryEvaluations = 30;
constexpr Ticks kEvaluationsForLandmarks = 200;
constexpr Ticks kLeastPatienceEvaluations = 400;
constexpr std::size_t kTriesWithoutStones = 2;
// Goals that undo each other may do so for ever.
constexpr std::size_t kMostStagesPerGoal = 6;

// 1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman, 1993), from index 1.
std::uint64_t luby(std::uint64_t index) {
  while (!std::has_single_bit(index + 1)) index -= std::bit_floor(index) - 1;
  return (index + 1) / 2;
}

class GoalAgenda {
 public:
  GoalAgenda(Search& search, GoalChoice choice, const FirstPlanAids& aids)
      : search_(search),
        relaxation_(relaxation_of(task_, budget_, search.indexes)),
        ff_(task_, *relaxation_, action_weights(task_, Weighting::unit, 1), budget_),
        planner_(search, {.looks_ahead = true, .seeks_novelty = true}, aids),
        later_(later_goals(task_, *relaxation_, aids, budget_)),
        has_advanced_(aids.has_advanced),
        choice_(choice) {}

  void run() {
    const Ticks before = budget_.spent();
    if (!ff_.explore(state_)) return;
    evaluation_ = budget_.spent() - before + charge::kAgendaStage();
    for (std::uint64_t pass = 1; !budget_.exhausted(); ++pass) {
      if (achieve_all(luby(pass))) return search_.report(plan_);
      go_back();
    }
  }

 private:
  // What a search for one goal does about those that have been achieved.
  enum class Care { keep, restore, none };

  struct Stage {
    Fact goal;  // kNoFact for a stepping stone.
    std::size_t first_step;
    Ticks ticks;
  };

  bool has_gone_in_circles() const {
    const auto stones = static_cast<std::size_t>(std::ranges::count(stages_, kNoFact, &Stage::goal));
    return stones > task_.fact_count || stages_.size() - stones > kMostStagesPerGoal * task_.goal.size();
  }

  // The more that would be lost by going back, the longer it tries.
  bool achieve_all(std::uint64_t patience) {
    while (!holds(state_, task_.goal)) {
      Ticks invested = kLeastPatienceEvaluations * evaluation_;
      for (const Stage& stage : stages_) invested += stage.ticks;
      if (has_gone_in_circles() || !achieve_one(patience * invested)) return false;
    }
    return true;
  }

  // With twice the effort each time, and every other time with another goal if there is a choice.
  bool achieve_one(Ticks patience) {
    const Ticks start = budget_.spent();
    const std::vector<Fact> goals = next_goals();
    note_kept_goals();
    Ticks effort = kFirstTryEvaluations * evaluation_;
    for (std::size_t turn = 0; budget_.spent() - start < patience; ++turn, effort *= 2) {
      takes_stones_ = takes_stones_ || turn >= kTriesWithoutStones;
      const Fact goal = goals[turn / 2 % goals.size()];
      const Fact target = takes_stones_ ? stepping_stone(goal) : goal;
      const std::size_t first_step = plan_.size();
      bool found = find_way(target, Care::keep, effort);
      const bool must_undo = planner_.has_run_out_of_states();
      if (!found && !kept_.empty()) {
        found = find_way(target, must_undo && may_undo_ ? Care::none : Care::restore, effort);
      }
      if (found) {
        planner_.forget_shunning();
        stages_.push_back({target == goal ? goal : kNoFact, first_step, budget_.spent() - start});
        return true;
      }
      if (budget_.exhausted() || planner_.has_run_out_of_states()) break;
    }
    return false;
  }

  // The unmet goals that wait for no other, or failing that all of them, best first. FF has explored
  // `state_`.
  std::vector<Fact> next_goals() {
    const auto count = static_cast<std::uint32_t>(task_.goal.size());
    std::vector<std::uint32_t> unmet;
    for (std::uint32_t goal = 0; goal < count; ++goal) {
      if (!test_bit(state_, task_.goal[goal])) unmet.push_back(goal);
    }
    std::vector<bool> must_wait(count);
    for (std::vector<std::uint32_t> pending = unmet; !pending.empty();) {
      const std::uint32_t goal = pending.back();
      pending.pop_back();
      for (const std::uint32_t other : later_[goal]) {
        if (!must_wait[other]) pending.push_back(other);
        must_wait[other] = true;
      }
    }
    const auto waits = [&](std::uint32_t goal) -> bool { return must_wait[goal]; };
    if (!std::ranges::all_of(unmet, waits)) std::erase_if(unmet, waits);
    search_.random.shuffle(unmet);
    // A goal that held at the start was undone for the sake of another, and may well be again.
    std::ranges::stable_sort(unmet, {}, [&](std::uint32_t goal) {
      const std::int64_t distance = ff_.distance(task_.goal[goal]);
      const std::int64_t need = choice_ == GoalChoice::farthest ? distance : failures_[goal];
      return std::pair(test_bit(task_.initial, task_.goal[goal]),
                       choice_ == GoalChoice::nearest ? distance : -need);
    });
    for (std::uint32_t& goal : unmet) goal = task_.goal[goal];
    budget_.spend(charge::kAgendaGoal(count + later_.items().size() + 4 * (unmet.size() + stages_.size())));
    return unmet;
  }

  void note_kept_goals() {
    kept_.clear();
    for (const Stage& stage : stages_) {
      if (stage.goal != kNoFact && test_bit(state_, stage.goal) && !test_bit(task_.initial, stage.goal))
        kept_.push_back(stage.goal);
    }
    std::ranges::sort(kept_);
    kept_.erase(std::unique(kept_.begin(), kept_.end()), kept_.end());
    if (has_advanced_ != nullptr && kept_.size() > most_kept_) *has_advanced_ = true;
    most_kept_ = std::max(most_kept_, kept_.size());
  }

  // The first value that the goal's variable takes in a relaxed plan.
  Fact stepping_stone(Fact goal) {
    const std::vector<Fact>& variables = task_.variables;
    if (goal >= variables.size()) return goal;
    ff_.explore(state_);
    ff_.extract({&goal, 1});
    Fact stone = goal;
    for (const auto [fact, op] : ff_.supports()) {
      if (fact < variables.size() && variables[fact] == variables[goal] &&
          ff_.distance(fact) < ff_.distance(stone))
        stone = fact;
    }
    return stone;
  }

  // Extends the plan to a state that has `fact` and from which FF can reach all goals.
  bool find_way(Fact fact, Care care, Ticks effort) {
    std::vector<Fact> target{fact};
    if (care == Care::restore) target.insert(target.end(), kept_.begin(), kept_.end());
    budget_.spend(charge::kAgendaStage());
    planner_.aim_at({.start = state_,
                     .goal = target,
                     .kept = care == Care::keep ? kept_ : std::span<const Fact>(),
                     .in_reach = has_met_dead_end_ ? task_.goal : std::span<const Fact>(),
                     .uses_landmarks = effort >= kEvaluationsForLandmarks * evaluation_,
                     .prefers_stand_ins = effort > kFirstTryEvaluations * evaluation_});
    planner_.start(Lama::kGreedy);
    for (const Ticks end = budget_.spent() + effort; budget_.spent() < end;) {
      const std::optional<GroundPlan> path = planner_.find_path(end - budget_.spent());
      if (!path) break;
      State state = state_;
      simulator_.run(state, *path);
      budget_.spend(charge::kReplayedStep(path->size()));
      if (ff_.explore(state)) {
        state_ = std::move(state);
        plan_.insert(plan_.end(), path->begin(), path->end());
        return true;
      }
      if (!std::exchange(has_met_dead_end_, true)) return find_way(fact, care, effort);
    }
    planner_.shun_last_way();
    return false;
  }

  // To the start or to a random stage, and on from there in another manner.
  void go_back() {
    Random& random = search_.random;
    for (std::uint32_t goal = 0; goal < task_.goal.size(); ++goal) {
      if (!test_bit(state_, task_.goal[goal])) ++failures_[goal];
    }
    may_undo_ = !has_gone_in_circles() && random.chance(0.5);
    const std::size_t kept = has_gone_in_circles() || random.chance(0.5) ? 0 : random.below(stages_.size());
    plan_.resize(stages_.empty() ? 0 : stages_[kept].first_step);
    stages_.resize(kept);
    state_ = task_.initial;
    simulator_.run(state_, plan_);
    budget_.spend(charge::kReplayedStep(plan_.size()));
    ff_.explore(state_);
    planner_.forget_shunning();
    takes_stones_ = false;
    choice_ = static_cast<GoalChoice>(random.below(kGoalChoices));
  }

  Search& search_;
  const GroundTask& task_ = search_.task;
  Budget& budget_ = search_.budget;
  std::shared_ptr<const Relaxation> relaxation_;
  FfHeuristic ff_;  // For all goals.
  Lama planner_;
  Simulator simulator_{task_};
  const Rows<std::uint32_t> later_;
  // By goal: how often it was unmet when the agenda got stuck.
  std::vector<std::int64_t> failures_ = std::vector<std::int64_t>(task_.goal.size());
  Ticks evaluation_ = 0;
  bool* has_advanced_;
  std::size_t most_kept_ = 0;
  GoalChoice choice_;
  bool may_undo_ = true;
  bool takes_stones_ = false;
  bool has_met_dead_end_ = false;  // Until then, a search need not explore beyond its own goal.

  State state_ = task_.initial;
  GroundPlan plan_;
  std::vector<Stage> stages_;
  std::vector<Fact> kept_;  // The goals of the stages that still hold.
};

}  // namespace

void follow_goal_agenda(Search& search, GoalChoice first_choice, const FirstPlanAids& aids) {
  GoalAgenda(search, first_choice, aids).run();
}

}  // namespace bdpo2
