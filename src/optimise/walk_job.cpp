#include <stdexcept>
#include <utility>

#include "optimise/jobs.h"
#include "optimise/transplant.h"

namespace bdpo2 {
namespace {

// Small moves are made a few at a time, so that they do not crowd the serial stages.
constexpr Ticks kShortestJob = 2 * kTicksPerMillisecond;
constexpr Ticks kBookkeepingTicks = 1000;
constexpr Ticks kReplayTicksPerStep = 25;

FootholdPtr current_foothold(SharedState& shared) {
  const Incumbent::Plan best = shared.incumbent.best();
  return shared.walk->foothold(best->plan, best->cost);
}

// The move's plan or, if other workers have moved on since `from`, the same change made to their plan.
GroundPlan brought_up_to_date(MoveResult&& move, const FootholdPtr& from, Worker& worker, Budget& budget) {
  const FootholdPtr now = current_foothold(worker.shared);
  if (now == from || move.removed.empty()) return std::move(*move.plan);
  budget.spend(4 * kReplayTicksPerStep * now->plan.size());
  auto plan = transplant(now->plan, move.removed, move.inserted, worker.simulator);
  return plan ? std::move(*plan) : std::move(*move.plan);
}

void check_actions_exist(const MoveResult& move, const GroundTask& task) {
  if (!task.has_actions(*move.plan) || !task.has_actions(move.inserted))
    throw std::logic_error("made a plan with an unknown action");
}

// Returns whether the move improved on `from`.
bool take(MoveResult&& move, const FootholdPtr& from, Worker& worker, Budget& budget) {
  SharedState& shared = worker.shared;
  const Credit credit{move.subplanner, move.strategy};
  if (!move.plan) return false;
  check_actions_exist(move, shared.task);
  if (shared.task.cost_of(*move.plan) > from->cost) return false;
  const bool improved = shared.task.cost_of(*move.plan) < from->cost;
  FootholdPtr next = make_foothold(shared.task, brought_up_to_date(std::move(move), from, worker, budget));
  budget.spend(kReplayTicksPerStep * next->plan.size());
  if (!worker.simulator.solves(next->plan))
    throw std::logic_error("made a plan that does not solve the task");
  if (next->cost < shared.incumbent.cost()) worker.offer(next->plan, credit);
  shared.walk->step_to(std::move(next));
  return improved;
}

// Returns the move's promise.
double try_move(Neighbourhood& moves, const FootholdPtr& from, Worker& worker, Budget& budget) {
  const Stopwatch watch;
  budget.renew(kUnlimited);
  MoveResult move = moves.attempt(from, worker.walker(), budget);
  const Credit credit{move.subplanner, move.strategy};
  const double promise = move.promise;
  const Cost lower_bound = move.lower_bound;
  const bool improved = take(std::move(move), from, worker, budget);
  worker.shared.incumbent.raise_bound(lower_bound);
  worker.add_tally(credit, {1, improved ? 1U : 0U, watch.seconds()});
  return promise;
}

}  // namespace

void WalkJob::run(Worker& worker, Budget& budget) {
  SharedState& shared = worker.shared;
  do {
    const FootholdPtr from = current_foothold(shared);
    if (from->cost <= shared.incumbent.bound()) return;
    const bool went_well =
        shared.faults.guard(arm->kind.name, [&] { promise += try_move(*arm->moves, from, worker, budget); });
    // Time is shared by ticks, so a move that fails before it has counted any would crowd out the others.
    budget.spend(went_well ? kBookkeepingTicks : kShortestJob);
  } while (budget.spent() < kShortestJob && !budget.stopped());
}

}  // namespace bdpo2
