#include "task/grounding/quantifiers.h"

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "pddl/conditions.h"

namespace bdpo2::grounding {
namespace {

using pddl::Condition;
using Kind = Condition::Kind;
using VariableIds = std::vector<pddl::VariableId>;

// Up to this many bindings are not worth the trouble.
constexpr double kFewBindings = 64;

bool is_quantifier(const Condition& condition) {
  return condition.kind == Kind::exists || condition.kind == Kind::forall;
}

bool lists(const VariableIds& variables, pddl::VariableId variable) {
  return std::ranges::find(variables, variable) != variables.end();
}

VariableIds free_variables(const Condition& condition) {
  VariableIds free;
  for (const pddl::Term term : condition.atom.terms) {
    if (term.is_variable && !lists(free, term.index)) free.push_back(term.index);
  }
  for (const Condition& part : condition.parts) {
    for (const pddl::VariableId variable : free_variables(part)) {
      if (!lists(condition.variables, variable) && !lists(free, variable)) free.push_back(variable);
    }
  }
  return free;
}

VariableIds used_in(const Condition& condition, VariableIds variables) {
  const VariableIds free = free_variables(condition);
  std::erase_if(variables, [&](pddl::VariableId variable) { return !lists(free, variable); });
  return variables;
}

Condition pushed_in(Kind kind, const VariableIds& variables, Condition body);

// `body` is a junction that the quantifier does not spread over.
Condition split_up(Kind kind, const VariableIds& variables, Condition body) {
  struct Group {
    VariableIds variables;
    std::vector<Condition> parts;
  };
  std::vector<Condition> parts;
  std::vector<Group> groups;  // No two share a variable.
  for (Condition& part : body.parts) {
    Group joined{used_in(part, variables), {}};
    if (joined.variables.empty()) {
      parts.push_back(std::move(part));
      continue;
    }
    for (Group& group : groups) {
      if (std::ranges::find_first_of(group.variables, joined.variables) == group.variables.end()) continue;
      for (const pddl::VariableId variable : std::exchange(group.variables, {})) {
        if (!lists(joined.variables, variable)) joined.variables.push_back(variable);
      }
      if (joined.parts.empty()) joined.parts.swap(group.parts);
      for (Condition& other : group.parts) joined.parts.push_back(std::move(other));
    }
    std::erase_if(groups, [](const Group& group) { return group.variables.empty(); });
    joined.parts.push_back(std::move(part));
    groups.push_back(std::move(joined));
  }
  for (Group& group : groups) {
    std::ranges::sort(group.variables);
    parts.push_back(group.parts.size() == 1
                        ? pushed_in(kind, group.variables, std::move(group.parts.front()))
                        : quantified(kind, group.variables, junction(body.kind, std::move(group.parts))));
  }
  return junction(body.kind, std::move(parts));
}

// No variable's type may be empty.
Condition pushed_in(Kind kind, const VariableIds& variables, Condition body) {
  const VariableIds used = used_in(body, variables);
  if (used.empty() || body.is_literal() || is_quantifier(body))
    return quantified(kind, used, std::move(body));
  if ((body.kind == Kind::conjunction) != (kind == Kind::forall))
    return split_up(kind, used, std::move(body));
  for (Condition& part : body.parts) part = pushed_in(kind, used, std::move(part));
  return junction(body.kind, std::move(body.parts));
}

class QuantifierRewriter {
 public:
  explicit QuantifierRewriter(const pddl::LiftedTask& task) : task_(task) {}

  std::optional<pddl::LiftedTask> run() {
    std::uint32_t top = 0;
    for (const pddl::Predicate& predicate : task_.predicates) top = std::max(top, predicate.stratum + 1);
    for (std::size_t id = 0; id < task_.schemas.size(); ++id) {
      const pddl::Schema& schema = task_.schemas[id];
      const bool is_repeated = schema.parameter_count > 0;
      if (auto better = rewritten(schema.precondition, schema.variables, is_repeated, top))
        copy().schemas[id].precondition = std::move(*better);
      for (std::size_t at = 0; at < schema.effects.size(); ++at) {
        const pddl::Effect& effect = schema.effects[at];
        if (auto better =
                rewritten(effect.condition, schema.variables, is_repeated || !effect.variables.empty(), top))
          copy().schemas[id].effects[at].condition = std::move(*better);
      }
    }
    for (std::size_t id = 0; id < task_.rules.size(); ++id) {
      const pddl::Rule& rule = task_.rules[id];
      const std::uint32_t stratum = task_.predicates[rule.head.predicate].stratum;
      if (auto better = rewritten(rule.body, rule.variables, rule.parameter_count > 0, stratum))
        copy().rules[id].body = std::move(*better);
    }
    if (auto better = rewritten(task_.goal, task_.goal_variables, false, top))
      copy().goal = std::move(*better);
    return std::move(copy_);
  }

 private:
  pddl::LiftedTask& copy() { return copy_ ? *copy_ : copy_.emplace(task_); }

  double bindings_of(const VariableIds& variables) const {
    double count = 1;
    for (const pddl::VariableId variable : variables)
      count *= static_cast<double>(task_.types[(*declared_)[variable].type].objects.size());
    return count;
  }

  // Along the dearest path.
  double bindings_in(const Condition& condition) const {
    double most = 1;
    for (const Condition& part : condition.parts) most = std::max(most, bindings_in(part));
    return most * bindings_of(condition.variables);
  }

  std::optional<Condition> rewritten(const Condition& condition, const std::vector<pddl::Variable>& declared,
                                     bool is_repeated, std::uint32_t stratum) {
    declared_ = &declared;
    if (bindings_in(condition) <= kFewBindings) return std::nullopt;
    Condition better = narrowed(condition);
    if (&condition != &task_.goal) name_closed_parts(better, is_repeated, stratum);
    if (better == condition) return std::nullopt;
    return better;
  }

  Condition narrowed(Condition condition) const {
    if (condition.is_literal()) return condition;
    for (Condition& part : condition.parts) part = narrowed(std::move(part));
    if (!is_quantifier(condition)) return junction(condition.kind, std::move(condition.parts));
    if (bindings_of(condition.variables) == 0) return condition;
    return pushed_in(condition.kind, condition.variables, std::move(condition.parts.front()));
  }

  void name_closed_parts(Condition& condition, bool is_repeated, std::uint32_t stratum) {
    const bool is_named = is_repeated && is_quantifier(condition) && bindings_in(condition) > kFewBindings &&
                          free_variables(condition).empty();
    for (Condition& part : condition.parts)
      name_closed_parts(part, is_repeated || is_quantifier(condition), stratum);
    if (!is_named) return;
    const pddl::Atom head{static_cast<pddl::PredicateId>(copy().predicates.size()), {}};
    copy().predicates.push_back({"quantified", 0, true, stratum});
    copy().rules.push_back({head, 0, *declared_, std::exchange(condition, pddl::literal(head))});
  }

  const pddl::LiftedTask& task_;
  const std::vector<pddl::Variable>* declared_ = nullptr;  // Of the condition at hand.
  std::optional<pddl::LiftedTask> copy_;
};

}  // namespace

std::optional<pddl::LiftedTask> with_narrow_quantifiers(const pddl::LiftedTask& task) {
  return QuantifierRewriter(task).run();
}

}  // namespace bdpo2::grounding
