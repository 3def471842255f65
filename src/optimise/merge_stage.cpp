// The stages from a solution to a published plan: store, the restart rule, Merge, restart and publish.
#include <algorithm>
#include <stdexcept>
#include <utility>

#include "optimise/engine.h"

namespace bdpo2 {
namespace {

// Merge cannot be stopped, so it has to be short.
constexpr Ticks kMergeTicks = 50 * kTicksPerMillisecond;
// Validating a long plan takes a while, so the next one waits this long for each step beyond the first few.
constexpr Ticks kPublicationTicksPerStep = 10'000;
constexpr std::size_t kStepsPublishedAtOnce = 500;

// A saving in mean steps of the plan, so that one scale suits all tasks.
double gain_of(Cost saving, const Snapshot& plan) {
  return static_cast<double>(saving) / static_cast<double>(std::max<Cost>(plan.cost(), 1)) * plan.size();
}

}  // namespace

void Engine::store(Worker& worker) {
  Attempt& attempt = *worker.attempt;
  if (attempt.solution) faults_.guard("store", [&] { store_edit(attempt); });
  attempt.solution.reset();
}

void Engine::store_edit(Attempt& attempt) {
  const Window& window = attempt.proposal->window;
  WaitingEdit waiting{
      std::make_shared<Edit>(attempt.proposal->snapshot, window, *attempt.solution, attempt.upkeep),
      attempt.trajectory,
      {attempt.credit(), attempt.turns.front()},
      attempt.choice.pulls};
  waiting.payees.push_back(attempt.turns.back());
  Edit& edit = *waiting.edit;
  if (attempt.move->kind.accept == Accept::any) {
    const Cost cost = edit.base->cost() - edit.saving;
    if (cost >= incumbent_.cost()) {
      const Move::Prospect prospect = attempt.move->prospect_of(cost, incumbent_.cost());
      if (!attempt.trajectory || prospect == Move::Prospect::poor) return;
      if (prospect == Move::Prospect::promising) moves_.bandit->reward(attempt.turns.front().arm, 1);
    }
    waiting.trajectory = nullptr;
    waiting.challenge.patience = attempt.searched / 2;
    attempt.due = std::max(attempt.due, Due::merge);
  } else {
    if (edit.changes_nothing()) return;
    if (edit.saving > 0 && !attempt.is_descent()) edit.count_in(fates_);
    attempt.news.has_edits = true;
    if (edit.saving > 0) attempt.news.improved_steps += window.inside.size();
  }
  database_.store(std::move(waiting));
}

bool Engine::is_merge_due(Worker& worker) {
  Attempt& attempt = *worker.attempt;
  Delay news = std::exchange(attempt.news, {});
  news.ticks = attempt.budget.spent() - std::exchange(attempt.noted, attempt.budget.spent());
  ticks_ += news.ticks;
  const bool has_ended = !attempt.budget.is_watched();
  if (has_ended && attempt.verdict != Verdict::improved && attempt.verdict != Verdict::interrupted)
    news.failures = 1;
  if (attempt.trajectory) {
    attempt.due = std::max(attempt.due, attempt.trajectory->note(news, settings_.restart));
    // No later attempt would bring it about.
    if (news.has_edits && attempt.trajectory->is_retired) attempt.due = std::max(attempt.due, Due::merge);
  }
  return attempt.due != Due::nothing;
}

void Engine::merge(Worker& worker) {
  const std::lock_guard lock(merging_);
  const Stopwatch watch;
  faults_.guard("merge", [&] {
    std::vector<WaitingEdit> waiting = database_.take_edits();
    for (auto first = waiting.begin(); first != waiting.end();) {
      const TrajectoryPtr trajectory = first->trajectory;
      if (trajectory) {
        const auto last = std::stable_partition(
            first, waiting.end(), [&](const WaitingEdit& other) { return other.trajectory == trajectory; });
        merge_into(trajectory, {first, last}, worker);
        first = last;
        continue;
      }
      const auto fresh = std::make_shared<Trajectory>(first->edit->own_plan(), first->challenge);
      pool_.add_challenger(fresh);
      offer(fresh, (first++)->challenge.credit);
    }
  });
  worker.serial_seconds += watch.seconds();
}

void Engine::merge_into(const TrajectoryPtr& trajectory, std::span<const WaitingEdit> waiting,
                        Worker& worker) {
  std::vector<EditPtr> edits(waiting.size());
  std::transform(waiting.begin(), waiting.end(), edits.begin(),
                 [](const WaitingEdit& one) { return one.edit; });
  const SnapshotPtr old = trajectory->newest();
  Budget& budget = worker.attempt->upkeep;
  budget.renew(kMergeTicks);
  const SnapshotPtr merged = bdpo2::merge(old, std::move(edits), trajectory->log, worker.simulator, budget);
  trajectory->advance_to(merged);

  const WaitingEdit* best = nullptr;
  Cost claimed = 0;
  for (const WaitingEdit& one : waiting) {
    if (!one.edit->is_in_plan()) continue;
    claimed += one.edit->saving;
    if (best == nullptr || one.edit->saving > best->edit->saving) best = &one;
  }
  if (best == nullptr) return;
  offer(trajectory, best->challenge.credit);
  const bool is_dropped = trajectory->is_retired;
  // Edits that went in at the expense of others share only what the plan has gained.
  const double gain = gain_of(old->cost() - merged->cost(), *old) / static_cast<double>(claimed);
  for (const WaitingEdit& one : waiting) {
    if (!one.edit->is_in_plan()) continue;
    if (is_dropped) {
      one.edit->set_fate(Fate::overtaken);
      continue;
    }
    for (const Bandit::Pull& payee : one.payees) {
      payee.bandit->reward(payee.arm, gain * static_cast<double>(one.edit->saving));
    }
  }
}

// Makes the trajectory's plan the best, if it is.
void Engine::offer(const TrajectoryPtr& trajectory, const Credit& credit) {
  const SnapshotPtr plan = trajectory->newest();
  if (plan->cost() >= incumbent_.cost()) return;
  last_saving_ = ticks_.load();
  const TrajectoryPtr leader = pool_.leader();
  const Challenge& challenge = trajectory->challenge;
  const bool is_upset = leader && leader != trajectory;
  if (is_upset) {
    ++fates_[static_cast<std::size_t>(Fate::landed)];
    const SnapshotPtr beaten = leader->newest();
    if (challenge.sponsor.bandit != nullptr) {
      challenge.sponsor.bandit->reward(challenge.sponsor.arm,
                                       gain_of(beaten->cost() - plan->cost(), *beaten));
    }
  }
  if (leader != trajectory) pool_.set_leader(trajectory);
  const Credit& finder = is_upset && !challenge.credit.subplanner.empty() ? challenge.credit : credit;
  incumbent_.offer(
      {plan->plan(), plan->cost(), std::string(finder.subplanner), std::string(finder.strategy)});
}

// The new base is indexed first, so that no other worker has to wait for that.
void Engine::restart(Worker& worker) {
  Attempt& attempt = *worker.attempt;
  if (std::exchange(attempt.due, Due::nothing) != Due::merge_and_restart) return;
  faults_.guard("restart", [&] {
    const auto [base, newest] = attempt.trajectory->base_and_newest();
    if (newest == base) return;
    newest->graph(attempt.upkeep);
    if (attempt.trajectory->restart_from(newest) && newest->cost() < base->cost() && !attempt.is_descent()) {
      ++restarts_;
    }
  });
}

void Engine::publish() {
  if (!incumbent_.has_news()) return;
  const bool is_final = incumbent_.cost() <= incumbent_.bound();
  if (is_final || settings_.restart.merges_at_once || ticks_ >= next_publication_) publish_now();
}

void Engine::publish_now() {
  faults_.guard("publishing", [&] {
    const bool stands = incumbent_.publish();
    const Incumbent::Plan published = incumbent_.published();
    const std::size_t steps = published ? published->plan.size() : 0;
    next_publication_ = ticks_ + kPublicationTicksPerStep * (steps - std::min(steps, kStepsPublishedAtOnce));
    if (stands) return;
    // A plan that the validator rejects must not be built on.
    const std::lock_guard lock(merging_);
    const Incumbent::Plan best = incumbent_.best();
    pool_.set_leader(best ? std::make_shared<Trajectory>(std::make_shared<const Snapshot>(task_, best->plan))
                          : nullptr);
  });
}

}  // namespace bdpo2
