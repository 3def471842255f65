#include "task/grounding/simplification.h"

#include <algorithm>
#include <utility>

#include "task/grounding/aliases.h"
#include "task/grounding/chunks.h"

namespace bdpo2::grounding {
namespace {

// An effect whose condition has at most this many terms in disjunctive normal form becomes that many effects.
constexpr std::size_t kMaxEffectCopies = 8;

// What is known of the literals: everywhere, and under the precondition at hand.
class Context {
 public:
  Context(const Flags& possible, const Rows<std::uint32_t>& groups_of, std::size_t group_count)
      : possible_(possible),
        groups_of_(groups_of),
        assumed_in_(possible.size()),
        taken_in_(group_count),
        met_in_(group_count) {}

  void clear() { ++round_; }
  bool is_constant(Literal literal) const {
    return possible_[literal] == 0 || possible_[opposite(literal)] == 0;
  }

  void assume(Literal literal) {
    assumed_in_[literal] = round_;
    if (is_negative(literal)) return;
    for (const std::uint32_t group : groups_of_[atom_of(literal)]) taken_in_[group] = round_;
  }

  // kTrue, kFalse or the literal itself.
  Formula value(Literal literal) const {
    if (possible_[opposite(literal)] == 0 || assumed_in_[literal] == round_) return kTrue;
    if (possible_[literal] == 0 || assumed_in_[opposite(literal)] == round_) return kFalse;
    for (const std::uint32_t group : groups_of_[atom_of(literal)]) {
      if (taken_in_[group] == round_) return is_negative(literal) ? kTrue : kFalse;
    }
    return literal;
  }

  // Whether two of the conjuncts, which are sorted, share a mutex group.
  bool excludes(Tuple conjuncts) {
    ++check_;
    for (const Formula conjunct : conjuncts) {
      if (conjunct >= possible_.size()) break;
      if (is_negative(conjunct)) continue;
      for (const std::uint32_t group : groups_of_[atom_of(conjunct)]) {
        if (std::exchange(met_in_[group], check_) == check_) return true;
      }
    }
    return false;
  }

 private:
  const Flags& possible_;
  const Rows<std::uint32_t>& groups_of_;
  std::uint32_t round_ = 1;
  std::vector<std::uint32_t> assumed_in_;
  std::vector<std::uint32_t> taken_in_;
  std::uint32_t check_ = 0;
  std::vector<std::uint32_t> met_in_;
};

class Simplifier {
 public:
  Simplifier(const Draft& draft, const Atoms& atoms, const Flags& aliases, Context context, Effort& effort)
      : old_(draft),
        atoms_(atoms),
        aliases_(aliases),
        effort_(effort),
        context_(std::move(context)),
        formulas_(atoms.size()),
        always_made_by_(2 * atoms.size(), kNone),
        deleted_by_(atoms.size(), kNone) {}

  Formula goal() {
    for (const Formula conjunct : old_.formulas.conjuncts(old_.goal)) stack_.push_back(simplify(conjunct));
    return formulas_.combine(Junction::all, stack_, 0);
  }

  std::vector<Formula> definitions() {
    std::vector<Formula> bodies(atoms_.size(), kFalse);
    for (AtomId atom = 0; atom < atoms_.size(); ++atom) {
      if (!atoms_[atom].derived) continue;
      const Formula value = context_.value(positive(atom));
      bodies[atom] = value <= kFalse ? value : simplify(old_.definitions[atom]);
    }
    return bodies;
  }

  ActionBlock block(std::size_t index) {
    const ActionBlock& old = old_.blocks[index];
    new_.origins.reserve(old.origins.size());
    new_.preconditions.reserve(old.origins.size(), old.preconditions.items().size());
    new_.changes.reserve(old.origins.size(), old.changes.items().size());
    for (std::uint32_t at = 0; at < old.origins.size(); ++at) {
      effort_.spend(1 + old.changes[at].size());
      context_.clear();
      if (!assume_precondition(old.preconditions[at])) {
        new_.add_ruled_out(old.origins[at], old_.numbers != nullptr);
        continue;
      }
      new_.preconditions.add_row(stack_);
      new_.origins.push_back(old.origins[at]);
      collect_changes(old.changes[at]);
      add_needed_changes(old_.first_action(index) + at);
      if (old_.numbers) add_updates(old.updates[at]);
    }
    return std::exchange(new_, {});
  }

  // Those of all that it has made since the last call.
  Formulas take_formulas() { return std::exchange(formulas_, Formulas(atoms_.size())); }

 private:
  bool is_basic(Formula formula) const {
    return old_.formulas.is_literal(formula) && !atoms_[atom_of(formula)].derived;
  }

  Formula simplify(Formula formula) {
    effort_.spend(1);
    if (old_.formulas.is_literal(formula)) {
      const Formula value = context_.value(formula);
      return aliases_[value] != 0 ? spell_out(value) : value;
    }
    const Junction junction = old_.formulas.is(Junction::all, formula) ? Junction::all : Junction::any;
    const std::size_t first = stack_.size();
    for (const Formula part : old_.formulas.parts(formula)) {
      stack_.push_back(simplify(part));
      if (stack_.back() == decisive(junction)) break;
    }
    const Formula result = formulas_.combine(junction, stack_, first);
    return formulas_.is(Junction::all, result) && context_.excludes(formulas_.parts(result)) ? kFalse
                                                                                             : result;
  }

  Formula spell_out(Literal alias) {
    const Formula& definition = old_.definitions[atom_of(alias)];
    if (!is_negative(alias)) return simplify(definition);
    const std::size_t first = stack_.size();
    for (const Literal literal : old_.formulas.operands(Junction::any, definition))
      stack_.push_back(simplify(opposite(literal)));
    return formulas_.combine(Junction::all, stack_, first);
  }

  // Leaves the conjuncts on the stack. Atoms go first: through mutexes they may settle the rest.
  bool assume_precondition(Tuple conjuncts) {
    stack_.clear();
    for (const bool atoms_turn : {true, false}) {
      for (const Formula conjunct : conjuncts) {
        if ((is_basic(conjunct) && !is_negative(conjunct)) != atoms_turn) continue;
        const Formula rest = atoms_turn ? context_.value(conjunct) : simplify(conjunct);
        if (rest == kFalse) return false;
        for (const Formula part : formulas_.conjuncts(rest)) {
          stack_.push_back(part);
          if (formulas_.is_literal(part)) context_.assume(part);
        }
      }
    }
    return formulas_.tidy(Junction::all, stack_, 0);
  }

  // In disjunctive normal form; any count above the limit stands for "too many".
  std::size_t count_terms(Formula formula) const {
    if (formulas_.is_literal(formula)) return 1;
    const bool multiplies = formulas_.is(Junction::all, formula);
    std::size_t count = multiplies ? 1 : 0;
    for (const Formula part : formulas_.parts(formula)) {
      count = multiplies ? count * count_terms(part) : count + count_terms(part);
      if (count > kMaxEffectCopies) break;
    }
    return count;
  }

  void collect_terms(Formula formula) {
    const Tuple conjuncts = formulas_.conjuncts(formula);
    if (conjuncts.empty() || formulas_.is_literal(conjuncts.back())) {
      if (formula != kFalse) terms_.push_back(formula);
      return;
    }
    const Tuple last = formulas_.parts(conjuncts.back());
    const std::vector<Formula> choices(last.begin(), last.end());
    const std::vector<Formula> others(conjuncts.begin(), conjuncts.end() - 1);
    for (const Formula choice : choices) {
      stack_ = others;
      stack_.push_back(choice);
      collect_terms(formulas_.combine(Junction::all, stack_, 0));
    }
  }

  void collect_changes(std::span<const Change> changes) {
    changes_.clear();
    Formula last_condition = kTrue;
    terms_.assign(1, kTrue);
    for (const Change& change : changes) {
      if (context_.is_constant(change.literal)) continue;
      if (std::exchange(last_condition, change.condition) != change.condition) {
        const Formula condition = simplify(change.condition);
        terms_.clear();
        if (count_terms(condition) <= kMaxEffectCopies) {
          collect_terms(condition);
        } else {
          terms_.push_back(condition);
        }
      }
      for (const Formula term : terms_) changes_.push_back({term, change.literal});
    }
    sort_changes();
  }

  bool holds_already(const Change& change) const {
    const Tuple conjuncts = formulas_.conjuncts(change.condition);
    return context_.value(change.literal) == kTrue ||
           std::binary_search(conjuncts.begin(), conjuncts.end(), change.literal);
  }

  // Whether the change fires only where an equal one does, or an add that beats it.
  bool is_overruled(const Change& change, std::uint32_t action) const {
    const Literal add = positive(atom_of(change.literal));
    if (change.condition == kTrue) return change.literal != add && always_made_by_[add] == action;
    return always_made_by_[change.literal] == action || always_made_by_[add] == action ||
           (change.literal != add &&
            std::binary_search(changes_.begin(), changes_.end(), Change{change.condition, add}));
  }

  void add_needed_changes(std::uint32_t action) {
    for (const Change& change : changes_) {
      if (change.condition == kTrue) always_made_by_[change.literal] = action;
    }
    kept_.clear();
    for (const Change& change : changes_) {
      if (is_overruled(change, action) || (is_negative(change.literal) && holds_already(change))) continue;
      if (is_negative(change.literal)) deleted_by_[atom_of(change.literal)] = action;
      kept_.push_back(change);
    }
    changes_.clear();
    for (Change change : kept_) {
      // An add that may have to beat a delete matters even where its atom is true.
      const bool is_contested =
          !is_negative(change.literal) && deleted_by_[atom_of(change.literal)] == action;
      if (!is_contested && !is_negative(change.literal) && holds_already(change)) continue;
      if (!is_contested && change.condition == opposite(change.literal)) change.condition = kTrue;
      changes_.push_back(change);
    }
    sort_changes();
    new_.changes.add_row(changes_);
  }

  void add_updates(std::span<const DraftUpdate> updates) {
    for (const DraftUpdate& each : updates) {
      if (const Formula condition = simplify(each.condition); condition != kFalse)
        new_.updates.push({condition, each.update});
    }
    new_.updates.close_row();
  }

  void sort_changes() {
    if (!std::is_sorted(changes_.begin(), changes_.end())) std::sort(changes_.begin(), changes_.end());
    changes_.erase(std::unique(changes_.begin(), changes_.end()), changes_.end());
  }

  const Draft& old_;
  const Atoms& atoms_;
  const Flags& aliases_;
  Effort& effort_;
  Context context_;
  Formulas formulas_;
  ActionBlock new_;
  std::vector<std::uint32_t> always_made_by_;  // By literal: the last action to do so.
  std::vector<std::uint32_t> deleted_by_;      // By atom.
  std::vector<Formula> stack_;
  std::vector<Formula> terms_;
  std::vector<Change> changes_;
  std::vector<Change> kept_;
};

}  // namespace

void simplify(Draft& draft, const Atoms& atoms, const Flags& possible, const Rows<AtomId>& mutex_groups,
              Effort& effort) {
  const Rows<std::uint32_t> groups_of = inverted(mutex_groups, atoms.size());
  const Flags aliases = find_aliases(draft, atoms, effort);
  Formula goal = kTrue;
  std::vector<Formula> definitions;
  Formulas formulas(atoms.size());
  std::vector<Formulas> formulas_in(draft.blocks.size(), formulas);
  const BlockRuns runs(draft, atoms.size(), effort);
  effort.share(runs.count(), [&](std::size_t run, Effort& own) {
    Simplifier simplifier(draft, atoms, aliases, Context(possible, groups_of, mutex_groups.size()), own);
    if (run == 0) {
      goal = simplifier.goal();
      definitions = simplifier.definitions();
      formulas = simplifier.take_formulas();
    }
    for (std::size_t block = runs.first_block(run); block < runs.first_block(run + 1); ++block) {
      draft.blocks[block] = simplifier.block(block);
      formulas_in[block] = simplifier.take_formulas();
    }
  });
  draft.goal = goal;
  draft.definitions = std::move(definitions);
  draft.formulas = std::move(formulas);
  draft.unite_formulas(formulas_in, effort);
}

}  // namespace bdpo2::grounding
