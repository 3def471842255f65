#include "optimise/ranked_windows.h"

#include <tbb/concurrent_priority_queue.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <mutex>
#include <tuple>
#include <utility>

#include "deorder/deorder.h"
#include "search/subplanner.h"

namespace bdpo2 {
namespace {

// For one subplanner. Past this, windows that have failed are dropped.
constexpr std::int64_t kMostWaitingWindows = 8192;

// A window that may be improvable. Its strategy can make it again from the number.
struct Candidate {
  std::size_t strategy;
  std::uint64_t number;
  std::uint64_t problem_hash;
  Cost cost;
  std::vector<double> scores;  // By ranking policy.
};

// One subplanner's windows, in a queue for each ranking policy.
class Agenda {
 public:
  struct Item {
    Candidate window;
    unsigned tries;
    std::atomic<bool> is_taken = false;  // It is then skipped in the other queues.
  };

  explicit Agenda(std::size_t rankings) : queues_(rankings) {}

  void add(const Candidate& window, unsigned tries) {
    if (waiting >= kMostWaitingWindows && (tries > 0 || untried > 0)) return;
    const std::shared_ptr<Item> item(new Item{window, tries});
    ++waiting;
    if (tries == 0) ++untried;
    for (std::size_t ranking = 0; ranking < queues_.size(); ++ranking) {
      queues_[ranking].push({tries, window.scores[ranking], added_++, item});
    }
  }

  std::shared_ptr<Item> take(std::size_t ranking) {
    for (Place place; queues_[ranking].try_pop(place);) {
      const std::shared_ptr<Item>& item = std::get<std::shared_ptr<Item>>(place);
      if (item->is_taken.exchange(true)) continue;
      --waiting;
      if (item->tries == 0) --untried;
      return item;
    }
    return nullptr;
  }

  std::atomic<std::int64_t> waiting = 0;
  std::atomic<std::int64_t> untried = 0;
  std::atomic<unsigned> whole_plan_tries = 0;

 private:
  using Place = std::tuple<unsigned, double, std::uint64_t, std::shared_ptr<Item>>;

  std::deque<tbb::concurrent_priority_queue<Place, std::greater<>, std::allocator<Place>>> queues_;
  std::atomic<std::uint64_t> added_ = 0;
};

// A snapshot's blocks, and its windows so far.
struct BlockWindows {
  BlockWindows(SnapshotPtr deordered, BlockPlan block_plan, const RankingSettings& settings,
               std::size_t subplanners, std::uint64_t seed)
      : snapshot(std::move(deordered)),
        blocks(std::move(block_plan)),
        units(std::make_shared<const std::vector<Unit>>(blocks.unit_of_step)),
        drawn(settings.strategies.size()) {
    for (const StrategyKind& kind : settings.strategies) {
      strategies.push_back(kind.make({snapshot->task(), blocks, seed}, kind.blocks));
    }
    while (agendas.size() < subplanners) agendas.emplace_back(settings.rankings.size());
  }

  bool is_exhausted() const {
    return std::equal(drawn.begin(), drawn.end(), strategies.begin(),
                      [](const auto& count, const auto& strategy) { return count >= strategy->size(); });
  }

  Window window(std::size_t strategy, std::uint64_t number, Budget& budget) const {
    budget.spend(charge::kBlockWindowStep(snapshot->size()));
    Window window = strategies[strategy]->window(number);
    window.blocks = units;
    return window;
  }

  const SnapshotPtr snapshot;
  const BlockPlan blocks;
  const std::shared_ptr<const std::vector<Unit>> units;
  std::vector<std::unique_ptr<const WindowStrategy>> strategies;
  std::vector<std::atomic<std::uint64_t>> drawn;  // By strategy.
  std::deque<Agenda> agendas;                     // By subplanner.
};

bool is_unchanged(const Window& window, const Snapshot& snapshot, const Snapshot& newest) {
  return newest.cost() == snapshot.cost() ||
         std::all_of(window.inside.begin(), window.inside.end(),
                     [&](Step step) { return newest.find(snapshot.steps()[step]).has_value(); });
}

class RankedWindows {
 public:
  RankedWindows(const RankingSettings& settings, std::size_t subplanners, WindowDatabase& database)
      : settings_(settings),
        database_(database),
        rotations_(subplanners, RankingRotation(settings.rankings.size(), settings.ranking_patience)) {}

  std::optional<Proposal> propose(const WindowRequest& request) {
    const std::shared_ptr<BlockWindows> windows = windows_of(request);
    if (!windows) return whole_plan(request);
    Agenda& agenda = windows->agendas[request.subplanner];
    const bool is_low =
        static_cast<double>(agenda.untried) < settings_.refill_share * static_cast<double>(agenda.waiting);
    if (agenda.untried == 0 || (is_low && agenda.waiting < kMostWaitingWindows)) extract(*windows, request);
    // Declining counts as a failure, so the restart is not far off.
    if (agenda.untried == 0 && request.newest->cost() < windows->snapshot->cost()) return std::nullopt;

    while (const auto item = agenda.take(ranking_of(request.subplanner))) {
      const Candidate& candidate = item->window;
      if (database_.lower_bound(candidate.problem_hash) >= candidate.cost) continue;
      if (item->tries > agenda.whole_plan_tries && windows->is_exhausted()) {
        agenda.add(candidate, item->tries);
        ++agenda.whole_plan_tries;
        return whole_plan(request);
      }
      Window window = windows->window(candidate.strategy, candidate.number, request.budget);
      if (!is_unchanged(window, *windows->snapshot, *request.newest)) continue;
      return Proposal{windows->snapshot, std::move(window), settings_.strategies[candidate.strategy].name,
                      [this, windows, item, subplanner = request.subplanner](Verdict verdict) {
                        record(verdict, *item, windows->agendas[subplanner], subplanner);
                      }};
    }
    return windows->is_exhausted() ? whole_plan(request) : std::nullopt;
  }

 private:
  static std::optional<Proposal> whole_plan(const WindowRequest& request) {
    return Proposal{request.newest, whole_plan_window(*request.newest), whole_plan_source().name};
  }

  // One worker deorders a new snapshot, while the others carry on with the old one. A plan of the same cost
  // is not worth it, and one that could not be deordered is not tried again.
  std::shared_ptr<BlockWindows> windows_of(const WindowRequest& request) {
    const SnapshotPtr& snapshot = request.snapshot;
    std::unique_lock lock(mutex_);
    if (snapshot->version() < deordered_version_ || snapshot->cost() == deordered_cost_) return windows_;
    deordered_version_ = snapshot->version();
    deordered_cost_ = snapshot->cost();
    lock.unlock();
    BlockPlan blocks = deorder_plan(snapshot->task(), snapshot->plan(), settings_.deordering,
                                    {settings_.deorder_ticks, request.budget.stop_token()});
    request.budget.spend(blocks.ticks);
    auto windows = std::make_shared<BlockWindows>(snapshot, std::move(blocks), settings_, rotations_.size(),
                                                  request.random.next());
    lock.lock();
    if (!windows_ || windows_->snapshot->version() < snapshot->version()) windows_ = windows;
    return windows;
  }

  void extract(BlockWindows& windows, const WindowRequest& request) {
    const Ticks end = request.budget.spent() + settings_.batch_ticks;
    const std::size_t first = next_strategy_++;
    unsigned added = 0;
    for (std::size_t turn = 0; turn < windows.strategies.size(); ++turn) {
      const std::size_t strategy = (first + turn) % windows.strategies.size();
      while (added < settings_.batch_windows && request.budget.spent() < end && !request.budget.stopped()) {
        const std::uint64_t number = windows.drawn[strategy]++;
        if (number >= windows.strategies[strategy]->size()) break;
        if (admit(windows, strategy, number, request)) ++added;
      }
    }
  }

  // Queues a window if it is new and may be improvable.
  bool admit(BlockWindows& windows, std::size_t strategy, std::uint64_t number,
             const WindowRequest& request) {
    const Snapshot& snapshot = *windows.snapshot;
    Budget& budget = request.budget;
    const Window window = windows.window(strategy, number, budget);
    if (!is_unchanged(window, snapshot, *request.newest)) return false;
    const WindowProblem problem = problem_of(snapshot, window, request.simulator, budget);
    Candidate candidate{strategy, number, problem.hash(), problem.cost, {}};
    const WindowDatabase::Key content = WindowDatabase::content_of(candidate.problem_hash, candidate.cost);
    if (candidate.cost == 0 || !database_.mark(content, snapshot.version())) return false;

    std::optional<Cost> bound = database_.lower_bound(candidate.problem_hash);
    if (!bound) {
      budget.renew(settings_.compile_ticks);
      const auto subproblem =
          request.compiler().compile(problem.start, problem.goal, problem.actions, budget);
      if (!subproblem) return false;
      budget.renew(settings_.filter_ticks);
      bound = lm_cut_bound(subproblem->task, budget);
      database_.raise_lower_bound(candidate.problem_hash, *bound);
    }
    if (*bound >= candidate.cost) return false;
    for (const RankingPolicy& policy : settings_.rankings) {
      candidate.scores.push_back(
          policy.score({windows.blocks, window, candidate.cost - *bound, request.random}));
    }
    for (std::size_t subplanner = 0; subplanner < windows.agendas.size(); ++subplanner) {
      const unsigned tries = database_.history(WindowDatabase::key_of(content, subplanner)).failures;
      windows.agendas[subplanner].add(candidate, tries);
    }
    return true;
  }

  std::size_t ranking_of(std::size_t subplanner) {
    const std::lock_guard lock(mutex_);
    return rotations_[subplanner].current();
  }

  void record(Verdict verdict, const Agenda::Item& item, Agenda& agenda, std::size_t subplanner) {
    if (verdict == Verdict::interrupted) return agenda.add(item.window, item.tries);
    if (verdict == Verdict::failed) agenda.add(item.window, item.tries + 1);
    const std::lock_guard lock(mutex_);
    rotations_[subplanner].record(verdict == Verdict::improved);
  }

  const RankingSettings& settings_;
  WindowDatabase& database_;
  std::atomic<std::size_t> next_strategy_ = 0;
  std::mutex mutex_;
  std::uint64_t deordered_version_ = 0;
  Cost deordered_cost_ = kInfiniteCost;
  std::shared_ptr<BlockWindows> windows_;
  std::vector<RankingRotation> rotations_;  // By subplanner.
};

}  // namespace

NamedSource ranked_windows(const RankingSettings& settings, std::size_t subplanners,
                           WindowDatabase& database) {
  return {"ranked", [windows = std::make_shared<RankedWindows>(settings, subplanners, database)](
                        const WindowRequest& request) { return windows->propose(request); }};
}

}  // namespace bdpo2
