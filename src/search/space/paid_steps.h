#pragma once

#include <algorithm>
#include <vector>

#include "search/beam/beam_layer.h"
#include "search/space/successor_generator.h"
#include "task/simulator.h"

namespace bdpo2 {

// Finds the operations of a domain that splits each into many steps, of which only one costs anything: any
// number of free steps, then one of the cheapest that is not, then the free steps that it forces.
//
// `keep(trace)` returns the number by which later steps refer to that one.
class PaidSteps {
 public:
  PaidSteps(const GroundTask& task, Simulator& simulator, SuccessorGenerator& successors, Budget& budget)
      : task_(task), simulator_(simulator), successors_(successors), budget_(budget) {}

  // Goes on from the states after a free step that `admit(state, path)` accepts, and calls
  // `arrive(state, path)` after each paid step. No path costs as much as `bound`, which the calls may lower.
  template <typename Keep, typename Admit, typename Arrive>
  void expand(StateView root, const BeamPath& root_path, const Cost& bound, const Keep& keep,
              const Admit& admit, const Arrive& arrive) {
    const std::size_t words = root.size();
    states_.assign(root.begin(), root.end());
    paths_.assign(1, root_path);
    for (std::size_t index = 0; index < paths_.size() && !budget_.exhausted(); ++index) {
      const BeamPath path = paths_[index];
      const std::uint32_t trace = keep(path.last);
      const auto state = [&] { return StateView(states_).subspan(index * words, words); };
      const auto applicable = successors_.expand(state());
      actions_.assign(applicable.begin(), applicable.end());
      Cost cheapest = bound;
      for (const ActionId action : actions_) {
        if (task_.costs[action] > 0) cheapest = std::min(cheapest, task_.costs[action]);
      }
      for (const ActionId action : actions_) {
        const Cost cost = task_.costs[action];
        if (cost > cheapest || path.g + cost >= bound) continue;
        child_.assign(state().begin(), state().end());
        simulator_.apply(child_, action);
        const BeamPath longer{path.g + cost, path.weight, {trace, action}};
        if (cost > 0) {
          arrive(child_, longer);
        } else if (paths_.size() < kMostFreeStates && admit(child_, longer)) {
          paths_.push_back(longer);
          states_.insert(states_.end(), child_.begin(), child_.end());
          budget_.spend(charge::kBeamFreeState() + charge::kBeamFreeStateWord(words));
        }
      }
    }
  }

  // Ends an operation that has had its paid step.
  template <typename Keep>
  void take_forced(State& state, BeamPath& path, const Keep& keep) {
    for (std::size_t step = 0; step < kMostForcedSteps && !holds(state, task_.goal); ++step) {
      const auto forced = successors_.expand(state);
      if (forced.size() != 1 || task_.costs[forced[0]] > 0) return;
      simulator_.apply(state, forced[0]);
      path.last = {keep(path.last), forced[0]};
    }
  }

 private:
  static constexpr std::size_t kMostFreeStates = 4096;
  static constexpr std::size_t kMostForcedSteps = 1024;

  const GroundTask& task_;
  Simulator& simulator_;
  SuccessorGenerator& successors_;
  Budget& budget_;
  std::vector<Word> states_;
  std::vector<BeamPath> paths_;
  std::vector<ActionId> actions_;
  State child_;
};

}  // namespace bdpo2
