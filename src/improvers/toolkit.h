#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "improvers/move.h"
#include "search/shared_indexes.h"
#include "window/window_source.h"

namespace bdpo2 {

// What the improvers of one run share.
class Toolkit {
 public:
  // It takes at most a quarter of `memory`: see `bytes`.
  Toolkit(const Grounding& given, unsigned count, std::size_t memory, const std::stop_token& stop = {});

  std::size_t bytes() const { return bytes_; }
  SharedIndexes& indexes() { return indexes_; }
  // With few workers, they are better built when a search needs them.
  bool indexes_ahead() const { return workers >= 8; }

  // Indexes the task for windows. The first call does the work; `sources` and `compile` need it done.
  void index();
  const std::vector<NamedSource>& sources() const { return sources_; }

  // The worker's own, until the job next pauses.
  Simulator& simulator(const Workbench& bench);
  // As `compile_window` does, with the worker's own compiler. The job does not pause meanwhile.
  std::optional<Subproblem> compile(Workbench& bench, const Snapshot& snapshot, const WindowProblem& problem,
                                    Scope scope, StateView also_familiar = {});

  Bandit::Prior prior_of(const Move& move) const;

  const Grounding& grounding;
  const GroundTask& task = grounding.task;
  const unsigned workers;

  // The select node's: the cheapest plan of any improver that plans anew, and how many have made one as
  // cheap.
  Cost best_fresh_cost = kInfiniteCost;
  unsigned best_fresh_makers = 0;

 private:
  // Made on first use, so that the workers do it side by side.
  struct Scratch {
    std::unique_ptr<Simulator> simulator;
    std::unique_ptr<SubproblemCompiler> compiler;
  };

  const std::size_t bytes_;
  MemoryPool memory_{bytes_};
  SharedIndexes indexes_;
  std::once_flag indexed_;
  std::optional<SubproblemCompiler> compiler_;
  std::vector<NamedSource> sources_;
  std::vector<Scratch> scratch_;
};

}  // namespace bdpo2
