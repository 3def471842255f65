#include "improvers/attempt.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "optimise/restart_rule.h"

namespace bdpo2 {
namespace {

// However small the effort, a search may run a few times as long as it takes to set up.
constexpr Ticks kSetUpTicksPerAction = 300;
constexpr Ticks kSearchPerSetUp = 4;
constexpr Ticks kLeastCompileTicks = kTicksPerMillisecond;
// Between two plans that a running search hands in, it does this many times the work of a restart.
constexpr Ticks kRestartsPerReport = 8;

}  // namespace

Attempt::Attempt(Job& job, Workbench& bench, Toolkit& tools, const Move& move, SnapshotPtr snapshot,
                 Window window)
    : job_(job),
      bench_(bench),
      tools_(tools),
      move_(move),
      task_(tools.task),
      snapshot_(std::move(snapshot)),
      window_(std::move(window)),
      problem_(problem_of(*snapshot_, window_, tools.simulator(bench), bench.budget)) {}

Attempt::~Attempt() {
  bench_.hand_in = nullptr;
  bench_.is_still_wanted = nullptr;
}

Attempt::Outcome Attempt::solve(const Method& method, const Subplanner& subplanner, Ticks effort,
                                const Peers& peers) {
  Budget& budget = bench_.budget;
  ++job_.attempts;
  if (method.scope != Scope::uncompiled) {
    // Finding out that a subproblem is far too large for the effort must not take long.
    const bool may_give_up = move_.effort.most_of_run > 0 && effort < kUnlimited;
    budget.renew(may_give_up ? std::max(2 * effort, kLeastCompileTicks) : kUnlimited);
    subproblem_ = tools_.compile(bench_, *snapshot_, problem_, method.scope,
                                 peers.empty() ? StateView() : peers[0]->facts);
  }
  if (subproblem_ || method.scope == Scope::uncompiled) search(method, subplanner, effort, peers);

  if (outcome_.verdict == Verdict::failed && budget.stopped()) outcome_.verdict = Verdict::interrupted;
  if (outcome_.verdict == Verdict::improved) {
    ++job_.improved;
  } else if (outcome_.verdict != Verdict::interrupted) {
    ++job_.findings.failures;
  }
  return outcome_;
}

// Only plans below this are of use. For fresh plans it is loose, so that methods can be compared even while
// none beats the leader.
Cost Attempt::first_bound(Cost known) const {
  if (is_first_plan_) return kMaxCost + 1;
  if (move_.accept == Accept::any) return std::min(2 * known, kMaxCost);
  return move_.accept == Accept::equal ? known + 1 : known;
}

void Attempt::search(const Method& method, const Subplanner& subplanner, Ticks effort, const Peers& peers) {
  const GroundTask& task = subproblem_ ? subproblem_->task : task_;
  const GroundPlan& known = subproblem_ ? subproblem_->known : problem_.actions;
  const Ticks set_up = subproblem_ ? kSetUpTicksPerAction * task.action_count() : 0;
  const Objective* objective = method.follows_objective ? task_.objective.get() : nullptr;
  const Cost own_cost = objective != nullptr ? snapshot_->cost() : problem_.cost;
  const Cost known_cost = subproblem_ ? task.cost_of(known) : own_cost;
  const Cost bound = first_bound(known_cost);
  Budget& budget = bench_.budget;
  Search search(task, known, budget, bench_.random, bound);
  for (std::size_t peer = 0; !subproblem_ && peer < peers.size(); ++peer)
    search.peers.emplace_back(peers[peer]->plan);
  search.threads = bench_.threads;
  search.asks_for = asks_for;
  search.objective = objective;
  if (!subproblem_) {
    search.indexes = &tools_.indexes();
    search.start = problem_.start;
    search.goal = problem_.goal;
  }

  start_ = budget.spent();
  budget.renew(std::max(effort, kSearchPerSetUp * set_up));
  bench_.hand_in = [&, next_report = start_, reported_bound = bound]() mutable {
    take_proof(method, search);
    if (at_pause) at_pause(search);
    if (!search.plan() || budget.spent() < next_report || search.bound() == reported_bound) return;
    reported_bound = search.bound();
    next_report = budget.spent() + kRestartsPerReport * RestartRule::restart_ticks(*snapshot_);
    const bool can_compare = move_.outlives_plan && search.objective == task_.objective.get();
    const Cost to_beat = can_compare ? bench_.news.best_cost : own_cost;
    if (search.cost_of(*search.plan()) < std::min(to_beat, solution_cost_))
      take_solution(search, *search.plan());
  };
  bench_.is_still_wanted = [&] { return is_still_wanted(search, bound); };
  if (!search.is_settled()) subplanner(search);
  outcome_.searched = budget.spent() - start_;
  outcome_.wanted = search.wanted;
  outcome_.was_easy = search.was_easy && set_up < effort;

  // Even the known plan is a solution if it has lost irrelevant steps.
  const GroundPlan* best = search.plan() ? &*search.plan() : nullptr;
  const bool known_is_news =
      known_cost < own_cost || (move_.accept == Accept::equal && known.size() < problem_.actions.size());
  if (best == nullptr && known_is_news) best = &known;
  if (best != nullptr && search.cost_of(*best) < solution_cost_) take_solution(search, *best);
  take_proof(method, search);
}

void Attempt::take_proof(const Method& method, const Search& search) {
  if (method.scope > Scope::all || search.lower_bound() == 0) return;
  if (search.lower_bound() >= problem_.cost && outcome_.verdict == Verdict::failed)
    outcome_.verdict = Verdict::optimal;
  // Only a bound from the true start to the true goal says anything of the task.
  if (!problem_.is_whole(task_)) return;
  const Cost sum = search.lower_bound();
  const Cost bound = task_.objective && search.objective == nullptr && sum <= kMaxCost
                         ? task_.objective->lower_bound(sum)
                         : sum;
  job_.findings.lower_bound = std::max(job_.findings.lower_bound, bound);
}

// Lowers the bound by what others have saved on the window's steps. Once they have replaced most of those
// steps, the window is gone.
bool Attempt::is_still_wanted(Search& search, Cost first_bound) const {
  if (is_first_plan_) return true;
  // What others save says nothing of the costs that stand in for an objective.
  if (search.objective != task_.objective.get())
    return (move_.outlives_plan || bench_.news.newest) && !search.is_settled();
  const Snapshot& snapshot = *snapshot_;
  if (move_.outlives_plan) {
    search.tighten(first_bound - std::max<Cost>(snapshot.cost() - bench_.news.best_cost, 0));
    return !search.is_settled();
  }
  const SnapshotPtr& newest = bench_.news.newest;
  if (!newest) return false;
  if (newest->cost() >= snapshot.cost() || outcome_.verdict == Verdict::improved) return true;
  Cost cost = 0;
  std::size_t unchanged = 0;
  for (const Step step : window_.inside) {
    const std::optional<Step> position = newest->position_of(snapshot.steps()[step].id);
    if (position) cost += task_.costs[newest->plan()[*position]];
    if (position && newest->plan()[*position] == snapshot.plan()[step]) ++unchanged;
  }
  const Cost saved = std::min(problem_.cost - cost, snapshot.cost() - newest->cost());
  if (saved <= 0) return true;
  search.tighten(problem_.cost - saved + (move_.accept == Accept::equal ? 1 : 0));
  return 2 * unchanged >= window_.inside.size() && !search.is_settled();
}

// Throws unless the subplanner's plan solves the window's problem.
void Attempt::take_solution(const Search& search, const GroundPlan& plan) {
  const GroundPlan actions = subproblem_ ? subproblem_->to_original(plan) : plan;
  State state = problem_.start;
  bench_.budget.spend(charge::kReplayedStep(actions.size()));
  if (!tools_.simulator(bench_).run(state, actions) || !problem_.is_solved_in(task_, state)) {
    throw std::logic_error("returned a plan that does not solve its subproblem");
  }
  solution_cost_ = search.cost_of(plan);

  Findings& findings = job_.findings;
  if (move_.accept == Accept::any) {
    auto fresh = std::make_shared<const Snapshot>(task_, actions);
    if (fresh->cost() == kInfiniteCost) return;
    note_cost(fresh->cost());
    findings.plan = std::move(fresh);
    findings.patience = (bench_.budget.spent() - start_) / 2;
    return;
  }
  auto edit = std::make_shared<Edit>(snapshot_, window_, actions, bench_.budget);
  note_cost(snapshot_->cost() - edit->saving);
  if (edit->changes_nothing() || edit->saving < 0) return;
  if (edit->saving > 0) findings.improved_steps += window_.inside.size();
  findings.edits.push_back(std::move(edit));
}

void Attempt::note_cost(Cost cost) {
  outcome_.cost = std::min(outcome_.cost, cost);
  if (is_first_plan_ ? bench_.news.best_cost == kInfiniteCost : cost < snapshot_->cost())
    outcome_.verdict = Verdict::improved;
}

}  // namespace bdpo2
