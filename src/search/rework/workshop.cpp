#include "search/rework/workshop.h"

#include <algorithm>

#include "search/rework/charges.h"
#include "task/numbers/numbers.h"

namespace bdpo2::rework {
namespace {

constexpr unsigned kMostDebts = 3;
constexpr unsigned kSuppliersDrawn = 6;
constexpr Place kEarliestPayment = 24;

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

std::optional<Judgement> Workshop::judge_trial(double most_strain) {
  const bool is_bounded = objective == nullptr && most_strain < static_cast<double>(kMaxCost);
  for (unsigned debts = 0; !trial.run(is_bounded ? static_cast<Cost>(most_strain) : kMaxCost); ++debts) {
    if (debts == kMostDebts || !pay_debt()) return std::nullopt;
  }
  if (trial.changes_nothing()) return std::nullopt;
  if (objective == nullptr) return Judgement{trial.cost(), static_cast<double>(trial.cost())};
  const Judgement judgement = judge(trial.plan());
  return judgement.strain <= most_strain ? std::optional(judgement) : std::nullopt;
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
