#pragma once

#include <map>
#include <span>
#include <string>

#include "pddl/expressions.h"

namespace bdpo2::grounding {

// Numbers with no value that stand in the way of actions. Most are slips, so the user is told.
class ForgottenValues {
 public:
  explicit ForgottenValues(const pddl::LiftedTask& task) : task_(task) {}

  void start_action() { cause_.clear(); }
  // The action reads the expression, which may have no value under this binding.
  void note(const pddl::Expression& expression, std::span<const pddl::ObjectId> binding);
  void note(const pddl::Comparison& comparison, std::span<const pddl::ObjectId> arguments) {
    note(comparison.left, arguments);
    note(comparison.right, arguments);
  }
  // The action is ruled out, in some states or all. What was noted, if anything, is to blame.
  void blame(pddl::SchemaId schema, std::span<const pddl::ObjectId> arguments);

  // Takes in what was blamed for later actions.
  void add(const ForgottenValues& later);

  // Empty if nothing was blamed.
  std::string remark() const;

 private:
  const pddl::LiftedTask& task_;
  std::string cause_;
  std::map<std::string, std::string> actions_;  // By cause: the first that it rules out.
};

}  // namespace bdpo2::grounding
