// What the points of a timed step read and may write, as far as that shows without a state.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "pddl/expressions.h"
#include "pddl/timed/timed_task.h"

namespace bdpo2::pddl {

// A ground atom or fluent that something changes. They are numbered as they turn up.
using StateVariable = std::uint32_t;

// Two accesses to one variable interfere unless they are of the same kind, and that is not `assign`.
// `increase` stands for a decrease too.
enum class Access : std::uint8_t { read, add, remove, increase, assign };

struct Touch {
  StateVariable variable = 0;
  Access access = Access::read;
  auto operator<=>(const Touch&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is implicit
};
using Touches = std::vector<Touch>;

// Leaves one touch of each variable. A point that has several kinds of access interferes as `assign` does.
void combine(Touches& touches);

// By predicate: whether an effect or a timed literal changes it.
std::vector<bool> changing_predicates(const LiftedTask& task);

class StepInspector {
 public:
  explicit StepInspector(const TimedTask& task);

  // The rest is about this step, or these timed literals.
  void enter(SchemaId schema, std::span<const ObjectId> arguments);
  // Or about the goal, for what takes a condition.
  void enter_goal();

  StateVariable atom(PredicateId predicate, std::span<const ObjectId> objects);
  StateVariable fluent(FunctionId function, std::span<const ObjectId> objects);
  StateVariable variable(const Atom& lifted) { return atom(lifted.predicate, objects_of(lifted.terms)); }
  StateVariable variable(const Expression& term) { return fluent(term.function, objects_of(term.terms)); }
  std::size_t variable_count() const { return names_.size(); }
  // The predicate, or the function, of a variable.
  bool is_fluent(StateVariable variable) const { return names_[variable]->front() % 2 == 1; }
  std::uint32_t symbol_of(StateVariable variable) const { return names_[variable]->front() / 2; }
  std::vector<ObjectId> arguments_of(StateVariable variable) const;
  std::string name_of(StateVariable variable) const;

  bool is_memory(PredicateId predicate) const { return is_memory_[predicate]; }
  bool is_initial(PredicateId predicate, std::span<const ObjectId> objects) const;
  // Valid until the next call.
  std::span<const ObjectId> objects_of(const std::vector<Term>& terms);
  Valuation initial_valuation() const { return {task_.points.functions, binding_}; }
  // The truth of a condition, if what never changes decides it.
  std::optional<bool> settled(const Condition& condition);
  void for_each_binding(std::span<const VariableId> variables, const std::function<void()>& visit);

  // All that is mentioned, whether or not it decides anything.
  void add_reads(const Condition& condition, Touches& touches);
  void add_reads(const Expression& expression, Touches& touches);
  // Of the conditions, the effects' conditions and the limits on the duration.
  void add_reads(Phase phase, Touches& touches);
  // Of the effects that are not sure not to fire, with what their amounts read.
  void add_possible_writes(Phase phase, Touches& touches);

  // Splits the invariant into the parts that must each hold, and leaves out those that always do.
  void for_each_invariant(const std::function<void(const Condition&)>& visit);
  // Whose truth must last if an effect at the end is to fire.
  void add_lasting_reads(Touches& touches);

 private:
  using Name = std::u32string;  // Twice the symbol, plus one for a function; then the objects.

  StateVariable number(std::uint32_t head, std::span<const ObjectId> objects);
  bool has_bindings(std::span<const VariableId> variables) const;
  void for_each_instance(const std::vector<Term>& terms, const std::function<void()>& visit);
  void split(const Condition& condition, const std::function<void(const Condition&)>& visit);

  const TimedTask& task_;
  std::vector<bool> changes_;
  std::vector<bool> is_memory_;
  std::unordered_map<Name, StateVariable> numbers_;
  std::vector<const Name*> names_;
  SchemaId schema_ = 0;
  const std::vector<Variable>* variables_ = nullptr;
  std::vector<ObjectId> binding_;
  std::vector<bool> is_bound_;
  std::vector<ObjectId> objects_;
  Name key_;
};

}  // namespace bdpo2::pddl
