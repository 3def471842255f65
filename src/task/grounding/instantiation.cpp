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
#include "task/grounder.h"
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
// Formulas are held by each block that has them, and by the draft.
constexpr std::size_t kCopiesInBlock = 3;
constexpr std::size_t kCopiesInDraft = 5;
// How many comparisons there are is known only afterwards. If this is too few, the draft is made again.
constexpr std::size_t kFirstComparisonAtoms = 512;

// Above the cost of the plan for which the units were chosen.
constexpr Cost kDearestInFinerUnits = kMaxCost / 64;

// It looks up a few names and sums in trees.
constexpr std::uint64_t kWorkPerUpdate = 40;

constexpr Formula truth(bool value) {
  return value ? kTrue : kFalse;
}

// What the instantiators of one draft share. Making it may index the database, which they then only read.
struct Stencil {
  Stencil(Database& reached, const Atoms& atoms, std::span<const SchemaInstances> actions, int decimals)
      : database(reached),
        instances(actions),
        cost_decimals(decimals),
        first_atoms(reached.task().predicates.size()) {
    const pddl::LiftedTask& task = database.task();
    for (auto atom = static_cast<AtomId>(atoms.size() - 1); atom > 0; --atom)
      first_atoms[atoms[atom].predicate] = atom;
    for (pddl::SchemaId id = 0; id < instances.size(); ++id) {
      first_actions.push_back(first_actions.back() + instances[id].arguments->size());
      has_plan = has_plan || instances[id].planned > 0;
      if (instances[id].arguments->size() > 0) plan_joins(task.schemas[id]);
    }
    for (const pddl::Rule& rule : task.rules) plan_joins(rule.variables, rule.body);
    plan_joins(task.goal_variables, task.goal);
  }

  void plan_joins(const pddl::Schema& schema) {
    plan_joins(schema.variables, schema.precondition);
    for (const pddl::Effect& effect : schema.effects) {
      if (!effect.variables.empty())
        quantifications.try_emplace(&effect.condition, database, schema.variables, effect.variables,
                                    effect.condition, true);
      plan_joins(schema.variables, effect.condition);
      plan_joins(schema.variables, effect.requirement);
    }
  }

  void plan_joins(std::span<const pddl::Variable> declared, const Condition& condition) {
    if (condition.kind == Kind::forall || condition.kind == Kind::exists) {
      const Condition& part = condition.parts.front();
      quantifications.try_emplace(&part, database, declared, condition.variables, part,
                                  condition.kind == Kind::exists);
    }
    for (const Condition& part : condition.parts) plan_joins(declared, part);
  }

  Database& database;
  std::span<const SchemaInstances> instances;
  int cost_decimals;
  std::vector<AtomId> first_atoms;                                       // By predicate.
  std::vector<std::uint32_t> first_actions{0};                           // By schema, and then their number.
  std::unordered_map<const Condition*, Quantification> quantifications;  // By the condition within.
  bool has_plan = false;
};

// Makes one block of a draft, or else its goal and definitions.
class Instantiator {
 public:
  // `table` is null for a classical task.
  Instantiator(const Stencil& stencil, NumberTable* table, Formulas& formulas, ForgottenValues& forgotten,
               Effort& effort)
      : stencil_(stencil),
        database_(stencil.database),
        task_(database_.task()),
        effort_(effort),
        reader_(database_, effort),
        formulas_(formulas),
        forgotten_(forgotten),
        cost_decimals_(stencil.cost_decimals) {
    if (table != nullptr) numeric_.emplace(task_, *table, formulas, forgotten, cost_decimals_);
  }

  void declare_fluents(NumberTable& table) {
    for_each_instance(0, stencil_.first_actions.back(), [&](const ActionOrigin& action) {
      for (const pddl::Effect& effect : task_.schemas[action.schema].effects) {
        if (effect.updates.empty()) continue;
        for_each_binding(effect, [&] {
          effort_.spend(kWorkPerUpdate * effect.updates.size());
          for (const pddl::NumericEffect& update : effect.updates) table.declare_target(update, binding_);
        });
      }
    });
  }

  ActionBlock make_block(std::uint32_t first, std::uint32_t end) {
    block_.origins.reserve(end - first);
    for_each_instance(first, end, [&](const ActionOrigin& action) {
      if (!add_action(action)) block_.add_ruled_out(action, numeric_.has_value());
    });
    return std::move(block_);
  }

  void add_goal_and_definitions(Draft& draft) {
    define_derived_atoms(draft.definitions);
    binding_.resize(task_.goal_variables.size());
    draft.goal = ground(task_.goal);
  }

 private:
  template <typename Visit>
  void for_each_instance(std::uint32_t first, std::uint32_t end, const Visit& visit) {
    const std::vector<std::uint32_t>& starts = stencil_.first_actions;
    auto schema = static_cast<pddl::SchemaId>(std::upper_bound(starts.begin(), starts.end(), first) -
                                              starts.begin() - 1);
    for (std::uint32_t action = first; action < end; ++action) {
      while (action >= starts[schema + 1]) ++schema;
      const SchemaInstances& instances = stencil_.instances[schema];
      const std::uint32_t row = action - starts[schema];
      const Tuple arguments = (*instances.arguments)[row];
      binding_.resize(task_.schemas[schema].variables.size());
      std::copy(arguments.begin(), arguments.end(), binding_.begin());
      visit(ActionOrigin{schema, row, 0, row < instances.planned});
    }
  }

  template <typename Visit>
  void for_each_binding(const pddl::Effect& effect, const Visit& visit) {
    if (effect.variables.empty()) return visit();
    const auto visit_and_go_on = [&] {
      visit();
      return true;
    };
    stencil_.quantifications.at(&effect.condition).run(reader_, binding_, std::cref(visit_and_go_on));
  }

  // kFalse for an atom that was not reached.
  Literal literal_of(const pddl::Atom& atom) {
    const std::uint32_t row = reader_.find(atom, binding_);
    if (row == kNone || database_.is_static(atom.predicate)) return truth(row != kNone);
    return positive(stencil_.first_atoms[atom.predicate] + row);
  }

  Formula ground(const Condition& condition) {
    const pddl::Atom& atom = condition.atom;
    if (condition.kind == Kind::atom)
      return condition.negated ? opposite(literal_of(atom)) : literal_of(atom);
    if (numeric_ && condition.kind == Kind::comparison && task_.comparisons[atom.predicate].reads_fluents) {
      effort_.spend(kWorkPerUpdate);
      return numeric_->ground(condition, reader_.substitute(atom.terms, binding_));
    }
    if (condition.kind == Kind::comparison) {
      if (const std::optional<bool> holds = reader_.compare(atom, binding_))
        return truth(*holds != condition.negated);
      forgotten_.note(task_.comparisons[atom.predicate], reader_.substitute(atom.terms, binding_));
      return truth(condition.if_undefined);
    }
    if (condition.is_literal()) return truth(reader_.may_hold(condition, binding_));
    const bool needs_all = condition.kind == Kind::conjunction || condition.kind == Kind::forall;
    const Junction junction = needs_all ? Junction::all : Junction::any;
    const std::size_t first = stack_.size();
    push_operands(junction, condition);
    const Formula result = formulas_.combine(junction, stack_, first);
    const std::size_t bytes = formulas_.bytes();
    effort_.store(kCopiesInBlock * (bytes - std::exchange(formula_bytes_, bytes)));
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
      stencil_.quantifications.at(&part).run(reader_, binding_, std::cref(visit));
      return open;
    }
    const Formula operand = ground(condition);
    if (operand != opposite(decisive(junction))) stack_.push_back(operand);
    return operand != decisive(junction);
  }

  // False if it is ruled out.
  bool add_action(ActionOrigin action) {
    const pddl::Schema& schema = task_.schemas[action.schema];
    effort_.spend(1);
    const Tuple arguments(binding_.data(), schema.parameter_count);
    forgotten_.start_action();
    stack_.clear();
    push_operands(Junction::all, schema.precondition);
    if (!formulas_.tidy(Junction::all, stack_, 0)) {
      forgotten_.blame(action.schema, arguments);
      return false;
    }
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
      if (!formulas_.tidy(Junction::all, stack_, 0)) return false;
    }
    if (!numeric_ || !numeric_->has_varying_cost()) {
      if (task_.has_metric && amount_.sign() < 0) throw GainFound();
      action.cost = pddl::step_cost(task_, amount_, cost_decimals_);
    }
    const bool has_finer_units = cost_decimals_ > task_.cost_decimals;
    if (action.cost > (has_finer_units && !action.planned ? kDearestInFinerUnits : kMaxCost)) {
      if (stencil_.has_plan) return false;  // It can be in no plan that is cheaper.
      throw Error(Error::Kind::bad_input,
                  fmt::format("the cost {} of the action {} passes the limit of {}", amount_.text(),
                              pddl::format_call(task_, schema.name, arguments),
                              format_cost(kMaxCost, task_.cost_decimals)));
    }
    effort_.store(kBytesPerAction + kBytesPerConjunct * stack_.size());
    block_.origins.push_back(action);
    block_.preconditions.add_row(stack_);
    block_.changes.add_row(changes_);
    if (numeric_) numeric_->finish_action(amount_, block_.updates);
    return true;
  }

  void require(Formula condition, Formula consequence) {
    if (const Formula both = formulas_.implication(condition, consequence); both != kTrue)
      stack_.push_back(both);
  }

  void add_effect(const pddl::Effect& effect) {
    const Formula condition = ground(effect.condition);
    if (condition == kFalse) return;
    if (!is_empty_conjunction(effect.requirement)) require(condition, ground(effect.requirement));
    effort_.store(kBytesPerChange * (effect.adds.size() + effect.deletes.size()));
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
      effort_.spend(kWorkPerUpdate);
      effort_.store(kBytesPerUpdate);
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

  bool bind_head(const pddl::Rule& rule, Tuple objects) {
    const pddl::Atom& head = rule.head;
    for (std::size_t position = 0; position < objects.size(); ++position) {
      const pddl::Term term = head.terms[position];
      if (!term.is_variable) continue;
      if (!test_bit(stencil_.database.members_of(rule.variables[term.index].type), objects[position]))
        return false;
      binding_[term.index] = objects[position];
    }
    return same(reader_.substitute(head.terms, binding_), objects);
  }

  void define_derived_atoms(std::vector<Formula>& definitions) {
    std::vector<std::pair<AtomId, Formula>> bodies;
    for (const pddl::Rule& rule : task_.rules) {
      const Relation& heads = database_.atoms(rule.head.predicate);
      binding_.resize(rule.variables.size());
      for (std::uint32_t row = 0; row < heads.size(); ++row) {
        effort_.spend(1);
        if (!bind_head(rule, heads[row])) continue;
        bodies.emplace_back(stencil_.first_atoms[rule.head.predicate] + row, ground(rule.body));
      }
    }
    const auto by_atom = Rows<Formula>::grouped(definitions.size(), [&](auto emit) {
      for (const auto& [atom, body] : bodies) emit(atom, body);
    });
    for (AtomId atom = 0; atom < by_atom.size(); ++atom) {
      effort_.spend(1 + by_atom[atom].size());
      stack_.assign(by_atom[atom].begin(), by_atom[atom].end());
      definitions[atom] = formulas_.combine(Junction::any, stack_, 0);
    }
  }

  const Stencil& stencil_;
  const Database& database_;
  const pddl::LiftedTask& task_;
  Effort& effort_;
  Reader reader_;
  Formulas& formulas_;
  ForgottenValues& forgotten_;
  int cost_decimals_;
  std::optional<NumericInstantiator> numeric_;
  ActionBlock block_;
  Binding binding_;
  std::vector<Formula> stack_;
  std::vector<Change> changes_;
  pddl::Number amount_;  // The action's costs so far.
  std::size_t formula_bytes_ = formulas_.bytes();
};

Draft make_draft(const Stencil& stencil, std::size_t atom_count, const std::shared_ptr<NumberTable>& table) {
  Effort& effort = stencil.database.effort();
  effort.store(kBytesPerAtom * atom_count);
  Draft draft(atom_count, stencil.first_actions.back(), effort.chunk_bits());
  draft.numbers = table;
  ForgottenValues forgotten(stencil.database.task());
  std::vector<ForgottenValues> forgotten_in(draft.blocks.size(), forgotten);
  std::vector<Formulas> formulas_in(draft.blocks.size(), draft.formulas);
  const auto make_block = [&](std::size_t block, Effort& own) {
    Instantiator instantiator(stencil, table.get(), formulas_in[block], forgotten_in[block], own);
    draft.blocks[block] = instantiator.make_block(draft.first_action(block), draft.first_action(block + 1));
  };
  // The table numbers comparisons and updates as they come.
  effort.share(draft.blocks.size(), make_block, table ? 1 : effort.threads());
  draft.unite_formulas(formulas_in, effort);
  for (const ForgottenValues& later : forgotten_in) forgotten.add(later);
  Instantiator(stencil, table.get(), draft.formulas, forgotten, effort).add_goal_and_definitions(draft);
  effort.store(kCopiesInDraft * draft.formulas.bytes());
  draft.forgotten_values = forgotten.remark();
  return draft;
}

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
  const Stencil stencil(database, atoms, instances, precision.cost_decimals);
  if (!database.task().is_numeric) return make_draft(stencil, atoms.size(), nullptr);
  const std::size_t first_comparison = atoms.size();
  const auto table =
      std::make_shared<NumberTable>(database.task(), static_cast<AtomId>(first_comparison), precision);
  Formulas unused(atoms.size());
  ForgottenValues none(database.task());
  Instantiator(stencil, table.get(), unused, none, database.effort()).declare_fluents(*table);
  for (std::size_t room = kFirstComparisonAtoms;; room = 2 * table->numbers().comparisons.size()) {
    atoms.resize(first_comparison + room, {.predicate = kNone, .arguments = {}, .is_comparison = true});
    table->forget_updates();
    Draft draft = make_draft(stencil, atoms.size(), table);
    if (table->numbers().comparisons.size() <= room) return draft;
  }
}

}  // namespace bdpo2::grounding
