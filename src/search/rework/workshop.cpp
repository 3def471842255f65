#include "search/rework/workshop.h"

#include <algorithm>

#include "support/charges.h"
#include "task/numbers/numbers.h"

namespace bdpo2::rework {
namespace {

constexpr unsigned kMostDebts = 3;
constexpr unsigned kSuppliersDrawn = 6;
constexpr Place kEarliestPayment = 24;
constexpr double kClutterChance = 0.01;

}  // namespace

Workshop::Workshop(Search& search, Ways& shared)
    : roles(shared.roles),
      ways(shared),
      task(search.task),
      objective(search.objective),
      budget(search.budget),
      random(search.random),
      jobs(roles, world, search.start, search.goal, budget),
      trial(jobs, world, mender, variants, roles, search.goal, budget, random) {
  budget.spend(charge::kWorldEffect(task.fact_count));
}

Judgement Workshop::judge(std::span<const ActionId> plan) {
  budget.spend(charge::kJudgedStep(plan.size()));
  return objective->judge(plan);
}

Judgement Workshop::judge_jobs() {
  return objective != nullptr ? judge(jobs.plan()) : Judgement{jobs.cost(), static_cast<double>(jobs.cost())};
}

bool Workshop::run_trial(Cost most_cost) {
  for (unsigned debts = 0; !trial.run(most_cost); ++debts) {
    if (debts == kMostDebts || !pay_debt()) return false;
  }
  return true;
}

// A job that cannot be done in its turn is left to the goal.
bool Workshop::follow(std::span<const ActionId> steps) {
  constexpr unsigned kTries = 4;
  constexpr unsigned kUpsets = 50;
  const auto go_on_with = [&](ActionId action) {
    for (unsigned tries = 0; tries < kTries; ++tries) {
      trial.begin();
      trial.allow_upsets(kUpsets);
      if (action != kNoAction) trial.insert({jobs.goal_place(), action, roles.keys[action]});
      if (run_trial(kMaxCost)) return trial.commit();
    }
    return false;
  };
  world.start_at(jobs.state_before(0), 0);
  const bool applies = std::ranges::all_of(steps, [&](ActionId step) { return world.try_to_take(step); });
  if (applies && !jobs.assign(steps)) return false;
  trial.ignores_goal = trial.may_overrun = true;
  for (const ActionId action : applies ? std::span<const ActionId>() : steps) {
    const Fact key = roles.keys[action];
    if (!roles.is_setup[action] || (key != kNoFact && roles.is_errand[key])) go_on_with(action);
    if (budget.stopped() || budget.out_of_memory()) return false;
  }
  trial.ignores_goal = false;
  const bool has_reached_goal = go_on_with(kNoAction);
  trial.may_overrun = false;
  return has_reached_goal;
}

std::optional<Judgement> Workshop::judge_trial(double most_strain) {
  const bool is_bounded = objective == nullptr && most_strain < static_cast<double>(kMaxCost);
  if (!run_trial(is_bounded ? static_cast<Cost>(most_strain) : kMaxCost)) return std::nullopt;
  if (std::ranges::equal(trial.new_steps(), trial.old_steps())) return std::nullopt;
  const bool is_drift = objective == nullptr && trial.cost() == jobs.cost();
  if (is_drift && clutter_of(trial.new_steps()) > clutter_of(trial.old_steps()) &&
      !random.chance(kClutterChance))
    return std::nullopt;
  if (objective == nullptr) return Judgement{trial.cost(), static_cast<double>(trial.cost())};
  const Judgement judgement = judge(trial.plan());
  return judgement.strain <= most_strain ? std::optional(judgement) : std::nullopt;
}

// How much work is half done at each setup, beyond what was at the first step. Changes that cost nothing
// would otherwise leave ever more lying about, and in the way of those that save.
std::int64_t Workshop::clutter_of(std::span<const ActionId> steps) {
  budget.spend(charge::kReworkScannedJob(steps.size()));
  std::int64_t begun = 0;
  std::int64_t clutter = 0;
  for (const ActionId action : steps) {
    begun += roles.begins[action];
    if (roles.is_setup[action]) clutter += begun;
  }
  return clutter;
}

// Puts a step that raises the comparison shortly before the job that failed, where it is near at hand.
bool Workshop::pay_debt() {
  if (mender.debt == kNoFact) return false;
  std::vector<Trend> trends;
  task.numbers->for_each_raising_trend(task.numbers->comparisons[mender.debt - task.first_derived].sum,
                                       [&](Trend trend) {
                                         if (!roles.raisers[trend].empty()) trends.push_back(trend);
                                       });
  const Place failed = trial.failed_at();
  Wish best;
  Price least = kNever;
  for (unsigned draw = 0; draw < kSuppliersDrawn; ++draw) {
    const ActionId action = random.pick(roles.raisers[random.pick(trends)]).action;
    const Place place = failed - std::min(failed, draw_length(kEarliestPayment) - 1);
    Price price = roles.prices[action];
    for (const Fact fact : task.preconditions[action]) price += mender.guess(jobs.state_before(place), fact);
    if (price < least) std::tie(least, best) = std::pair(price, Wish{place, action});
  }
  if (least == kNever) return false;
  trial.insert(best, random.chance(0.7));
  // The next such step may no longer be needed.
  for (Place place = failed; place < std::min(failed + kEarliestPayment, jobs.goal_place()); ++place) {
    if (jobs[place].key != kNoFact || jobs[place].track != roles.track_of(roles.stops[best.action])) continue;
    if (random.chance(0.5)) trial.drop(place);
    break;
  }
  return true;
}

}  // namespace bdpo2::rework
