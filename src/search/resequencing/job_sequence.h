#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "search/resequencing/setup_paths.h"
#include "search/subplanner.h"

namespace bdpo2 {

// A plan without its setup steps. What is left are jobs, whose order decides what the setups cost. A job is
// one step, with those that carry on from the setup value that it has made. The last job is the goal.
class JobSequence {
 public:
  using Job = std::uint32_t;
  using Place = std::uint32_t;

  // What a job does with a setup variable.
  struct Use {
    Fact needed;
    Fact left;
    Cost setup_cost = 0;  // In the present order.
  };

  // There are no jobs if those of `plan` do not lead from the search's start to its goal in that order, if
  // the run stops, or the distances do not fit in memory.
  JobSequence(Search& search, SetupDistances& distances, std::span<const ActionId> plan);

  Place size() const { return static_cast<Place>(order_.size()); }
  const std::vector<Job>& order() const { return order_; }
  Place place_of(Job job) const { return places_[job]; }
  std::span<const Use> uses_of(Job job) const {
    return std::span(uses_).subspan(first_uses_[job], first_uses_[job + 1] - first_uses_[job]);
  }
  // Of the jobs that use the variable, in order.
  std::span<const Place> places_using(Setups::Variable variable) const { return users_[variable]; }
  const Use& use_at(Place place, Setups::Variable variable) const {
    return uses_[use_of(order_[place], variable)];
  }
  std::span<const ActionId> steps_of(Job job) const { return steps_[job]; }
  Cost cost() const { return cost_; }
  SetupPaths& paths() { return paths_; }

  // Lets the jobs from `first` to before `middle` and those from there to before `end` trade places, if the
  // plan stays valid and gets no more than `most_rise` dearer.
  bool exchange(Place first, Place middle, Place end, Cost most_rise);

  // A job that is not in the order yet.
  Job add_job(std::span<const Fact> needs, std::span<const ActionId> steps);
  // What the job would add to the cost before `place`, with nothing in the way and no job at `without`.
  Cost least_detour(Job job, Place place, Place without);
  // Drops the job at `old_place` and puts this one before `place`, on the same terms as `exchange`.
  bool substitute(Place old_place, Job job, Place place, Cost most_rise);

  // The jobs in this order, with the cheapest setups. It has to be checked.
  GroundPlan plan_of(std::span<const Job> order);

 private:
  void add_jobs_of(std::span<const ActionId> plan, std::span<const Fact> goal);
  void index_order();
  void drop_waypoints();
  std::uint32_t use_of(Job job, Setups::Variable variable) const;
  Fact value_before(Place place, Setups::Variable variable) const;
  Cost least_rise(Place first, Place middle, Place end, Place& last_affected);
  void flip(Fact fact);
  void make(Fact fact, bool is_true);
  bool move_shadow(const Use& use);
  bool apply(Job job);
  void seek(Place place);
  // Of the jobs from `first` on, in the order of `trial_`.
  bool is_trial_valid(Place first, Place end);
  bool price_setups(Place first, Cost most_rise);
  void take_trial(Place first);

  const GroundTask& task_;
  const Setups& setups_;
  Budget& budget_;
  SetupPaths paths_;

  // By job. Its needs, adds and deletes leave out the setup variables.
  Rows<ActionId> steps_;
  Rows<Fact> needs_;
  Rows<Fact> adds_;
  Rows<Fact> deletes_;
  std::vector<std::uint32_t> first_uses_{0};
  std::vector<Use> uses_;
  std::vector<Place> places_;

  std::vector<Fact> first_values_;  // By variable.
  std::vector<Job> order_;
  std::vector<std::vector<Place>> users_;  // By variable.
  Cost cost_ = 0;

  // The state after some jobs, and how to take them back.
  State state_;             // Of the setup variables, it follows only those with shadows.
  std::vector<Fact> held_;  // Their values in it, by variable.
  std::vector<Fact> flips_;
  std::vector<std::size_t> flips_before_;  // By place.

  std::vector<Job> trial_;
  std::vector<Cost> trial_costs_;  // By use of those jobs.
  std::vector<Fact> values_;       // By variable.
};

}  // namespace bdpo2
