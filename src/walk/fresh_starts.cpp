#include "walk/fresh_starts.h"

#include <algorithm>
#include <cmath>

#include "walk/beam_styles.h"

namespace bdpo2 {
namespace {

// A style whose best plan is a tenth dearer than the leader's gets about a third of its time.
constexpr double kKeenness = 12;
constexpr double kLeastShare = 0.06;
// A plan gets a walk if it is this near to the best fresh plan and to the walk's own.
constexpr double kNearFresh = 1.1;
constexpr double kNearBest = 1.4;
// A new best fresh plan this near to the walk's own suggests that a wider beam will beat it.
constexpr double kPromising = 1.25;
constexpr Ticks kLeastFreshEffort = 20 * kTicksPerMillisecond;

bool is_within(Cost cost, double factor, Cost other) {
  return static_cast<double>(cost) <= factor * static_cast<double>(other);
}

}  // namespace

FreshStarts::FreshStarts(const GroundTask& task)
    : quick_windows_(task, kTicksPerMillisecond / 5), thorough_windows_(task, 2 * kTicksPerMillisecond) {
  for (const BeamStyle& style : beam_styles_for(task, BeamUse::whole_task)) {
    const Ticks set_up = (style.needs_relaxation() ? 1000 : 200) * task.action_count();
    runners_.push_back({style, kLeastFreshEffort + 3 * set_up});
  }
}

std::pair<FreshStarts::Runner*, Ticks> FreshStarts::next_run() {
  const std::lock_guard lock(mutex_);
  const auto turn = [&](const Runner& runner) {
    const bool is_untried = !runner.has_finished && runner.best == kInfiniteCost;
    const double merit =
        std::pow(static_cast<double>(best_ + 1) / static_cast<double>(runner.best + 1), kKeenness);
    const Ticks due = runner.spent + runner.effort / 2;
    return static_cast<double>(due) / (is_untried ? 1 : std::max(merit, kLeastShare));
  };
  Runner& runner = *std::min_element(
      runners_.begin(), runners_.end(),
      [&](const Runner& first, const Runner& second) { return turn(first) < turn(second); });
  runner.spent += runner.effort;
  return {&runner, runner.effort};
}

Cost FreshStarts::record(Runner& runner, const BeamResult& result, Cost cost, Ticks effort,
                         const Budget& budget) {
  const std::lock_guard lock(mutex_);
  runner.has_finished = result.wanted == 0;
  if (budget.out_of_memory()) {
    runner.effort = std::max(effort / 2, kLeastFreshEffort);
  } else if (!runner.has_finished) {
    runner.effort = std::max(runner.effort, result.wanted + result.wanted / 2);
    runner.spent -= budget.left();
  } else if (budget.left() < effort - effort / 16) {
    // A beam that ends sooner, for lack of states or of memory, would make nothing of more time.
    runner.effort = std::max(runner.effort, 2 * effort);
  }
  runner.best = std::min(runner.best, cost);
  return std::exchange(best_, std::min(best_, cost));
}

// Ends once nothing has been saved for `patience` ticks, and in any case after a few times as many.
GroundPlan FreshStarts::descend(GroundPlan plan, Ticks patience, Walker& walker, Budget& budget) {
  constexpr double kThoroughChance = 0.1;
  FootholdPtr at = make_foothold(walker.task, std::move(plan));
  const Ticks end = budget.spent() + 6 * patience;
  Ticks last_gain = budget.spent();
  while (at->cost > 0 && !budget.stopped() && budget.spent() < std::min(last_gain + patience, end)) {
    MoveResult move = (walker.random.chance(kThoroughChance) ? thorough_windows_ : quick_windows_)
                          .attempt(at, walker, budget);
    if (!move.plan) continue;
    FootholdPtr next = make_foothold(walker.task, std::move(*move.plan));
    if (next->cost < at->cost) last_gain = budget.spent();
    at = std::move(next);
  }
  return at->plan;
}

MoveResult FreshStarts::attempt(const FootholdPtr& from, Walker& walker, Budget& budget) {
  const auto [runner, effort] = next_run();
  budget.renew(effort);
  // A loose bound lets the styles be compared even while none beats the walk.
  BeamResult result = beam_search(walker.task, runner->style, from->plan, std::min(2 * from->cost, kMaxCost),
                                  budget, walker.random);
  const Cost cost = result.plan ? walker.task.cost_of(*result.plan) : kInfiniteCost;
  const Cost best_fresh = record(*runner, result, cost, effort, budget);
  MoveResult move{"beam", kWholePlan, std::move(result.plan)};
  if (move.plan && cost >= from->cost && is_within(cost, kNearFresh, best_fresh) &&
      is_within(cost, kNearBest, from->cost)) {
    if (cost < best_fresh && is_within(cost, kPromising, from->cost)) move.promise = 1;
    move.plan = descend(std::move(*move.plan), (effort - budget.left()) / 2, walker, budget);
  }
  return move;
}

}  // namespace bdpo2
