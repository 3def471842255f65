#pragma once

#include <cstdint>
#include <vector>

#include "search/rework/world.h"

namespace bdpo2::rework {

// A position in the list of jobs.
using Place = std::uint32_t;
constexpr Place kNoPlace = ~Place{0};

// A plan as jobs, each after the setups that serve it, with the state before every step. A setup that does
// not serve the next job is a job too. The last job stands for the goal.
class JobList {
 public:
  struct Job {
    std::uint32_t first_step = 0;
    ActionId action = kNoAction;
    Fact key = kNoFact;    // Unless it was true already.
    Fact track = kNoFact;  // Of its stop.
  };

  // It starts with no steps.
  JobList(const Roles& roles, World& world, StateView start, std::span<const Fact> goal, Budget& budget);

  Place size() const { return static_cast<Place>(jobs_.size()); }
  Place goal_place() const { return size() - 1; }
  const Job& operator[](Place place) const { return jobs_[place]; }
  const GroundPlan& plan() const { return plan_; }
  std::uint64_t version() const { return group_; }  // It rises with each change.
  Place place_of_step(std::size_t step) const;
  std::span<const ActionId> setups_of(Place place) const {
    const std::size_t end = place == goal_place() ? plan_.size() : jobs_[place + 1].first_step - 1;
    return std::span(plan_).first(end).subspan(jobs_[place].first_step);
  }
  // Before its setups.
  StateView state_before(Place place) const { return state_at(jobs_[place].first_step); }
  Cost cost_before(Place place) const { return points_[jobs_[place].first_step].cost; }
  StateView last_state() const { return state_at(plan_.size()); }
  Cost cost() const { return points_.back().cost; }

  // Puts `steps` in the place of the jobs [first, end), which must lead to the same state unless they are the
  // last. Returns false, and changes nothing, if the states do not fit in memory.
  bool replace(Place first, Place end, std::span<const ActionId> steps);
  // Likewise for the whole plan.
  bool assign(std::span<const ActionId> plan);

 private:
  // Between two steps.
  struct Point {
    std::size_t state = 0;  // Where it starts in `states_`.
    Cost cost = 0;
  };

  StateView state_at(std::size_t step) const {
    return std::span(states_).subspan(points_[step].state, words_);
  }
  bool replay(std::size_t begin, std::size_t old_end);
  void find_jobs(std::size_t begin, std::size_t end, bool is_last);
  bool serves(std::size_t step, std::span<const Fact> needs);

  const Roles& roles_;
  const GroundTask& task_;
  World& world_;
  const std::span<const Fact> goal_;
  Budget& budget_;
  MemoryClaim claim_{budget_};

  GroundPlan plan_;
  std::vector<Job> jobs_{1};
  std::vector<Point> points_{1};
  std::vector<Word> states_;
  const std::size_t words_ = states_.size();
  std::vector<std::size_t> spare_states_;

  GroundPlan new_steps_;
  std::vector<Job> new_jobs_;
  std::vector<Point> new_points_;
  std::vector<std::uint64_t> needed_by_;  // By fact: the last group of steps that needed it.
  std::uint64_t group_ = 0;
};

}  // namespace bdpo2::rework
