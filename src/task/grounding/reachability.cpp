#include "task/grounding/reachability.h"

#include <algorithm>

#include "task/grounding/chunks.h"

namespace bdpo2::grounding {
namespace {

// Spreads a set of literals to the formulas, derived atoms and, if asked, actions that they support.
class Propagator {
 public:
  Propagator(const Draft& draft, Effort& effort)
      : draft_(draft),
        effort_(effort),
        actions_needing_(draft, draft.formulas.end(), effort,
                         [&](std::uint32_t action, const auto& emit) {
                           for (const Formula conjunct : draft.preconditions(action)) emit(conjunct, action);
                         }),
        changes_needing_(draft, draft.formulas.end(), effort, [&](std::uint32_t action, const auto& emit) {
          for (const Change& change : draft.changes(action)) {
            if (change.condition != kTrue) emit(change.condition, ChangeOf{action, change.literal});
          }
        }) {
    const Formulas& formulas = draft.formulas;
    dependants_ = Rows<Formula>::grouped(formulas.end(), [&](auto emit) {
      for (Formula compound = formulas.first_compound(); compound < formulas.end(); ++compound) {
        effort.spend(formulas.parts(compound).size());
        for (const Formula part : formulas.parts(compound)) emit(part, compound);
      }
      for (AtomId atom = 0; atom < formulas.atom_count(); ++atom)
        emit(draft.definitions[atom], positive(atom));
    });
  }

  Flags spread(const std::vector<Literal>& seeds, bool through_actions, std::uint32_t barred = kNone) {
    const Formulas& formulas = draft_.formulas;
    reached_.assign(formulas.end(), 0);
    missing_parts_.assign(formulas.end(), 1);
    for (Formula compound = formulas.first_compound(); compound < formulas.end(); compound += 2) {
      missing_parts_[compound] = static_cast<std::uint32_t>(formulas.parts(compound).size());
    }
    for (const Literal seed : seeds) reach(seed);
    missing_conjuncts_.clear();
    missing_conjuncts_.reserve(draft_.action_count);
    for (std::uint32_t action = 0; through_actions && action < draft_.action_count; ++action) {
      missing_conjuncts_.push_back(static_cast<std::uint32_t>(draft_.preconditions(action).size()));
      if (action == barred) ++missing_conjuncts_.back();
      if (missing_conjuncts_.back() == 0) ready_.push_back(action);
    }
    while (!queue_.empty() || apply_ready()) {
      const Formula formula = queue_.back();
      queue_.pop_back();
      effort_.spend(1 + dependants_[formula].size());
      for (const Formula dependant : dependants_[formula]) {
        if (--missing_parts_[dependant] == 0) reach(dependant);
      }
      if (through_actions) advance_actions(formula);
    }
    return {reached_.begin(), reached_.begin() + formulas.first_compound()};
  }

  bool has_reached(Formula formula) const { return reached_[formula] != 0; }

 private:
  void reach(Formula formula) {
    if (reached_[formula] == 0) queue_.push_back(formula);
    reached_[formula] = 1;
  }

  // False if that reaches nothing new.
  bool apply_ready() {
    const auto look = [&](std::uint32_t action, std::vector<Literal>& found, Effort& own) {
      own.spend(draft_.changes(action).size());
      for (const Change& change : draft_.changes(action)) {
        if (reached_[change.literal] == 0 && reached_[change.condition] != 0) found.push_back(change.literal);
      }
    };
    gather<Literal>(draft_, ready_, effort_, look, [&](Literal literal) { reach(literal); });
    ready_.clear();
    return !queue_.empty();
  }

  void advance_actions(Formula formula) {
    for (const std::uint32_t action : actions_needing_[formula]) {
      if (--missing_conjuncts_[action] == 0) ready_.push_back(action);
    }
    for (const ChangeOf& change : changes_needing_[formula]) {
      if (missing_conjuncts_[change.action] == 0) reach(change.other);
    }
  }

  const Draft& draft_;
  Effort& effort_;
  Rows<Formula> dependants_;
  DraftIndex<std::uint32_t> actions_needing_;
  DraftIndex<ChangeOf> changes_needing_;
  Flags reached_;
  std::vector<std::uint32_t> missing_parts_;
  std::vector<std::uint32_t> missing_conjuncts_;
  std::vector<Formula> queue_;
  std::vector<std::uint32_t> ready_;  // Actions that have yet to be applied.
};

std::vector<Literal> starting_literals(const Atoms& atoms) {
  std::vector<Literal> seeds;
  for (AtomId atom = 0; atom < atoms.size(); ++atom) {
    seeds.push_back(atoms[atom].initial ? positive(atom) : negative(atom));
    if (atoms[atom].is_comparison) seeds.push_back(positive(atom));
  }
  return seeds;
}

}  // namespace

bool may_reach_goal_without(std::uint32_t action, const Draft& draft, const Atoms& atoms, Effort& effort) {
  Propagator propagator(draft, effort);
  propagator.spread(starting_literals(atoms), true, action);
  return propagator.has_reached(draft.goal);
}

Flags literals_of_reachable_actions(const Draft& draft, const Atoms& atoms, Effort& effort) {
  Flags possible(2 * atoms.size());
  for (AtomId atom = 0; atom < atoms.size(); ++atom)
    possible[atoms[atom].initial ? positive(atom) : negative(atom)] = 1;
  for (const ActionBlock& block : draft.blocks) {
    effort.spend(block.changes.items().size());
    for (const Change& change : block.changes.items()) possible[change.literal] = 1;
  }
  return possible;
}

Flags possible_literals(const Draft& draft, const Atoms& atoms, Effort& effort) {
  Propagator propagator(draft, effort);
  std::vector<Literal> seeds = starting_literals(atoms);
  Flags possible = propagator.spread(seeds, true);
  if (std::none_of(atoms.begin(), atoms.end(), [](const AtomOrigin& atom) { return atom.derived; }))
    return possible;

  // A derived atom cannot be false if it follows from literals that always hold.
  std::erase_if(seeds, [&](Literal literal) { return possible[opposite(literal)] != 0; });
  const Flags certain = propagator.spread(seeds, false);
  for (AtomId atom = 0; atom < atoms.size(); ++atom) {
    if (certain[positive(atom)] != 0) possible[negative(atom)] = 0;
  }
  return possible;
}

}  // namespace bdpo2::grounding
