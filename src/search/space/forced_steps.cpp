#include "search/space/forced_steps.h"

#include <algorithm>

namespace bdpo2 {
namespace {

// Forced steps may run in a circle.
constexpr std::size_t kLongestForcedRun = 1024;
// More actions than this hardly ever have the same result.
constexpr std::size_t kMostAlikeActions = 3;
// Where steps are seldom forced, looking after each of many thousands of actions would take seconds.
constexpr std::int64_t kVainLooksPerForcedStep = 256;
constexpr std::uint64_t kSkipsPerLook = 256;

}  // namespace

ForcedSteps::ForcedSteps(const GroundTask& task, Simulator& simulator, SuccessorGenerator& successors,
                         Budget& budget)
    : task_(task),
      simulator_(simulator),
      successors_(successors),
      budget_(budget),
      leaves_choice_(task.action_count()),
      credit_(kVainLooksPerForcedStep) {}

bool ForcedSteps::take(State& state, ActionId action, GroundPlan& steps) {
  for (std::size_t count = 1;; ++count) {
    if (!simulator_.apply(state, action)) return false;
    steps.push_back(action);
    if (leaves_choice_[action] || count == kLongestForcedRun || holds(state, task_.goal)) return true;
    if (credit_ < 0 && ++skipped_ % kSkipsPerLook != 0) return true;
    budget_.spend(charge::kForcedStep());
    const auto applicable = successors_.expand(state);
    if (applicable.empty()) return false;
    const ActionId next = only_way(state, applicable);
    credit_ = next == kNoAction ? std::max<std::int64_t>(credit_ - 1, -1) : credit_ + kVainLooksPerForcedStep;
    if (next == kNoAction) {
      leaves_choice_[action] = true;
      return true;
    }
    action = next;
  }
}

void ForcedSteps::replay(State& state, ActionId action, std::size_t count, GroundPlan& steps) {
  for (std::size_t step = 0; step < count; ++step) {
    if (step > 0) action = only_way(state, successors_.expand(state));
    simulator_.apply(state, action);
    steps.push_back(action);
  }
}

ActionId ForcedSteps::only_way(const State& state, std::span<const ActionId> actions) {
  if (actions.size() == 1) return actions[0];
  if (actions.size() > kMostAlikeActions) return kNoAction;
  ActionId cheapest = actions[0];
  first_ = state;
  if (!simulator_.apply(first_, cheapest)) return kNoAction;
  for (const ActionId action : actions.subspan(1)) {
    other_ = state;
    if (!simulator_.apply(other_, action) || other_ != first_) return kNoAction;
    if (task_.cost_in(state, action) < task_.cost_in(state, cheapest)) cheapest = action;
  }
  return cheapest;
}

}  // namespace bdpo2
