#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "pddl/document.h"
#include "pddl/lifted_task.h"
#include "pddl/name_index.h"
#include "pddl/spellings.h"

namespace bdpo2::pddl {

// An action's name and then its arguments, as views into a plan's document. Never empty.
using Words = std::vector<std::string_view>;

// Knows a task's names: it tells a step from other text, and finds the action that a step means.
// For a .sas task, an operator's first word counts as an action and the others as objects.
class StepResolver {
 public:
  explicit StepResolver(const LiftedTask& task);
  StepResolver(const StepResolver&) = delete;
  StepResolver& operator=(const StepResolver&) = delete;

  const LiftedTask& task() const { return task_; }
  bool is_action(std::string_view word) const { return actions_.has(word); }
  bool is_near_action(std::string_view word) const { return actions_.nearest(word).found(); }
  bool is_object(std::string_view word) const { return objects_.has(word); }
  bool is_type(std::string_view word) const { return types_.has(word); }
  // A predicate or function of the task, or a connective.
  bool starts_formula(std::string_view word) const { return !is_action(word) && formula_heads_.has(word); }
  // The action or object that `word` stands for if "-" and "_" are alike. Empty unless there is just one.
  std::string_view respelt(std::string_view word) const { return spellings_.find(word); }
  std::size_t longest_name() const { return longest_name_; }

  bool takes(std::string_view action, std::size_t arguments) const {
    return arities_.contains({action, arguments});
  }
  bool takes_more_than(std::string_view action, std::size_t arguments) const;
  std::size_t most_arguments() const { return most_arguments_; }
  // The step that "move_a_b" stands for, as Graphplan writes it; nothing unless there is just one.
  Words split_joined(std::string_view word) const;
  // Gives each argument whose key is a parameter's name that parameter's place. The others keep their order.
  void order_by_keys(Words& words, const Words& keys) const;
  // Gives each parameter in turn the first object of its type that is left, if that places them all.
  void order_by_types(Words& words) const;

  struct Fault {
    std::string_view place;
    std::string cause;
  };

  // Of several actions with one name, it gives the first that takes the arguments.
  std::optional<PlanStep> find(const Words& words) const;
  // Why `find` gives nothing. A hint names what may have been meant.
  Fault fault_in(const Words& words, bool with_hint) const;
  // Throws Error (invalid_plan) where `find` gives nothing.
  PlanStep resolve(const Words& words, const Document& document) const;
  // Replays the plan to give each step an action of its name that applies there. Any two that do are alike.
  void choose_among_namesakes(LiftedPlan& plan) const;
  // All the actions whose steps are written as this one's are, itself included.
  std::vector<SchemaId> namesakes_of(SchemaId id) const;

 private:
  void add_step_name(std::string_view name, SchemaId id);
  void add_action(std::string_view name, std::size_t arity);
  void add_object(std::string_view name, ObjectId id);
  void index_operators();
  void collect_splits(std::string_view rest, Words& start, std::vector<Words>& found) const;
  bool accepts(SchemaId id, const std::vector<ObjectId>& arguments) const;

  const LiftedTask& task_;
  std::deque<std::string> operator_names_;  // Of a .sas task, in lower case and with single blanks.
  NameIndex steps_;                         // The first schema of each whole name.
  std::vector<SchemaId> next_namesake_;     // By schema; 0 for the last of its name.
  NameIndex actions_;
  NameIndex objects_;
  NameIndex types_;
  NameIndex formula_heads_;
  Spellings spellings_;
  std::set<std::pair<std::string_view, std::size_t>> arities_;
  std::size_t most_arguments_ = 0;
  std::size_t longest_name_ = 0;
};

}  // namespace bdpo2::pddl
