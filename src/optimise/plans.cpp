#include "optimise/plans.h"

#include <algorithm>
#include <utility>

namespace bdpo2 {
namespace {

// Merge cannot pause, so it has to be short.
constexpr Ticks kMergeTicks = 100 * kTicksPerMillisecond;
// Validating a long plan takes a while, so the next one waits this long for each step beyond the first few.
constexpr Ticks kPublicationTicksPerStep = 10'000;
constexpr std::size_t kStepsPublishedAtOnce = 500;
// Drift makes a plan a step shorter again and again, which is of less interest.
constexpr Ticks kTicksBeforeShorterPlan = kTicksPerSecond;
constexpr Ticks kGivenPatiencePerStep = kTicksPerMillisecond / 2;

// A saving in mean steps of the plan, so that one scale suits all tasks.
double gain_of(Cost saving, const Snapshot& plan) {
  return static_cast<double>(saving) / static_cast<double>(std::max<Cost>(plan.cost(), 1)) * plan.size();
}

}  // namespace

// Merges all that wait for one plan. A new base is indexed here, so that no search has to wait for that.
class Plans::Merging final : public PlainSlice {
 public:
  Merging(TrajectoryPtr of, Simulator& simulator)
      : PlainSlice(Node::merge),
        trajectory(std::move(of)),
        waiting(std::exchange(trajectory->waiting, {})),
        restarts(std::exchange(trajectory->due, Due::nothing) == Due::merge_and_restart),
        merged(trajectory->newest),
        simulator_(simulator) {}

  const TrajectoryPtr trajectory;
  const std::vector<WaitingEdit> waiting;
  const bool restarts;
  SnapshotPtr merged;
  Ticks ticks = 0;

 private:
  void work() override {
    std::vector<EditPtr> edits(waiting.size());
    std::ranges::transform(waiting, edits.begin(), &WaitingEdit::edit);
    MemoryPool none(0);
    Budget budget(kMergeTicks, none);
    merged = merge(merged, std::move(edits), trajectory->log, simulator_, budget);
    ticks = budget.spent() + (restarts ? merged->graph().ticks() : 0);
  }

  Simulator& simulator_;
};

Plans::Plans(const Grounding& grounding, bool has_plan, const RestartRule& rule, const RunListener& listener,
             FaultLog& faults)
    : task_(grounding.task),
      rule_(rule),
      simulator_(task_),
      incumbent_(has_plan ? std::make_shared<const Snapshot>(task_, grounding.plan) : nullptr, listener,
                 faults) {
  if (has_plan) pool_.set_leader(std::make_shared<Trajectory>(incumbent_.best()));
  for (const GroundPlan& other : grounding.other_plans)
    pool_.add_given(*given_.emplace_back(std::make_shared<const Snapshot>(task_, other)));
}

void Plans::sponsor_given_plans(const Bandit::Pull& sponsor) {
  for (const SnapshotPtr& plan : std::exchange(given_, {})) {
    pool_.add_challenger(
        std::make_shared<Trajectory>(plan, Challenge{{}, sponsor, kGivenPatiencePerStep * plan->size()}));
  }
}

void Plans::take(Job& job, Ticks ticks, const TrajectoryPtr& trajectory,
                 std::span<const Bandit::Pull> turns) {
  const Findings findings = std::exchange(job.findings, {});
  ticks_ += ticks;
  if (findings.promise > 0) turns.front().bandit->reward(turns.front().arm, findings.promise);
  if (findings.plan) {
    const auto fresh =
        std::make_shared<Trajectory>(findings.plan, Challenge{job.credit, turns.front(), findings.patience});
    if (trajectory) pool_.add_challenger(fresh);
    offer(fresh, job.credit);
  }
  incumbent_.raise_bound(findings.lower_bound);
  if (!trajectory) return;

  const bool is_on_challenger = turns.size() > 1;
  for (const EditPtr& edit : findings.edits) {
    if (edit->saving > 0 && !is_on_challenger) edit->count_in(fates_);
    trajectory->waiting.emplace_back(WaitingEdit{edit, job.credit, job.pulls}).payees.push_back(turns.back());
    if (std::ranges::count(edited_, trajectory) == 0) edited_.push_back(trajectory);
  }
  trajectory->note({.ticks = ticks,
                    .has_edits = !findings.edits.empty(),
                    .improved_steps = findings.improved_steps,
                    .failures = findings.failures},
                   rule_);
}

SlicePtr Plans::next(Haste haste) {
  std::erase_if(edited_, [&](const TrajectoryPtr& trajectory) {
    return trajectory->waiting.empty() && (!trajectory->delay.has_edits || trajectory->is_retired);
  });
  for (const TrajectoryPtr& trajectory : edited_) {
    if (trajectory->is_merging) continue;
    if (haste == Haste::last || trajectory->is_retired) {
      trajectory->due = trajectory->waiting.empty() ? Due::nothing : Due::merge;
    } else if (haste == Haste::idle) {
      trajectory->due = Due::merge_and_restart;
    }
    if (trajectory->due == Due::nothing) continue;
    if (trajectory->due == Due::merge_and_restart) trajectory->delay = {};
    trajectory->is_merging = true;
    return std::make_shared<Merging>(trajectory, simulator_);
  }
  const SnapshotPtr& shown = incumbent_.published();
  const bool is_cheaper = !shown || incumbent_.cost() < shown->cost();
  const bool is_due = haste != Haste::none || (is_cheaper && rule_.merges_at_once) ||
                      ticks_ >= next_publication_ + (is_cheaper ? 0 : kTicksBeforeShorterPlan) ||
                      incumbent_.cost() <= incumbent_.bound();
  return is_due ? incumbent_.publication(haste == Haste::last) : nullptr;
}

void Plans::conclude(Slice& slice) {
  if (slice.node == Slice::Node::merge) return conclude_merge(static_cast<Merging&>(slice));
  const auto& publication = static_cast<Publication&>(slice);
  const std::size_t steps = publication.plan->size();
  next_publication_ = ticks_ + kPublicationTicksPerStep * (steps - std::min(steps, kStepsPublishedAtOnce));
  if (!incumbent_.conclude(publication)) return;
  pool_.set_leader(incumbent_.best() ? std::make_shared<Trajectory>(incumbent_.best()) : nullptr);
}

void Plans::conclude_merge(const Merging& merging) {
  Trajectory& trajectory = *merging.trajectory;
  const SnapshotPtr old = std::exchange(trajectory.newest, merging.merged);
  const Cost saving = old->cost() - merging.merged->cost();
  trajectory.is_merging = false;
  ticks_ += merging.ticks;
  for (const WaitingEdit& one : merging.waiting) {
    for (const Bandit::Pull& payee : one.payees)
      payee.bandit->surcharge(payee.arm, merging.ticks / merging.waiting.size());
  }
  if (saving > 0) trajectory.last_saving = trajectory.ticks;
  if (merging.restarts) {
    if (merging.merged->cost() < trajectory.base->cost() && merging.trajectory == pool_.leader()) ++restarts_;
    trajectory.base = merging.merged;
  }
  if (merging.merged == old) return;

  // An edit of equal cost may shorten the plan, or make it cheaper where costs depend on the state.
  const auto landed = [](const WaitingEdit& one) { return one.edit->is_in_plan() ? one.edit->saving : 0; };
  offer(merging.trajectory, std::ranges::max_element(merging.waiting, {}, landed)->credit);
  Cost claimed = 0;
  for (const WaitingEdit& one : merging.waiting) claimed += landed(one);
  for (const WaitingEdit& one : merging.waiting) {
    if (landed(one) == 0) continue;
    if (trajectory.is_retired) {
      one.edit->set_fate(Fate::overtaken);
      continue;
    }
    // Edits that went in at the expense of others share only what the plan has gained.
    const double gain =
        gain_of(saving, *old) * static_cast<double>(landed(one)) / static_cast<double>(claimed);
    for (const Bandit::Pull& payee : one.payees) payee.bandit->reward(payee.arm, gain);
  }
}

// Makes the trajectory's plan the best, if it is.
void Plans::offer(const TrajectoryPtr& trajectory, const Credit& credit) {
  const SnapshotPtr& plan = trajectory->newest;
  const Challenge& challenge = trajectory->challenge;
  const bool is_cheaper = plan->cost() < incumbent_.cost();
  const bool is_upset = is_cheaper && pool_.leader() && pool_.leader() != trajectory;
  if (is_upset) {
    ++fates_[static_cast<std::size_t>(Fate::landed)];
    const Snapshot& beaten = *pool_.leader()->newest;
    if (const auto& sponsor = challenge.sponsor)
      sponsor->bandit->reward(sponsor->arm, gain_of(beaten.cost() - plan->cost(), beaten));
  }
  if (is_cheaper) last_saving_ = ticks_;
  if (is_cheaper && pool_.leader() != trajectory) pool_.set_leader(trajectory);
  incumbent_.offer(plan, is_upset && !challenge.credit.subplanner.empty() ? challenge.credit : credit);
}

EditTally Plans::edits() const {
  const auto count = [&](Fate fate) {
    return static_cast<std::uint64_t>(fates_[static_cast<std::size_t>(fate)]);
  };
  return {count(Fate::landed) + count(Fate::rebased), count(Fate::rebased), count(Fate::overtaken),
          count(Fate::lost)};
}

}  // namespace bdpo2
