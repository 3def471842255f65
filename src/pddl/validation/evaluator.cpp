#include "pddl/validation/evaluator.h"

#include <algorithm>
#include <optional>

#include "pddl/printer.h"

namespace bdpo2::pddl {

using Op = Query::Op;
using Column = Query::Column;

namespace {

// Goes round the choices from the one that last succeeded, since a plan tends to move on from there.
template <typename Succeeds>
bool some_choice(const Query& query, std::span<const std::uint32_t> choices, const Succeeds& succeeds) {
  std::size_t at = query.last_choice < choices.size() ? query.last_choice : 0;
  for (std::size_t left = choices.size(); left > 0; --left) {
    if (succeeds(choices[at])) {
      query.last_choice = at;
      return true;
    }
    if (++at == choices.size()) at = 0;
  }
  return false;
}

}  // namespace

bool has_type(const LiftedTask& task, ObjectId object, TypeId type) {
  const std::vector<ObjectId>& objects = task.types[type].objects;
  return objects.size() == task.objects.size() ? object < objects.size()
                                               : std::binary_search(objects.begin(), objects.end(), object);
}

Evaluator::Evaluator(const LiftedTask& task) : task_(task) {
  if (task.is_numeric) changed_functions_ = task.functions;
  relations_.reserve(task.predicates.size());
  for (const Predicate& predicate : task.predicates) relations_.emplace_back(predicate.arity);
  for (const GroundAtom& atom : task.initial) relations_[atom.predicate].insert(atom.objects);
}

void Evaluator::set_value(const FluentName& name, const Number& value) {
  std::optional<Number> other = value;
  swap_value(name, other);
  if (records_old_values_) old_values_.emplace_back(name, std::move(other));
}

void Evaluator::swap_value(const FluentName& name, std::optional<Number>& value) {
  auto& values = changed_functions_[name.first].values;
  const auto entry = values.find(name.second);
  if (entry != values.end() && value) {
    std::swap(entry->second, *value);
  } else if (value) {
    values.emplace(name.second, *value);
    value.reset();
  } else if (entry != values.end()) {
    value = values.extract(entry).mapped();
  }
}

void Evaluator::enter(const std::vector<Variable>& variables, Tuple arguments) {
  variables_ = &variables;
  if (binding_.size() < variables.size()) binding_.resize(variables.size());
  std::copy(arguments.begin(), arguments.end(), binding_.begin());
}

bool Evaluator::run(const Query& query, const Report& report, Tuple seed) {
  report_ = &report;
  seed_ = seed;
  return succeeds(query);
}

std::string Evaluator::missing_value_in(const Query& query) {
  std::string cause;
  missing_value_ = &cause;
  succeeds(query);
  missing_value_ = nullptr;
  return cause;
}

Tuple Evaluator::values(const std::vector<Term>& terms) {
  values_.clear();
  for (const Term& term : terms) values_.push_back(value(term));
  return values_;
}

bool Evaluator::is_true(const Condition& literal) {
  const Atom& atom = literal.atom;
  if (literal.kind == Condition::Kind::equality) return value(atom.terms[0]) == value(atom.terms[1]);
  if (literal.kind == Condition::Kind::comparison) {
    const Comparison& comparison = task_.comparisons[atom.predicate];
    const Valuation sides = valuation(atom.terms);
    if (const std::optional<bool> truth = sides.holds(comparison)) {
      if (outcomes_ == nullptr) return *truth;
      const bool is_larger = comparison.kind == Comparison::Kind::equal &&
                             sides.value(comparison.left) > sides.value(comparison.right);
      outcomes_->push_back(is_larger ? -1 : static_cast<int>(*truth));
      return *truth;
    }
    if (missing_value_ != nullptr && missing_value_->empty())
      *missing_value_ =
          describe_undefined(task_, sides.value(comparison.left) ? comparison.right : comparison.left, sides);
    return literal.if_undefined != literal.negated;
  }
  return relations_[atom.predicate].contains(values(atom.terms));
}

bool Evaluator::bind(VariableId variable, ObjectId object) {
  binding_[variable] = object;
  return has_type(task_, object, (*variables_)[variable].type);
}

bool Evaluator::fits(const Query& match, Tuple tuple) {
  for (std::size_t column = 0; column < tuple.size(); ++column) {
    const Term& term = match.terms[column];
    const Column use = match.columns[column];
    if (use == Column::binds ? !bind(term.index, tuple[column]) : value(term) != tuple[column]) return false;
  }
  return succeeds(match.parts.front());
}

bool Evaluator::join(const Query& match) {
  const Atom& atom = match.literal->atom;
  Relation& atoms = relations_[atom.predicate];
  std::optional<std::span<const Relation::Row>> fewest;
  for (std::size_t column = 0; column < atom.terms.size(); ++column) {
    if (match.columns[column] != Column::known) continue;
    const auto rows = atoms.rows_with(column, value(atom.terms[column]));
    if (!fewest || rows.size() < fewest->size()) fewest = rows;
  }
  const auto rows = fewest ? *fewest : atoms.rows();
  return some_choice(match, rows, [&](Relation::Row row) { return fits(match, atoms[row]); });
}

bool Evaluator::succeeds(const Query& query) {
  const auto part_succeeds = [&](const Query& part) { return succeeds(part); };
  ++work_;
  switch (query.op) {
    case Op::test:
      return is_true(*query.literal) == query.expected;
    case Op::all:
      return std::all_of(query.parts.begin(), query.parts.end(), part_succeeds);
    case Op::any:
      return std::any_of(query.parts.begin(), query.parts.end(), part_succeeds);
    case Op::fails:
      return !succeeds(query.parts.front());
    case Op::match:
      return join(query);
    case Op::seed:
      return fits(query, seed_);
    case Op::assign: {
      const std::vector<Term>& sides = query.literal->atom.terms;
      const Term& known = sides[sides[0].is_variable && sides[0].index == query.variable ? 1 : 0];
      return bind(query.variable, value(known)) && succeeds(query.parts.front());
    }
    case Op::enumerate:
      return some_choice(query, task_.types[(*variables_)[query.variable].type].objects,
                         [&](ObjectId object) {
                           binding_[query.variable] = object;
                           return succeeds(query.parts.front());
                         });
    case Op::report:
      break;
  }
  return (*report_)();
}

}  // namespace bdpo2::pddl
