#pragma once

#include <array>
#include <optional>
#include <vector>

#include "pddl/tasks/formula_reader.h"
#include "pddl/timed/timed_task.h"

namespace bdpo2::pddl {

// Sorts the conditions and effects of one durative action by when they apply.
class DurativeReader {
 public:
  // The action's schemas are the task's last three, and `formulas` has declared its parameters.
  DurativeReader(LiftedTask& task, FormulaReader& formulas)
      : task_(task), formulas_(formulas), first_(static_cast<SchemaId>(task.schemas.size()) - kPhaseCount) {}

  TimedAction read(Exprs duration, Exprs condition, Exprs effect);

 private:
  using ByPhase = std::array<Condition, kPhaseCount>;

  // What the enclosing `forall`s and `when`s say.
  struct Context {
    std::vector<VariableId> variables;
    ByPhase conditions;
  };

  Schema& schema(Phase phase) { return task_.schemas[schema_at(first_, phase)]; }
  void read_limit(const Expr& formula, Phase phase);
  void read_condition(const Expr& formula, ByPhase& conditions);
  void read_effect(const Expr& formula, const Context& context);
  void read_effect_at(Phase phase, const Expr& formula, const Context& context);
  Condition remembered(const Context& context, const Expr& place);

  LiftedTask& task_;
  FormulaReader& formulas_;
  SchemaId first_;
  TimedAction action_;
  std::size_t copied_parts_ = 0;
};

}  // namespace bdpo2::pddl
