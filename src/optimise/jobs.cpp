#include "optimise/jobs.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <stdexcept>
#include <utility>

#include "deorder/deorder.h"
#include "optimise/transplant.h"
#include "walk/first_beams.h"

namespace bdpo2 {
namespace {

// Making a window, progressing and regressing each pass over the whole plan.
constexpr Ticks kWindowTicksPerStep = 20;
constexpr Ticks kProblemTicksPerStep = 50;
// However small its budget, a search may run this many times as long as it took to set up.
constexpr Ticks kSearchPerSetUp = 10;
// Merge passes over the plan for each replacement. It cannot be stopped, so it has to be short.
constexpr std::size_t kMostMergeSteps = 200'000;

Verdict gave_up(const Budget& budget) {
  return budget.stopped() ? Verdict::interrupted : Verdict::failed;
}

void wait_for(const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait(lock, stop, [] { return false; });
}

// Only a bound from the true start to the true goal says anything of the task.
void note_bound(SharedState& shared, const WindowProblem& problem, Cost bound) {
  if (problem.goal == shared.task.goal && problem.start == shared.task.initial)
    shared.incumbent.raise_bound(bound);
}

WindowProblem pose(const Generation& generation, const Window& window, Worker& worker, Budget& budget) {
  budget.spend(kProblemTicksPerStep * generation.plan.actions.size());
  return problem_of(worker.shared.task, generation.plan, window, worker.simulator);
}

// What is known of `problem`: from the memo, or else its LM-cut bound. Empty if it could not be compiled.
std::optional<SubproblemMemo::Entry> assess(const WindowProblem& problem, Worker& worker, Budget& budget) {
  SharedState& shared = worker.shared;
  const Cost cost = shared.task.cost_of(problem.actions);
  const std::uint64_t key = SubproblemMemo::key_of(problem.start, problem.goal, cost);
  if (cost == 0) return SubproblemMemo::Entry{key};
  if (const auto known = shared.memo.find(key)) return known;

  budget.renew(kUnlimited);
  const auto subproblem = worker.compiler().compile(problem.start, problem.goal, problem.actions, budget);
  if (!subproblem) return std::nullopt;
  budget.renew(shared.settings.filter_ticks);
  const Cost bound = lm_cut_bound(subproblem->task, budget);
  note_bound(shared, problem, bound);
  const SubproblemMemo::Entry entry{key, cost - bound};
  shared.memo.store(entry);
  return entry;
}

// Adds a strategy's window to the database if it is new and may be improvable.
bool admit(Generation& generation, std::size_t strategy, std::uint64_t number, Worker& worker,
           Budget& budget) {
  budget.spend(kWindowTicksPerStep * generation.plan.actions.size());
  const Window window = generation.window(strategy, number);
  StepSet steps = step_set_of(generation.plan, window.inside);
  if (!generation.windows.is_new(window, steps)) return false;
  const auto history = assess(pose(generation, window, worker, budget), worker, budget);
  if (!history || history->gap <= 0) return false;

  Candidate candidate{strategy, number, std::move(steps), {}, *history};
  for (const RankingPolicy& policy : worker.shared.settings.rankings) {
    candidate.scores.push_back(policy.score({generation.plan, window, history->gap, worker.random}));
  }
  generation.windows.add(std::move(candidate));
  return true;
}

// A subplanner's `plan` as actions of the whole task. Throws unless it solves `problem`.
GroundPlan checked(const GroundPlan& plan, const Subproblem& subproblem, const WindowProblem& problem,
                   Worker& worker) {
  if (subproblem.task.has_actions(plan)) {
    GroundPlan actions = subproblem.to_original(plan);
    State state = problem.start;
    if (worker.simulator.run(state, actions) && holds(state, problem.goal)) return actions;
  }
  throw std::logic_error("returned a plan that does not solve its subproblem");
}

struct Attempt {
  Verdict verdict = Verdict::failed;
  GroundPlan actions;  // If it improved.
};

Attempt search(const WindowProblem& problem, const NamedSubplanner& subplanner, unsigned tries,
               Worker& worker, Budget& budget) {
  SharedState& shared = worker.shared;
  const auto subproblem = worker.compiler().compile(problem.start, problem.goal, problem.actions, budget);
  if (!subproblem) return {gave_up(budget), {}};
  const Ticks ticks = std::min<Ticks>(shared.settings.attempt_ticks(tries), shared.longest_attempt);
  budget.renew(std::max(ticks, kSearchPerSetUp * budget.spent()));
  const SearchResult result = subplanner.search(subproblem->task, subproblem->known, budget, worker.random);

  // Even the known plan improves the window if steps were irrelevant.
  GroundPlan actions = checked(result.plan ? *result.plan : subproblem->known, *subproblem, problem, worker);
  const Cost cost = shared.task.cost_of(actions);
  if (result.plan && cost >= subproblem->task.cost_of(subproblem->known)) {
    throw std::logic_error("returned a plan that is no cheaper than the known one");
  }
  if (result.proved) {
    shared.memo.store({SubproblemMemo::key_of(problem.start, problem.goal, cost)});
    note_bound(shared, problem, cost);
  }
  if (cost < shared.task.cost_of(problem.actions)) return {Verdict::improved, std::move(actions)};
  return {result.proved ? Verdict::optimal : gave_up(budget), {}};
}

// Runs a subplanner and tallies the attempt. A fault of the subplanner is a failure like any other.
Attempt attempt(const WindowProblem& problem, std::size_t subplanner, unsigned tries, const Credit& credit,
                Worker& worker, Budget& budget) {
  const Stopwatch watch;
  Attempt result;
  worker.shared.faults.guard(credit.subplanner, [&] {
    result = search(problem, worker.shared.settings.subplanners[subplanner], tries, worker, budget);
  });
  worker.add_tally(credit, {1, result.verdict == Verdict::improved ? 1U : 0U, watch.seconds()});
  return result;
}

// Offers the generation's plan with the replacement in it and, if the best plan is another, that one too.
void offer_replacement(const Generation& generation, const GroundPlan& removed,
                       const Replacement& replacement, const Credit& credit, Worker& worker) {
  const Incumbent::Plan best = worker.shared.incumbent.best();
  worker.offer(splice(generation.plan, replacement), credit);
  if (!best || best->cost >= generation.cost) return;
  if (auto plan = transplant(best->plan, removed, replacement.actions, worker.simulator)) {
    worker.offer(std::move(*plan), credit);
  }
}

}  // namespace

void FirstPlanJob::run(Worker& worker, Budget& budget) {
  if (role == Role::stand_by) return wait_for(budget.stop_token());
  const Settings& settings = worker.shared.settings;
  const Stopwatch watch;
  SearchResult result;
  if (tries_beams)
    result.plan = beam_for_first_plan(worker.shared.task, settings.first_beam_ticks, budget, worker.random);
  const Credit credit{result.plan ? "beam" : "lama", "first-plan"};
  budget.renew(kUnlimited);
  if (!result.plan && !budget.stopped())
    result = settings.first_planner(worker.shared.task, budget, worker.random);
  const bool found = result.plan.has_value();
  const bool is_best = found && worker.offer(std::move(*result.plan), credit);
  worker.add_tally(credit, {1, is_best ? 1U : 0U, watch.seconds()});
  unsolvable = !found && result.proved;
  verdict = found ? Verdict::improved : gave_up(budget);
}

void DeorderJob::run(Worker& worker, Budget& budget) {
  const SharedState& shared = worker.shared;
  BlockPlan plan = deorder_plan(shared.task, best->plan, shared.settings.deordering,
                                {shared.settings.deorder_ticks, budget.stop_token()});
  budget.spend(plan.ticks);
  if (budget.stop_token().stop_requested()) return;
  generation = std::make_shared<Generation>(shared.task, std::move(plan), shared.settings,
                                            worker.random.next(), shared.database_bytes);
}

void ExtractJob::run(Worker& worker, Budget& budget) {
  const Settings& settings = worker.shared.settings;
  const auto wants_more = [&] {
    return added < settings.batch_windows && budget.spent() < settings.batch_ticks && !budget.stopped();
  };
  for (std::size_t turn = 0; turn < settings.strategies.size(); ++turn) {
    const std::size_t strategy = (first_strategy + turn) % settings.strategies.size();
    while (wants_more()) {
      const auto number = generation->draw(strategy);
      if (!number) break;
      if (admit(*generation, strategy, *number, worker, budget)) ++added;
    }
  }
}

void WindowJob::run(Worker& worker, Budget& budget) {
  const Settings& settings = worker.shared.settings;
  const Credit credit{settings.subplanners[subplanner].name, settings.strategies[window->strategy].name};
  Window units = generation->window(window->strategy, window->number);
  const WindowProblem problem = pose(*generation, units, worker, budget);
  Attempt result = attempt(problem, subplanner, window->history.tries[subplanner], credit, worker, budget);

  if (result.verdict == Verdict::improved) {
    Replacement replacement{std::move(units), std::move(result.actions)};
    offer_replacement(*generation, problem.actions, replacement, credit, worker);
    const GroundTask& task = worker.shared.task;
    const Cost saving = task.cost_of(problem.actions) - task.cost_of(replacement.actions);
    generation->windows.add_improvement(window->steps, {std::move(replacement), saving});
  } else if (result.verdict != Verdict::optimal) {
    Candidate retry = *window;
    if (result.verdict == Verdict::failed) count_try(retry.history.tries[subplanner]);
    worker.shared.memo.store(retry.history);
    generation->windows.add(std::move(retry));
  }
  verdict = result.verdict;
}

void WholePlanJob::run(Worker& worker, Budget& budget) {
  const SharedState& shared = worker.shared;
  const Credit credit{shared.settings.subplanners[subplanner].name, kWholePlan};
  const WindowProblem problem{shared.task.initial, shared.task.goal, best->plan};
  Attempt result = attempt(problem, subplanner, tries, credit, worker, budget);
  if (result.verdict == Verdict::improved) {
    cost = shared.task.cost_of(result.actions);
    worker.offer(std::move(result.actions), credit);
  }
  verdict = result.verdict;
}

void MergeJob::run(Worker& worker, Budget& /*budget*/) {
  const GroundTask& task = worker.shared.task;
  const BlockPlan& plan = generation->plan;
  const std::size_t most = std::max<std::size_t>(kMostMergeSteps / plan.actions.size(), 2);
  std::vector<Replacement> replacements;
  Cost lowest = generation->cost;
  for (Improvement& improvement : generation->windows.best_improvements(most)) {
    lowest = std::max<Cost>(lowest - improvement.saving, 0);
    replacements.push_back(std::move(improvement.replacement));
  }
  // Often they have all been carried over to the best plan already.
  if (lowest >= worker.shared.incumbent.cost()) return;
  worker.offer(merge(task, plan, replacements).plan, {"merge", "improved-windows"});
}

void BoundJob::run(Worker& worker, Budget& budget) {
  budget.renew(ticks);
  worker.shared.incumbent.raise_bound(lm_cut_bound(worker.shared.task, budget));
  cut_short = budget.exhausted();
}

}  // namespace bdpo2
