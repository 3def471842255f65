#include "search/planners/action_elimination.h"

#include <algorithm>
#include <utility>

#include "search/planners/sparse_elimination.h"
#include "task/numbers/numbers.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

// From here on it pays to index the plan first.
constexpr std::size_t kLongPlanSteps = 100;
constexpr std::size_t kStepsBetweenChecks = 64;

class Eliminator {
 public:
  Eliminator(const GroundTask& task, Budget& budget) : task_(task), budget_(budget), simulator_(task) {}

  // Whether the plan can do without the step at `position`, which starts in `state`. If so, `dropped_` lists
  // the positions that go.
  bool can_drop(const GroundPlan& plan, std::size_t position, const State& state) {
    if (!task_.numbers) return try_dropping<false>(plan, position, state);
    return (try_dropping<true>(plan, position, state) && is_no_dearer(plan, position, state)) ||
           (has_undone_ && try_dropping<false>(plan, position, state) && is_no_dearer(plan, position, state));
  }

  template <bool kDropsUndoing>
  bool try_dropping(const GroundPlan& plan, std::size_t position, const State& state) {
    has_undone_ = false;
    without_ = state;
    with_ = state;
    simulator_.apply(with_, plan[position]);
    dropped_.assign(1, position);
    // Once the two runs meet, the rest of the plan is known to work.
    std::size_t next = position + 1;
    for (; next < plan.size() && with_ != without_; ++next) {
      if ((next - position) % kStepsBetweenChecks == 0) {
        pay_for(kStepsBetweenChecks);
        if (budget_.exhausted()) return false;
      }
      simulator_.apply(with_, plan[next]);
      if (kDropsUndoing && has_closed_gap(plan[next])) {
        has_undone_ = true;
        dropped_.push_back(next);
      } else if (!simulator_.applicable(without_, plan[next]) || !simulator_.apply(without_, plan[next])) {
        dropped_.push_back(next);
      }
    }
    pay_for((next - position - 1) % kStepsBetweenChecks + 1);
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
  // The charge for settling is for a step of both runs.
  void pay_for(std::size_t steps) {
    const std::uint64_t work = simulator_.settling_work();
    budget_.spend(charge::kEliminationStep(steps) +
                  charge::kEliminationWord.times(task_.state_words())(steps) +
                  charge::kEliminationAxiom((work - std::exchange(paid_work_, work)) / 2));
  }

  // Whether the step, which changes only numbers and which only `with_` has taken, has brought a value back
  // to that of `without_`. Nothing stops such a step, though all it did was to undo one that is gone.
  bool has_closed_gap(ActionId action) const {
    if (!task_.adds[action].empty() || !task_.deletes[action].empty()) return false;
    const Numbers& numbers = *task_.numbers;
    return std::any_of(numbers.updates[action].begin(), numbers.updates[action].end(),
                       [&](const Update& update) {
                         return update.target != kStepCost && !update.assigns &&
                                numbers.value(with_, update.target) == numbers.value(without_, update.target);
                       });
  }

  // Where costs vary, the steps that stay may cost more without the dropped ones.
  bool is_no_dearer(const GroundPlan& plan, std::size_t position, const State& state) {
    if (!task_.costs_vary) return true;
    GroundPlan rest = plan;
    for (const std::size_t index : dropped_) rest[index] = kNoAction;
    std::erase(rest, kNoAction);
    budget_.spend(charge::kEliminationAxiom(2 * task_.settling_size() * (plan.size() - position)));
    return task_.cost_from(state, std::span(rest).subspan(position)) <=
           task_.cost_from(state, std::span(plan).subspan(position));
  }

  const GroundTask& task_;
  Budget& budget_;
  Simulator simulator_;
  State with_;
  State without_;
  std::vector<std::size_t> dropped_;
  std::uint64_t paid_work_ = 0;
  bool has_undone_ = false;
};

}  // namespace

bool eliminate_actions(const GroundTask& task, GroundPlan& plan, Budget& budget) {
  const std::size_t length = plan.size();
  const bool is_long = length >= kLongPlanSteps;
  if (is_long) remove_loops(task, plan, budget);
  if (is_long && !task.numbers) eliminate_sparsely(task, plan, budget);
  if (!is_long || !task.is_strips()) Eliminator(task, budget).run(plan);
  return plan.size() < length;
}

}  // namespace bdpo2
