#include "pddl/tasks/inlining.h"

#include <fmt/format.h>

#include <utility>
#include <vector>

#include "pddl/conditions.h"
#include "pddl/input_limits.h"
#include "pddl/substitution.h"

namespace bdpo2::pddl {
namespace {

// Each part takes far more memory than a word of the file does.
constexpr std::size_t kMaxInlinedParts = kMaxElements / 10;

class Inliner {
 public:
  Inliner(const LiftedTask& task, std::span<const Expr> sections)
      : task_(task), sections_(sections), rules_(task.predicates.size()), is_open_(task.predicates.size()) {
    for (std::size_t rule = 0; rule < task.rules.size(); ++rule)
      rules_[task.rules[rule].head.predicate].push_back(rule);
  }

  void expand(Condition& condition, std::vector<Variable>& variables, std::size_t depth = 0) {
    for (Condition& part : condition.parts) expand(part, variables, depth + 1);
    if (condition.kind == Condition::Kind::conjunction)
      condition = junction(Condition::Kind::conjunction, std::move(condition.parts));
    const PredicateId predicate = condition.atom.predicate;
    if (condition.kind != Condition::Kind::atom || rules_[predicate].empty()) return;
    const Expr& place = sections_[rules_[predicate].front()];
    if (is_open_[predicate]) place.fail_unsupported("recursive derived predicates in a task with time");
    if (depth > kMaxNesting)
      place.fail(fmt::format("written out, this is nested deeper than the limit of {}", kMaxNesting));
    is_open_[predicate] = true;
    std::vector<Condition> bodies;
    for (const std::size_t rule : rules_[predicate]) {
      bodies.push_back(body_for(task_.rules[rule], condition.atom, variables));
      for_each_part(bodies.back(), [&](const Condition&) { ++parts_; });
      if (parts_ > kMaxInlinedParts)
        place.fail(fmt::format("written out, the rules pass the limit of {} conditions", kMaxInlinedParts));
      expand(bodies.back(), variables, depth + 2);
    }
    is_open_[predicate] = false;
    Condition any = junction(Condition::Kind::disjunction, std::move(bodies));
    condition = condition.negated ? negation(std::move(any)) : std::move(any);
  }

 private:
  Condition body_for(const Rule& rule, const Atom& atom, std::vector<Variable>& variables) const {
    Substitution substitution(rule.variables, variables);
    std::vector<Condition> parts;
    for (VariableId parameter = 0; parameter < rule.parameter_count; ++parameter) {
      const Term& term = atom.terms[parameter];
      if (fit_of(task_, variables, term, rule.variables[parameter].type) != Fit::always) {
        const VariableId of_type = substitution.rename(parameter);
        parts.push_back(quantified(Condition::Kind::exists, {of_type}, equality({true, of_type}, term)));
      }
      substitution.set(parameter, term);
    }
    parts.push_back(substitution(rule.body));
    return junction(Condition::Kind::conjunction, std::move(parts));
  }

  const LiftedTask& task_;
  std::span<const Expr> sections_;
  std::vector<std::vector<std::size_t>> rules_;  // By predicate.
  std::vector<bool> is_open_;
  std::size_t parts_ = 0;
};

}  // namespace

void inline_rules(LiftedTask& task, std::span<const Expr> sections) {
  if (task.rules.empty()) return;
  Inliner inliner(task, sections);
  for (Schema& schema : task.schemas) {
    inliner.expand(schema.precondition, schema.variables);
    for (Effect& effect : schema.effects) inliner.expand(effect.condition, schema.variables);
  }
  inliner.expand(task.goal, task.goal_variables);
  task.rules.clear();
  for (Predicate& predicate : task.predicates) predicate = {predicate.name, predicate.arity};
}

}  // namespace bdpo2::pddl
