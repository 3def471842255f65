#include "search/rework/job_list.h"

#include <algorithm>
#include <stdexcept>

#include "support/charges.h"

namespace bdpo2::rework {
namespace {

// A plan with more is too long to be changed often enough.
constexpr std::size_t kMostStateWords = std::size_t{4} << 20;

template <typename Item>
void splice(std::vector<Item>& items, std::size_t begin, std::size_t end, const std::vector<Item>& others) {
  const auto at = [&](std::size_t index) { return items.begin() + static_cast<std::ptrdiff_t>(index); };
  const std::size_t new_end = begin + others.size();
  new_end > end ? items.insert(at(end), new_end - end, Item()) : items.erase(at(new_end), at(end));
  std::ranges::copy(others, at(begin));
}

}  // namespace

JobList::JobList(const Roles& roles, World& world, StateView start, std::span<const Fact> goal,
                 Budget& budget)
    : roles_(roles),
      task_(roles.task),
      world_(world),
      goal_(goal),
      budget_(budget),
      states_(world.without_derived(start)),
      needed_by_(task_.fact_count) {}

Place JobList::place_of_step(std::size_t step) const {
  return static_cast<Place>(std::ranges::upper_bound(jobs_, step, {}, &Job::first_step) - jobs_.begin() - 1);
}

bool JobList::assign(std::span<const ActionId> plan) {
  const auto same = std::ranges::mismatch(plan_, plan).in1 - plan_.begin();
  const Place first = place_of_step(static_cast<std::size_t>(same));
  return replace(first, size(), plan.subspan(jobs_[first].first_step));
}

bool JobList::replace(Place first, Place end, std::span<const ActionId> steps) {
  const auto first_step = [&](Place place) {
    return place < size() ? jobs_[place].first_step : plan_.size();
  };
  new_steps_.assign(steps.begin(), steps.end());
  // The new steps may end in setups that serve the next job.
  if (end < size()) {
    const auto next = std::span(plan_).first(first_step(end + 1)).subspan(first_step(end));
    new_steps_.insert(new_steps_.end(), next.begin(), next.end());
    ++end;
  }
  const std::size_t begin = first_step(first);
  const std::size_t old_end = first_step(end);
  if (!replay(begin, old_end)) return false;
  splice(plan_, begin, old_end, new_steps_);
  const std::size_t new_end = begin + new_steps_.size();
  find_jobs(begin, new_end, end == size());
  for (Place place = end; place < size(); ++place)
    jobs_[place].first_step += static_cast<std::uint32_t>(new_end - old_end);
  splice(jobs_, first, end, new_jobs_);
  budget_.spend(charge::kReworkListedStep(new_steps_.size()) +
                charge::kWorldWord(words_ * new_steps_.size()) +
                charge::kReworkScannedJob(plan_.size() - new_end));
  return true;
}

bool JobList::replay(std::size_t begin, std::size_t old_end) {
  if (const std::size_t at_hand = spare_states_.size() + old_end - begin; at_hand < new_steps_.size()) {
    const std::size_t more = new_steps_.size() - at_hand;
    const std::size_t size = states_.size() + more * words_;
    if (size > kMostStateWords || !claim_.cover(2 * size * sizeof(Word))) return false;
    for (std::size_t index = 0; index < more; ++index)
      spare_states_.push_back(states_.size() + index * words_);
    states_.resize(size);
  }
  for (std::size_t step = begin + 1; step <= old_end; ++step) spare_states_.push_back(points_[step].state);
  world_.start_at(state_at(begin), points_[begin].cost);
  new_points_.clear();
  for (const ActionId action : new_steps_) {
    if (!world_.take(action)) throw std::logic_error("a step of a valid plan was refused");
    world_.forget_marks();
    new_points_.push_back({spare_states_.back(), world_.cost()});
    std::ranges::copy(world_.state(), std::span(states_).subspan(spare_states_.back()).begin());
    spare_states_.pop_back();
  }
  const Cost rise = world_.cost() - points_[old_end].cost;
  for (std::size_t step = old_end + 1; step < points_.size(); ++step) points_[step].cost += rise;
  splice(points_, begin + 1, old_end + 1, new_points_);
  return true;
}

// It goes backwards, and collects what each job and its setups need.
void JobList::find_jobs(std::size_t begin, std::size_t end, bool is_last) {
  std::span<const Fact> needs;
  const auto need = [&](std::span<const Fact> facts) {
    for (const Fact fact : facts) needed_by_[fact] = group_;
  };
  new_jobs_.clear();
  if (is_last) {
    new_jobs_.push_back({.first_step = static_cast<std::uint32_t>(end)});
    ++group_;
    need(needs = goal_);
    budget_.spend(charge::kWorldWord(goal_.size()));
  }
  for (std::size_t step = end; step-- > begin;) {
    const ActionId action = plan_[step];
    const Fact key = roles_.keys[action] == kNoFact || test_bit(state_at(step), roles_.keys[action])
                         ? kNoFact
                         : roles_.keys[action];
    const bool is_job = !roles_.is_setup[action] || (key != kNoFact && roles_.is_errand[key]);
    if (is_job || new_jobs_.empty() || !serves(step, needs)) {
      new_jobs_.push_back({0, action, key, roles_.track_of(roles_.stops[action])});
      needs = task_.preconditions[action];
      ++group_;
    }
    need(task_.preconditions[action]);
    new_jobs_.back().first_step = static_cast<std::uint32_t>(step);
  }
  std::ranges::reverse(new_jobs_);
}

// Of the derived facts, only the job's own `needs` count: a battery is charged for more than the next drive.
bool JobList::serves(std::size_t step, std::span<const Fact> needs) {
  const StateView before = state_at(step);
  const StateView after = state_at(step + 1);
  bool is_needed = false;
  const auto gives = [&](Fact fact) { is_needed = is_needed || needed_by_[fact] == group_; };
  if (task_.effects.size() == 0) {
    std::ranges::for_each(task_.adds[plan_[step]], gives);
  } else {
    for_each_bit(
        words_for(task_.first_derived), [&](std::size_t word) { return after[word] & ~before[word]; }, gives);
  }
  if (is_needed) return true;
  const auto derived = std::span(std::ranges::lower_bound(needs, task_.first_derived), needs.end());
  return std::ranges::any_of(derived, [&](Fact fact) { return !world_.holds_in(before, fact); });
}

}  // namespace bdpo2::rework
