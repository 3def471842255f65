#include "pddl/plans/step_resolver.h"

#include <fmt/format.h>

#include <algorithm>

#include "pddl/printer.h"
#include "pddl/validation/replay.h"

namespace bdpo2::pddl {
namespace {

// A joined step has up to two to this power ways to be split.
constexpr std::ptrdiff_t kMaxJoints = 16;

std::string join(const Words& words) {
  std::string text;
  for (const std::string_view word : words) text.append(text.empty() ? "" : " ").append(word);
  return text;
}

}  // namespace

StepResolver::StepResolver(const LiftedTask& task) : task_(task), next_namesake_(task.schemas.size()) {
  for (const char* connective : {"and", "or", "not"}) formula_heads_.add(connective, 0);
  if (task.from_sas) {
    index_operators();
    return;
  }
  for (auto id = static_cast<SchemaId>(task.schemas.size()); id-- > 0;) {
    const Schema& schema = task.schemas[id];
    add_step_name(schema.name, id);
    add_action(schema.name, schema.parameter_count);
  }
  for (ObjectId id = 0; id < task.objects.size(); ++id) add_object(task.objects[id], id);
  for (const Type& type : task.types) types_.add(type.name, 0);
  for (const Predicate& predicate : task.predicates) formula_heads_.add(predicate.name, 0);
  for (const Function& function : task.functions) formula_heads_.add(function.name, 0);
}

// From the last schema to the first.
void StepResolver::add_step_name(std::string_view name, SchemaId id) {
  next_namesake_[id] = steps_.find(name).value_or(0);
  steps_.set(name, id);
}

void StepResolver::add_action(std::string_view name, std::size_t arity) {
  actions_.add(name, 0);
  spellings_.add(name);
  arities_.insert({name, arity});
  most_arguments_ = std::max(most_arguments_, arity);
  longest_name_ = std::max(longest_name_, name.size());
}

void StepResolver::add_object(std::string_view name, ObjectId id) {
  objects_.add(name, id);
  spellings_.add(name);
  longest_name_ = std::max(longest_name_, name.size());
}

void StepResolver::index_operators() {
  for (auto id = static_cast<SchemaId>(task_.schemas.size()); id-- > 0;) {
    std::string_view name = operator_names_.emplace_back(plain_words(task_.schemas[id].name));
    add_step_name(name, id);
    const std::string_view action = take_word(name);
    std::size_t arity = 0;
    for (; !name.empty(); ++arity) add_object(take_word(name), 0);
    add_action(action, arity);
  }
  // "var0 = Atom at(a, b)"
  for (const Predicate& predicate : task_.predicates) {
    const std::string_view name = std::string_view(predicate.name).substr(0, predicate.name.find('('));
    formula_heads_.add(name.substr(name.rfind(' ') + 1), 0);
  }
}

bool StepResolver::takes_more_than(std::string_view action, std::size_t arguments) const {
  const auto next = arities_.upper_bound({action, arguments});
  return next != arities_.end() && next->first == action;
}

void StepResolver::collect_splits(std::string_view rest, Words& start, std::vector<Words>& found) const {
  for (std::size_t end = 1; end <= rest.size() && found.size() < 2; ++end) {
    const std::string_view name = rest.substr(0, end);
    if ((end < rest.size() && rest[end] != '_') || !(start.empty() ? is_action(name) : is_object(name)))
      continue;
    start.push_back(name);
    if (end < rest.size()) {
      collect_splits(rest.substr(end + 1), start, found);
    } else if (takes(start.front(), start.size() - 1)) {
      found.push_back(start);
    }
    start.pop_back();
  }
}

Words StepResolver::split_joined(std::string_view word) const {
  const std::ptrdiff_t joints = std::count(word.begin(), word.end(), '_');
  if (joints == 0 || joints > kMaxJoints) return {};
  Words start;
  std::vector<Words> found;
  collect_splits(word, start, found);
  return found.size() == 1 ? found.front() : Words();
}

void StepResolver::order_by_keys(Words& words, const Words& keys) const {
  const std::optional<SchemaId> id = steps_.find(words.front());
  if (!id || keys.size() + 1 != words.size() || task_.schemas[*id].parameter_count != keys.size()) return;
  Words ordered(words.size());
  Words unnamed;
  const auto parameters = std::span(task_.schemas[*id].variables).first(keys.size());
  for (std::size_t given = 0; given < keys.size(); ++given) {
    const auto parameter = std::find_if(parameters.begin(), parameters.end(), [&](const Variable& each) {
      return keys[given] == each.name || keys[given] == std::string_view(each.name).substr(1);
    });
    const auto position = static_cast<std::size_t>(parameter - parameters.begin()) + 1;
    if (parameter != parameters.end() && ordered[position].empty()) {
      ordered[position] = words[given + 1];
    } else {
      unnamed.push_back(words[given + 1]);
    }
  }
  ordered.front() = words.front();
  for (auto next = unnamed.begin(); std::string_view & word : ordered) {
    if (word.empty()) word = *next++;
  }
  words = std::move(ordered);
}

void StepResolver::order_by_types(Words& words) const {
  const std::optional<SchemaId> id = steps_.find(words.front());
  if (!id || next_namesake_[*id] != 0 || task_.schemas[*id].parameter_count + 1 != words.size()) return;
  Words ordered = words;
  auto place = ordered.begin() + 1;
  for (const Variable& parameter : std::span(task_.schemas[*id].variables).first(words.size() - 1)) {
    const auto fitting = std::find_if(place, ordered.end(), [&](std::string_view word) {
      const std::optional<ObjectId> object = objects_.find(word);
      return object && has_type(task_, *object, parameter.type);
    });
    if (fitting == ordered.end()) return;
    std::rotate(place++, fitting, fitting + 1);
  }
  words = std::move(ordered);
}

bool StepResolver::accepts(SchemaId id, const std::vector<ObjectId>& arguments) const {
  const Schema& schema = task_.schemas[id];
  if (schema.parameter_count != arguments.size()) return false;
  for (std::size_t position = 0; position < arguments.size(); ++position) {
    if (!has_type(task_, arguments[position], schema.variables[position].type)) return false;
  }
  return true;
}

std::optional<PlanStep> StepResolver::find(const Words& words) const {
  const std::optional<SchemaId> first =
      task_.from_sas ? steps_.find(join(words)) : steps_.find(words.front());
  if (!first) return {};
  PlanStep step{*first, {}};
  if (task_.from_sas) return step;
  step.arguments.reserve(words.size() - 1);
  for (const std::string_view word : std::span(words).subspan(1)) {
    const std::optional<ObjectId> object = objects_.find(word);
    if (!object) return {};
    step.arguments.push_back(*object);
  }
  do {
    if (accepts(step.schema, step.arguments)) return step;
  } while ((step.schema = next_namesake_[step.schema]) != 0);
  return {};
}

StepResolver::Fault StepResolver::fault_in(const Words& words, bool with_hint) const {
  const auto hint = [&](const NameIndex& names, std::string_view word) {
    return with_hint ? names.nearest(word).hint() : std::string();
  };
  const std::string_view name = words.front();
  if (task_.from_sas) {
    return {name,
            fmt::format("the .sas task has no operator {} (the translator drops operators that it finds "
                        "useless or unreachable; the PDDL files have them all){}",
                        quote(join(words)), hint(steps_, join(words)))};
  }
  const std::optional<SchemaId> first = steps_.find(name);
  if (!first) {
    return {name, fmt::format("unknown action {}{}{}", quote(name),
                              starts_formula(name) ? "; a plan lists actions, not atoms" : "",
                              hint(actions_, name))};
  }
  const std::size_t given = words.size() - 1;
  SchemaId id = *first;
  while (task_.schemas[id].parameter_count != given) {
    if ((id = next_namesake_[id]) != 0) continue;
    return {name, fmt::format("action {} takes {}, but this step has {}", quote(name),
                              counted(task_.schemas[*first].parameter_count, "argument"), given)};
  }
  const Schema& schema = task_.schemas[id];
  std::vector<ObjectId> arguments;
  for (const std::string_view word : std::span(words).subspan(1)) {
    const std::optional<ObjectId> object = objects_.find(word);
    if (!object) {
      return {word, fmt::format("unknown object {} in a step of {}{}", quote(word), quote(schema.name),
                                hint(objects_, word))};
    }
    arguments.push_back(*object);
  }
  std::size_t position = 0;
  while (has_type(task_, arguments[position], schema.variables[position].type)) ++position;
  return {words[position + 1], describe_wrong_type(task_, schema, position, arguments[position])};
}

PlanStep StepResolver::resolve(const Words& words, const Document& document) const {
  for (const std::string_view word : words) document.check_decoded(word);
  if (std::optional<PlanStep> step = find(words)) return std::move(*step);
  const Fault fault = fault_in(words, true);
  document.fail(fault.place, fault.cause, Error::Kind::invalid_plan);
}

std::vector<SchemaId> StepResolver::namesakes_of(SchemaId id) const {
  const std::string& name = task_.schemas[id].name;
  std::vector<SchemaId> namesakes{steps_.find(task_.from_sas ? plain_words(name) : name).value_or(id)};
  while (next_namesake_[namesakes.back()] != 0) namesakes.push_back(next_namesake_[namesakes.back()]);
  std::erase_if(namesakes, [&](SchemaId other) {
    return task_.schemas[other].parameter_count != task_.schemas[id].parameter_count;
  });
  return namesakes;
}

void StepResolver::choose_among_namesakes(LiftedPlan& plan) const {
  const auto has_namesakes = [&](const PlanStep& step) { return next_namesake_[step.schema] != 0; };
  if (std::none_of(plan.begin(), plan.end(), has_namesakes)) return;
  Replay replay(task_);
  for (PlanStep& step : plan) {
    const SchemaId first = step.schema;
    while (!accepts(step.schema, step.arguments) || !replay.precondition_holds(step)) {
      step.schema = next_namesake_[step.schema];
      if (step.schema != 0) continue;
      step.schema = first;
      return;
    }
    replay.apply(step);
  }
}

}  // namespace bdpo2::pddl
