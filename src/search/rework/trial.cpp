#include "search/rework/trial.h"

#include <algorithm>
#include <array>
#include <iterator>

#include "support/charges.h"
#include "support/sorted_run.h"

namespace bdpo2::rework {
namespace {

constexpr std::size_t kMostWaiting = 12;
constexpr std::size_t kJobsForeseen = 16;
constexpr std::size_t kMostFreeVariants = 32;

}  // namespace

Trial::Trial(JobList& jobs, World& world, Mender& mender, Variants& variants, const Roles& roles,
             std::span<const Fact> goal, Budget& budget, Random& random)
    : jobs_(jobs),
      world_(world),
      mender_(mender),
      variants_(variants),
      roles_(roles),
      task_(roles.task),
      budget_(budget),
      random_(random),
      basic_goal_(words_for(task_.first_derived)) {
  for (const Fact fact : goal) fact < task_.first_derived ? demand(fact) : derived_goal_.push_back(fact);
  mender.look_ahead = [this](GroundPlan& actions) { list_next(actions); };
}

void Trial::begin() {
  ++number_;
  is_running_ = false;
  dropped_.resize(jobs_.size());
  refreshed_.resize(jobs_.size());
  inserted_.clear();
  first_ = jobs_.goal_place();
  changed_end_ = 0;
  const std::uint64_t bits = random_.next();
  radius_ = bits % 4 == 0 ? 1 + (bits >> 2) % 4 : 0;
  patience_ = (bits >> 4) % 4 == 0 ? 0 : Place{8} << ((bits >> 6) % 4);
  may_vary_ = (bits >> 8) % 2 == 0;
  mender_.walks_first = (bits >> 9) % 4 == 0;
  mender_.noise = 0;
  mender_.is_eager = false;
  most_upsets_ = std::array{0U, 0U, 0U, 1U, 1U, 2U, 3U, 12U}[(bits >> 11) % 8];
  varies_freely_ = (bits >> 14) % 4 == 0;
}

void Trial::touch(Place place) {
  first_ = std::min(first_, place);
  changed_end_ = std::max(changed_end_, place);
  if (radius_ > 0) refresh(place - std::min(place, radius_), std::min(place + radius_, jobs_.size()));
}

void Trial::drop(Place place) {
  dropped_[place] = number_;
  touch(place);
  changed_end_ = std::max(changed_end_, place + 1);
}

void Trial::insert(const Wish& wish, bool goes_first) {
  inserted_.insert(goes_first ? std::ranges::lower_bound(inserted_, wish.place, {}, &Wish::place)
                              : std::ranges::upper_bound(inserted_, wish.place, {}, &Wish::place),
                   wish);
  touch(wish.place);
}

void Trial::move(Place from, Place to) {
  drop(from);
  Wish wish = wish_of(from);
  wish.place = to;
  insert(wish);
}

void Trial::refresh(Place first, Place end) {
  std::fill(refreshed_.begin() + first, refreshed_.begin() + end, number_);
  first_ = std::min(first_, first);
  changed_end_ = std::max(changed_end_, std::min(end, jobs_.goal_place()));
}

bool Trial::excuse(Fact fact) {
  const bool is_goal = fact != kNoFact && test_bit(basic_goal_, fact);
  if (is_goal) clear_bit(basic_goal_, fact);
  return is_goal;
}

inline Wish Trial::wish_of(Place place) const {
  return {place, jobs_[place].action, jobs_[place].key, refreshed_[place] == number_ ? kNoPlace : place};
}

void Trial::list_wishes() {
  wishes_.clear();
  auto inserted = inserted_.begin();
  changed_end_ = std::max(changed_end_, first_);
  for (Place place = first_; place <= changed_end_; ++place) {
    for (; inserted != inserted_.end() && inserted->place == place; ++inserted) wishes_.push_back(*inserted);
    if (place < changed_end_ && !is_dropped(place)) wishes_.push_back(wish_of(place));
  }
  budget_.spend(charge::kReworkScannedJob(wishes_.size()));
}

void Trial::list_next(GroundPlan& actions) const {
  if (!is_running_) return;
  for (const Wish& wish : waiting_) actions.push_back(wish.action);
  for (std::size_t index = next_wish_; index < wishes_.size() && actions.size() < kJobsForeseen; ++index)
    actions.push_back(wishes_[index].action);
  const Place later = next_wish_ > wishes_.size() ? at_ + 1 : changed_end_;
  for (Place place = later; place < jobs_.size() && actions.size() < kJobsForeseen; ++place)
    actions.push_back(jobs_[place].action);
  std::erase(actions, kNoAction);
}

bool Trial::run(Cost most_cost) {
  list_wishes();
  mender_.most_cost = most_cost;
  mender_.debt = kNoFact;
  is_running_ = true;
  waiting_.clear();
  upsets_ = 0;
  world_.start_at(jobs_.state_before(first_), jobs_.cost_before(first_));
  for (next_wish_ = 0; next_wish_ < wishes_.size();) {
    if (!take_on(wishes_[next_wish_++])) return false;
  }
  ++next_wish_;
  for (end_ = changed_end_; end_ < jobs_.goal_place(); ++end_) {
    if (has_rejoined(end_)) {
      cost_ = world_.cost() + jobs_.cost() - jobs_.cost_before(end_);
      return cost_ <= most_cost;
    }
    if (!take_on(wish_of(end_))) return false;
  }
  at_ = end_++;
  if (!go_on_with_waiting(kNoPlace) || !reach_goal()) return false;
  cost_ = world_.cost();
  return cost_ <= most_cost;
}

inline bool Trial::has_rejoined(Place place) {
  const StateView old = jobs_.state_before(place);
  const StateView now = world_.state();
  if (!waiting_.empty() || old.empty() || old[differing_word_] != now[differing_word_]) return false;
  budget_.spend(charge::kWorldWord(2 * now.size()));
  const auto other = std::ranges::mismatch(now, old).in1;
  if (other == now.end()) return meets_goal(jobs_.last_state());
  differing_word_ = static_cast<std::size_t>(other - now.begin());
  return false;
}

inline bool Trial::take_on(const Wish& wish) {
  budget_.spend(charge::kReworkWish());
  at_ = wish.place;
  if (budget_.exhausted() && (!may_overrun || budget_.stopped() || budget_.out_of_memory())) return false;
  if (!waiting_.empty() && !go_on_with_waiting(wish.place)) return false;
  const Result result = wish.due > 0 ? Result::must_wait : carry_out(wish, patience_ > 0);
  if (result == Result::must_wait) {
    waiting_.push_back(wish);
    // The place is of no more use, so it says how long the job may wait.
    waiting_.back().place = wish.due > 0 ? wish.due : wish.place + patience_;
  }
  return result != Result::failed && waiting_.size() <= kMostWaiting && world_.cost() <= mender_.most_cost;
}

bool Trial::go_on_with_waiting(Place place) {
  for (std::size_t index = 0; index < waiting_.size();) {
    const Wish wish = waiting_[index];
    const ActionId twin = ready_twin(wish.action);
    const bool can_go = twin != kNoAction && (wish.due == 0 || world_.has_all(task_.preconditions[twin]));
    if (!can_go && wish.place > place) {
      ++index;
      continue;
    }
    waiting_.erase(waiting_.begin() + static_cast<std::ptrdiff_t>(index));
    if (carry_out(wish, false) == Result::failed) return false;
    index = 0;
  }
  return true;
}

inline Trial::Result Trial::carry_out(const Wish& wish, bool may_wait) {
  if (wish.key != kNoFact && world_.has(wish.key)) return Result::done;
  world_.forget_marks();
  const World::Mark start = world_.mark();
  if (world_.try_to_take(wish.action)) {
    if (!world_.has_changed_since(start) && !task_.objective) world_.undo(start);
    return Result::done;
  }
  mender_.begin();
  const ActionId twin = ready_twin(wish.action);
  if (twin != kNoAction && perform(twin, wish)) return Result::done;
  world_.undo(start);
  if (mender_.debt != kNoFact) return Result::failed;
  const bool is_vital = wish.key != kNoFact && roles_.is_errand[wish.key];
  if (twin != kNoAction && !may_vary_)
    return is_vital || wish.source == kNoPlace ? Result::failed : Result::done;
  const bool may_upset = upsets_ < most_upsets_;
  if (may_upset && wish.key != kNoFact && find_other_way(wish, twin)) return ++upsets_, Result::done;
  world_.undo(start);
  if (twin != kNoAction) return is_vital ? Result::failed : Result::done;
  const auto is_lost = [&](Fact fact) { return mender_.guess(world_.state(), fact, 0) == kNever; };
  if (std::ranges::any_of(task_.preconditions[wish.action], is_lost))
    return is_vital ? Result::failed : Result::done;
  if (may_wait) return Result::must_wait;
  if (!may_upset) return Result::failed;
  ++upsets_;
  if (mender_.perform(wish.key == kNoFact ? Achiever{wish.action} : mender_.choose_for(wish.key)))
    return Result::done;
  world_.undo(start);
  return is_vital ? Result::failed : Result::done;
}

ActionId Trial::ready_twin(ActionId action) {
  const Fact stop = roles_.stops[action];
  if (stop != kNoFact && roles_.shifts(action)) {
    if (world_.has(stop) && mender_.is_ready(action)) return action;
    const auto from_here = run_with_key(variants_.twins_of(action), mender_.value_of(roles_.tracks[stop]),
                                        [&](ActionId twin) { return roles_.stops[twin]; });
    budget_.spend(charge::kReworkGap());
    const auto ready = std::ranges::find_if(from_here, [&](ActionId twin) { return mender_.is_ready(twin); });
    if (!from_here.empty() || roles_.is_service[stop] == 0)
      return ready == from_here.end() ? kNoAction : *ready;
  }
  if (mender_.is_ready(action)) return action;
  const auto twins = variants_.twins_of(action);
  budget_.spend(charge::kReworkTwin(twins.size() + 2));
  const auto ready = std::ranges::find_if(twins, [&](ActionId twin) { return mender_.is_ready(twin); });
  return ready == twins.end() ? kNoAction : *ready;
}

bool Trial::redo_setups(Place source) {
  if (source == kNoPlace) return false;
  return std::ranges::all_of(jobs_.setups_of(source), [&](ActionId setup) {
    const World::Mark before = world_.mark();
    return world_.try_to_take(setup) && world_.has_changed_since(before);
  });
}

bool Trial::perform(ActionId action, const Wish& wish) {
  // A setup may do more than get there, such as fill the van on the way.
  const bool may_need_setups = action != wish.action && roles_.arrives[action];
  if (!may_need_setups && world_.try_to_take(action)) return true;
  const World::Mark start = world_.mark();
  if (redo_setups(wish.source) && world_.try_to_take(may_need_setups ? wish.action : action)) return true;
  world_.undo(start);
  if (may_need_setups && world_.try_to_take(action)) return true;
  // Where a job is itself a move, its variants only differ in where they come from.
  const Fact stop = roles_.stops[action];
  if (stop != kNoFact && roles_.shifts(action) && !roles_.arrives[action])
    return perform_at_any_count(action);
  if (wish.key == kNoFact || stop == kNoFact || roles_.achievers[wish.key].size() > kMostFreeVariants ||
      (!varies_freely_ && !roles_.arrives[action])) {
    return mender_.perform({action});
  }
  candidates_.clear();
  std::ranges::copy_if(roles_.achievers[wish.key], std::back_inserter(candidates_), [&](Achiever each) {
    return roles_.track_of(roles_.stops[each.action]) == roles_.tracks[stop] && mender_.is_ready(each.action);
  });
  return mender_.perform(mender_.choose(candidates_));
}

// Its setups may change the count that it needs.
bool Trial::perform_at_any_count(ActionId action) {
  missing_.clear();
  std::ranges::remove_copy(task_.preconditions[action], std::back_inserter(missing_), roles_.stops[action]);
  if (!mender_.make_true(missing_)) return false;
  return mender_.perform({ready_twin(action)});
}

bool Trial::try_next(Place place) {
  const JobList::Job& job = jobs_[place];
  if (job.key != kNoFact && world_.has(job.key)) return roles_.is_errand[job.key];
  mender_.begin();
  const ActionId twin = ready_twin(job.action);
  return twin != kNoAction && perform(twin, {place, twin, job.key});
}

bool Trial::find_other_way(const Wish& wish, ActionId failed) {
  candidates_.clear();
  const auto achievers = roles_.achievers[wish.key];
  budget_.spend(charge::kReworkTwin(achievers.size()));
  std::ranges::copy_if(achievers, std::back_inserter(candidates_),
                       [&](Achiever each) { return mender_.is_ready(each.action); });
  return mender_.perform(mender_.choose(candidates_, failed));
}

bool Trial::meets_goal(StateView state) {
  if (ignores_goal) return true;
  budget_.spend(charge::kWorldWord(basic_goal_.size()));
  return is_subset(basic_goal_, state) &&
         std::ranges::all_of(derived_goal_, [&](Fact fact) { return world_.holds_in(state, fact); });
}

bool Trial::reach_goal() {
  constexpr unsigned kMostRounds = 3;
  if (meets_goal(world_.state())) return true;
  const World::Mark start = world_.mark();
  if (redo_setups(wish_of(at_).source) && meets_goal(world_.state())) return true;
  world_.undo(start);
  for (unsigned round = 0; round < kMostRounds; ++round) {
    missing_ = derived_goal_;
    for_each_bit(
        basic_goal_.size(), [&](std::size_t word) { return basic_goal_[word] & ~world_.state()[word]; },
        [&](Fact fact) { missing_.push_back(fact); });
    if (std::ranges::count_if(missing_,
                              [&](Fact fact) { return roles_.is_errand[fact] && !world_.has(fact); }) +
            upsets_ >
        most_upsets_ + 1)
      return false;
    mender_.begin();
    if (!mender_.make_true(missing_)) return false;
    if (meets_goal(world_.state())) return true;
  }
  return false;
}

std::span<const ActionId> Trial::old_steps() const {
  const std::size_t end = end_ < jobs_.size() ? jobs_[end_].first_step : jobs_.plan().size();
  return std::span(jobs_.plan()).first(end).subspan(jobs_[first_].first_step);
}

const GroundPlan& Trial::plan() {
  const GroundPlan& old = jobs_.plan();
  plan_.assign(old.begin(), old.begin() + jobs_[first_].first_step);
  plan_.insert(plan_.end(), world_.steps().begin(), world_.steps().end());
  if (end_ < jobs_.size()) plan_.insert(plan_.end(), old.begin() + jobs_[end_].first_step, old.end());
  return plan_;
}

}  // namespace bdpo2::rework
