#include "window/window.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <stdexcept>

#include "task/numbers/uses.h"

namespace bdpo2 {
namespace {

GroundPlan actions_at(const Snapshot& snapshot, std::span<const Step> steps) {
  GroundPlan actions;
  actions.reserve(steps.size());
  for (const Step step : steps) actions.push_back(snapshot.plan()[step]);
  return actions;
}

State bystanders(const GroundTask& task, const WindowProblem& problem) {
  State facts = problem.start;
  for (const ActionId action : problem.actions) {
    for (const Fact fact : task.deletes[action]) clear_bit(facts, fact);
  }
  return facts;
}

std::vector<Word> idle_fluents(const Numbers& numbers, const WindowProblem& problem) {
  std::vector<Word> fluents(words_for(numbers.fluent_count), ~Word{0});
  for (const ActionId action : problem.actions) {
    for (const Update& update : numbers.updates[action]) {
      if (update.target != kStepCost) clear_bit(fluents, update.target);
    }
  }
  return fluents;
}

// The facts `seen`, and each other one with a chance of 2^-halvings.
State familiar_facts(StateView seen, std::uint32_t halvings, Random& random) {
  State facts(seen.begin(), seen.end());
  std::array<Word, 61> chosen{};  // A large task makes do with a pattern that repeats.
  for (std::size_t index = 0; index < facts.size(); ++index) {
    if (index < chosen.size()) {
      chosen[index] = ~Word{0};
      for (std::uint32_t round = 0; round < halvings; ++round) chosen[index] &= random.next();
    }
    facts[index] |= chosen[index % chosen.size()];
  }
  return facts;
}

}  // namespace

Window whole_plan_window(const Snapshot& snapshot) {
  Window window{.inside = std::vector<Step>(snapshot.size())};
  std::iota(window.inside.begin(), window.inside.end(), 0);
  return window;
}

std::uint64_t WindowProblem::hash() const {
  std::uint64_t hash = 0;
  for (const Word word : start) hash = mix(hash) ^ word;
  for (const Fact fact : goal) hash += mix(fact);
  for (const Comparison& bound : bounds) {
    const auto include = [&](std::uint64_t tag, Fraction number) {
      hash = mix(mix(hash + tag) + static_cast<Word>(number.numerator())) +
             static_cast<Word>(number.denominator());
    };
    include(bound.strict, bound.sum.constant);
    for (const Addend& addend : bound.sum.addends) include(addend.quantity, addend.factor);
  }
  return mix(hash);
}

bool WindowProblem::is_solved_in(const GroundTask& task, StateView state) const {
  return holds(state, goal) && std::all_of(bounds.begin(), bounds.end(), [&](const Comparison& bound) {
           return bound.accepts(task.numbers->evaluate(bound.sum, state));
         });
}

WindowProblem problem_of(const Snapshot& snapshot, const Window& window, Simulator& simulator,
                         Budget& budget) {
  const GroundTask& task = snapshot.task();
  const bool is_last = window.end() == snapshot.size() && window.after.empty();
  WindowProblem problem{
      window.begin == 0 ? task.initial : snapshot.graph().state_before(window.begin, simulator),
      is_last ? task.goal : snapshot.graph().goal_before(window.after, window.end()),
      actions_at(snapshot, window.inside)};
  if (!simulator.run(problem.start, actions_at(snapshot, window.before))) {
    throw std::logic_error("the steps before a window are not applicable");
  }
  problem.cost = task.cost_from(problem.start, problem.actions);
  if (task.numbers && !is_last) {
    State end = problem.start;
    simulator.run(end, problem.actions);
    const NumericUses& uses = *snapshot.graph().footprints().numbers;
    problem.bounds = regress_values(*task.numbers, uses, end, window.after, window.end());
    budget.spend(charge::kRegressedStep(snapshot.size() - window.begin) +
                 charge::kRegressedBound(problem.bounds.size()) +
                 charge::kApplyAxiom(task.settling_size() * window.inside.size()));
  }
  budget.spend(charge::kWindowPosed() + charge::kWindowPosedStep(window.end() - window.begin) +
               charge::kApplyAxiom(task.settling_size() * window.before.size()));
  return problem;
}

std::optional<Subproblem> compile_window(const Snapshot& snapshot, const WindowProblem& problem, Scope scope,
                                         StateView also_familiar, SubproblemCompiler& compiler,
                                         Random& random, Budget& budget) {
  const State frozen = scope == Scope::all ? State() : bystanders(snapshot.task(), problem);
  State familiar;
  if (scope >= Scope::familiar) {
    const std::uint32_t halvings = scope == Scope::tight ? 3 + random.below(4) : 1 + random.below(2);
    familiar = familiar_facts(snapshot.graph().facts_seen(), halvings, random);
    unite(familiar, also_familiar);
  }
  const Numbers* numbers = snapshot.task().numbers.get();
  const std::vector<Word> idle =
      numbers != nullptr && scope != Scope::all ? idle_fluents(*numbers, problem) : State();
  return compiler.compile(problem.start, problem.goal, problem.actions, budget,
                          {frozen, scope == Scope::subjects, familiar, idle}, problem.bounds);
}

}  // namespace bdpo2
