#pragma once

#include <algorithm>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "search/heuristics/ff_heuristic.h"

namespace bdpo2 {

// A task with every fact for its goal, in which FF explores as far as it can. The first search to need it
// makes it. Thread-safe.
class UnboundedTask {
 public:
  const GroundTask& of(const GroundTask& task) {
    std::call_once(made_, [&] {
      task_ = task;
      task_.objective = nullptr;
      task_.goal.clear();
      for (Fact fact = 0; fact < task.fact_count; ++fact) task_.goal.push_back(fact);
    });
    return task_;
  }

 private:
  std::once_flag made_;
  GroundTask task_;
};

// How many steps a relaxed plan takes to pay some debts.
class DebtDistance {
 public:
  DebtDistance(const GroundTask& unbounded, std::shared_ptr<const Relaxation> relaxation, Budget& budget)
      : relaxation_(std::move(relaxation)),
        ff_(unbounded, *relaxation_, action_weights(unbounded, Weighting::unit, 1), budget, Balancing::off) {}

  Cost evaluate(StateView state, std::span<const Fact> debts) {
    // Such a debt may still go with the step that has it.
    constexpr Cost kOutOfReach = 10;
    ff_.explore(state);
    reachable_.clear();
    for (const Fact fact : debts) {
      if (ff_.distance(fact) != ~std::uint32_t{0}) reachable_.push_back(fact);
    }
    return ff_.extract(reachable_) + kOutOfReach * static_cast<Cost>(debts.size() - reachable_.size());
  }

  // By the last evaluation.
  bool is_helpful(ActionId action) const { return std::ranges::count(ff_.preferred(), action) > 0; }

 private:
  std::shared_ptr<const Relaxation> relaxation_;
  FfHeuristic ff_;
  std::vector<Fact> reachable_;
};

}  // namespace bdpo2
