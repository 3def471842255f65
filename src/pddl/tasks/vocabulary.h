#pragma once

#include <cstddef>
#include <map>
#include <set>
#include <string_view>
#include <vector>

#include "pddl/lifted_task.h"
#include "pddl/name_index.h"
#include "pddl/spellings.h"
#include "pddl/tasks/syntax.h"

namespace bdpo2::pddl {

constexpr std::string_view kTotalCost = "total-cost";
constexpr std::string_view kTotalTime = "total-time";
constexpr std::string_view kDuration = "?duration";

struct TypedName {
  Expr name;
  TypeId type = 0;
};

// Enters the declared types, objects, predicates and functions into a task, and resolves their uses.
class Vocabulary {
 public:
  explicit Vocabulary(LiftedTask& task);

  void declare_types(Exprs list);
  void declare_objects(Exprs list);
  PredicateId declare_predicate(const Expr& declaration);
  void declare_functions(Exprs list);
  // For a function without arguments that needs no declaration.
  FunctionId declare_built_in(std::string_view name);
  // Lists the objects of each type, once all are known, and judges the types that :types leaves out.
  void fill_types();

  std::vector<TypedName> read_typed_list(Exprs list);
  ObjectId object(const Expr& name) const;
  // Both check the number of arguments.
  PredicateId predicate(const Expr& atom);
  FunctionId function(const Expr& term);

  bool is_function(std::string_view name) const { return functions_.has(name); }
  bool is_object(std::string_view name) const { return objects_.has(name); }
  // True for (when a b) if `when` is a declared predicate: PDDL reserves no words.
  bool is_atom(const Expr& list) const;

 private:
  std::uint32_t look_up(const NameIndex& index, const Expr& name, std::string_view kind) const;
  std::vector<TypedName> parse_typed_list(Exprs list);
  // Returns the number of parameters. Their types are not needed until the predicate or function is used.
  std::uint32_t read_signature(const Expr& declaration);
  void note_use(std::string_view name);
  void need_types_of(const std::vector<TypedName>& names);
  void check_implicit_types() const;
  TypeId add_type(std::string name);
  TypeId declare_type(const Expr& name);
  TypeId read_type(const Expr& type);

  LiftedTask& task_;
  NameIndex types_;
  NameIndex objects_;
  NameIndex predicates_;
  NameIndex functions_;
  Spellings spellings_;
  std::map<std::vector<TypeId>, TypeId> unions_;
  std::vector<std::vector<TypeId>> supertypes_;  // A union is a supertype of its members.
  std::vector<std::vector<TypeId>> members_;     // Of a union; a declared type is its own only member.
  std::vector<std::vector<TypeId>> object_types_;
  bool declaring_types_ = false;
  NameIndex declared_types_;
  std::vector<TypedName> implicit_types_;  // Used but not declared, each at its first use.
  std::set<TypeId> variable_types_;
  std::set<TypeId> needed_types_;
  std::map<std::string_view, std::vector<TypedName>> unused_signatures_;
};

// Of (name ...), or of a bare name, which stands for a function without arguments.
std::string_view function_name(const Expr& term);

}  // namespace bdpo2::pddl
