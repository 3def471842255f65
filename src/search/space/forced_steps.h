#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "search/space/successor_generator.h"
#include "task/simulator.h"

namespace bdpo2 {

// Many domains split one operation into steps that leave no choice. A search that takes them at once stores
// and judges only the states between operations. No plan is lost, as a plan must take these steps too.
class ForcedSteps {
 public:
  ForcedSteps(const GroundTask& task, Simulator& simulator, SuccessorGenerator& successors, Budget& budget);

  // Applies `action` and the steps that it forces, up to a goal state, and appends them all to `steps`.
  // Returns false if they end where no action applies, or in a step that the simulator refuses.
  bool take(State& state, ActionId action, GroundPlan& steps);
  // The same for an earlier call that appended `count` steps.
  void replay(State& state, ActionId action, std::size_t count, GroundPlan& steps);

 private:
  // The cheapest of the actions if they all lead to one state, or else kNoAction.
  ActionId only_way(const State& state, std::span<const ActionId> actions);

  const GroundTask& task_;
  Simulator& simulator_;
  SuccessorGenerator& successors_;
  Budget& budget_;
  // By action. Looking ahead costs an expansion, so it is not done after one that has once left a choice.
  std::vector<bool> leaves_choice_;
  std::int64_t credit_;  // How many more looks may be in vain before most are skipped.
  std::uint64_t skipped_ = 0;
  State first_;
  State other_;
};

}  // namespace bdpo2
