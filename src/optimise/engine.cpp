// A run's beginning and end, and the stages that belong to the bandits: select and learn.
#include "optimise/engine.h"

#include <algorithm>
#include <chrono>
#include <thread>
#include <tuple>
#include <utility>

namespace bdpo2 {
namespace {

// Time is shared by ticks, so a move that fails before it has counted any would crowd out the others.
constexpr Ticks kLeastFailureTicks = 20'000;
// A worker that has found nothing to do this often in a row waits for the others to get on.
constexpr unsigned kIdleTurnsBeforeNap = 64;
constexpr Ticks kMostPatiences = 4;
// The methods of a race have their first attempts at once, if those are short and there are workers to spare.
constexpr Ticks kLongestHeat = kTicksPerSecond;
constexpr std::size_t kWorkersOutsideRace = 4;
constexpr double kBestRaceShare = 3;

std::size_t database_bytes(std::size_t memory) {
  return std::min(memory / 16, std::size_t{32} << 20);
}

Incumbent::Plan given_plan(const Grounding& grounding) {
  return std::make_shared<const Discovery>(
      Discovery{grounding.plan, grounding.task.cost_of(grounding.plan), {}, {}});
}

}  // namespace

Engine::Engine(const Grounding& grounding, bool has_plan, const Settings& settings, unsigned workers,
               std::size_t memory, std::function<bool(const Discovery&)> publish, const std::stop_token& stop)
    : task_(grounding.task),
      grounding_is_complete_(grounding.complete),
      settings_(settings),
      on_stop_(stop, [this] { ending_.request_stop(); }),
      compiler_(task_),
      no_plan_(std::make_shared<const Snapshot>(task_, PlanSteps{})),
      incumbent_(has_plan ? given_plan(grounding) : nullptr, std::move(publish), faults_),
      memory_(memory - 2 * database_bytes(memory), settings.spare_memory),
      database_(database_bytes(memory)),
      grown_sources_(grown_window_sources(task_)) {
  for (unsigned index = 0; index < workers; ++index) workers_.emplace_back(task_, mix(settings.seed) + index);
  if (has_plan) {
    pool_.set_leader(std::make_shared<Trajectory>(std::make_shared<const Snapshot>(task_, grounding.plan)));
  }
  fill(moves_, settings.moves, grounding);
  if (std::all_of(moves_.moves.begin(), moves_.moves.end(), [](Move& move) { return move.kind.runs_once; })) {
    moves_.moves.clear();
    fill(moves_, settings.fallback, grounding);
  }
  for (const MoveKind& kind : settings.moves) {
    const auto has_its_name = [&](const Move& move) { return move.kind.name == kind.name; };
    if (std::ranges::none_of(moves_.moves, has_its_name) && std::ranges::count(idle_moves_, kind.name) == 0)
      idle_moves_.emplace_back(kind.name);
  }
  fill(descents_, settings.descents, grounding);
  if (!has_plan) fill(first_plans_, settings.first_plans, grounding);
  for (const GroundPlan& other : grounding.other_plans) admit(other);
}

void Engine::fill(MoveTable& table, const std::vector<MoveKind>& kinds, const Grounding& grounding) {
  Budget budget(kUnlimited, memory_, (&table == &first_plans_ ? has_plan_ : ending_).get_token());
  std::vector<Bandit::Prior> priors;
  for (const MoveKind& kind : kinds) {
    std::vector<Method> methods = kind.methods(grounding, budget);
    if (methods.empty()) continue;
    std::vector<NamedSource> sources = grown_sources_;
    if (kind.windows == Windows::whole_plan) sources = {whole_plan_source()};
    if (kind.windows == Windows::ranked) {
      sources = {ranked_windows(settings_.ranking, methods.size(), database_)};
    }
    const Ticks first = kind.effort.at_first(task_, grounding.plan.size());
    const bool starts_together =
        &table == &moves_ && kind.policy == BanditPolicy::race && first < kLongestHeat;
    const std::size_t spare = workers_.size() - std::min(workers_.size(), kWorkersOutsideRace);
    priors.push_back({kind.share, kind.starts_at_once ? 1 : first,
                      starts_together ? first * std::min(methods.size(), spare) : 0});
    table.moves.emplace_back(kind, std::move(methods), std::move(sources), task_, database_);
  }
  table.bandit.emplace(BanditPolicy::time_share, priors);
}

// A further plan from the user is treated like a fresh one, but is never forgotten.
void Engine::admit(const GroundPlan& other) {
  constexpr Ticks kPatiencePerStep = kTicksPerMillisecond / 2;
  const auto plan = std::make_shared<const Snapshot>(task_, other);
  pool_.add_given(*plan);
  for (std::size_t arm = 0; arm < moves_.moves.size(); ++arm) {
    if (moves_.moves[arm].kind.accept != Accept::any) continue;
    const Challenge challenge{{}, {&*moves_.bandit, arm}, kPatiencePerStep * plan->size()};
    return pool_.add_challenger(std::make_shared<Trajectory>(plan, challenge));
  }
}

std::optional<RunEnd> Engine::reason_to_end() const {
  // With actions missing, the best plan of the ground task need not be the best plan.
  if (incumbent_.bound() > kMaxCost) return grounding_is_complete_ ? RunEnd::unsolvable : RunEnd::exhausted;
  if (incumbent_.meets_bound()) return grounding_is_complete_ ? RunEnd::optimal : RunEnd::exhausted;
  if (is_hopeless_ && incumbent_.cost() == kInfiniteCost) return RunEnd::exhausted;
  if (work_ >= settings_.work_limit) return RunEnd::work_limit;
  if (is_out_of_patience_) return RunEnd::exhausted;
  if (ending_.stop_requested()) return RunEnd::stopped;
  return std::nullopt;
}

bool Engine::select(Worker& worker) {
  for (std::shared_ptr<SharedSearch> search; !reason_to_end() && vacancies_.try_pop(search);) {
    worker.busy_seconds += search->help();
  }
  // A saving that lands after this must not take the reason back.
  const Ticks last_saving = last_saving_;
  const Ticks now = ticks_;
  if (std::max(now / kMostPatiences, now - last_saving) / workers_.size() >= settings_.patience)
    is_out_of_patience_ = true;
  if (reason_to_end()) {
    ending_.request_stop();
    return false;
  }
  const std::uint64_t work_left = settings_.work_limit - std::min<std::uint64_t>(work_, settings_.work_limit);
  Attempt& attempt = worker.attempt.emplace(memory_, ending_.get_token(),
                                            std::max<std::uint64_t>(work_left / workers_.size(), 1));
  if (faults_.guard("select", [&] { choose(worker, attempt); })) return true;
  ending_.request_stop();
  return false;
}

void Engine::choose(Worker& worker, Attempt& attempt) {
  attempt.trajectory = pool_.leader();
  if (attempt.trajectory && !has_plan_.stop_requested()) has_plan_.request_stop();
  MoveTable* table = attempt.trajectory ? &moves_ : &first_plans_;
  std::vector<std::size_t> waiting;
  for (std::size_t arm = 0; arm < table->moves.size() && workers_.size() > 1; ++arm) {
    if (table->moves[arm].awaits_result() && !pool_.challenger_of({&*table->bandit, arm}))
      waiting.push_back(arm);
  }
  attempt.turns.push_back(table->bandit->pull(waiting));
  if (table->moves[attempt.turns.back().arm].kind.accept == Accept::any) {
    if (TrajectoryPtr challenger = pool_.challenger_of(attempt.turns.back())) {
      attempt.trajectory = std::move(challenger);
      table = &descents_;
      attempt.turns.push_back(table->bandit->pull());
    }
  }
  attempt.move = &table->moves[attempt.turns.back().arm];
  std::tie(attempt.base, attempt.newest) =
      attempt.trajectory ? attempt.trajectory->base_and_newest() : std::pair(no_plan_, no_plan_);
  attempt.choice = attempt.move->choose(attempt.base->size(), worker.random);
  worker.serial_seconds += attempt.watch.seconds();
}

void Engine::learn(Worker& worker) {
  Attempt& attempt = *worker.attempt;
  faults_.guard("learn", [&] { settle(worker, attempt); });
  work_ += std::max<std::uint64_t>(attempt.budget.expansions(), 1);
  expansions_ += attempt.budget.expansions();
  worker.busy_seconds += attempt.watch.seconds();
  worker.idle_turns = attempt.is_claimed ? 0 : worker.idle_turns + 1;
  worker.attempt.reset();
  if (worker.idle_turns >= kIdleTurnsBeforeNap && workers_.size() > 1) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

void Engine::settle(Worker& worker, Attempt& attempt) {
  const Stopwatch watch;
  const MoveKind& kind = attempt.move->kind;
  const Ticks ticks =
      std::max(attempt.budget.spent() + attempt.upkeep.spent() + charge::kAttempt(), kLeastFailureTicks);
  for (const auto* pulls : {&attempt.turns, &attempt.choice.pulls}) {
    for (const Bandit::Pull& pull : *pulls) {
      attempt.is_claimed || ticks > pull.booked + kTicksPerMillisecond ? pull.bandit->settle(pull, ticks)
                                                                       : pull.bandit->forfeit(pull);
    }
  }
  worker.serial_seconds += watch.seconds();
  if (attempt.proposal && attempt.proposal->on_verdict) {
    attempt.proposal->on_verdict(attempt.is_claimed ? attempt.verdict : Verdict::interrupted);
  }
  if (!attempt.is_claimed) return;

  if (attempt.key) {
    const unsigned failures = attempt.verdict == Verdict::failed ? 1 : 0;
    database_.release(*attempt.key, attempt.effort,
                      kind.effort.grows()
                          ? WindowDatabase::History{0, failures, attempt.searched, attempt.wanted}
                          : WindowDatabase::History{});
  }
  const Cost cost = attempt.proposal->snapshot->cost() - attempt.problem.cost + attempt.stored_cost;
  if (attempt.verdict != Verdict::interrupted) {
    attempt.move->learn(attempt.choice,
                        {attempt.stored_cost < kInfiniteCost ? std::optional(cost) : std::nullopt,
                         attempt.verdict == Verdict::improved, attempt.was_easy, attempt.wanted > 0,
                         kind.policy == BanditPolicy::race ? effort_for(attempt).value_or(kUnlimited) : 0},
                        attempt.base->size());
  }
  if (kind.policy == BanditPolicy::race && attempt.trajectory) favour_best_race();
  if (kind.runs_once && attempt.was_easy) {
    attempt.turns.back().bandit->set_share(attempt.turns.back().arm, 0);
    if (!attempt.trajectory) is_hopeless_ = true;
  }

  const Credit credit = attempt.credit();
  if (credit.subplanner.empty()) return;
  const Tally tally{1, attempt.verdict == Verdict::improved && !attempt.is_descent() ? 1U : 0U,
                    attempt.watch.seconds() + attempt.helped_seconds};
  worker.subplanners[credit.subplanner] += tally;
  worker.strategies[credit.strategy] += tally;
  ++attempts_;
}

// The move whose fresh plans are cheapest is the likeliest to find a better valley, though it has saved
// nothing. Moves that tie divide the extra time.
void Engine::favour_best_race() {
  std::vector<Cost> costs;
  costs.reserve(moves_.moves.size());
  for (const Move& move : moves_.moves) costs.push_back(move.best_cost());
  const Cost best = std::ranges::min(costs);
  const auto ties = static_cast<double>(std::ranges::count(costs, best));
  for (std::size_t arm = 0; arm < moves_.moves.size() && best < kInfiniteCost; ++arm) {
    const Move& move = moves_.moves[arm];
    if (move.kind.policy != BanditPolicy::race) continue;
    const double extra = costs[arm] == best ? (kBestRaceShare - move.kind.share) / ties : 0;
    moves_.bandit->set_share(arm, move.kind.share + extra);
  }
}

RunProgress Engine::progress() const {
  const Cost bound = incumbent_.bound();
  return {grounding_is_complete_ && bound <= kMaxCost ? bound : 0, attempts_, expansions_, restarts_};
}

RunOutcome Engine::finish() {
  Worker& last = workers_.front();
  last.attempt.emplace(memory_, ending_.get_token(), 0);
  merge(last);
  publish_now();

  RunOutcome outcome;
  if (const Incumbent::Plan best = incumbent_.published()) outcome.plan = best->plan;
  outcome.end = reason_to_end().value_or(RunEnd::stopped);
  outcome.progress = progress();
  outcome.work = work_;
  const auto count = [&](Fate fate) {
    return static_cast<std::uint64_t>(fates_[static_cast<std::size_t>(fate)]);
  };
  outcome.edits = {count(Fate::landed) + count(Fate::rebased), count(Fate::rebased), count(Fate::overtaken),
                   count(Fate::lost)};
  for (const Worker& worker : workers_) {
    for (const auto& [name, tally] : worker.subplanners) outcome.subplanners[std::string(name)] += tally;
    for (const auto& [name, tally] : worker.strategies) outcome.strategies[std::string(name)] += tally;
    outcome.busy_seconds.push_back(worker.busy_seconds);
    outcome.serial_seconds += worker.serial_seconds;
    if (worker.compiler) outcome.compile_seconds += worker.compiler->seconds();
  }
  outcome.faults = faults_.list();
  return outcome;
}

}  // namespace bdpo2
