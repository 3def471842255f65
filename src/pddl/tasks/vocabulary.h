#pragma once

#include <cstddef>
#include <map>
#include <string_view>
#include <vector>

#include "pddl/lifted_task.h"
#include "pddl/name_index.h"
#include "pddl/tasks/syntax.h"

namespace bdpo2::pddl {

constexpr std::string_view kTotalCost = "total-cost";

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
  // While this is on, using a type declares it. That is for a domain that leaves out its :types.
  void set_implicit_types(bool allowed) { implicit_types_allowed_ = allowed; }
  // Lists the objects of each type, once all types and objects are known.
  void fill_types();

  std::vector<TypedName> read_typed_list(Exprs list);
  ObjectId object(const Expr& name) const;
  // Both check the number of arguments.
  PredicateId predicate(const Expr& atom) const;
  FunctionId function(const Expr& term) const;
  // Keeps a slip of the pen from being reported as a numeric fluent.
  void refuse_misspelt_total_cost(const Expr& term) const;

  bool is_function(std::string_view name) const { return functions_.has(name); }
  bool is_object(std::string_view name) const { return objects_.has(name); }
  // True for (when a b) if `when` is a declared predicate: PDDL reserves no words.
  bool is_atom(const Expr& list) const;

 private:
  TypeId add_type(std::string name);
  TypeId declare_type(const Expr& name);
  TypeId read_type(const Expr& type);

  LiftedTask& task_;
  NameIndex types_;
  NameIndex objects_;
  NameIndex predicates_;
  NameIndex functions_;
  std::map<std::vector<TypeId>, TypeId> unions_;
  std::vector<std::vector<TypeId>> supertypes_;  // A union is a supertype of its members.
  std::vector<std::vector<TypeId>> members_;     // Of a union; a declared type is its own only member.
  std::vector<std::vector<TypeId>> object_types_;
  bool declaring_types_ = false;
  bool implicit_types_allowed_ = false;
  std::vector<TypedName> implicit_types_;
};

// Of (name ...), or of a bare name, which stands for a function without arguments.
std::string_view function_name(const Expr& term);

}  // namespace bdpo2::pddl
