#include "pddl/plans/step_resolver.h"

#include <fmt/core.h>

#include <algorithm>

#include "pddl/printer.h"
#include "pddl/validation/replay.h"

namespace bdpo2::pddl {
namespace {

constexpr Error::Kind kInvalid = Error::Kind::invalid_plan;

std::string join(const Words& words) {
  std::string text;
  for (const std::string_view word : words) text.append(text.empty() ? "" : " ").append(word);
  return text;
}

Words split(std::string_view text) {
  Words words;
  for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) words.push_back(word);
  return words;
}

Number operator_cost(const Schema& schema) {
  const std::vector<Expression>& costs = schema.effects.front().costs;
  return costs.empty() ? 0 : costs.front().number;
}

}  // namespace

StepResolver::StepResolver(const LiftedTask& task) : task_(task), namesakes_(task.schemas.size()) {
  for (const char* connective : {"and", "or", "not"}) formula_heads_.add(connective, 0);
  if (task.from_sas) {
    index_operators();
    return;
  }
  for (SchemaId id = 0; id < task.schemas.size(); ++id) {
    const SchemaId first = actions_.add(task.schemas[id].name, id);
    if (first != id) namesakes_[first].push_back(id);
  }
  for (ObjectId id = 0; id < task.objects.size(); ++id) objects_.add(task.objects[id], id);
  for (const Predicate& predicate : task.predicates) formula_heads_.add(predicate.name, 0);
  for (const Function& function : task.functions) formula_heads_.add(function.name, 0);
}

void StepResolver::index_operators() {
  for (SchemaId id = 0; id < task_.schemas.size(); ++id) {
    std::string_view name = operator_names_.emplace_back(join(split(fold_case(task_.schemas[id].name))));
    const SchemaId first = operators_.add(name, id);
    if (first != id) namesakes_[first].push_back(id);
    actions_.add(take_word(name), id);
    while (!name.empty()) objects_.add(take_word(name), 0);
  }
  // "var0 = Atom at(a, b)"
  for (const Predicate& predicate : task_.predicates) {
    const std::string_view name = std::string_view(predicate.name).substr(0, predicate.name.find('('));
    formula_heads_.add(name.substr(name.rfind(' ') + 1), 0);
  }
}

bool StepResolver::has_arity(const Words& words) const {
  const std::optional<SchemaId> id = actions_.find(words.front());
  if (!id) return false;
  const Schema& schema = task_.schemas[*id];
  return words.size() == (task_.from_sas ? split(schema.name).size() : schema.parameter_count + 1);
}

bool StepResolver::is_formula(const Words& words) const {
  return !is_action(words.front()) && formula_heads_.has(words.front());
}

PlanStep StepResolver::resolve_operator(const Words& words, const Document& document) const {
  const std::string name = join(words);
  if (const auto id = operators_.find(name)) return {*id, {}};
  document.fail(
      words.front(),
      fmt::format("the .sas task has no operator {} (the translator drops operators that it finds useless or "
                  "unreachable; the PDDL files have them all){}",
                  quote(name), operators_.nearest(name).hint()),
      kInvalid);
}

SchemaId StepResolver::find_schema(const Words& words, const Document& document) const {
  const std::string_view name = words.front();
  const std::optional<SchemaId> first = actions_.find(name);
  if (!first) {
    const std::string hint = is_formula(words) ? "; a plan lists actions, not atoms" : "";
    document.fail(name,
                  fmt::format("unknown action {}{}{}", quote(name), hint, actions_.nearest(name).hint()),
                  kInvalid);
  }
  const std::size_t given = words.size() - 1;
  if (task_.schemas[*first].parameter_count == given) return *first;
  for (const SchemaId id : namesakes_[*first]) {
    if (task_.schemas[id].parameter_count == given) return id;
  }
  document.fail(name,
                fmt::format("action {} takes {}, but this step has {}", quote(name),
                            counted(task_.schemas[*first].parameter_count, "argument"), given),
                kInvalid);
}

PlanStep StepResolver::resolve(const Words& words, const Document& document) const {
  if (task_.from_sas) return resolve_operator(words, document);
  PlanStep step{find_schema(words, document), {}};
  const Schema& schema = task_.schemas[step.schema];
  for (std::size_t position = 0; position < schema.parameter_count; ++position) {
    const std::string_view word = words[position + 1];
    const std::optional<ObjectId> object = objects_.find(word);
    if (!object) {
      document.fail(word,
                    fmt::format("unknown object {} in a step of {}{}", quote(word), quote(schema.name),
                                objects_.nearest(word).hint()),
                    kInvalid);
    }
    if (!has_type(task_, *object, schema.variables[position].type)) {
      document.fail(word, describe_wrong_type(task_, schema, position, *object), kInvalid);
    }
    step.arguments.push_back(*object);
  }
  return step;
}

void StepResolver::choose_among_namesakes(LiftedPlan& plan) const {
  const auto has_namesakes = [&](const PlanStep& step) { return !namesakes_[step.schema].empty(); };
  if (!task_.from_sas || std::none_of(plan.begin(), plan.end(), has_namesakes)) return;
  Replay replay(task_);
  for (PlanStep& step : plan) {
    bool applies = replay.precondition_holds(step);
    for (const SchemaId other : namesakes_[step.schema]) {
      if (applies && operator_cost(task_.schemas[other]) >= operator_cost(task_.schemas[step.schema])) {
        continue;
      }
      if (!replay.precondition_holds({other, {}})) continue;
      step.schema = other;
      applies = true;
    }
    if (!applies) return;
    replay.apply(step);
  }
}

}  // namespace bdpo2::pddl
