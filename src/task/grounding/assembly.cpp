#include "task/grounding/assembly.h"

#include <algorithm>
#include <utility>

#include "task/grounding/number_table.h"
#include "task/grounding/numeric_assembly.h"
#include "task/simulator.h"

namespace bdpo2::grounding {
namespace {

bool comes_before(const AtomOrigin& left, const AtomOrigin& right) {
  const auto subject = [](const AtomOrigin& atom) {
    return atom.arguments.empty() ? 0 : atom.arguments[0] + 1;
  };
  if (subject(left) != subject(right)) return subject(left) < subject(right);
  if (left.predicate != right.predicate) return left.predicate < right.predicate;
  return std::lexicographical_compare(left.arguments.begin(), left.arguments.end(), right.arguments.begin(),
                                      right.arguments.end());
}

// Moves `facts` into a new row.
void flush(std::vector<Fact>& facts, Rows<Fact>& rows) {
  std::sort(facts.begin(), facts.end());
  rows.add_row(facts);
  facts.clear();
}

class Assembler {
 public:
  Assembler(const pddl::LiftedTask& lifted, const Draft& draft, const Atoms& atoms,
            const Relevance& relevance, Effort& effort)
      : lifted_(lifted),
        draft_(draft),
        formulas_(draft.formulas),
        atoms_(atoms),
        relevance_(relevance),
        effort_(effort),
        negated_(atoms.size()),
        strata_(formulas_.end(), kNone) {}

  Assembly run() {
    const std::size_t threads = draft_.blocks.size();
    effort_.share({[&](Effort& own) { find_needed_facts(own); }, [&](Effort& own) { order_atoms(own); }},
                  threads);
    number_facts();
    GroundTask& task = result_.task;
    effort_.share({[&](Effort& own) { task.preconditions = preconditions(own); },
                   [&](Effort& own) { task.adds = certain_changes(true, own); },
                   [&](Effort& own) { task.deletes = certain_changes(false, own); },
                   [&](Effort& own) { task.effects = conditional_effects(own); },
                   [&](Effort& own) { add_origins_and_costs(own); }},
                  threads);
    for (const Formula head : heads_) add_axioms(head);
    list_facts(formulas_.conjuncts(draft_.goal), task.goal);
    std::sort(task.goal.begin(), task.goal.end());

    task.initial.resize(task.state_words());
    for (const AtomId atom : result_.atoms) {
      const Fact fact = result_.facts[atoms_[atom].initial ? positive(atom) : negative(atom)];
      if (fact != kNoFact) set_bit(task.initial, fact);
    }
    if (draft_.numbers) assemble_numbers(draft_, relevance_, comparisons_, result_, effort_);
    Simulator simulator(task);
    simulator.settle(task.initial);
    if (simulator.has_refused()) throw NumbersDoNotFit();
    return std::move(result_);
  }

 private:
  bool is_derived(Formula formula) const {
    return formulas_.is_literal(formula) && atoms_[atom_of(formula)].derived;
  }
  bool is_comparison(Formula formula) const {
    return formulas_.is_literal(formula) && atoms_[atom_of(formula)].is_comparison;
  }
  bool is_relevant(const Change& change) const { return relevance_.atoms[atom_of(change.literal)] != 0; }

  std::uint32_t stratum_of(Literal literal) const {
    return lifted_.predicates[atoms_[atom_of(literal)].predicate].stratum + (is_negative(literal) ? 1 : 0);
  }

  void add_head(Formula head, std::uint32_t stratum) {
    if (std::exchange(strata_[head], stratum) == kNone) heads_.push_back(head);
  }

  // Notes the facts that an axiom's body needs, and returns the lowest stratum that it can have.
  std::uint32_t note_body(Formula formula) {
    if (is_derived(formula)) return stratum_of(formula);
    if (is_comparison(formula)) {
      if (std::exchange(strata_[formula], 0) == kNone) comparisons_.push_back(formula);
      return 0;
    }
    if (formulas_.is_literal(formula)) {
      negated_[atom_of(formula)] = 1;
      return 0;
    }
    if (strata_[formula] != kNone) return strata_[formula];
    std::uint32_t stratum = 0;
    for (const Formula part : formulas_.parts(formula)) stratum = std::max(stratum, note_body(part));
    if (formulas_.is(Junction::any, formula)) add_head(formula, stratum);
    return stratum;
  }

  void note_condition(Tuple conjuncts, bool needs_opposites) {
    for (const Formula conjunct : conjuncts) {
      if (is_derived(conjunct)) {
        add_head(conjunct, stratum_of(conjunct));
      } else if (needs_opposites || !formulas_.is_literal(conjunct) || is_negative(conjunct) ||
                 is_comparison(conjunct)) {
        note_body(conjunct);
      }
    }
  }

  // The condition of an update is a single fact.
  void note_updates(std::span<const DraftUpdate> updates) {
    for (const DraftUpdate& each : updates) {
      const Fluent target = draft_.numbers->update(each.update).target;
      if (each.condition == kTrue || (target != kStepCost && relevance_.fluents[target] == 0)) continue;
      if (formulas_.is(Junction::all, each.condition)) {
        add_head(each.condition, note_body(each.condition));
      } else {
        note_condition(formulas_.conjuncts(each.condition), true);
      }
    }
  }

  template <typename Visit>
  void for_each_action(Effort& effort, const Visit& visit) const {
    for (std::uint32_t action = 0; action < draft_.action_count; ++action) {
      if (relevance_.actions[action] == 0) continue;
      effort.spend(1 + draft_.changes(action).size());
      visit(action);
    }
  }

  void find_needed_facts(Effort& effort) {
    for (AtomId atom = 0; atom < atoms_.size(); ++atom) {
      if (relevance_.atoms[atom] == 0 || !atoms_[atom].derived) continue;
      effort.spend(1);
      const Formula& definition = draft_.definitions[atom];
      for (const Formula body : formulas_.operands(Junction::any, definition)) note_body(body);
      add_head(positive(atom), stratum_of(positive(atom)));
    }
    note_condition(formulas_.conjuncts(draft_.goal), false);
    for_each_action(effort, [&](std::uint32_t action) {
      ++action_count_;
      conjunct_count_ += draft_.preconditions(action).size();
      note_condition(draft_.preconditions(action), false);
      if (draft_.numbers) note_updates(draft_.updates(action));
      for (const Change& change : draft_.changes(action)) {
        if (change.condition == kTrue || !is_relevant(change)) continue;
        has_conditional_effects_ = true;
        note_condition(formulas_.conjuncts(change.condition), true);
      }
    });
  }

  void order_atoms(Effort& effort) {
    std::vector<AtomId> basic;
    for (AtomId atom = 0; atom < atoms_.size(); ++atom) {
      if (relevance_.atoms[atom] != 0 && !atoms_[atom].is_comparison && !atoms_[atom].derived)
        basic.push_back(atom);
    }
    std::sort(basic.begin(), basic.end(), [&](AtomId left, AtomId right) {
      effort.spend(1);
      return comes_before(atoms_[left], atoms_[right]);
    });
    result_.atoms = std::move(basic);
  }

  void number_facts() {
    GroundTask& task = result_.task;
    std::vector<Fact>& facts = result_.facts;
    facts.assign(formulas_.end(), kNoFact);
    for (const AtomId atom : result_.atoms) facts[positive(atom)] = task.fact_count++;
    task.first_negation = task.fact_count;
    task.opposites.assign(task.fact_count, kNoFact);
    for (const AtomId atom : result_.atoms) {
      if (negated_[atom] == 0) continue;
      task.opposites[facts[positive(atom)]] = task.fact_count;
      task.opposites.push_back(facts[positive(atom)]);
      facts[negative(atom)] = task.fact_count++;
    }
    task.first_derived = task.fact_count;
    for (const Literal literal : comparisons_) facts[literal] = task.fact_count++;
    std::stable_sort(heads_.begin(), heads_.end(),
                     [&](Formula a, Formula b) { return strata_[a] < strata_[b]; });
    for (const Formula head : heads_) facts[head] = task.fact_count++;
  }

  // A literal that stands has no fact.
  void list_facts(Tuple conjuncts, std::vector<Fact>& facts) const {
    for (const Formula conjunct : conjuncts) {
      if (const Fact fact = result_.facts[conjunct]; fact != kNoFact) facts.push_back(fact);
    }
  }

  // Lists the facts that get `value` from the changes with this condition at the front. Returns the others.
  std::span<const Change> list_changed(Formula condition, std::span<const Change> changes, bool value,
                                       std::vector<Fact>& facts) const {
    for (; !changes.empty() && changes.front().condition == condition; changes = changes.subspan(1)) {
      const Literal literal = changes.front().literal;
      if (const Fact fact = result_.facts[value ? literal : opposite(literal)]; fact != kNoFact)
        facts.push_back(fact);
    }
    return changes;
  }

  Rows<Fact> preconditions(Effort& effort) const {
    Rows<Fact> rows;
    rows.reserve(action_count_, conjunct_count_);
    std::vector<Fact> facts;
    for_each_action(effort, [&](std::uint32_t action) {
      list_facts(draft_.preconditions(action), facts);
      flush(facts, rows);
    });
    return rows;
  }

  Rows<Fact> certain_changes(bool value, Effort& effort) const {
    Rows<Fact> rows;
    rows.reserve(action_count_, action_count_);
    std::vector<Fact> facts;
    for_each_action(effort, [&](std::uint32_t action) {
      list_changed(kTrue, draft_.changes(action), value, facts);
      flush(facts, rows);
    });
    return rows;
  }

  ConditionalEffects conditional_effects(Effort& effort) const {
    ConditionalEffects effects;
    if (!has_conditional_effects_) return effects;
    effects.first.push_back(0);
    std::vector<Fact> added;
    std::vector<Fact> deleted;
    for_each_action(effort, [&](std::uint32_t action) {
      std::span<const Change> changes = list_changed(kTrue, draft_.changes(action), true, added);
      added.clear();
      while (!changes.empty()) {
        const Formula condition = changes.front().condition;
        list_changed(condition, changes, true, added);
        changes = list_changed(condition, changes, false, deleted);
        if (added.empty() && deleted.empty()) continue;
        flush(added, effects.adds);
        flush(deleted, effects.deletes);
        list_facts(formulas_.conjuncts(condition), added);
        flush(added, effects.conditions);
      }
      effects.first.push_back(static_cast<std::uint32_t>(effects.size()));
    });
    return effects;
  }

  void add_origins_and_costs(Effort& effort) {
    result_.actions.reserve(action_count_);
    result_.task.costs.reserve(action_count_);
    for_each_action(effort, [&](std::uint32_t action) {
      result_.actions.push_back(draft_.origin(action));
      result_.task.costs.push_back(draft_.origin(action).cost);
    });
  }

  void add_axioms(Formula head) {
    Axioms& axioms = result_.task.axioms;
    const Formula definition =
        is_derived(head) && !is_negative(head) ? draft_.definitions[atom_of(head)] : head;
    for (const Formula& body : formulas_.operands(Junction::any, definition)) {
      effort_.spend(1 + formulas_.conjuncts(body).size());
      for (const Formula conjunct : formulas_.conjuncts(body)) {
        if (is_derived(conjunct) && is_negative(conjunct)) {
          false_.push_back(result_.facts[opposite(conjunct)]);
        } else {
          true_.push_back(result_.facts[conjunct]);
        }
      }
      axioms.heads.push_back(result_.facts[head]);
      axioms.strata.push_back(strata_[head]);
      flush(true_, axioms.bodies);
      flush(false_, axioms.negated_bodies);
    }
  }

  const pddl::LiftedTask& lifted_;
  const Draft& draft_;
  const Formulas& formulas_;
  const Atoms& atoms_;
  const Relevance& relevance_;
  Effort& effort_;
  Assembly result_;
  Flags negated_;
  std::vector<Formula> heads_;         // The derived literals and disjunctions that become derived facts.
  std::vector<std::uint32_t> strata_;  // By formula; kNone unless it is a head or a comparison.
  std::vector<Literal> comparisons_;
  std::size_t action_count_ = 0;
  std::size_t conjunct_count_ = 0;
  bool has_conditional_effects_ = false;
  std::vector<Fact> true_;
  std::vector<Fact> false_;
};

}  // namespace

Assembly assemble(const pddl::LiftedTask& lifted, const Draft& draft, const Atoms& atoms,
                  const Relevance& relevance, Effort& effort) {
  return Assembler(lifted, draft, atoms, relevance, effort).run();
}

}  // namespace bdpo2::grounding
