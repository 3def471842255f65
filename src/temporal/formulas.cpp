#include "temporal/formulas.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "pddl/input_limits.h"
#include "pddl/substitution.h"

namespace bdpo2::temporal {
namespace {

using Op = Instruction::Op;

constexpr double kNoValue = std::numeric_limits<double>::quiet_NaN();
// Each level of a formula leaves one operand waiting. Written-out rules and durations add levels of their
// own.
constexpr std::size_t kDeepestStack = 4 * pddl::kMaxNesting;

double applied(Op op, double left, double right) {
  const auto margin = [&] { return kTolerance * std::max({1.0, std::abs(left), std::abs(right)}); };
  switch (op) {
    case Op::sum:
      return left + right;
    case Op::difference:
      return left - right;
    case Op::product:
      return left * right;
    case Op::quotient:
      return right == 0 ? kNoValue : left / right;
    case Op::less:
      return left < right - margin() ? 1 : 0;
    case Op::at_most:
      return left <= right + margin() ? 1 : 0;
    case Op::equal:
      return std::abs(left - right) <= margin() ? 1 : 0;
    case Op::all:
      return std::min(left, right);
    default:
      return std::max(left, right);
  }
}

}  // namespace

double evaluate(std::span<const Instruction> code, Formula formula, std::span<const double> values) {
  double stack[kDeepestStack];
  double* waiting = stack;
  double top = 0;
  for (const Instruction& each : code.subspan(formula.first, formula.end - formula.first)) {
    if (each.op <= Op::load) {
      *waiting++ = top;
      top = each.op == Op::load ? values[each.cell] : each.constant;
    } else {
      top = each.op == Op::negate ? 1 - top : applied(each.op, *--waiting, top);
    }
  }
  return top;
}

FormulaWriter::FormulaWriter(const pddl::TimedTask& task, const pddl::LiftedTask& state,
                             pddl::StepInspector& inspector, std::vector<Instruction>& code,
                             std::vector<double>& values)
    : task_(task), state_(state), inspector_(inspector), code_(code), values_(values) {
  values_.assign(kDurationCell + 1, 0);
}

Cell FormulaWriter::cell_of(pddl::StateVariable variable) {
  cells_.resize(inspector_.variable_count(), kDurationCell);
  if (cells_[variable] != kDurationCell) return cells_[variable];
  const pddl::GroundAtom name{inspector_.symbol_of(variable), inspector_.arguments_of(variable)};
  if (inspector_.is_fluent(variable)) {
    const auto& known = state_.functions[name.predicate].values;
    const auto value = known.find(name.objects);
    values_.push_back(value == known.end() ? kNoValue : value->second.approximately());
  } else {
    values_.push_back(std::binary_search(state_.initial.begin(), state_.initial.end(), name) ? 1 : 0);
  }
  return cells_[variable] = static_cast<Cell>(values_.size() - 1);
}

template <typename Tree>
Formula FormulaWriter::written(const Tree& tree) {
  const auto first = static_cast<std::uint32_t>(code_.size());
  emit(tree);
  return {first, static_cast<std::uint32_t>(code_.size())};
}

Formula FormulaWriter::write(const pddl::Expression& expression) {
  return written(expression);
}

Formula FormulaWriter::write(const pddl::Condition& condition) {
  return written(condition);
}

Formula FormulaWriter::constant(double value) {
  code_.push_back({Op::constant, 0, value});
  return {static_cast<std::uint32_t>(code_.size() - 1), static_cast<std::uint32_t>(code_.size())};
}

void FormulaWriter::emit(const pddl::Expression& expression) {
  using Kind = pddl::Expression::Kind;
  if (!pddl::reads_fluents(task_.points, expression)) {
    const auto value = inspector_.initial_valuation().value(expression);
    constant(value ? value->approximately() : kNoValue);
  } else if (expression.kind == Kind::function) {
    const bool is_duration = expression.function == task_.duration;
    code_.push_back({Op::load, is_duration ? kDurationCell : cell_of(inspector_.variable(expression))});
  } else {
    const auto op = static_cast<Op>(static_cast<int>(Op::sum) + static_cast<int>(expression.kind) -
                                    static_cast<int>(Kind::sum));
    for (const pddl::Expression& part : expression.parts) {
      emit(part);
      if (&part != &expression.parts.front()) code_.push_back({op});
    }
  }
}

void FormulaWriter::emit_comparison(const pddl::Condition& literal) {
  using Sign = pddl::Comparison::Kind;
  const pddl::Comparison& comparison = task_.points.comparisons[literal.atom.predicate];
  const bool is_mirrored = comparison.kind > Sign::equal;
  emit(pddl::side_of(literal, is_mirrored ? comparison.right : comparison.left));
  emit(pddl::side_of(literal, is_mirrored ? comparison.left : comparison.right));
  const bool is_strict = comparison.kind == Sign::less || comparison.kind == Sign::greater;
  code_.push_back({comparison.kind == Sign::equal ? Op::equal : is_strict ? Op::less : Op::at_most});
}

void FormulaWriter::emit(const pddl::Condition& condition) {
  using Kind = pddl::Condition::Kind;
  if (const std::optional<bool> truth = inspector_.settled(condition)) {
    constant(*truth ? 1 : 0);
  } else if (condition.is_literal()) {
    if (condition.kind == Kind::comparison) {
      emit_comparison(condition);
    } else {
      code_.push_back({Op::load, cell_of(inspector_.variable(condition.atom))});
    }
    if (condition.negated) code_.push_back({Op::negate});
  } else {
    const bool needs_all = condition.kind == Kind::conjunction || condition.kind == Kind::forall;
    constant(needs_all ? 1 : 0);
    inspector_.for_each_binding(condition.variables, [&] {
      for (const pddl::Condition& part : condition.parts) {
        if (inspector_.settled(part)) continue;
        emit(part);
        code_.push_back({needs_all ? Op::all : Op::any});
      }
    });
  }
}

}  // namespace bdpo2::temporal
