#include "pddl/validation/replay.h"

#include <fmt/format.h>

#include <optional>
#include <set>
#include <utility>

#include "pddl/conditions.h"
#include "pddl/printer.h"
#include "support/random.h"

namespace bdpo2::pddl {

const Replay::SchemaQueries& Replay::queries_of(SchemaId id) {
  const auto [entry, is_new] = queries_.try_emplace(id);
  if (is_new) {
    entry->second.precondition = truth_query(task_.schemas[id].precondition);
    for (const Effect& effect : task_.schemas[id].effects) {
      entry->second.effects.push_back(
          {binding_query(effect.variables, effect.condition), truth_query(effect.requirement)});
    }
  }
  return entry->second;
}

bool Replay::precondition_holds(const PlanStep& step) {
  const Schema& schema = task_.schemas[step.schema];
  derivation_.refresh(schema.precondition);
  evaluator_.enter(schema.variables, step.arguments);
  return evaluator_.run(queries_of(step.schema).precondition);
}

bool Replay::goal_holds() {
  derivation_.refresh(task_.goal);
  evaluator_.enter(task_.goal_variables);
  return evaluator_.run(truth_query(task_.goal));
}

std::string Replay::false_part(const Condition& condition, const std::vector<Variable>& variables) {
  if (condition.kind == Condition::Kind::conjunction) {
    for (const Condition& part : condition.parts) {
      if (!evaluator_.run(truth_query(part))) return false_part(part, variables);
    }
  }
  if (condition.kind == Condition::Kind::forall) {
    // The search stops at a counterexample and leaves it bound.
    evaluator_.run(binding_query(condition.variables, condition.parts.front(), false), [] { return true; });
    return false_part(condition.parts.front(), variables);
  }
  const std::string text = format_condition(task_, condition, variables,
                                            [this](const Term& term) { return evaluator_.value(term); });
  if (const std::string cause = missing_value_in(condition); !cause.empty())
    return fmt::format("{}, where {}, does not hold", text, cause);
  if (condition.kind != Condition::Kind::comparison) return text + " is false";
  const Comparison& comparison = task_.comparisons[condition.atom.predicate];
  const Valuation sides = evaluator_.valuation(condition.atom.terms);
  const auto side = [&](const Expression& expression) { return sides.value(expression).value_or(0).text(); };
  return fmt::format("{}, where the left side is {} and the right {}, is false", text, side(comparison.left),
                     side(comparison.right));
}

void Replay::list_false_parts(const Condition& condition, const std::vector<Variable>& variables,
                              FalseParts& parts) {
  constexpr std::size_t kMostCounterexamples = 100;
  if (condition.kind == Condition::Kind::conjunction) {
    for (const Condition& part : condition.parts) {
      if (!evaluator_.run(truth_query(part))) list_false_parts(part, variables, parts);
    }
  } else if (condition.kind == Condition::Kind::forall) {
    std::set<std::vector<ObjectId>> counterexamples;
    evaluator_.run(binding_query(condition.variables, condition.parts.front(), false), [&] {
      std::vector<ObjectId> objects;
      objects.reserve(condition.variables.size());
      for (const VariableId variable : condition.variables)
        objects.push_back(evaluator_.value({true, variable}));
      counterexamples.insert(std::move(objects));
      return counterexamples.size() == kMostCounterexamples;
    });
    for (const std::vector<ObjectId>& objects : counterexamples) {
      for (std::size_t at = 0; at < objects.size(); ++at)
        evaluator_.bind(condition.variables[at], objects[at]);
      list_false_parts(condition.parts.front(), variables, parts);
    }
  } else {
    parts.conditions.push_back(format_condition(task_, condition, variables, [&](const Term& term) {
      return parts.objects.emplace_back(evaluator_.value(term));
    }));
  }
}

std::vector<GroundAtom> Replay::true_atoms(PredicateId predicate) {
  derivation_.refresh(literal({predicate, {}}));
  Relation& relation = evaluator_.relation(predicate);
  std::vector<GroundAtom> atoms;
  for (const Relation::Row row : relation.rows())
    atoms.push_back({predicate, {relation[row].begin(), relation[row].end()}});
  return atoms;
}

// For a derived atom it looks into the rules, and so spoils the binding.
std::string Replay::missing_value_in(const Condition& condition) {
  std::string cause = evaluator_.missing_value_in(truth_query(condition));
  if (condition.kind != Condition::Kind::atom) return cause;
  const Tuple objects = evaluator_.values(condition.atom.terms);
  arguments_.assign(objects.begin(), objects.end());
  for (const Rule& rule : task_.rules) {
    if (!cause.empty() || rule.head.predicate != condition.atom.predicate) continue;
    evaluator_.enter(rule.variables, arguments_);
    cause = evaluator_.missing_value_in(truth_query(rule.body));
  }
  return cause;
}

void Replay::add_costs(const Effect& effect, Outcome& outcome) {
  const Valuation valuation = evaluator_.valuation();
  for (const Expression& cost : effect.costs) {
    if (const std::optional<Number> amount = valuation.value(cost)) {
      outcome.amount = outcome.amount + *amount;
    } else {
      outcome.fault = "in its effects, " + describe_undefined(task_, cost, valuation);
    }
  }
}

// Returns the fault, if there is one.
std::string Replay::add_update(const NumericEffect& update) {
  const Tuple objects = evaluator_.values(update.target.terms);
  const std::pair key(update.target.function, std::vector<ObjectId>(objects.begin(), objects.end()));
  const auto fault = [&](const std::string& cause) {
    return fmt::format("in its effect on {}, {}",
                       format_call(task_, task_.functions[key.first].name, key.second), cause);
  };
  const Valuation valuation = evaluator_.valuation();
  const std::optional<Number> amount = valuation.value(update.amount);
  if (!amount) return fault(describe_undefined(task_, update.amount, valuation));
  const std::optional<Number> base = update.assigns ? Number(0) : valuation.value(update.target);
  if (!base) return fault(describe_undefined(task_, update.target, valuation));
  const auto [entry, is_first] = new_values_.try_emplace(key, NewValue{*base, update.assigns});
  if (!is_first && (update.assigns || entry->second.is_assigned))
    return fault("two effects clash: only increases and decreases add up");
  entry->second.value = entry->second.value + *amount;
  return {};
}

void Replay::collect(const Effect& effect, const std::vector<Variable>& variables,
                     const EffectQueries& queries, Outcome& outcome) {
  Relation fired(effect.variables.size());  // A query may report a binding twice.
  const bool has_numbers = !effect.costs.empty() || !effect.updates.empty();
  const bool has_requirement = !is_empty_conjunction(effect.requirement);
  const auto is_first_report = [&] {
    arguments_.clear();
    for (const VariableId variable : effect.variables) {
      arguments_.push_back(evaluator_.value({true, variable}));
    }
    return fired.insert(arguments_);
  };
  const auto fire = [&] {
    for (const Atom& atom : effect.adds) adds_.add(atom.predicate, evaluator_.values(atom.terms));
    for (const Atom& atom : effect.deletes) deletes_.add(atom.predicate, evaluator_.values(atom.terms));
    if (has_requirement ? is_first_report()
                        : has_numbers && (effect.variables.empty() || is_first_report())) {
      for (const NumericEffect& update : effect.updates) {
        if (outcome.fault.empty()) outcome.fault = add_update(update);
      }
      if (outcome.fault.empty()) add_costs(effect, outcome);
    }
    return effect.variables.empty();
  };
  evaluator_.run(queries.bindings, std::cref(fire));
  // The requirement shares its quantified variables with the condition, so it must wait for that query to
  // end.
  if (!has_requirement || !outcome.fault.empty()) return;
  for (const Relation::Row row : fired.rows()) {
    for (std::size_t at = 0; at < effect.variables.size(); ++at)
      evaluator_.bind(effect.variables[at], fired[row][at]);
    if (evaluator_.run(queries.requirement)) continue;
    outcome.fault = "an effect's condition is undecided: " + false_part(effect.requirement, variables);
    return;
  }
}

std::uint64_t hash_of_call(std::uint32_t head, Tuple objects) {
  std::uint64_t hash = mix(std::uint64_t{head} + 1);
  for (const ObjectId object : objects) hash = mix(hash + object + 1);
  return hash;
}

void Replay::note_flip(PredicateId predicate, Tuple objects) {
  atoms_hash_ ^= hash_of_call(predicate, objects);
  derivation_.note_change(predicate);
}

void Replay::set_value(const Evaluator::FluentName& name, const Number& value) {
  evaluator_.set_value(name, value);
  derivation_.note_new_values();
}

Replay::Outcome Replay::apply(const PlanStep& step) {
  const Schema& schema = task_.schemas[step.schema];
  for (const Effect& effect : schema.effects) {
    derivation_.refresh(effect.condition);
    derivation_.refresh(effect.requirement);
  }
  evaluator_.enter(schema.variables, step.arguments);
  Outcome outcome;
  new_values_.clear();
  adds_.clear();
  deletes_.clear();
  const std::vector<EffectQueries>& queries = queries_of(step.schema).effects;
  for (std::size_t index = 0; index < queries.size() && outcome.fault.empty(); ++index) {
    collect(schema.effects[index], schema.variables, queries[index], outcome);
  }
  if (outcome.fault.empty()) outcome.cost = step_cost(task_, outcome.amount, task_.cost_decimals);

  for (const auto& [key, next] : new_values_) evaluator_.set_value(key, next.value);
  if (!new_values_.empty()) derivation_.note_new_values();
  deletes_.for_each([&](PredicateId predicate, Tuple objects) {
    if (evaluator_.relation(predicate).erase(objects)) note_flip(predicate, objects);
  });
  adds_.for_each([&](PredicateId predicate, Tuple objects) {
    if (evaluator_.relation(predicate).insert(objects)) note_flip(predicate, objects);
  });
  return outcome;
}

}  // namespace bdpo2::pddl
