#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "pddl/document.h"
#include "pddl/lifted_task.h"
#include "pddl/name_index.h"

namespace bdpo2::pddl {

// An action's name and then its arguments, as views into a plan's document. Never empty.
using Words = std::vector<std::string_view>;

// Knows a task's names: it tells a step from other text, and finds the action that a step means.
class StepResolver {
 public:
  explicit StepResolver(const LiftedTask& task);

  bool is_action(std::string_view word) const { return actions_.has(word); }
  bool is_near_action(std::string_view word) const { return actions_.nearest(word).found(); }
  bool is_object(std::string_view word) const { return objects_.has(word); }
  // Starts with an action that takes as many arguments as follow.
  bool has_arity(const Words& words) const;
  // Starts with a predicate or function of the task, or a connective, that is no action's name.
  bool is_formula(const Words& words) const;

  // Throws Error (invalid_plan). Of several operators with one name, it gives the first.
  PlanStep resolve(const Words& words, const Document& document) const;
  // Replays the plan to give each step the cheapest operator of its name that applies there.
  void choose_among_namesakes(LiftedPlan& plan) const;

 private:
  void index_operators();
  PlanStep resolve_operator(const Words& words, const Document& document) const;
  SchemaId find_schema(const Words& words, const Document& document) const;

  const LiftedTask& task_;
  std::deque<std::string> operator_names_;  // Of a .sas task, in lower case and with single blanks.
  NameIndex operators_;
  NameIndex actions_;
  NameIndex objects_;
  NameIndex formula_heads_;
  std::vector<std::vector<SchemaId>> namesakes_;  // Of the first schema with a name: the later ones.
};

}  // namespace bdpo2::pddl
