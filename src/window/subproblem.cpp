#include "window/subproblem.h"

#include <algorithm>
#include <bit>

#include "search/space/hash_index.h"
#include "support/random.h"
#include "task/simulator.h"
#include "window/numeric_subproblem.h"

namespace bdpo2 {
namespace {

// A guess at an action of the small task, to be claimed before it is built.
constexpr std::size_t kBytesPerAction = 160;
// Longer rows lose most of their facts to a subproblem.
constexpr std::size_t kLongestReservedRow = 8;

bool are_alike(const GroundTask& task, ActionId first, ActionId second) {
  const auto agree = [&](const Rows<Fact>& rows) {
    return std::equal(rows[first].begin(), rows[first].end(), rows[second].begin(), rows[second].end());
  };
  return agree(task.preconditions) && agree(task.adds) && agree(task.deletes);
}

}  // namespace

GroundPlan Subproblem::to_original(std::span<const ActionId> plan) const {
  GroundPlan mapped(plan.size());
  std::transform(plan.begin(), plan.end(), mapped.begin(), [&](ActionId action) { return original[action]; });
  return mapped;
}

SubproblemCompiler::SubproblemCompiler(const GroundTask& task)
    : task_(&task), selector_(task), small_action_(task.action_count(), kNoAction) {}

std::optional<Subproblem> SubproblemCompiler::compile(StateView start, std::span<const Fact> goal,
                                                      std::span<const ActionId> window, Budget& budget,
                                                      const Restriction& restriction,
                                                      std::span<const Comparison> bounds) {
  const bool selected =
      selector_.select(start, goal, task_->cost_from(start, window), restriction, budget, bounds);
  return selected ? build(start, goal, window, budget) : std::nullopt;
}

std::optional<Subproblem> SubproblemCompiler::build(StateView start, std::span<const Fact> goal,
                                                    std::span<const ActionId> window, Budget& budget) {
  Subproblem subproblem;
  subproblem.claim = std::make_unique<MemoryClaim>(budget);
  if (!subproblem.claim->cover(kBytesPerAction * selector_.actions().size())) return std::nullopt;

  GroundTask& small = subproblem.task;
  number_facts(start, small);
  for (const Fact fact : goal) {
    if (small_fact_[fact] != kNoFact) small.goal.push_back(small_fact_[fact]);
  }
  for (Fact bound = 0; bound < selector_.bounds().size(); ++bound)
    small.goal.push_back(small.first_derived + small.comparison_count - 1 - bound);
  std::sort(small.goal.begin(), small.goal.end());
  std::optional<NumericSubproblem> numbers;
  if (task_->numbers) numbers.emplace(*task_, selector_, start, small_fact_);
  add_actions(subproblem, numbers ? &*numbers : nullptr, budget);
  add_axioms(small);
  const bool fits = !numbers || numbers->install_in(small);
  if (small.numbers)
    budget.spend(charge::kSubproblemNumber(small.comparison_count + small.numbers->updates.items().size()));
  if (fits) subproblem.known = project_window(window, subproblem);
  for (const ActionId action : selector_.actions()) small_action_[action] = kNoAction;
  if (!fits || !subproblem.claim->cover(small.bytes())) return std::nullopt;
  return subproblem;
}

void SubproblemCompiler::number_facts(StateView start, GroundTask& small) {
  const auto facts = selector_.facts();
  const auto count_below = [&](Fact fact) {
    return static_cast<Fact>(std::lower_bound(facts.begin(), facts.end(), fact) - facts.begin());
  };
  small.first_negation = count_below(task_->first_negation);
  small.first_derived = count_below(task_->first_derived);
  // The bounds of the goal follow the task's own comparisons.
  const Fact first_bound = count_below(task_->first_derived + task_->comparison_count);
  const auto bound_count = static_cast<Fact>(selector_.bounds().size());
  small.comparison_count = first_bound + bound_count - small.first_derived;
  small.fact_count = static_cast<Fact>(facts.size()) + bound_count;
  small.initial.assign(small.state_words(), 0);
  small_fact_.resize(task_->fact_count, kNoFact);
  for (const Fact fact : numbered_) small_fact_[fact] = kNoFact;
  numbered_.assign(facts.begin(), facts.end());
  for (Fact index = 0; index < facts.size(); ++index) {
    const Fact fact = small_fact_[facts[index]] = index + (index < first_bound ? 0 : bound_count);
    if (test_bit(start, facts[index])) set_bit(small.initial, fact);
  }
  if (task_->opposites.empty()) return;
  for (const Fact fact : facts.first(small.first_derived)) {
    const Fact opposite = task_->opposites[fact];
    small.opposites.push_back(opposite == kNoFact ? kNoFact : small_fact_[opposite]);
  }
}

inline std::uint64_t SubproblemCompiler::project(std::span<const Fact> facts, Rows<Fact>& rows) const {
  std::uint64_t hash = 0;
  for (const Fact fact : facts) {
    if (small_fact_[fact] == kNoFact) continue;
    rows.push(small_fact_[fact]);
    hash = (hash + fact + 1) * 0x9fb21c651e98df25;
  }
  rows.close_row();
  return hash;
}

// Actions that differ only in facts that were left out become one, the cheapest.
void SubproblemCompiler::add_actions(Subproblem& subproblem, NumericSubproblem* numbers, Budget& budget) {
  const GroundTask& task = *task_;
  GroundTask& small = subproblem.task;
  const std::size_t most = selector_.actions().size();
  const auto reserve = [&](Rows<Fact>& rows, const Rows<Fact>& like) {
    rows.reserve(most, most * std::min(like.items().size() / std::max<std::size_t>(like.size(), 1) + 1,
                                       kLongestReservedRow));
  };
  reserve(small.preconditions, task.preconditions);
  reserve(small.adds, task.adds);
  reserve(small.deletes, task.deletes);
  small.costs.reserve(most);
  subproblem.original.reserve(most);
  HashIndex distinct(budget, most);
  if (task.effects.size() > 0) small.effects.first.push_back(0);
  const auto is_plain = [&](ActionId action) {
    return task.effects.begin_of(action) == task.effects.end_of(action) &&
           (numbers == nullptr || !numbers->has_updates(action));
  };
  for (const ActionId action : selector_.actions()) {
    const std::uint64_t needs = project(task.preconditions[action], small.preconditions);
    const std::uint64_t adds = project(task.adds[action], small.adds);
    const std::uint64_t deletes = project(task.deletes[action], small.deletes);
    const auto newest = static_cast<ActionId>(small.action_count());
    const std::uint64_t hash =
        mix(is_plain(action) ? needs + std::rotl(adds, 21) + std::rotl(deletes, 42) : action);
    const auto [twin, is_new] = distinct.insert(hash, [&](ActionId other) {
      return is_plain(action) && is_plain(subproblem.original[other]) && are_alike(small, other, newest);
    });
    small_action_[action] = twin;
    if (is_new) {
      small.costs.push_back(task.costs[action]);
      subproblem.original.push_back(action);
      if (task.effects.size() > 0) add_effects(action, small);
      if (numbers != nullptr) numbers->add_action(action);
      continue;
    }
    for (Rows<Fact>* part : {&small.preconditions, &small.adds, &small.deletes}) part->pop_row();
    if (task.costs[action] < small.costs[twin]) {
      small.costs[twin] = task.costs[action];
      subproblem.original[twin] = action;
    }
  }
  budget.spend(charge::kSubproblem() + charge::kSubproblemAction(selector_.actions().size()) +
               charge::kSubproblemEffect(small.effects.size()));
}

void SubproblemCompiler::add_effects(ActionId action, GroundTask& small) const {
  const ConditionalEffects& effects = task_->effects;
  const auto matters = [&](std::span<const Fact> facts) {
    return std::any_of(facts.begin(), facts.end(), [&](Fact fact) { return small_fact_[fact] != kNoFact; });
  };
  for (std::uint32_t effect = effects.begin_of(action); effect < effects.end_of(action); ++effect) {
    if (!selector_.can_hold(effects.conditions[effect])) continue;
    if (!matters(effects.adds[effect]) && !matters(effects.deletes[effect])) continue;
    project(effects.conditions[effect], small.effects.conditions);
    project(effects.adds[effect], small.effects.adds);
    project(effects.deletes[effect], small.effects.deletes);
  }
  small.effects.first.push_back(static_cast<std::uint32_t>(small.effects.size()));
}

void SubproblemCompiler::add_axioms(GroundTask& small) const {
  const Axioms& axioms = task_->axioms;
  for (std::uint32_t axiom = 0; axiom < axioms.size(); ++axiom) {
    const Fact head = small_fact_[axioms.heads[axiom]];
    if (head == kNoFact || !selector_.can_hold(axioms.bodies[axiom])) continue;
    small.axioms.heads.push_back(head);
    small.axioms.strata.push_back(axioms.strata[axiom]);
    project(axioms.bodies[axiom], small.axioms.bodies);
    // A fact that is left out here is one that can never hold.
    project(axioms.negated_bodies[axiom], small.axioms.negated_bodies);
  }
}

// Steps that served only a step that was left out may no longer apply; the goal needs none of them.
GroundPlan SubproblemCompiler::project_window(std::span<const ActionId> window,
                                              const Subproblem& subproblem) const {
  Simulator simulator(subproblem.task);
  State state = subproblem.task.initial;
  GroundPlan known;
  for (const ActionId step : window) {
    const ActionId action = small_action_[step];
    if (action == kNoAction || !simulator.applicable(state, action)) continue;
    if (simulator.apply(state, action)) known.push_back(action);
  }
  return known;
}

}  // namespace bdpo2
