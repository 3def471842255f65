#include "improvers/block_agenda.h"

#include <algorithm>
#include <utility>

#include "deorder/deorder.h"

namespace bdpo2 {
namespace {

// For one subplanner. Past this, windows that have failed are dropped.
constexpr std::size_t kMostWaitingWindows = 8192;

}  // namespace

void Agenda::add(const Candidate& window, unsigned tries) {
  if (waiting_ >= kMostWaitingWindows && (tries > 0 || untried_ > 0)) return;
  const auto item = std::make_shared<Item>(Item{window, tries});
  ++waiting_;
  if (tries == 0) ++untried_;
  for (std::size_t ranking = 0; ranking < queues_.size(); ++ranking)
    queues_[ranking].emplace(tries, window.scores[ranking], added_++, item);
}

std::shared_ptr<Agenda::Item> Agenda::take(std::size_t ranking) {
  for (auto& queue = queues_[ranking]; !queue.empty();) {
    std::shared_ptr<Item> item = std::get<std::shared_ptr<Item>>(queue.top());
    queue.pop();
    if (std::exchange(item->is_taken, true)) continue;
    --waiting_;
    if (item->tries == 0) --untried_;
    return item;
  }
  return nullptr;
}

bool Agenda::wants_more(double untried_share) const {
  return untried_ == 0 || (waiting_ < kMostWaitingWindows &&
                           static_cast<double>(untried_) < untried_share * static_cast<double>(waiting_));
}

DeorderedPlan::DeorderedPlan(SnapshotPtr plan, const BlockSettings& settings, Workbench& bench)
    : snapshot(std::move(plan)),
      settings_(settings),
      blocks_(deorder_plan(snapshot->task(), snapshot->plan(), settings.deordering, bench.budget)),
      units_(std::make_shared<const std::vector<Unit>>(blocks_.unit_of_step)) {
  const std::uint64_t seed = bench.random.next();
  for (const StrategyKind& kind : settings.strategies)
    strategies_.push_back(kind.make({snapshot->task(), blocks_, seed}, kind.blocks));
}

std::optional<Window> DeorderedPlan::window(std::size_t strategy, std::uint64_t number,
                                            Workbench& bench) const {
  bench.budget.spend(charge::kBlockWindowStep(snapshot->size()));
  Window window = strategies_[strategy]->window(number);
  window.blocks = units_;
  const SnapshotPtr& newest = bench.news.newest;
  const auto is_there = [&](Step step) { return newest->find(snapshot->steps()[step]).has_value(); };
  if (!newest || (newest->cost() != snapshot->cost() && !std::ranges::all_of(window.inside, is_there)))
    return std::nullopt;
  return window;
}

std::optional<Candidate> DeorderedPlan::candidate(std::size_t strategy, std::uint64_t number,
                                                  Workbench& bench, Toolkit& tools) const {
  Budget& budget = bench.budget;
  const std::optional<Window> cut = window(strategy, number, bench);
  if (!cut) return std::nullopt;
  const WindowProblem problem = problem_of(*snapshot, *cut, tools.simulator(bench), budget);
  const std::uint64_t hash = problem.hash();
  Candidate candidate{strategy, number, mix(hash + mix(problem.cost)), cut->inside.size(), {}};
  if (problem.cost == 0 || !bench.windows.claim(mix(candidate.content + snapshot->version())))
    return std::nullopt;

  std::optional<Cost> bound = bench.windows.read(hash);
  if (!bound) {
    budget.renew(settings_.compile_ticks);
    const std::optional<Subproblem> subproblem = tools.compile(bench, *snapshot, problem, Scope::all);
    if (!subproblem) return std::nullopt;
    budget.renew(settings_.filter_ticks);
    bound = lm_cut_bound(subproblem->task, budget);
    bench.windows.write(hash, *bound);
  }
  if (*bound >= problem.cost) return std::nullopt;
  for (const RankingPolicy& policy : settings_.rankings)
    candidate.scores.push_back(policy.score({blocks_, *cut, problem.cost - *bound, bench.random}));
  return candidate;
}

}  // namespace bdpo2
