#include "task/grounding/relevance.h"

#include <utility>

namespace bdpo2::grounding {
namespace {

class Regression {
 public:
  Regression(const Draft& draft, const Atoms& atoms, Effort& effort)
      : draft_(draft),
        atoms_(atoms),
        effort_(effort),
        makers_(Rows<ChangeOf>::grouped(draft.formulas.first_compound(),
                                        [&](auto emit) {
                                          for (std::uint32_t action = 0; action < draft.actions.size();
                                               ++action) {
                                            effort.spend(draft.changes[action].size());
                                            for (const Change& change : draft.changes[action]) {
                                              emit(change.literal, ChangeOf{action, change.condition});
                                            }
                                          }
                                        })),
        wanted_true_(draft.formulas.end()),
        wanted_false_(draft.formulas.end()),
        useful_(draft.actions.size()) {}

  Relevance run() {
    want(draft_.goal, true);
    for (std::uint32_t action = 0; action < draft_.actions.size(); ++action) {
      if (draft_.actions[action].planned) use(action);
    }
    while (!queue_.empty()) {
      const Literal literal = queue_.back();
      queue_.pop_back();
      regress(literal);
    }
    Flags atoms(atoms_.size());
    for (AtomId atom = 1; atom < atoms.size(); ++atom) {
      atoms[atom] = wanted_true_[positive(atom)] | wanted_true_[negative(atom)];
    }
    return {std::move(useful_), std::move(atoms)};
  }

 private:
  void want(Formula formula, bool value) {
    if (draft_.formulas.is_literal(formula)) {
      const Literal literal = value ? formula : opposite(formula);
      if (std::exchange(wanted_true_[literal], 1) == 0) queue_.push_back(literal);
    } else if (std::exchange((value ? wanted_true_ : wanted_false_)[formula], 1) == 0) {
      effort_.spend(draft_.formulas.parts(formula).size());
      for (const Formula part : draft_.formulas.parts(formula)) want(part, value);
    }
  }

  void use(std::uint32_t action) {
    if (std::exchange(useful_[action], 1) != 0) return;
    effort_.spend(draft_.preconditions[action].size() + draft_.changes[action].size());
    for (const Formula conjunct : draft_.preconditions[action]) want(conjunct, true);
    for (const Change& change : draft_.changes[action]) {
      if (change.condition != kTrue && wanted_true_[opposite(change.literal)] != 0)
        want(change.condition, false);
    }
  }

  // Whatever makes the literal should fire, and whatever a useful action does against it should not.
  void regress(Literal literal) {
    if (atoms_[atom_of(literal)].derived) want(draft_.definitions[atom_of(literal)], !is_negative(literal));
    for (const ChangeOf& maker : makers_[literal]) {
      use(maker.action);
      want(maker.other, true);
    }
    for (const ChangeOf& breaker : makers_[opposite(literal)]) {
      if (breaker.other != kTrue && useful_[breaker.action] != 0) want(breaker.other, false);
    }
  }

  const Draft& draft_;
  const Atoms& atoms_;
  Effort& effort_;
  Rows<ChangeOf> makers_;
  Flags wanted_true_;
  Flags wanted_false_;
  Flags useful_;
  std::vector<Literal> queue_;
};

}  // namespace

Relevance find_relevance(const Draft& draft, const Atoms& atoms, Effort& effort) {
  return Regression(draft, atoms, effort).run();
}

}  // namespace bdpo2::grounding
