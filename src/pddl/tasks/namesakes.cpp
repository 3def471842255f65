#include "pddl/tasks/namesakes.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

#include "bdpo2/error.h"
#include "pddl/conditions.h"
#include "pddl/conjuncts.h"
#include "pddl/expressions.h"
#include "pddl/input_limits.h"
#include "pddl/text.h"

namespace bdpo2::pddl {
namespace {

// The states of a .sas task in which two operators both apply. The translator makes namesakes of an action
// with a disjunctive precondition. They agree there, and a needless exclusion would bring axioms back.
class Overlap {
 public:
  Overlap(const Schema& first, const Schema& second, std::span<const std::uint32_t> variable_of)
      : first_(first), second_(second), variable_of_(variable_of) {}

  bool is_empty() const {
    const auto parts = conjuncts_of(second_.precondition);
    return std::any_of(parts.begin(), parts.end(), [&](const Condition& part) {
      return value_under(first_, part.atom.predicate) == part.negated;
    });
  }

  bool has_one_outcome() const {
    const std::optional<Changes> changes = changes_of(first_);
    return changes && changes == changes_of(second_);
  }

 private:
  using Literals = std::set<std::pair<PredicateId, bool>>;
  using Changes = std::set<std::tuple<Literals, PredicateId, bool>>;

  std::optional<bool> value_under(const Schema& schema, PredicateId predicate) const {
    for (const Condition& part : conjuncts_of(schema.precondition)) {
      if (part.atom.predicate == predicate) return !part.negated;
      if (!part.negated && variable_of_[part.atom.predicate] == variable_of_[predicate]) return false;
    }
    return {};
  }

  std::optional<bool> value_of(PredicateId predicate) const {
    const std::optional<bool> value = value_under(first_, predicate);
    return value ? value : value_under(second_, predicate);
  }

  // No two effects that fire give one variable different values, so those that change nothing can go.
  std::optional<Changes> changes_of(const Schema& schema) const {
    Changes changes;
    for (const Effect& effect : schema.effects) {
      Literals open;
      bool can_fire = true;
      for (const Condition& part : conjuncts_of(effect.condition)) {
        if (!part.is_literal()) return {};
        const std::optional<bool> value = value_of(part.atom.predicate);
        if (!value) open.emplace(part.atom.predicate, part.negated);
        can_fire = can_fire && value != part.negated;
      }
      for (const bool adds : {true, false}) {
        for (const Atom& atom : adds ? effect.adds : effect.deletes) {
          if (can_fire && value_of(atom.predicate) != adds) changes.emplace(open, atom.predicate, adds);
        }
      }
    }
    return changes;
  }

  const Schema& first_;
  const Schema& second_;
  std::span<const std::uint32_t> variable_of_;
};

// Conditional costs are left out: the order of namesakes need only be one that a user can foresee.
Expression unconditional_cost(const Schema& schema) {
  std::vector<Expression> costs{constant(0)};
  for (const Effect& effect : schema.effects) {
    if (!effect.variables.empty() || !is_empty_conjunction(effect.condition)) continue;
    costs.insert(costs.end(), effect.costs.begin(), effect.costs.end());
  }
  return operation(Expression::Kind::sum, std::move(costs));
}

void shift_quantified_variables(Condition& condition, VariableId parameter_count, VariableId shift) {
  for (VariableId& variable : condition.variables) variable += shift;
  for (Term& term : condition.atom.terms) {
    if (term.is_variable && term.index >= parameter_count) term.index += shift;
  }
  for (Condition& part : condition.parts) shift_quantified_variables(part, parameter_count, shift);
}

class Separator {
 public:
  Separator(LiftedTask& task, std::span<const std::uint32_t> variable_of)
      : task_(task), variable_of_(variable_of) {}

  void separate(std::span<const SchemaId> group) {
    std::vector<Namesake> namesakes;
    for (const SchemaId id : group)
      namesakes.push_back({task_.schemas[id], unconditional_cost(task_.schemas[id])});
    for (std::size_t index = 0; index < group.size(); ++index) {
      const Namesake& own = namesakes[index];
      Schema& schema = task_.schemas[group[index]];
      std::vector<Condition> parts{own.schema.precondition};
      // One whose cost has no value must not stand in for another.
      if (!own.has_fixed_cost())
        parts.push_back(comparison(task_, Comparison::Kind::equal, own.cost, own.cost));
      for (std::size_t other = 0; other < group.size(); ++other) {
        if (other == index) continue;
        const Namesake& rival = namesakes[other];
        std::optional<Condition> is_preferred = preference(rival, own, other < index);
        if (!is_preferred || never_differ(rival, own)) continue;
        parts.push_back(negation(both(applicability(rival.schema, schema), std::move(*is_preferred))));
        count(parts.back(), schema);
      }
      schema.precondition = junction(Condition::Kind::conjunction, std::move(parts));
    }
  }

 private:
  struct Namesake {
    Schema schema;  // As it was written.
    Expression cost;

    bool has_fixed_cost() const { return cost.kind == Expression::Kind::number; }
  };

  // Where `rival` goes before `own`; nothing if it never does.
  std::optional<Condition> preference(const Namesake& rival, const Namesake& own, bool wins_ties) {
    if (rival.has_fixed_cost() && own.has_fixed_cost()) {
      const bool wins =
          wins_ties ? rival.cost.number <= own.cost.number : rival.cost.number < own.cost.number;
      return wins ? std::optional(Condition()) : std::nullopt;
    }
    if (!wins_ties && rival.cost == own.cost) return {};
    return comparison(task_, wins_ties ? Comparison::Kind::at_most : Comparison::Kind::less, rival.cost,
                      own.cost);
  }

  bool never_differ(const Namesake& first, const Namesake& second) const {
    const Schema& a = first.schema;
    const Schema& b = second.schema;
    if (task_.from_sas) {
      const Overlap overlap(a, b, variable_of_);
      return overlap.is_empty() ||
             (first.cost == second.cost && (a.effects == b.effects || overlap.has_one_outcome()));
    }
    const auto same_type = [](const Variable& left, const Variable& right) {
      return left.type == right.type;
    };
    return a.effects == b.effects && std::equal(a.variables.begin(), a.variables.end(), b.variables.begin(),
                                                b.variables.end(), same_type);
  }

  // That `rival` applies to the arguments of `schema`, which gains the variables that it takes to say so.
  static Condition applicability(const Schema& rival, Schema& schema) {
    std::vector<Variable>& variables = schema.variables;
    std::vector<Condition> parts{rival.precondition};
    shift_quantified_variables(parts.front(), rival.parameter_count,
                               static_cast<VariableId>(variables.size()) - rival.parameter_count);
    variables.insert(variables.end(), rival.variables.begin() + rival.parameter_count, rival.variables.end());
    for (VariableId parameter = 0; parameter < rival.parameter_count; ++parameter) {
      if (rival.variables[parameter].type == variables[parameter].type) continue;
      const auto of_type = static_cast<VariableId>(variables.size());
      variables.push_back(rival.variables[parameter]);
      parts.push_back(
          quantified(Condition::Kind::exists, {of_type}, equality({true, of_type}, {true, parameter})));
    }
    return junction(Condition::Kind::conjunction, std::move(parts));
  }

  void count(const Condition& added, const Schema& schema) {
    for_each_part(added, [&](const Condition&) { ++added_parts_; });
    if (added_parts_ <= kMaxElements) return;
    throw Error(Error::Kind::bad_input,
                fmt::format("telling the actions named {} apart passes the limit of {} conditions",
                            quote(schema.name), kMaxElements));
  }

  LiftedTask& task_;
  std::span<const std::uint32_t> variable_of_;
  std::size_t added_parts_ = 0;
};

}  // namespace

void separate_namesakes(LiftedTask& task, std::span<const std::uint32_t> variable_of) {
  std::unordered_map<std::string, SchemaId> firsts;
  std::map<SchemaId, std::vector<SchemaId>> groups;
  for (SchemaId id = 0; id < task.schemas.size(); ++id) {
    const Schema& schema = task.schemas[id];
    const auto [first, is_new] =
        firsts.try_emplace(fmt::format("{} {}", schema.parameter_count, plain_words(schema.name)), id);
    if (!is_new) groups.try_emplace(first->second, 1, first->second).first->second.push_back(id);
  }
  Separator separator(task, variable_of);
  for (const auto& group : groups) separator.separate(group.second);
}

}  // namespace bdpo2::pddl
