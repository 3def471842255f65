#include "pddl/timed/step_inspector.h"

#include <algorithm>

#include "pddl/conditions.h"
#include "pddl/printer.h"
#include "pddl/substitution.h"

namespace bdpo2::pddl {

void combine(Touches& touches) {
  std::sort(touches.begin(), touches.end());
  std::size_t kept = 0;
  for (const Touch touch : touches) {
    if (kept == 0 || touches[kept - 1].variable != touch.variable) {
      touches[kept++] = touch;
    } else if (touches[kept - 1].access != touch.access) {
      touches[kept - 1].access = Access::assign;
    }
  }
  touches.resize(kept);
}

std::vector<bool> changing_predicates(const LiftedTask& task) {
  std::vector<bool> changes(task.predicates.size());
  for (const Schema& schema : task.schemas) {
    for (const Effect& effect : schema.effects) {
      for (const Atom& atom : effect.adds) changes[atom.predicate] = true;
      for (const Atom& atom : effect.deletes) changes[atom.predicate] = true;
    }
  }
  return changes;
}

StepInspector::StepInspector(const TimedTask& task)
    : task_(task), changes_(changing_predicates(task.points)), is_memory_(changes_.size()) {
  for (const TimedAction& action : task.actions) {
    for (const PredicateId memory : action.memories) is_memory_[memory] = true;
  }
}

void StepInspector::enter(SchemaId schema, std::span<const ObjectId> arguments) {
  schema_ = schema;
  binding_.assign(arguments.begin(), arguments.end());
  is_bound_.assign(arguments.size(), true);
  variables_ = &task_.points.schemas[schema].variables;
  binding_.resize(variables_->size());
  is_bound_.resize(binding_.size());
}

void StepInspector::enter_goal() {
  variables_ = &task_.points.goal_variables;
  binding_.resize(variables_->size());
  is_bound_.assign(binding_.size(), false);
}

StateVariable StepInspector::number(std::uint32_t head, std::span<const ObjectId> objects) {
  key_.assign(1, head);
  for (const ObjectId object : objects) key_.push_back(object);
  const auto [entry, is_new] = numbers_.try_emplace(key_, static_cast<StateVariable>(names_.size()));
  if (is_new) names_.push_back(&entry->first);
  return entry->second;
}

StateVariable StepInspector::atom(PredicateId predicate, std::span<const ObjectId> objects) {
  return number(2 * predicate, objects);
}

StateVariable StepInspector::fluent(FunctionId function, std::span<const ObjectId> objects) {
  return number(2 * function + 1, objects);
}

std::vector<ObjectId> StepInspector::arguments_of(StateVariable variable) const {
  return {names_[variable]->begin() + 1, names_[variable]->end()};
}

std::string StepInspector::name_of(StateVariable variable) const {
  const LiftedTask& task = task_.points;
  const std::uint32_t symbol = symbol_of(variable);
  return format_call(task, is_fluent(variable) ? task.functions[symbol].name : task.predicates[symbol].name,
                     arguments_of(variable));
}

bool StepInspector::is_initial(PredicateId predicate, std::span<const ObjectId> objects) const {
  const auto found = std::ranges::partition_point(task_.points.initial, [&](const GroundAtom& atom) {
    return atom.predicate != predicate ? atom.predicate < predicate
                                       : std::ranges::lexicographical_compare(atom.objects, objects);
  });
  return found != task_.points.initial.end() && found->predicate == predicate &&
         std::ranges::equal(found->objects, objects);
}

std::span<const ObjectId> StepInspector::objects_of(const std::vector<Term>& terms) {
  objects_.clear();
  for (const Term& term : terms) objects_.push_back(term.is_variable ? binding_[term.index] : term.index);
  return objects_;
}

std::optional<bool> StepInspector::settled(const Condition& condition) {
  using Kind = Condition::Kind;
  const Atom& atom = condition.atom;
  if (condition.kind == Kind::atom) {
    if (changes_[atom.predicate]) return {};
    return is_initial(atom.predicate, objects_of(atom.terms)) != condition.negated;
  }
  if (condition.kind == Kind::equality) {
    const auto sides = objects_of(atom.terms);
    return (sides[0] == sides[1]) != condition.negated;
  }
  if (condition.kind == Kind::comparison) {
    const Comparison& comparison = task_.points.comparisons[atom.predicate];
    if (comparison.reads_fluents) return {};
    const auto holds = Valuation{task_.points.functions, objects_of(atom.terms)}.holds(comparison);
    return holds ? *holds != condition.negated : condition.if_undefined;
  }
  const bool decisive = condition.kind == Kind::disjunction || condition.kind == Kind::exists;
  std::optional<bool> truth = !decisive;
  for_each_binding(condition.variables, [&] {
    for (const Condition& part : condition.parts) {
      if (truth == decisive) return;
      if (const std::optional<bool> own = settled(part); own != !decisive) truth = own;
    }
  });
  return truth;
}

void StepInspector::for_each_binding(std::span<const VariableId> variables,
                                     const std::function<void()>& visit) {
  if (variables.empty()) return visit();
  const VariableId variable = variables.front();
  is_bound_[variable] = true;
  const TypeId type = (*variables_)[variable].type;
  for (const ObjectId object : task_.points.types[type].objects) {
    binding_[variable] = object;
    for_each_binding(variables.subspan(1), visit);
  }
  is_bound_[variable] = false;
}

bool StepInspector::has_bindings(std::span<const VariableId> variables) const {
  return std::ranges::none_of(variables, [&](VariableId variable) {
    return task_.points.types[(*variables_)[variable].type].objects.empty();
  });
}

// Only the variables of the terms are tried, not all that are quantified around them.
void StepInspector::for_each_instance(const std::vector<Term>& terms, const std::function<void()>& visit) {
  std::vector<VariableId> open;
  for (const Term& term : terms) {
    if (term.is_variable && !is_bound_[term.index] && std::ranges::count(open, term.index) == 0)
      open.push_back(term.index);
  }
  for_each_binding(open, visit);
}

void StepInspector::add_reads(const Condition& condition, Touches& touches) {
  const Atom& atom = condition.atom;
  if (condition.kind == Condition::Kind::atom && changes_[atom.predicate] && !is_memory_[atom.predicate]) {
    const auto add = [&] { touches.push_back({variable(atom), Access::read}); };
    for_each_instance(atom.terms, std::cref(add));
  } else if (condition.kind == Condition::Kind::comparison) {
    const Comparison& comparison = task_.points.comparisons[atom.predicate];
    for (const Expression* side : {&comparison.left, &comparison.right}) {
      if (reads_fluents(task_.points, *side)) add_reads(side_of(condition, *side), touches);
    }
  } else if (has_bindings(condition.variables)) {
    for (const Condition& part : condition.parts) add_reads(part, touches);
  }
}

void StepInspector::add_reads(const Expression& expression, Touches& touches) {
  for_each_function(expression, [&](const Expression& term) {
    if (!task_.points.functions[term.function].changes || term.function == task_.duration) return;
    const auto add = [&] { touches.push_back({variable(term), Access::read}); };
    for_each_instance(term.terms, std::cref(add));
  });
}

void StepInspector::add_reads(Phase phase, Touches& touches) {
  const Schema& schema = task_.schema(schema_, phase);
  add_reads(schema.precondition, touches);
  for (const Effect& effect : schema.effects) {
    if (has_bindings(effect.variables)) add_reads(effect.condition, touches);
  }
  if (schema_ >= task_.actions_end()) return;
  for (const DurationLimit& limit : task_.action(schema_).limits) {
    if (limit.phase == phase) add_reads(limit.bound, touches);
  }
}

void StepInspector::add_possible_writes(Phase phase, Touches& touches) {
  const auto add_atoms = [&](const std::vector<Atom>& atoms, Access access) {
    for (const Atom& each : atoms) {
      if (!is_memory_[each.predicate]) touches.push_back({variable(each), access});
    }
  };
  for (const Effect& effect : task_.schema(schema_, phase).effects) {
    const auto add = [&] {
      if (!is_empty_conjunction(effect.condition) && settled(effect.condition) == false) return;
      add_atoms(effect.adds, Access::add);
      add_atoms(effect.deletes, Access::remove);
      for (const NumericEffect& update : effect.updates) {
        touches.push_back({variable(update.target), update.assigns ? Access::assign : Access::increase});
        add_reads(update.amount, touches);
      }
    };
    for_each_binding(effect.variables, std::cref(add));
  }
}

void StepInspector::split(const Condition& condition, const std::function<void(const Condition&)>& visit) {
  using Kind = Condition::Kind;
  if (condition.kind == Kind::conjunction || condition.kind == Kind::forall) {
    return for_each_binding(condition.variables, [&] {
      for (const Condition& part : condition.parts) split(part, visit);
    });
  }
  if (condition.kind == Kind::atom ? !changes_[condition.atom.predicate] : settled(condition).has_value())
    return;
  const auto is_open = [&](const Condition& part) { return !settled(part); };
  if (condition.kind == Kind::disjunction && std::ranges::count_if(condition.parts, is_open) == 1)
    return split(*std::ranges::find_if(condition.parts, is_open), visit);
  visit(condition);
}

void StepInspector::for_each_invariant(const std::function<void(const Condition&)>& visit) {
  split(task_.schema(schema_, Phase::over_all).precondition, visit);
}

void StepInspector::add_lasting_reads(Touches& touches) {
  for (const Effect& effect : task_.schema(schema_, Phase::over_all).effects)
    add_reads(effect.condition, touches);
}

}  // namespace bdpo2::pddl
