#pragma once

#include <vector>

#include "search/rework/job_list.h"
#include "search/rework/mender.h"
#include "search/rework/variants.h"

namespace bdpo2::rework {

// A job that is to be done before the one at `place`.
struct Wish {
  Place place = 0;
  ActionId action = kNoAction;
  Fact key = kNoFact;
  Place source = kNoPlace;  // A job whose setups may do.
  // Unless this is 0, the job is done as soon as it needs no setup, and at this place at the latest.
  Place due = 0;
};

// A change to a list of jobs, and the plan that comes of it. That is replayed from the first change until the
// state is the old one again. A job keeps its setups if they still work, and gets new ones if not. If it
// cannot be done it gives way to a variant, waits for later jobs, or is left out.
class Trial {
 public:
  Trial(JobList& jobs, World& world, Mender& mender, Variants& variants, const Roles& roles,
        std::span<const Fact> goal, Budget& budget, Random& random);

  // Starts on a new change, and draws how obstacles are dealt with.
  void begin();
  void drop(Place place);
  bool is_dropped(Place place) const { return dropped_[place] == number_; }
  // After the other wishes for its place, or before them.
  void insert(const Wish& wish, bool goes_first = false);
  void move(Place from, Place to);
  // The jobs get new setups.
  void refresh(Place first, Place end);

  void allow_upsets(unsigned more) { most_upsets_ += more; }

  // A goal that is excused need not be reached. Returns whether the fact was a goal.
  bool excuse(Fact fact);
  void demand(Fact goal) { set_bit(basic_goal_, goal); }

  // Does the job in the world as it is, with new setups. That is no part of the change.
  bool try_next(Place place);

  // False if the change leads to no plan, or to none that costs at most that.
  bool run(Cost most_cost);
  Place failed_at() const { return at_; }
  // These are of the plan that `run` has found.
  Cost cost() const { return cost_; }
  std::span<const ActionId> old_steps() const;
  const GroundPlan& new_steps() const { return world_.steps(); }
  const GroundPlan& plan();
  bool commit() { return jobs_.replace(first_, end_, world_.steps()); }

  bool ignores_goal = false;
  bool may_overrun = false;  // A run goes on past the budget's ticks, as nothing would come of it otherwise.

 private:
  enum class Result { done, must_wait, failed };

  void touch(Place place);
  void list_wishes();
  Wish wish_of(Place place) const;
  bool take_on(const Wish& wish);
  bool go_on_with_waiting(Place place);
  Result carry_out(const Wish& wish, bool may_wait);
  ActionId ready_twin(ActionId action);
  bool redo_setups(Place source);
  bool perform(ActionId action, const Wish& wish);
  bool perform_at_any_count(ActionId action);
  bool find_other_way(const Wish& wish, ActionId failed);
  bool has_rejoined(Place place);
  bool meets_goal(StateView state);
  bool reach_goal();
  void list_next(GroundPlan& actions) const;

  JobList& jobs_;
  World& world_;
  Mender& mender_;
  Variants& variants_;
  const Roles& roles_;
  const GroundTask& task_;
  Budget& budget_;
  Random& random_;
  std::vector<Word> basic_goal_;
  std::vector<Fact> derived_goal_;

  std::uint64_t number_ = 0;
  std::vector<std::uint64_t> dropped_;    // By place: the last trial that dropped it.
  std::vector<std::uint64_t> refreshed_;  // Likewise.
  std::vector<Wish> inserted_;            // By place.
  Place first_ = 0;
  Place changed_end_ = 0;
  Place radius_ = 0;          // Jobs this near to a change get new setups.
  Place patience_ = 0;        // For how many places a job may wait.
  unsigned most_upsets_ = 0;  // How many jobs may need more than new setups. That is slow, and seldom pays.
  unsigned upsets_ = 0;
  bool varies_freely_ = false;  // A job that needs new setups may give way to a variant on the same track.
  bool may_vary_ = false;       // A job that is ready but fails may give way to a variant.

  std::vector<Wish> wishes_;  // In the place of the jobs [first_, changed_end_).
  bool is_running_ = false;
  std::size_t next_wish_ = 0;
  std::vector<Wish> waiting_;
  Place at_ = 0;
  Place end_ = 0;  // Of the jobs that were replayed.
  Cost cost_ = 0;
  std::size_t differing_word_ = 0;
  std::vector<Fact> missing_;
  std::vector<Achiever> candidates_;
  GroundPlan plan_;
};

}  // namespace bdpo2::rework
