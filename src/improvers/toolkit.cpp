#include "improvers/toolkit.h"

#include <algorithm>
#include <utility>

namespace bdpo2 {
namespace {

constexpr std::size_t kIndexBytesPerTaskByte = 32;
constexpr std::size_t kLeastIndexBytes = std::size_t{4} << 20;

}  // namespace

Toolkit::Toolkit(const Grounding& given, unsigned count, std::size_t memory, const std::stop_token& stop)
    : grounding(given),
      workers(count),
      bytes_(std::min(memory / 4, kIndexBytesPerTaskByte * task.bytes() + kLeastIndexBytes)),
      indexes_(memory_, stop),
      scratch_(count) {}

void Toolkit::index() {
  std::call_once(indexed_, [this] {
    compiler_.emplace(task);
    sources_ = grown_window_sources(task);
  });
}

Simulator& Toolkit::simulator(const Workbench& bench) {
  std::unique_ptr<Simulator>& own = scratch_[bench.worker].simulator;
  if (!own) own = std::make_unique<Simulator>(task);
  return *own;
}

std::optional<Subproblem> Toolkit::compile(Workbench& bench, const Snapshot& snapshot,
                                           const WindowProblem& problem, Scope scope,
                                           StateView also_familiar) {
  std::unique_ptr<SubproblemCompiler>& own = scratch_[bench.worker].compiler;
  if (!own) own = std::make_unique<SubproblemCompiler>(compiler_.value());
  std::function<bool()> look = bench.budget.watch({});
  std::optional<Subproblem> subproblem =
      compile_window(snapshot, problem, scope, also_familiar, *own, bench.random, bench.budget);
  bench.budget.watch(std::move(look));
  return subproblem;
}

Bandit::Prior Toolkit::prior_of(const Move& move) const {
  return {move.share, move.starts_at_once ? 1 : move.effort.at_first(task, grounding.plan.size())};
}

}  // namespace bdpo2
