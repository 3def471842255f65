#include "pddl/tasks/vocabulary.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "pddl/input_limits.h"
#include "support/sort_unique.h"

namespace bdpo2::pddl {
namespace {

void refuse_unknown_operator(const Expr& term) {
  constexpr std::pair<std::string_view, std::string_view> kOperators[] = {
      {"^ ** pow power expt exp sqrt", "powers and roots"},
      {"log ln log2 log10", "logarithms"},
      {"sin cos tan asin acos atan atan2", "trigonometric functions"},
      {"abs min max", "absolute values, minima and maxima"},
      {"mod % floor ceil round", "remainders and rounding"}};
  for (const auto& [words, feature] : kOperators) {
    if (term.size > 1 && is_among(term.head(), words)) term.fail_unsupported(feature);
  }
}

void check_arity(const Expr& use, std::string_view kind, std::string_view name, std::size_t declared,
                 std::size_t given) {
  if (declared == given) return;
  use.fail(fmt::format("{} {} is declared with {}, but has {} here", kind, quote(name),
                       counted(declared, "argument"), given));
}

// Takes "- type", or "-type" with the blank left out, from the front of `list`.
Expr take_type(Exprs& list) {
  Expr type = list.front();
  list = list.subspan(1);
  if (type.text != "-") {
    type.text.remove_prefix(1);
    return type;
  }
  if (list.empty()) type.fail("expected a type after '-'");
  type = list.front();
  list = list.subspan(1);
  return type;
}

}  // namespace

std::string_view function_name(const Expr& term) {
  return term.is_list() ? term.head() : term.text;
}

Vocabulary::Vocabulary(LiftedTask& task) : task_(task) {
  types_.add("object", add_type("object"));
}

TypeId Vocabulary::add_type(std::string name) {
  const auto type = static_cast<TypeId>(task_.types.size());
  task_.types.push_back({std::move(name), {}});
  supertypes_.push_back({0});
  members_.push_back({type});
  return type;
}

TypeId Vocabulary::declare_type(const Expr& name) {
  if (name.is_variable()) name.fail_expected("a type");
  if (const auto type = types_.find(name.text)) return *type;
  const TypeId type = types_.add(name.text, add_type(std::string(name.text)));
  if (declaring_types_) {
    declared_types_.add(name.text, type);
  } else {
    implicit_types_.push_back({name, type});
  }
  return type;
}

TypeId Vocabulary::read_type(const Expr& type) {
  if (!type.is_list()) {
    if (!declaring_types_ && type.text == "number" && !types_.has(type.text))
      type.fail_unsupported("numeric parameters");
    return declare_type(type);
  }
  if (type.head() != "either" || type.size < 2) type.fail_expected("a type or (either TYPE ...)");
  std::vector<TypeId> members;
  for (const Expr& item : type.items(1)) {
    const TypeId member = read_type(item);
    members.insert(members.end(), members_[member].begin(), members_[member].end());
  }
  sort_unique(members);
  if (members.size() == 1) return members.front();

  const auto [entry, is_new] = unions_.try_emplace(members, static_cast<TypeId>(task_.types.size()));
  if (is_new) {
    std::string name = "(either";
    for (const TypeId member : members) {
      name += " " + task_.types[member].name;
      supertypes_[member].push_back(entry->second);
    }
    add_type(name + ")");
    members_.back() = members;
  }
  return entry->second;
}

std::vector<TypedName> Vocabulary::read_typed_list(Exprs list) {
  std::vector<TypedName> names = parse_typed_list(list);
  need_types_of(names);
  return names;
}

void Vocabulary::need_types_of(const std::vector<TypedName>& names) {
  if (implicit_types_.empty()) return;
  for (const TypedName& name : names)
    needed_types_.insert(members_[name.type].begin(), members_[name.type].end());
}

std::uint32_t Vocabulary::read_signature(const Expr& declaration) {
  const std::vector<TypedName> parameters = parse_typed_list(declaration.items(1));
  const std::string_view name = function_name(declaration);
  spellings_.add(name);
  if (!implicit_types_.empty()) unused_signatures_[name] = parameters;
  return static_cast<std::uint32_t>(parameters.size());
}

void Vocabulary::note_use(std::string_view name) {
  if (const auto signature = unused_signatures_.extract(name)) need_types_of(signature.mapped());
}

std::vector<TypedName> Vocabulary::parse_typed_list(Exprs list) {
  std::vector<TypedName> names;
  std::size_t typed_count = 0;
  while (!list.empty()) {
    if (list.front().word("a name").starts_with('-')) {
      const TypeId type = read_type(take_type(list));
      if (type != 0 && typed_count < names.size() && names.back().name.is_variable()) {
        variable_types_.insert(members_[type].begin(), members_[type].end());
      }
      for (; typed_count < names.size(); ++typed_count) names[typed_count].type = type;
    } else {
      names.push_back({list.front()});
      list = list.subspan(1);
    }
  }
  return names;
}

void Vocabulary::declare_types(Exprs list) {
  declaring_types_ = true;
  for (const TypedName& entry : read_typed_list(list)) {
    const TypeId type = declare_type(entry.name);
    for (const TypeId parent : members_[entry.type]) supertypes_[type].push_back(parent);
  }
  declaring_types_ = false;
}

void Vocabulary::declare_objects(Exprs list) {
  for (const TypedName& entry : read_typed_list(list)) {
    if (entry.name.is_variable() || entry.name.text.starts_with(':')) {
      entry.name.fail_expected("an object's name");
    }
    const ObjectId id = objects_.add(entry.name.text, task_.objects.size());
    if (id == task_.objects.size()) {
      task_.objects.emplace_back(entry.name.text);
      task_.objects_as_written.emplace_back(entry.name.document->as_written(entry.name.text));
      spellings_.add(entry.name.text);
      object_types_.push_back(members_[entry.type]);
      continue;
    }
    std::vector<TypeId>& types = object_types_[id];
    for (const TypeId type : members_[entry.type]) {
      if (std::find(types.begin(), types.end(), type) != types.end()) continue;
      entry.name.warn(
          fmt::format("object {} is declared again with another type; it has both", quote(entry.name.text)));
      types.push_back(type);
    }
  }
}

PredicateId Vocabulary::declare_predicate(const Expr& declaration) {
  declaration.expect_head("a predicate such as (at ?x ?y)");
  const std::uint32_t arity = read_signature(declaration);
  const PredicateId id = predicates_.add(declaration.head(), task_.predicates.size());
  if (id == task_.predicates.size()) task_.predicates.push_back({std::string(declaration.head()), arity});
  check_arity(declaration, "predicate", declaration.head(), task_.predicates[id].arity, arity);
  return id;
}

void Vocabulary::declare_functions(Exprs list) {
  while (!list.empty()) {
    const Expr& declaration = list.front();
    if (declaration.text.starts_with('-')) {
      const Expr type = take_type(list);
      if (type.is_list() || (types_.has(type.text) && type.text != "number")) {
        type.fail_unsupported("object fluents (functions whose value is an object)");
      }
      continue;
    }
    const std::string_view name = function_name(declaration);
    if (name.empty()) declaration.fail_expected("a function such as (distance ?x ?y)");
    const std::uint32_t arity = read_signature(declaration);
    list = list.subspan(1);
    const FunctionId id = functions_.add(name, task_.functions.size());
    if (id == task_.functions.size()) task_.functions.push_back({std::string(name), arity, {}});
    check_arity(declaration, "function", name, task_.functions[id].arity, arity);
  }
}

FunctionId Vocabulary::declare_built_in(std::string_view name) {
  spellings_.add(name);
  const FunctionId id = functions_.add(name, task_.functions.size());
  if (id == task_.functions.size()) task_.functions.push_back({std::string(name), 0, {}});
  return id;
}

void Vocabulary::fill_types() {
  std::vector<TypeId> pending;
  std::size_t memberships = 0;
  for (ObjectId id = 0; id < task_.objects.size(); ++id) {
    for (pending = object_types_[id]; !pending.empty();) {
      const TypeId type = pending.back();
      pending.pop_back();
      std::vector<ObjectId>& objects = task_.types[type].objects;
      if (!objects.empty() && objects.back() == id) continue;
      objects.push_back(id);
      pending.insert(pending.end(), supertypes_[type].begin(), supertypes_[type].end());
      if (++memberships > kMaxElements) {
        throw Error(
            Error::Kind::bad_input,
            fmt::format("the task passes the limit of {} pairs of an object and its type", kMaxElements));
      }
    }
  }
  check_implicit_types();
}

// A type that only variables or only objects have is a slip, or a relative of another type that nobody named.
// But where no variable has a type, those of the objects can change nothing.
void Vocabulary::check_implicit_types() const {
  const bool is_untyped =
      variable_types_.empty() && implicit_types_.size() + unions_.size() + 1 == task_.types.size();
  if (is_untyped && !implicit_types_.empty()) {
    return implicit_types_.front().name.warn("the domain has no :types, so the types of objects are ignored");
  }
  for (const TypedName& entry : implicit_types_) {
    const std::string remark = fmt::format("undeclared type {}", quote(entry.name.text));
    if (!needed_types_.contains(entry.type)) {
      entry.name.warn(remark + ": only unused declarations name it, so it is ignored");
      continue;
    }
    if (task_.types[entry.type].objects.empty() || !variable_types_.contains(entry.type)) {
      entry.name.fail(remark + declared_types_.nearest(entry.name.text).hint());
    }
    entry.name.warn(remark + ": no :types section lists it, so it is taken as a type of its own");
  }
}

std::uint32_t Vocabulary::look_up(const NameIndex& index, const Expr& name, std::string_view kind) const {
  if (const auto id = index.find(name.text)) return *id;
  const std::string_view declared = spellings_.find(name.text);
  if (const auto id = index.find(declared)) {
    name.document->respell(name.text, declared);
    return *id;
  }
  name.fail(fmt::format("undeclared {} {}{}", kind, quote(name.text), index.nearest(name.text).hint()));
}

ObjectId Vocabulary::object(const Expr& name) const {
  if (name.is_list() && is_function(name.head())) {
    name.fail_unsupported("numeric or object fluents as arguments");
  }
  name.word("an object");
  return look_up(objects_, name, "object");
}

PredicateId Vocabulary::predicate(const Expr& atom) {
  atom.expect_head("an atom such as (at a b)");
  const PredicateId id = look_up(predicates_, atom[0], "predicate");
  check_arity(atom, "predicate", atom.head(), task_.predicates[id].arity, atom.size - 1);
  note_use(atom.head());
  return id;
}

FunctionId Vocabulary::function(const Expr& term) {
  if (!is_function(term.head())) refuse_unknown_operator(term);
  if (term.is_list()) term.expect_head("a function such as (distance a b)");
  const FunctionId id = look_up(functions_, term.is_list() ? term[0] : term, "function");
  check_arity(term, "function", function_name(term), task_.functions[id].arity, term.items(1).size());
  note_use(function_name(term));
  return id;
}

bool Vocabulary::is_atom(const Expr& list) const {
  const Exprs arguments = list.items(1);
  return std::none_of(arguments.begin(), arguments.end(), [](const Expr& item) { return item.is_list(); }) &&
         predicates_.has(list.head());
}

}  // namespace bdpo2::pddl
