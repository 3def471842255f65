#include "search/resequencing/job_sequence.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "support/random.h"

namespace bdpo2 {

JobSequence::JobSequence(Search& search, SetupDistances& distances, std::span<const ActionId> plan)
    : task_(search.task),
      setups_(distances.setups),
      budget_(search.budget),
      paths_(task_, distances, budget_),
      first_values_(setups_.domains.size(), setups_.nowhere),
      users_(setups_.domains.size()),
      state_(search.start.begin(), search.start.end()),
      values_(setups_.domains.size()) {
  for_each_bit(state_, [&](Fact fact) {
    if (setups_.is_value(fact)) first_values_[setups_.variables[fact]] = fact;
  });
  held_ = first_values_;
  add_jobs_of(plan, search.goal);
  // In an order of its own, so that threads share the work of measuring.
  std::vector<Use> uses = uses_;
  search.random.shuffle(uses);
  for (auto use = uses.begin(); use != uses.end() && !budget_.stopped(); ++use)
    paths_.least_cost(use->needed, use->needed);
  order_.resize(steps_.size());
  std::iota(order_.begin(), order_.end(), 0);
  trial_ = order_;
  index_order();
  if (!price_setups(0, kMaxCost)) {
    order_.clear();
    return;
  }
  take_trial(0);
  if (setups_.has_shadows) drop_waypoints();
}

// A shadow may have to move for the sake of others. So each run of such setups ends in a waypoint: a job with
// no steps, which only needs the value.
void JobSequence::add_jobs_of(std::span<const ActionId> plan, std::span<const Fact> goal) {
  const auto value_made_by = [&](ActionId step) {
    const auto value =
        std::ranges::find_if(task_.adds[step], [&](Fact fact) { return setups_.is_value(fact); });
    return value == task_.adds[step].end() ? kNoFact : *value;
  };
  const auto carries_on = [&](ActionId step, ActionId next) {
    return setups_.is_setup[step] == setups_.is_setup[next] &&
           std::ranges::binary_search(task_.preconditions[next], value_made_by(step));
  };
  for (std::size_t begin = 0, end = 1; begin < plan.size(); begin = end++) {
    while (end < plan.size() && carries_on(plan[end - 1], plan[end])) ++end;
    if (!setups_.is_setup[plan[begin]]) {
      cost_ += task_.cost_of(steps_[add_job({}, plan.subspan(begin, end - begin))]);
    } else if (const Fact value = value_made_by(plan[end - 1]); setups_.shadows[value] != kNoFact) {
      add_job({&value, 1}, {});
    }
  }
  add_job(goal, {});
}

void JobSequence::index_order() {
  for (std::vector<Place>& users : users_) users.clear();
  for (Place place = 0; place < size(); ++place) {
    places_[order_[place]] = place;
    for (const Use& use : uses_of(order_[place])) users_[setups_.variables[use.needed]].push_back(place);
  }
}

void JobSequence::drop_waypoints() {
  const auto first_blank = static_cast<Job>(steps_.size());
  for (Place place = 0; place + 1 < size() && !budget_.stopped(); ++place) {
    if (steps_[order_[place]].empty()) substitute(place, add_job({}, {}), place, 0);
  }
  seek(0);
  std::erase_if(order_, [&](Job job) { return job >= first_blank; });
  index_order();
}

JobSequence::Job JobSequence::add_job(std::span<const Fact> needs, std::span<const ActionId> steps) {
  const auto job = static_cast<Job>(steps_.size());
  std::set<Fact> added;
  std::set<Fact> deleted;
  const auto need = [&](Fact fact) {
    const Setups::Variable variable = setups_.variables[fact];
    if (variable == Setups::kNone && !added.contains(fact)) needs_.push(fact);
    const auto is_kin = [&](const Use& use) { return setups_.variables[use.needed] == variable; };
    if (setups_.is_value(fact) && std::none_of(uses_.begin() + first_uses_[job], uses_.end(), is_kin))
      uses_.push_back({fact, fact});
  };
  std::for_each(needs.begin(), needs.end(), need);
  for (const ActionId action : steps) {
    std::for_each(task_.preconditions[action].begin(), task_.preconditions[action].end(), need);
    for (const Fact fact : task_.deletes[action]) {
      added.erase(fact), deleted.insert(fact);
      if (setups_.is_value(fact)) uses_[use_of(job, setups_.variables[fact])].left = setups_.nowhere;
    }
    for (const Fact fact : task_.adds[action]) {
      deleted.erase(fact), added.insert(fact);
      if (setups_.is_value(fact)) uses_[use_of(job, setups_.variables[fact])].left = fact;
    }
  }
  for (const auto& [facts, rows] : {std::pair(&added, &adds_), std::pair(&deleted, &deletes_)}) {
    for (const Fact fact : *facts) {
      if (setups_.variables[fact] == Setups::kNone) rows->push(fact);
    }
    rows->close_row();
  }
  needs_.close_row();
  steps_.add_row(steps);
  first_uses_.push_back(static_cast<std::uint32_t>(uses_.size()));
  places_.push_back(0);
  budget_.spend(charge::kJobListedStep(steps.size()));
  return job;
}

std::uint32_t JobSequence::use_of(Job job, Setups::Variable variable) const {
  std::uint32_t use = first_uses_[job];
  while (setups_.variables[uses_[use].needed] != variable) ++use;
  return use;
}

Fact JobSequence::value_before(Place place, Setups::Variable variable) const {
  const auto later = std::lower_bound(users_[variable].begin(), users_[variable].end(), place);
  return later == users_[variable].begin() ? first_values_[variable] : use_at(later[-1], variable).left;
}

// Three setups change for each variable that both stretches use.
Cost JobSequence::least_rise(Place first, Place middle, Place end, Place& last_affected) {
  Cost rise = 0;
  for (Setups::Variable variable = 0; variable < users_.size(); ++variable) {
    const std::vector<Place>& users = users_[variable];
    if (users.size() < 2) continue;
    const auto second = std::lower_bound(users.begin(), users.end(), middle);
    budget_.spend(charge::kJobExchangeVariable());
    if (second == users.begin() || second == users.end() || second[-1] < first || *second >= end) continue;
    const auto link = [&](Fact from, Place to) {
      const Use& use = use_at(to, variable);
      rise += paths_.least_cost(from, use.needed) - use.setup_cost;
    };
    const auto rest = std::lower_bound(second, users.end(), end);
    link(value_before(first, variable), *second);
    link(use_at(rest[-1], variable).left, *std::lower_bound(users.begin(), second, first));
    if (rest != users.end()) link(use_at(second[-1], variable).left, *rest);
    if (rest != users.end()) last_affected = std::max(last_affected, *rest);
    budget_.spend(charge::kJobRelinked());
  }
  return rise;
}

void JobSequence::flip(Fact fact) {
  state_[fact / kWordBits] ^= Word{1} << fact % kWordBits;
  if (!setups_.has_shadows || !setups_.is_value(fact)) return;
  held_[setups_.variables[fact]] = test_bit(state_, fact) ? fact : setups_.nowhere;
}

void JobSequence::make(Fact fact, bool is_true) {
  if (test_bit(state_, fact) == is_true) return;
  flip(fact);
  flips_.push_back(fact);
}

// Returns whether the shadow of the value that the job needs was free.
bool JobSequence::move_shadow(const Use& use) {
  const Fact held = held_[setups_.variables[use.needed]];
  const Fact taken = setups_.shadows[use.needed];
  const bool is_free = held == use.needed || taken == kNoFact || test_bit(state_, taken);
  for (const auto& [shadow, is_true] : {std::pair(setups_.shadows[held], true), std::pair(taken, false)}) {
    if (held == use.needed || shadow == kNoFact) continue;
    make(shadow, is_true);
    if (task_.opposites[shadow] != kNoFact) make(task_.opposites[shadow], !is_true);
  }
  if (held != setups_.nowhere) make(held, false);
  if (use.left != setups_.nowhere) make(use.left, true);
  return is_free;
}

// Returns whether the job had what it needs.
bool JobSequence::apply(Job job) {
  flips_before_.push_back(flips_.size());
  bool is_valid = true;
  for (const Use& use : uses_of(job)) {
    if (setups_.has_shadows && setups_.domains[setups_.variables[use.needed]].has_shadows)
      is_valid &= move_shadow(use);
  }
  is_valid &= holds(state_, needs_[job]);
  for (const Fact fact : deletes_[job]) make(fact, false);
  for (const Fact fact : adds_[job]) make(fact, true);
  budget_.spend(charge::kJobApplied() +
                charge::kJobAppliedFact(needs_[job].size() + flips_.size() - flips_before_.back()));
  return is_valid;
}

void JobSequence::seek(Place place) {
  while (flips_before_.size() < place) apply(order_[flips_before_.size()]);
  if (flips_before_.size() == place) return;
  budget_.spend(charge::kJobFlipUndone(flips_.size() - flips_before_[place]));
  for (; flips_.size() > flips_before_[place]; flips_.pop_back()) flip(flips_.back());
  flips_before_.resize(place);
}

// If the state at `end` is what it was, the rest of the plan need not be looked at. A shadow may fall
// elsewhere until its variable is next used, or for good.
bool JobSequence::is_trial_valid(Place first, Place end) {
  const auto digest = [&] {
    std::uint64_t hash = 0;
    for (std::size_t flip = flips_before_[first]; flip < flips_.size(); ++flip) hash ^= mix(flips_[flip]);
    return hash;
  };
  for (const Place stop : {end, first + static_cast<Place>(trial_.size()), size()}) {
    if (first + trial_.size() < stop)
      trial_.insert(trial_.end(), order_.begin() + first + std::ssize(trial_), order_.end());
    seek(first);
    const bool is_valid =
        std::all_of(trial_.begin(), trial_.begin() + (stop - first), [&](Job job) { return apply(job); });
    const std::uint64_t effects = is_valid ? digest() : 0;
    seek(first);
    if (!is_valid || stop == size()) return is_valid;
    seek(stop);
    if (digest() == effects) return true;
    if (!setups_.has_shadows) break;
  }
  return false;
}

bool JobSequence::price_setups(Place first, Cost most_rise) {
  // First as if nothing were in the way, which leaves a slack for the detours.
  Cost slack = most_rise;
  trial_costs_.clear();
  for (const bool is_exact : {false, true}) {
    std::fill(values_.begin(), values_.end(), kNoFact);
    seek(first);
    auto cost = trial_costs_.begin();
    for (const Job job : trial_) {
      for (const Use& use : uses_of(job)) {
        const Setups::Variable variable = setups_.variables[use.needed];
        const Fact from = values_[variable] == kNoFact ? value_before(first, variable) : values_[variable];
        values_[variable] = use.left;
        if (is_exact) {
          const Cost exact = paths_.cost_in(state_, from, use.needed, *cost + slack);
          slack -= exact - *cost;
          *cost++ = exact;
          if (exact != kNoWay) continue;
          seek(first);
          return false;
        }
        slack -= trial_costs_.emplace_back(paths_.least_cost(from, use.needed)) - use.setup_cost;
        if (trial_costs_.back() == kNoWay || budget_.stopped()) return false;
      }
      if (is_exact && !apply(job)) return seek(first), false;
    }
    budget_.spend(charge::kJobPriced(trial_costs_.size()));
    if (slack < 0) return false;
  }
  return true;
}

void JobSequence::take_trial(Place first) {
  // Each variable's users in the stretch are the same in number, so they take each other's slots.
  std::fill(values_.begin(), values_.end(), kNoFact);
  auto cost = trial_costs_.begin();
  for (Place place = first; place < first + trial_.size(); ++place) {
    const Job job = order_[place] = trial_[place - first];
    places_[job] = place;
    for (Use& use : std::span(uses_).subspan(first_uses_[job], uses_of(job).size())) {
      cost_ += *cost - std::exchange(use.setup_cost, *cost);
      ++cost;
      std::vector<Place>& users = users_[setups_.variables[use.needed]];
      std::uint32_t& slot = values_[setups_.variables[use.needed]];
      if (slot == kNoFact)
        slot =
            static_cast<std::uint32_t>(std::lower_bound(users.begin(), users.end(), first) - users.begin());
      users[slot++] = place;
    }
  }
  budget_.spend(charge::kJobMoved(trial_.size()));
}

bool JobSequence::exchange(Place first, Place middle, Place end, Cost most_rise) {
  Place last = end - 1;
  if (least_rise(first, middle, end, last) > most_rise) return false;
  trial_.assign(order_.begin() + first, order_.begin() + last + 1);
  std::rotate(trial_.begin(), trial_.begin() + (middle - first), trial_.begin() + (end - first));
  if (!is_trial_valid(first, end) || !price_setups(first, most_rise)) return false;
  take_trial(first);
  return true;
}

Cost JobSequence::least_detour(Job job, Place place, Place without) {
  Cost detour = task_.cost_of(steps_[job]);
  for (const Use& use : uses_of(job)) {
    const Setups::Variable variable = setups_.variables[use.needed];
    const std::vector<Place>& users = users_[variable];
    auto next = std::lower_bound(users.begin(), users.end(), place);
    const Fact before =
        value_before(next != users.begin() && next[-1] == without ? without : place, variable);
    if (next != users.end() && *next == without) ++next;
    detour += paths_.least_cost(before, use.needed);
    if (next == users.end()) continue;
    const Fact after = use_at(*next, variable).needed;
    detour += paths_.least_cost(use.left, after) - paths_.least_cost(before, after);
  }
  budget_.spend(charge::kJobRelinked(uses_of(job).size()));
  return detour;
}

bool JobSequence::substitute(Place old_place, Job job, Place place, Cost most_rise) {
  const Job old = order_[old_place];
  if (order_[places_[job]] == job) return false;
  if (least_detour(job, place, old_place) - least_detour(old, old_place, old_place) > most_rise) return false;
  const Place first = std::min(old_place, place);
  const Place end = std::max(old_place + 1, place);
  Place last = end - 1;
  Cost saved = task_.cost_of(steps_[old]) - task_.cost_of(steps_[job]);
  for (const Use& use : uses_of(old)) saved += use.setup_cost;
  for (const Job either : {old, job}) {
    for (const Use& use : uses_of(either)) {
      const std::vector<Place>& users = users_[setups_.variables[use.needed]];
      const auto next = std::lower_bound(users.begin(), users.end(), end);
      if (next != users.end()) last = std::max(last, *next);
    }
  }
  trial_.assign(order_.begin() + first, order_.begin() + last + 1);
  trial_.insert(trial_.begin() + (place - first), job);
  std::erase(trial_, old);
  if (!is_trial_valid(first, end) || !price_setups(first, most_rise + saved)) return false;

  for (Use& use : std::span(uses_).subspan(first_uses_[old], uses_of(old).size())) {
    std::erase(users_[setups_.variables[use.needed]], old_place);
    use.setup_cost = 0;
  }
  for (const Use& use : uses_of(job)) {
    std::vector<Place>& users = users_[setups_.variables[use.needed]];
    users.insert(std::lower_bound(users.begin(), users.end(), old_place), old_place);
  }
  cost_ -= saved;
  take_trial(first);
  return true;
}

GroundPlan JobSequence::plan_of(std::span<const Job> order) {
  GroundPlan plan;
  seek(0);
  for (std::size_t variable = 0; variable < values_.size(); ++variable)
    values_[variable] = first_values_[variable];
  for (const Job job : order) {
    for (const Use& use : uses_of(job)) {
      paths_.cost_in(state_, std::exchange(values_[setups_.variables[use.needed]], use.left), use.needed,
                     kMaxCost, &plan);
    }
    plan.insert(plan.end(), steps_[job].begin(), steps_[job].end());
    apply(job);
  }
  seek(0);
  return plan;
}

}  // namespace bdpo2
