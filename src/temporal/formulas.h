// Ground formulas over the few atoms and fluents that the scheduler follows. They are in floating point,
// since the validator has the last word. Truth is 1 or 0, and what has no value is NaN.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "pddl/timed/step_inspector.h"

namespace bdpo2::temporal {

using Cell = std::uint32_t;
constexpr Cell kDurationCell = 0;

struct Instruction {
  enum class Op : std::uint8_t {
    constant,
    load,
    sum,
    difference,
    product,
    quotient,
    less,
    at_most,
    equal,
    negate,
    all,
    any
  };
  Op op = Op::constant;
  Cell cell = 0;
  double constant = 0;
};

// A stretch of instructions, in postfix order.
struct Formula {
  std::uint32_t first = 0;
  std::uint32_t end = 0;

  explicit operator bool() const { return first != end; }
};

double evaluate(std::span<const Instruction> code, Formula formula, std::span<const double> values);

// By this share of a number, rounding errors are taken not to matter.
constexpr double kTolerance = 1e-11;

// Grounds formulas of the step that the inspector has entered.
class FormulaWriter {
 public:
  // `state` has the atoms and values to start from, and the functions of the durations.
  FormulaWriter(const pddl::TimedTask& task, const pddl::LiftedTask& state, pddl::StepInspector& inspector,
                std::vector<Instruction>& code, std::vector<double>& values);

  Cell cell_of(pddl::StateVariable variable);
  Formula write(const pddl::Expression& expression);
  Formula write(const pddl::Condition& condition);
  Formula constant(double value);

 private:
  template <typename Tree>
  Formula written(const Tree& tree);
  void emit(const pddl::Expression& expression);
  void emit(const pddl::Condition& condition);
  void emit_comparison(const pddl::Condition& literal);

  const pddl::TimedTask& task_;
  const pddl::LiftedTask& state_;
  pddl::StepInspector& inspector_;
  std::vector<Instruction>& code_;
  std::vector<double>& values_;
  std::vector<Cell> cells_;  // By variable; kDurationCell where it has none yet.
};

}  // namespace bdpo2::temporal
