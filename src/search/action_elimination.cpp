#include "search/action_elimination.h"

#include <algorithm>

#include "search/sparse_elimination.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

// From here on it pays to index the plan first.
constexpr std::size_t kLongPlanSteps = 100;

class Eliminator {
 public:
  Eliminator(const GroundTask& task, Budget& budget) : task_(task), budget_(budget), simulator_(task) {}

  // Whether the plan can do without the step at `position`, which starts in `state`. If so, `dropped_` lists
  // the positions that go.
  bool can_drop(const GroundPlan& plan, std::size_t position, const State& state) {
    without_ = state;
    with_ = state;
    simulator_.apply(with_, plan[position]);
    dropped_.assign(1, position);
    // Once the two runs meet, the rest of the plan is known to work.
    std::size_t next = position + 1;
    for (; next < plan.size() && with_ != without_; ++next) {
      simulator_.apply(with_, plan[next]);
      if (simulator_.applicable(without_, plan[next])) {
        simulator_.apply(without_, plan[next]);
      } else {
        dropped_.push_back(next);
      }
    }
    const std::size_t steps = next - position;
    budget_.spend(charge::kEliminationStep(steps) +
                  charge::kEliminationWord.times(task_.state_words())(steps) +
                  charge::kEliminationAxiom(task_.axioms.size() * steps));
    return next < plan.size() || holds(without_, task_.goal);
  }

  void run(GroundPlan& plan) {
    State state = task_.initial;
    for (std::size_t position = 0; position < plan.size() && !budget_.exhausted();) {
      if (can_drop(plan, position, state)) {
        for (const std::size_t index : dropped_) plan[index] = kNoAction;
        std::erase(plan, kNoAction);
        budget_.spend(charge::kEliminationStepMoved(plan.size()));
      } else {
        simulator_.apply(state, plan[position++]);
      }
    }
  }

 private:
  const GroundTask& task_;
  Budget& budget_;
  Simulator simulator_;
  State with_;
  State without_;
  std::vector<std::size_t> dropped_;
};

}  // namespace

bool eliminate_actions(const GroundTask& task, GroundPlan& plan, Budget& budget) {
  const std::size_t length = plan.size();
  if (length >= kLongPlanSteps) remove_loops(task, plan, budget);
  if (length >= kLongPlanSteps && task.is_strips()) {
    eliminate_sparsely(task, plan, budget);
  } else {
    Eliminator(task, budget).run(plan);
  }
  return plan.size() < length;
}

}  // namespace bdpo2
