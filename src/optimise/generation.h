#pragma once

#include <algorithm>
#include <atomic>
#include <deque>
#include <memory>
#include <optional>
#include <utility>

#include "optimise/settings.h"
#include "optimise/window_database.h"

namespace bdpo2 {

// A plan that never changes, its deordering, and the search of its windows: one step of the large
// neighbourhood search. The jobs that work on it keep it alive. Thread-safe.
class Generation {
 public:
  Generation(const GroundTask& task, BlockPlan deordered, const Settings& settings, std::uint64_t seed,
             std::size_t database_bytes)
      : plan(std::move(deordered)),
        cost(task.cost_of(plan.actions)),
        windows(
            {plan.actions.size(), settings.subplanners.size(), settings.rankings.size(), database_bytes}) {
    for (const StrategyKind& kind : settings.strategies) {
      sources_.emplace_back().strategy = kind.make({task, plan, seed}, kind.blocks);
    }
  }

  // The number of the strategy's next window, unless it is exhausted.
  std::optional<std::uint64_t> draw(std::size_t strategy) {
    Source& source = sources_[strategy];
    const std::uint64_t number = source.drawn++;
    return number < source.strategy->size() ? std::optional(number) : std::nullopt;
  }

  bool exhausted() const {
    return std::all_of(sources_.begin(), sources_.end(),
                       [](const Source& source) { return source.drawn >= source.strategy->size(); });
  }

  Window window(std::size_t strategy, std::uint64_t number) const {
    return sources_[strategy].strategy->window(number);
  }

  const BlockPlan plan;
  const Cost cost;
  WindowDatabase windows;

 private:
  struct Source {
    std::unique_ptr<const WindowStrategy> strategy;
    std::atomic<std::uint64_t> drawn = 0;
  };

  std::deque<Source> sources_;
};

}  // namespace bdpo2
