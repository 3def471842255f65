#include "task/grounding/instantiation.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <utility>

#include "bdpo2/error.h"
#include "pddl/conditions.h"
#include "pddl/expressions.h"
#include "pddl/printer.h"
#include "task/grounding/join.h"
#include "task/grounding/numeric_instantiation.h"

namespace bdpo2::grounding {
namespace {

using pddl::Condition;
using Kind = Condition::Kind;

// Peak memory by item, with the copies and indexes of the later stages.
constexpr std::size_t kBytesPerAtom = 200;
constexpr std::size_t kBytesPerAction = 160;
constexpr std::size_t kBytesPerConjunct = 20;
constexpr std::size_t kBytesPerChange = 40;
constexpr std::size_t kBytesPerUpdate = 300;
constexpr std::size_t kCopiesOfFormulas = 8;
// How many comparisons there are is known only afterwards. If this is too few, the draft is made again.
constexpr std::size_t kFirstComparisonAtoms = 512;

// Above the cost of the plan for which the units were chosen.
constexpr Cost kDearestInFinerUnits = kMaxCost / 64;

// It looks up a few names and sums in trees.
constexpr std::uint64_t kWorkPerUpdate = 40;

constexpr Formula truth(bool value) {
  return value ? kTrue : kFalse;
}

class Instantiator {
 public:
  // `table` is null for a classical task.
  Instantiator(Database& database, const Atoms& atoms, const std::shared_ptr<NumberTable>& table,
               int cost_decimals)
      : database_(database),
        task_(database.task()),
        draft_(atoms.size()),
        forgotten_(task_),
        cost_decimals_(cost_decimals),
        first_atoms_(task_.predicates.size()) {
    database.effort().store(kBytesPerAtom * atoms.size());
    for (auto atom = static_cast<AtomId>(atoms.size() - 1); atom > 0; --atom) {
      if (!atoms[atom].is_comparison) first_atoms_[atoms[atom].predicate] = atom;
    }
    draft_.numbers = table;
    if (table) numeric_.emplace(task_, *table, draft_.formulas, forgotten_, cost_decimals);
  }

  void declare_fluents(std::span<const SchemaInstances> instances, NumberTable& table) {
    for_each_instance(instances, [&](const ActionOrigin& action) {
      for (const pddl::Effect& effect : task_.schemas[action.schema].effects) {
        if (effect.updates.empty()) continue;
        for_each_binding(effect, [&] {
          database_.effort().spend(kWorkPerUpdate * effect.updates.size());
          for (const pddl::NumericEffect& update : effect.updates) table.declare_target(update, binding_);
        });
      }
    });
  }

  Draft run(std::span<const SchemaInstances> instances) {
    has_plan_ = std::any_of(instances.begin(), instances.end(),
                            [](const SchemaInstances& each) { return each.planned > 0; });
    for_each_instance(instances, [&](const ActionOrigin& action) { add_action(action); });
    define_derived_atoms();
    declare(task_.goal_variables);
    draft_.goal = ground(task_.goal);
    draft_.forgotten_values = forgotten_.remark();
    return std::move(draft_);
  }

 private:
  template <typename Visit>
  void for_each_instance(std::span<const SchemaInstances> instances, const Visit& visit) {
    for (pddl::SchemaId schema = 0; schema < instances.size(); ++schema) {
      const Relation& arguments = *instances[schema].arguments;
      declare(task_.schemas[schema].variables);
      for (std::uint32_t row = 0; row < arguments.size(); ++row) {
        std::copy(arguments[row].begin(), arguments[row].end(), binding_.begin());
        visit(ActionOrigin{schema, row, 0, row < instances[schema].planned});
      }
    }
  }

  template <typename Visit>
  void for_each_binding(const pddl::Effect& effect, const Visit& visit) {
    if (effect.variables.empty()) return visit();
    const auto visit_and_go_on = [&] {
      visit();
      return true;
    };
    bindings_of(effect.variables, effect.condition, true).run(binding_, std::cref(visit_and_go_on));
  }

  void declare(std::span<const pddl::Variable> variables) {
    declared_ = variables;
    binding_.resize(variables.size());
  }

  // kFalse for an atom that was not reached.
  Literal literal_of(const pddl::Atom& atom) {
    const std::uint32_t row = database_.find(atom, binding_);
    if (row == kNone || database_.is_static(atom.predicate)) return truth(row != kNone);
    return positive(first_atoms_[atom.predicate] + row);
  }

  Formula ground(const Condition& condition) {
    const pddl::Atom& atom = condition.atom;
    if (condition.kind == Kind::atom)
      return condition.negated ? opposite(literal_of(atom)) : literal_of(atom);
    if (numeric_ && condition.kind == Kind::comparison && task_.comparisons[atom.predicate].reads_fluents) {
      database_.effort().spend(kWorkPerUpdate);
      return numeric_->ground(condition, database_.substitute(atom.terms, binding_));
    }
    if (condition.kind == Kind::comparison) {
      if (const std::optional<bool> holds = database_.compare(atom, binding_))
        return truth(*holds != condition.negated);
      forgotten_.note(task_.comparisons[atom.predicate], database_.substitute(atom.terms, binding_));
      return truth(condition.if_undefined);
    }
    if (condition.is_literal()) return truth(database_.may_hold(condition, binding_));
    const bool needs_all = condition.kind == Kind::conjunction || condition.kind == Kind::forall;
    const Junction junction = needs_all ? Junction::all : Junction::any;
    const std::size_t first = stack_.size();
    push_operands(junction, condition);
    const Formula result = draft_.formulas.combine(junction, stack_, first);
    const std::size_t bytes = draft_.formulas.bytes();
    database_.effort().store(kCopiesOfFormulas * (bytes - std::exchange(formula_bytes_, bytes)));
    return result;
  }

  // Stops, and returns false, at an operand that decides the junction.
  bool push_operands(Junction junction, const Condition& condition) {
    const bool needs_all = junction == Junction::all;
    if (condition.kind == (needs_all ? Kind::conjunction : Kind::disjunction)) {
      return std::all_of(condition.parts.begin(), condition.parts.end(),
                         [&](const Condition& part) { return push_operands(junction, part); });
    }
    if (condition.kind == (needs_all ? Kind::forall : Kind::exists)) {
      const Condition& part = condition.parts.front();
      bool open = true;
      const auto visit = [&] { return open = push_operands(junction, part); };
      bindings_of(condition.variables, part, !needs_all).run(binding_, std::cref(visit));
      return open;
    }
    const Formula operand = ground(condition);
    if (operand != opposite(decisive(junction))) stack_.push_back(operand);
    return operand != decisive(junction);
  }

  const Quantification& bindings_of(const std::vector<pddl::VariableId>& variables,
                                    const Condition& condition, bool value) {
    return quantifications_.try_emplace(&condition, database_, declared_, variables, condition, value)
        .first->second;
  }

  void add_action(ActionOrigin action) {
    const pddl::Schema& schema = task_.schemas[action.schema];
    database_.effort().spend(1);
    const Tuple arguments(binding_.data(), schema.parameter_count);
    forgotten_.start_action();
    stack_.clear();
    push_operands(Junction::all, schema.precondition);
    if (!draft_.formulas.tidy(Junction::all, stack_, 0)) return forgotten_.blame(action.schema, arguments);
    forgotten_.start_action();
    const std::size_t written = stack_.size();
    changes_.clear();
    amount_ = 0;
    if (numeric_) numeric_->start_action();
    for (const pddl::Effect& effect : schema.effects) for_each_binding(effect, [&] { add_effect(effect); });
    if (numeric_) {
      const std::vector<Formula>& requirements = numeric_->requirements();
      stack_.insert(stack_.end(), requirements.begin(), requirements.end());
    }
    if (stack_.size() > written) {
      forgotten_.blame(action.schema, arguments);
      if (!draft_.formulas.tidy(Junction::all, stack_, 0)) return;
    }
    if (!numeric_ || !numeric_->has_varying_cost())
      action.cost = pddl::step_cost(task_, action.schema, arguments, amount_, cost_decimals_);
    const bool has_finer_units = cost_decimals_ > task_.cost_decimals;
    if (action.cost > (has_finer_units && !action.planned ? kDearestInFinerUnits : kMaxCost)) {
      if (has_plan_) return;  // It can be in no plan that is cheaper.
      throw Error(Error::Kind::bad_input,
                  fmt::format("the cost {} of the action {} passes the limit of {}", amount_.text(),
                              pddl::format_call(task_, schema.name, arguments),
                              format_cost(kMaxCost, task_.cost_decimals)));
    }
    database_.effort().store(kBytesPerAction + kBytesPerConjunct * stack_.size());
    draft_.actions.push_back(action);
    draft_.preconditions.add_row(stack_);
    draft_.changes.add_row(changes_);
    if (numeric_) numeric_->finish_action(amount_, draft_.updates);
  }

  void require(Formula condition, Formula consequence) {
    if (const Formula both = draft_.formulas.implication(condition, consequence); both != kTrue)
      stack_.push_back(both);
  }

  void add_effect(const pddl::Effect& effect) {
    const Formula condition = ground(effect.condition);
    if (condition == kFalse) return;
    if (!is_empty_conjunction(effect.requirement)) require(condition, ground(effect.requirement));
    database_.effort().store(kBytesPerChange * (effect.adds.size() + effect.deletes.size()));
    for (const pddl::Atom& atom : effect.adds) {
      if (const Literal literal = literal_of(atom); literal != kFalse)
        changes_.push_back({condition, literal});
    }
    for (const pddl::Atom& atom : effect.deletes) {
      if (const Literal literal = literal_of(atom); literal != kFalse) {
        changes_.push_back({condition, opposite(literal)});
      }
    }
    for (const pddl::NumericEffect& update : effect.updates) {
      database_.effort().spend(kWorkPerUpdate);
      database_.effort().store(kBytesPerUpdate);
      if (numeric_) numeric_->add_update(condition, update, binding_);
    }
    for (const pddl::Expression& cost : effect.costs) {
      const std::optional<pddl::Number> value = numeric_ && (condition != kTrue || reads_fluents(task_, cost))
                                                    ? numeric_->add_cost(condition, cost, binding_)
                                                    : pddl::Valuation{task_.functions, binding_}.value(cost);
      if (value) {
        amount_ = amount_ + *value;
      } else {
        forgotten_.note(cost, binding_);
        require(condition, kFalse);
      }
    }
  }

  bool bind_head(const pddl::Atom& head, Tuple objects) {
    for (std::size_t position = 0; position < objects.size(); ++position) {
      const pddl::Term term = head.terms[position];
      if (!term.is_variable) continue;
      if (!test_bit(database_.members_of(declared_[term.index].type), objects[position])) return false;
      binding_[term.index] = objects[position];
    }
    return same(database_.substitute(head.terms, binding_), objects);
  }

  void define_derived_atoms() {
    std::vector<std::pair<AtomId, Formula>> bodies;
    for (const pddl::Rule& rule : task_.rules) {
      const Relation& heads = database_.atoms(rule.head.predicate);
      declare(rule.variables);
      for (std::uint32_t row = 0; row < heads.size(); ++row) {
        database_.effort().spend(1);
        if (!bind_head(rule.head, heads[row])) continue;
        bodies.emplace_back(first_atoms_[rule.head.predicate] + row, ground(rule.body));
      }
    }
    const auto by_atom = Rows<Formula>::grouped(draft_.definitions.size(), [&](auto emit) {
      for (const auto& [atom, body] : bodies) emit(atom, body);
    });
    for (AtomId atom = 0; atom < by_atom.size(); ++atom) {
      database_.effort().spend(1 + by_atom[atom].size());
      stack_.assign(by_atom[atom].begin(), by_atom[atom].end());
      draft_.definitions[atom] = draft_.formulas.combine(Junction::any, stack_, 0);
    }
  }

  Database& database_;
  const pddl::LiftedTask& task_;
  Draft draft_;
  ForgottenValues forgotten_;
  int cost_decimals_;
  std::optional<NumericInstantiator> numeric_;
  std::vector<AtomId> first_atoms_;
  std::unordered_map<const Condition*, Quantification> quantifications_;
  std::span<const pddl::Variable> declared_;
  Binding binding_;
  std::vector<Formula> stack_;
  std::vector<Change> changes_;
  pddl::Number amount_;  // The action's costs so far.
  bool has_plan_ = false;
  std::size_t formula_bytes_ = 0;
};

}  // namespace

Atoms list_atoms(const Database& database) {
  Atoms atoms{{.arguments = {}, .initial = true}};
  const auto& predicates = database.task().predicates;
  for (pddl::PredicateId predicate = 0; predicate < predicates.size(); ++predicate) {
    if (database.is_static(predicate)) continue;
    const Relation& relation = database.atoms(predicate);
    for (std::uint32_t row = 0; row < relation.size(); ++row) {
      atoms.push_back(
          {predicate, relation[row], database.is_initial(predicate, row), predicates[predicate].derived});
    }
  }
  return atoms;
}

Draft instantiate(Database& database, Atoms& atoms, std::span<const SchemaInstances> instances,
                  Precision precision) {
  const int decimals = precision.cost_decimals;
  if (!database.task().is_numeric) return Instantiator(database, atoms, nullptr, decimals).run(instances);
  const std::size_t first_comparison = atoms.size();
  const auto table =
      std::make_shared<NumberTable>(database.task(), static_cast<AtomId>(first_comparison), precision);
  Instantiator(database, atoms, table, decimals).declare_fluents(instances, *table);
  for (std::size_t room = kFirstComparisonAtoms;; room = 2 * table->numbers().comparisons.size()) {
    atoms.resize(first_comparison + room, {.predicate = kNone, .arguments = {}, .is_comparison = true});
    table->forget_updates();
    Draft draft = Instantiator(database, atoms, table, decimals).run(instances);
    if (table->numbers().comparisons.size() <= room) return draft;
  }
}

}  // namespace bdpo2::grounding
