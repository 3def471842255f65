#include "route/outline.h"

#include <algorithm>
#include <iterator>
#include <map>

#include "task/seen_facts.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

// Beside kNoAction, which is for one that changes nothing in the outline.
constexpr ActionId kUnfamiliar = kNoAction - 1;

// The goals of the commonest predicate, with the atoms that they exclude.
State atoms_about_goals(const Grounding& grounding) {
  const GroundTask& task = grounding.task;
  std::map<pddl::PredicateId, std::vector<Fact>> goals;
  for (const Fact fact : task.goal) {
    if (fact < task.first_negation) goals[grounding.atom_predicates[fact]].push_back(fact);
  }
  State atoms(words_for(task.fact_count));
  if (goals.empty()) return atoms;
  const auto& commonest =
      std::ranges::max_element(goals, {}, [](const auto& each) { return each.second.size(); })->second;
  const Rows<std::uint32_t> groups_of = inverted(grounding.mutex_groups, task.fact_count);
  for (const Fact goal : commonest) {
    set_bit(atoms, goal);
    for (const std::uint32_t group : groups_of[goal]) {
      for (const Fact fact : grounding.mutex_groups[group]) set_bit(atoms, fact);
    }
  }
  return atoms;
}

State atoms_of_outline(const Grounding& grounding, const rework::Roles& roles) {
  const GroundTask& task = grounding.task;
  const State about_goals = atoms_about_goals(grounding);
  State tracks(about_goals.size());
  State used_up = tracks;
  State changed_by_others = tracks;
  for (ActionId action = 0; action < task.action_count(); ++action) {
    const bool is_errand = holds_any(about_goals, task.adds[action]);
    const Fact stop = roles.stops[action];
    if (is_errand && stop != kNoFact) set_bit(tracks, roles.tracks[stop]);
    for (const Fact fact : task.deletes[action]) set_bit(is_errand ? used_up : changed_by_others, fact);
    for (const Fact fact : is_errand ? std::span<const Fact>() : task.adds[action])
      set_bit(changed_by_others, fact);
  }
  State atoms = about_goals;
  for (Fact fact = 0; fact < task.first_negation; ++fact) {
    const bool is_position = roles.track_of(fact) != kNoFact && test_bit(tracks, roles.tracks[fact]);
    if (is_position || (test_bit(used_up, fact) && !test_bit(changed_by_others, fact))) set_bit(atoms, fact);
  }
  return atoms;
}

}  // namespace

Outline::Outline(const Grounding& grounding, const rework::Roles& roles) : is_move_(roles.is_setup) {
  const GroundTask& real = grounding.task;
  const State atoms = atoms_of_outline(grounding, roles);
  const State seen = facts_seen_in(real, grounding.plan);
  std::vector<Fact> row;
  const auto kept = [&](std::span<const Fact> facts) -> const std::vector<Fact>& {
    row.clear();
    std::ranges::copy_if(facts, std::back_inserter(row), [&](Fact fact) { return test_bit(atoms, fact); });
    return row;
  };
  const auto is_familiar = [&](Fact fact) {
    return fact >= real.first_negation || test_bit(atoms, fact) || test_bit(seen, fact);
  };

  task.first_negation = task.first_derived = task.fact_count = real.first_negation;
  for (ActionId action = 0; action < real.action_count(); ++action) {
    const bool matters = holds_any(atoms, real.adds[action]);
    if (!matters || !std::ranges::all_of(real.preconditions[action], is_familiar)) {
      outlined_.push_back(matters ? kUnfamiliar : kNoAction);
      continue;
    }
    outlined_.push_back(static_cast<ActionId>(originals_.size()));
    originals_.push_back(action);
    task.preconditions.add_row(kept(real.preconditions[action]));
    task.adds.add_row(kept(real.adds[action]));
    task.deletes.add_row(kept(real.deletes[action]));
    task.costs.push_back(real.cost_in(real.initial, action));
  }
  task.goal = kept(real.goal);
  task.initial.resize(task.state_words());
  for (std::size_t word = 0; word < task.initial.size(); ++word)
    task.initial[word] = real.initial[word] & atoms[word];
  for (std::size_t group = 0; group < grounding.mutex_groups.size(); ++group) {
    if (kept(grounding.mutex_groups[group]).size() > 1) mutex_groups.add_row(row);
  }
}

std::optional<GroundPlan> Outline::outline_of(std::span<const ActionId> plan) const {
  GroundPlan steps;
  for (const ActionId action : plan) {
    if (outlined_[action] < kUnfamiliar) steps.push_back(outlined_[action]);
  }
  // A route is given by its visits, so a missing move does no harm.
  const auto is_lost_visit = [&](ActionId action) {
    return outlined_[action] == kUnfamiliar && !is_move_[action];
  };
  return std::ranges::any_of(plan, is_lost_visit) ? std::nullopt : std::optional(std::move(steps));
}

GroundPlan Outline::original_of(std::span<const ActionId> plan) const {
  GroundPlan steps(plan.size());
  std::ranges::transform(plan, steps.begin(), [&](ActionId action) { return originals_[action]; });
  return steps;
}

// It loads one cargo after another, wherever they are, until a comparison forbids it.
void Outline::limit_loads(const GroundTask& real, DeliveryModel& model) const {
  Simulator simulator(real);
  for (std::size_t hold = 0; hold < model.holds.size() && real.numbers; ++hold) {
    State state = real.initial;
    std::uint32_t count = 0;
    for (const Cargo& cargo : model.cargos) {
      const std::vector<ActionId>& loads = cargo.docks[cargo.start][hold].loads;
      if (loads.empty()) continue;
      const ActionId load = originals_[loads.front()];
      const auto forbids = [&](Fact fact) { return real.is_comparison(fact) && !test_bit(state, fact); };
      if (std::ranges::any_of(real.preconditions[load], forbids) || !simulator.apply(state, load)) {
        model.holds[hold].capacity = std::min(model.holds[hold].capacity, std::max(count, 1U));
        break;
      }
      ++count;
    }
  }
}

}  // namespace bdpo2
