// The stages that run in parallel: cut and solve.
#include <algorithm>
#include <stdexcept>
#include <utility>

#include "optimise/engine.h"

namespace bdpo2 {
namespace {

// However small the effort, a search may run a few times as long as it takes to set up.
constexpr Ticks kSetUpTicksPerAction = 300;
constexpr Ticks kSearchPerSetUp = 4;
constexpr Ticks kLeastCompileTicks = kTicksPerMillisecond;
constexpr Ticks kLeastTicksPerHelper = 25 * kTicksPerMillisecond;
constexpr Ticks kWorkersPerOverrun = 3;
constexpr Ticks kLongestOverrun = 6;  // In times the effort.
// A search that has run this long does not keep a better plan to itself until it ends.
constexpr Ticks kTicksBetweenReports = 20 * kTicksPerMillisecond;

std::string_view name_of(const Attempt& attempt) {
  return attempt.choice.method->name.empty() ? attempt.move->kind.name : attempt.choice.method->name;
}

// Only plans below this are of use. For fresh plans it is loose, so that methods can be compared even while
// none beats the leader.
Cost first_bound_of(const Attempt& attempt, Cost known) {
  if (!attempt.trajectory) return kMaxCost + 1;
  const Accept accept = attempt.move->kind.accept;
  return accept == Accept::any ? std::min(2 * known, kMaxCost) : accept == Accept::equal ? known + 1 : known;
}

}  // namespace

void Engine::cut(Worker& worker) {
  Attempt& attempt = *worker.attempt;
  // Nothing can be saved, and the plan is about to be published.
  if (attempt.trajectory && attempt.newest->cost() <= incumbent_.bound()) return;
  const auto compiler = [&]() -> SubproblemCompiler& {
    return worker.compiler ? *worker.compiler : worker.compiler.emplace(compiler_);
  };
  const Method& method = *attempt.choice.method;
  Budget& budget = attempt.budget;
  faults_.guard(name_of(attempt), [&] {
    attempt.proposal = attempt.choice.source->propose({attempt.base, attempt.newest, attempt.choice.size,
                                                       attempt.choice.method_index, worker.random, budget,
                                                       worker.simulator, compiler});
    if (!attempt.proposal) return;
    const Snapshot& snapshot = *attempt.proposal->snapshot;
    attempt.problem = problem_of(snapshot, attempt.proposal->window, worker.simulator, budget);
    const bool grows = attempt.move->kind.effort.grows();
    if (grows || method.is_systematic) {
      attempt.key = attempt.move->key_of(attempt.choice, attempt.problem);
    }
    const std::optional<Ticks> effort = effort_for(attempt);
    if (!effort) return;
    attempt.effort = *effort;
    attempt.crew = crew_for(attempt);
    attempt.is_claimed = !attempt.key || database_.claim(*attempt.key, attempt.effort, method.is_systematic);
    if (!attempt.is_claimed) return;
    attempt.turns.back().bandit->book(attempt.turns.back(), attempt.effort);
    if (attempt.move->kind.draws_on_peers) attempt.peers = peers_for(attempt, worker.random);
    if (method.scope == Scope::uncompiled) return;
    // Finding out that a subproblem is far too large for the effort must not take long.
    const bool may_give_up =
        attempt.move->kind.effort.most_of_run > 0 && attempt.move->kind.windows != Windows::whole_plan;
    budget.renew(may_give_up ? std::max(2 * attempt.effort, kLeastCompileTicks) : kUnlimited);
    attempt.subproblem = compile_window(snapshot, attempt.problem, method.scope,
                                        attempt.peers.empty() ? StateView() : attempt.peers[0]->facts,
                                        compiler(), worker.random, budget);
  });
}

// All of them for the run's first search, and later one for every second search that can use it.
Peers Engine::peers_for(const Attempt& attempt, Random& random) const {
  const Scope scope = attempt.choice.method->scope;
  if (scope != Scope::uncompiled && scope < Scope::familiar) return {};
  Peers peers = pool_.peers();
  if (peers.empty() ||
      (scope == Scope::uncompiled && database_.history(*attempt.key).spent == attempt.effort)) {
    return peers;
  }
  return random.chance(0.5) ? Peers{random.pick(peers)} : Peers{};
}

// None if the search could not finish in the time that is left.
std::optional<Ticks> Engine::effort_for(const Attempt& attempt) const {
  const Effort& rule = attempt.move->kind.effort;
  const auto workers = static_cast<double>(workers_.size());
  const double hands = attempt.choice.method->uses_crew ? workers : 1;
  const double done = static_cast<double>(ticks_) / workers * hands;
  auto effort = static_cast<double>(rule.at_first(task_, attempt.problem.actions.size()));
  const WindowDatabase::History history =
      rule.grows() ? database_.history(*attempt.key) : WindowDatabase::History{};
  if (rule.grows()) {
    double more = rule.growth * static_cast<double>(history.spent) +
                  static_cast<double>(rule.per_failure * history.failures);
    if (rule.most_of_run > 0) more = std::min(more, rule.most_of_run * done);
    effort = std::max(effort + more, static_cast<double>(with_margin(history.wanted)));
  }
  // A search that paces itself by its effort has nothing to show until it is nearly through.
  if (settings_.seconds && workers > 1 && attempt.trajectory && rule.most_of_run > 0) {
    const double seconds = clock_.seconds();
    const double left = 0.85 * done * (*settings_.seconds - seconds) / seconds;
    if (seconds > 0.1 * *settings_.seconds) {
      // The narrowest beam has nothing to share.
      if (static_cast<double>(history.wanted) > std::max(left / hands, 0.0)) return std::nullopt;
      effort = std::min(effort, std::max(left, 1e6));
    }
  }
  return std::min(static_cast<Ticks>(std::min(effort, 1e15)), settings_.patience / 2);
}

// As many as it takes for the attempt to be short beside the run so far.
unsigned Engine::crew_for(const Attempt& attempt) const {
  if (!attempt.choice.method->uses_crew) return 1;
  const Ticks each = std::max<Ticks>(ticks_ / workers_.size() / 4, kLeastTicksPerHelper);
  return static_cast<unsigned>(std::min<Ticks>(attempt.effort / each + 1, workers_.size()));
}

// The narrowest beam cannot be shared, so with many workers it must not lose time by starting again.
Ticks Engine::overrun_for(const Attempt& attempt) const {
  if (!attempt.trajectory || attempt.move->kind.policy != BanditPolicy::race) return 0;
  return attempt.effort * std::min<Ticks>(workers_.size() / kWorkersPerOverrun, kLongestOverrun);
}

// Helpers may be slow to come, so a shared search is told what it can still do in the time that is left.
void Engine::keep_pace(Attempt& attempt, const Stopwatch& since_start, Ticks spent) const {
  if (!settings_.seconds || attempt.crew == 1 || !attempt.trajectory) return;
  const double seconds = since_start.seconds();
  const double left = std::max(*settings_.seconds - clock_.seconds(), 0.0);
  if (seconds > left / 4)
    attempt.budget.shorten(static_cast<Ticks>(0.95 * static_cast<double>(spent) * left / seconds));
}

void Engine::solve(Worker& worker) {
  Attempt& attempt = *worker.attempt;
  if (!attempt.is_claimed) return;
  const bool is_ready = attempt.subproblem || attempt.choice.method->scope == Scope::uncompiled;
  if (is_ready && !faults_.guard(name_of(attempt), [&] { search(worker, attempt); })) {
    attempt.solution.reset();
    attempt.budget.spend(kTicksPerMillisecond);
  }
  if (attempt.shared) attempt.helped_seconds = attempt.shared->end();
  attempt.budget.watch({});
  attempt.subproblem.reset();
  if (attempt.verdict == Verdict::failed && attempt.budget.stopped()) attempt.verdict = Verdict::interrupted;
}

void Engine::search(Worker& worker, Attempt& attempt) {
  const Subproblem* subproblem = attempt.subproblem ? &*attempt.subproblem : nullptr;
  const GroundTask& task = subproblem != nullptr ? subproblem->task : task_;
  const GroundPlan& known = subproblem != nullptr ? subproblem->known : attempt.problem.actions;
  const Ticks set_up = subproblem != nullptr ? kSetUpTicksPerAction * task.action_count() : 0;
  const Cost first_bound = first_bound_of(attempt, task.cost_of(known));
  Budget& budget = attempt.budget;
  Search search(task, known, budget, worker.random, first_bound);
  for (std::size_t peer = 0; subproblem == nullptr && peer < attempt.peers.size(); ++peer) {
    search.peers.emplace_back(attempt.peers[peer]->plan);
  }

  const Stopwatch since_start;
  const Ticks start = budget.spent();
  Ticks next_report = start + kTicksBetweenReports;
  budget.renew(std::max(attempt.effort, kSearchPerSetUp * set_up));
  const Ticks overrun = search.may_overrun_to = overrun_for(attempt);
  budget.watch([&] {
    if (search.plan() && budget.spent() >= next_report) {
      next_report =
          budget.spent() + std::max(kTicksBetweenReports, 8 * RestartRule::restart_ticks(*attempt.base));
      const Cost cost = task.cost_of(*search.plan());
      const Cost to_beat = attempt.move->kind.outlives_plan ? incumbent_.cost() : attempt.problem.cost;
      if (cost < std::min(to_beat, attempt.stored_cost)) take_solution(worker, *search.plan());
    }
    store(worker);
    if (is_merge_due(worker)) merge(worker), restart(worker);
    publish();
    keep_pace(attempt, since_start, budget.spent() - start);
    // The race must not wait for a search that has taken its overrun.
    if (search.may_overrun_to < overrun) {
      for (Bandit::Pull& pull : attempt.choice.pulls) pull.bandit->book(pull, overrun);
    }
    return is_still_wanted(attempt, search, first_bound);
  });
  if (attempt.crew > 1) {
    attempt.shared = std::make_shared<SharedSearch>();
    search.crew = {attempt.crew, [&, called = 1U](unsigned parts, const SharedSearch::Work& work) mutable {
                     for (; called < parts; ++called) vacancies_.push(attempt.shared);
                     attempt.shared->run_each(parts, work);
                   }};
  }
  if (!search.is_settled()) (*attempt.choice.subplanner)(search);
  attempt.searched = budget.spent() - start;
  attempt.wanted = search.wanted;
  attempt.was_easy = search.was_easy && set_up < attempt.effort;

  // Even the known plan is a solution if it has lost irrelevant steps.
  const GroundPlan* best = search.plan() ? &*search.plan() : nullptr;
  const bool known_is_news =
      task.cost_of(known) < attempt.problem.cost ||
      (attempt.move->kind.accept == Accept::equal && known.size() < attempt.problem.actions.size());
  if (best == nullptr && known_is_news) best = &known;
  if (best != nullptr && task.cost_of(*best) < attempt.stored_cost) take_solution(worker, *best);
  if (attempt.choice.method->scope > Scope::all || search.lower_bound() == 0) return;

  if (search.lower_bound() >= attempt.problem.cost && attempt.verdict == Verdict::failed)
    attempt.verdict = Verdict::optimal;
  database_.raise_lower_bound(attempt.problem.hash(), search.lower_bound());
  // Only a bound from the true start to the true goal says anything of the task.
  if (attempt.problem.is_whole(task_)) {
    incumbent_.raise_bound(search.lower_bound());
  }
}

// Lowers the bound by what others have saved on the window's steps. Once they have replaced most of those
// steps, the window is gone.
bool Engine::is_still_wanted(const Attempt& attempt, Search& search, Cost first_bound) const {
  if (!attempt.trajectory) return incumbent_.cost() == kInfiniteCost;
  const Snapshot& snapshot = *attempt.proposal->snapshot;
  if (attempt.move->kind.outlives_plan) {
    search.tighten(first_bound - std::max<Cost>(snapshot.cost() - incumbent_.cost(), 0));
    return !search.is_settled();
  }
  if (attempt.trajectory->is_retired) return false;
  const SnapshotPtr newest = attempt.trajectory->newest();
  if (newest->cost() >= snapshot.cost() || attempt.verdict == Verdict::improved) return true;
  Cost cost = 0;
  std::size_t unchanged = 0;
  const std::vector<Step>& inside = attempt.proposal->window.inside;
  for (const Step step : inside) {
    const std::optional<Step> position = newest->position_of(snapshot.steps()[step].id);
    if (position) cost += task_.costs[newest->plan()[*position]];
    if (position && newest->plan()[*position] == snapshot.plan()[step]) ++unchanged;
  }
  const Cost saved = std::min(attempt.problem.cost - cost, snapshot.cost() - newest->cost());
  if (saved <= 0) return true;
  search.tighten(attempt.problem.cost - saved + (attempt.move->kind.accept == Accept::equal ? 1 : 0));
  return 2 * unchanged >= inside.size() && !search.is_settled();
}

// Throws unless the subplanner's plan solves the window's problem.
void Engine::take_solution(Worker& worker, const GroundPlan& plan) {
  Attempt& attempt = *worker.attempt;
  GroundPlan actions = attempt.subproblem ? attempt.subproblem->to_original(plan) : plan;
  State state = attempt.problem.start;
  attempt.upkeep.spend(charge::kReplayedStep(actions.size()));
  if (!worker.simulator.run(state, actions) || !attempt.problem.is_solved_in(task_, state)) {
    throw std::logic_error("returned a plan that does not solve its subproblem");
  }
  attempt.stored_cost = task_.cost_from(attempt.problem.start, actions);
  const bool is_first = !attempt.trajectory && incumbent_.cost() == kInfiniteCost;
  if (is_first || attempt.stored_cost < attempt.problem.cost) attempt.verdict = Verdict::improved;
  attempt.solution = std::move(actions);
}

}  // namespace bdpo2
