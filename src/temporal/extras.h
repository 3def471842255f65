// Fills in what a timetable has beyond orderings: windows, pools, and the state that the scheduler follows.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "temporal/timetable.h"

namespace bdpo2::temporal {

// At most kEndOfTime. `rounding` is as in ActionRole.
Time to_ticks(const pddl::Number& units, int decimals, int rounding);

class ExtrasWriter {
 public:
  ExtrasWriter(const pddl::TimedTask& task, const Roles& roles, const Compilation& compilation,
               pddl::StepInspector& inspector, Timetable& table);

  // For the step that the inspector has entered. It sets the entry's duration too.
  void write(const Origin& origin, Entry& entry);
  // Whether the scheduler sees to this part of an invariant without slots.
  bool covers(const pddl::Condition& part) const;
  bool is_without_slots(pddl::StateVariable variable) const;

 private:
  // Of a comparison that bounds one fluent: its left side less its right, at two values of that.
  struct Line {
    pddl::FunctionId function = 0;
    pddl::Expression at_zero;
    pddl::Expression at_one;
  };

  const Line* line_of(const pddl::Condition& condition) const;
  Bounds bounds_of(const pddl::Condition& literal, const Line& line) const;
  void limit_duration(const pddl::Expression& bound, pddl::Comparison::Kind kind, Entry& entry,
                      Extras& extras);
  void write_duration(const Origin& origin, Entry& entry, Extras& extras);
  void write_needs(const pddl::Schema& schema, pddl::Phase phase, Extras& extras);
  void write_stage(const pddl::Schema& schema, bool is_literals, Stage& stage);
  void write_changes(const pddl::Effect& effect, bool is_literals, Stage& stage,
                     std::vector<Change>& deletes);
  Loan& loan_for(const pddl::Expression& fluent, Extras& extras);
  std::uint32_t windows_of(const pddl::Condition& literal, bool is_invariant);
  bool serves_goal(const pddl::Atom& atom, bool adds) const;

  const pddl::TimedTask& task_;
  const Roles& roles_;
  const Compilation& compilation_;
  pddl::StepInspector& inspector_;
  Timetable& table_;
  FormulaWriter formulas_;
  std::vector<std::optional<Line>> lines_;  // By comparison, over its own variables.
  std::vector<bool> drifts_;                // By comparison.
  std::map<pddl::StateVariable, std::uint32_t> pools_;
  std::map<pddl::StateVariable, std::vector<std::pair<pddl::Number, bool>>> switches_;  // Of window atoms.
  std::map<std::tuple<pddl::StateVariable, bool, bool>, std::uint32_t> windows_;
};

}  // namespace bdpo2::temporal
