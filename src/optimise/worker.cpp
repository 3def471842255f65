#include "optimise/worker.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace bdpo2 {
namespace {

// The memo and each live generation get one such share of the memory, up to what they have use for.
constexpr std::size_t kMemoryShares = 32;
constexpr std::size_t kLiveGenerations = 3;  // The current one, the one before, and the one being made.
constexpr std::size_t kMostDatabaseBytes = std::size_t{32} << 20;
constexpr std::size_t kMostMemoBytes = std::size_t{4} << 20;

Incumbent::Plan given_plan(const Grounding& grounding) {
  return std::make_shared<const Discovery>(
      Discovery{grounding.plan, grounding.task.cost_of(grounding.plan), {}, {}});
}

void add(Tally& sum, const Tally& tally) {
  sum.attempts += tally.attempts;
  sum.improved += tally.improved;
  sum.seconds += tally.seconds;
}

}  // namespace

SharedState::SharedState(const Grounding& grounding, bool has_plan, const Settings& run_settings,
                         std::size_t search_memory, std::function<bool(const Discovery&)> publish,
                         const std::stop_token& stop)
    : task(grounding.task),
      settings(run_settings),
      compiler(task),
      database_bytes(std::min(search_memory / kMemoryShares, kMostDatabaseBytes)),
      incumbent(has_plan ? given_plan(grounding) : nullptr, std::move(publish), faults),
      memo(std::min(database_bytes, kMostMemoBytes) / sizeof(SubproblemMemo::Entry) + 1),
      memory(search_memory - (kLiveGenerations + 1) * database_bytes) {
  Budget budget(kUnlimited, memory, stop);
  if (!settings.moves.empty()) walk.emplace(grounding, settings.moves, budget);
  if (walk && walk->arms().empty()) walk.reset();
}

SubproblemCompiler& Worker::compiler() {
  if (!compiler_) compiler_.emplace(shared.compiler);
  return *compiler_;
}

Walker& Worker::walker() {
  if (!walker_) walker_.emplace(shared.task, shared.walk->grower(), compiler(), random);
  return *walker_;
}

bool Worker::offer(GroundPlan plan, const Credit& credit) {
  const Cost cost = shared.task.cost_of(plan);
  if (cost >= shared.incumbent.cost()) return false;
  if (!simulator.solves(plan)) throw std::logic_error("made a plan that does not solve the task");
  if (const Incumbent::Plan best = shared.incumbent.best())
    gain_ += gain_of(best->plan.size(), best->cost, cost);
  return shared.incumbent.offer(
      {std::move(plan), cost, std::string(credit.subplanner), std::string(credit.strategy)});
}

void Worker::add_tally(const Credit& credit, const Tally& tally) {
  add(subplanners_[std::string(credit.subplanner)], tally);
  add(strategies_[std::string(credit.strategy)], tally);
  attempts_ += tally.attempts;
}

void Worker::add_tallies_to(RunOutcome& outcome) const {
  for (const auto& [name, tally] : subplanners_) add(outcome.subplanners[name], tally);
  for (const auto& [name, tally] : strategies_) add(outcome.strategies[name], tally);
  if (compiler_) outcome.compile_seconds += compiler_->seconds();
}

}  // namespace bdpo2
