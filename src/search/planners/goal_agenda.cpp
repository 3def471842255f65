#include "search/planners/goal_agenda.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "search/heuristics/goal_order.h"
#include "search/heuristics/stepping_stones.h"
#include "search/planners/lama.h"
#include "support/charges.h"
#include "support/sort_unique.h"

namespace bdpo2 {
namespace {

// Effort is counted in evaluations of the initial state.
constexpr Ticks kFirstTryEvaluations = 30;
constexpr Ticks kEvaluationsForLoneStone = 150;
constexpr Ticks kEvaluationsForLandmarks = 200;
constexpr Ticks kLeastPatienceEvaluations = 400;
constexpr std::size_t kTriesWithoutStones = 2;
// Goals that undo each other may do so for ever.
constexpr std::size_t kMostStagesPerGoal = 6;
constexpr std::size_t kMostStonesPerFact = 4;
constexpr std::ptrdiff_t kMostVisits = 2;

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
    Fact goal;
    bool has_reached_goal;  // And not only a stepping stone.
    std::size_t first_step;
    Ticks ticks;
    std::uint64_t end;  // A hash of the state.
  };

  bool has_gone_in_circles() const {
    if (stages_.empty()) return false;
    const auto goals = static_cast<std::size_t>(std::ranges::count(stages_, true, &Stage::has_reached_goal));
    return goals > kMostStagesPerGoal * task_.goal.size() ||
           stages_.size() - goals > kMostStonesPerFact * task_.fact_count ||
           std::ranges::count(stages_, stages_.back().end, &Stage::end) > kMostVisits;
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
      const std::size_t first_step = plan_.size();
      Stone stone{goal, kept_};
      bool found = false;
      if (takes_stones_) {
        stone = stones_.first_towards(goal, state_, kept_);
        found = turn % 2 == 0 && take_lone_stone(stone);
      }
      if (found || find_way_with_any_care(stone, effort)) {
        planner_.forget_shunning();
        stages_.push_back(
            {goal, test_bit(state_, goal), first_step, budget_.spent() - start, hash_state(state_)});
        return true;
      }
      if (budget_.exhausted() || planner_.has_run_out_of_states()) break;
    }
    return false;
  }

  // With the variables of all other goals held still, a search is small, and soon shows if the stone has to
  // wait for another.
  bool take_lone_stone(const Stone& first) {
    for (std::optional stone = first; stone; stone = stones_.before(*stone, state_)) {
      if (find_way(stones_.alone(*stone, state_), Care::keep, kEvaluationsForLoneStone * evaluation_))
        return true;
      if (budget_.exhausted()) break;
    }
    return false;
  }

  bool find_way_with_any_care(const Stone& stone, Ticks effort) {
    if (find_way(stone, Care::keep, effort)) return true;
    const bool must_undo = planner_.has_run_out_of_states();
    return !kept_.empty() && find_way(stone, must_undo && may_undo_ ? Care::none : Care::restore, effort);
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
    // A goal that held at the start was undone for the sake of another, and may well be again.
    const auto held = [&](std::uint32_t goal) { return test_bit(task_.initial, task_.goal[goal]); };
    is_tidying_ = std::ranges::all_of(unmet, held);
    if (!is_tidying_) std::erase_if(unmet, held);
    search_.random.shuffle(unmet);
    std::ranges::stable_sort(unmet, {}, [&](std::uint32_t goal) {
      const std::int64_t distance = ff_.distance(task_.goal[goal]);
      if (is_tidying_ || choice_ == GoalChoice::farthest) return -distance;
      return choice_ == GoalChoice::nearest ? distance : -failures_[goal];
    });
    for (std::uint32_t& goal : unmet) goal = task_.goal[goal];
    // Two goals that took turns might each undo the other's stones.
    if (const auto last = stages_.empty() ? unmet.end() : std::ranges::find(unmet, stages_.back().goal);
        last != unmet.end() && !is_tidying_)
      std::rotate(unmet.begin(), last, last + 1);
    budget_.spend(charge::kAgendaGoal(count + later_.items().size() + 4 * (unmet.size() + stages_.size())));
    return unmet;
  }

  void note_kept_goals() {
    kept_.clear();
    for (const Stage& stage : stages_) {
      if (stage.has_reached_goal && test_bit(state_, stage.goal) &&
          (is_tidying_ || !test_bit(task_.initial, stage.goal)))
        kept_.push_back(stage.goal);
    }
    sort_unique(kept_);
    if (has_advanced_ != nullptr && kept_.size() > most_kept_) *has_advanced_ = true;
    most_kept_ = std::max(most_kept_, kept_.size());
  }

  // Extends the plan to a state that has the stone and from which FF can reach all goals.
  bool find_way(const Stone& stone, Care care, Ticks effort) {
    std::vector<Fact> target{stone.fact};
    if (care == Care::restore) target.insert(target.end(), kept_.begin(), kept_.end());
    budget_.spend(charge::kAgendaStage());
    planner_.aim_at({.start = state_,
                     .goal = target,
                     .kept = care == Care::keep ? stone.kept : std::span<const Fact>(),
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
      if (!std::exchange(has_met_dead_end_, true)) return find_way(stone, care, effort);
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
    const std::size_t kept = random.chance(0.5) ? 0 : random.below(stages_.size());
    plan_.resize(stages_.empty() ? 0 : stages_[kept].first_step);
    stages_.resize(kept);
    state_ = task_.initial;
    simulator_.run(state_, plan_);
    budget_.spend(charge::kReplayedStep(plan_.size()));
    ff_.explore(state_);
    stones_.choose_anew(random);
    planner_.forget_shunning();
    takes_stones_ = false;
    choice_ = static_cast<GoalChoice>(random.below(kGoalChoices));
  }

  Search& search_;
  const GroundTask& task_ = search_.task;
  Budget& budget_ = search_.budget;
  std::shared_ptr<const Relaxation> relaxation_;
  FfHeuristic ff_;  // For all goals.
  SteppingStones stones_{task_, *relaxation_, budget_};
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
  bool is_tidying_ = false;        // The goals that are next all held at the start.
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
