#include "pddl/tasks/metric.h"

#include <fmt/format.h>

#include <optional>

#include "pddl/expressions.h"
#include "pddl/printer.h"
#include "pddl/tasks/vocabulary.h"

namespace bdpo2::pddl {
namespace {

class MetricWeigher {
 public:
  MetricWeigher(const Metric& metric, const LiftedTask& task, const std::vector<bool>& changes)
      : metric_(metric), task_(task), changes_(changes) {}

  Weights weigh() {
    add(metric_.quantity, metric_.maximised ? -1 : 1);
    if (start_.sign() != 0) {
      metric_.place.warn("the metric does not start at 0; a plan's cost counts only what its actions do");
    }
    return std::move(weights_);
  }

  MetricScale scale() const { return {metric_.maximised ? -start_ : start_, metric_.maximised}; }

 private:
  bool varies(const Expression& expression) const {
    bool found = false;
    for_each_function(expression, [&](const Expression& term) { found = found || changes_[term.function]; });
    return found;
  }

  Number fixed_value(const Expression& expression) const {
    const Valuation valuation{task_.functions, {}};
    if (const std::optional<Number> value = valuation.value(expression)) return *value;
    metric_.place.fail(fmt::format("in the metric, {}", describe_undefined(task_, expression, valuation)));
  }

  void add(const Expression& expression, const Number& weight) {
    if (!varies(expression)) {
      start_ = start_ + weight * fixed_value(expression);
    } else if (expression.kind == Expression::Kind::function) {
      add_function(expression, weight);
    } else if (expression.kind == Expression::Kind::sum || expression.kind == Expression::Kind::difference) {
      for (const Expression& part : expression.parts) {
        const bool is_added = expression.kind == Expression::Kind::sum || &part == &expression.parts.front();
        add(part, is_added ? weight : -weight);
      }
    } else {
      add_scaled(expression, weight);
    }
  }

  void add_function(const Expression& term, const Number& weight) {
    std::vector<ObjectId> arguments;
    arguments.reserve(term.terms.size());
    for (const Term& argument : term.terms) arguments.push_back(argument.index);
    Number& total = weights_[term.function][arguments];
    total = total + weight;
    const Function& function = task_.functions[term.function];
    if (const auto start = function.values.find(arguments); start != function.values.end()) {
      start_ = start_ + weight * start->second;
    } else if (function.changes) {
      metric_.place.fail(fmt::format("in the metric, {} has no value in the initial state",
                                     format_call(task_, function.name, arguments)));
    } else if (function.name != kTotalCost && function.name != kTotalTime) {
      metric_.place.warn(fmt::format("{} has no value in the initial state; it is taken to start at 0",
                                     format_call(task_, function.name, arguments)));
    }
  }

  void add_scaled(const Expression& expression, Number weight) {
    const Expression* varying = nullptr;
    for (const Expression& part : expression.parts) {
      const bool divides =
          expression.kind == Expression::Kind::quotient && &part != &expression.parts.front();
      if (varies(part)) {
        if (divides || varying != nullptr)
          metric_.place.fail_unsupported("numeric metrics that are not linear");
        varying = &part;
        continue;
      }
      const Number factor = fixed_value(part);
      if (divides && factor.sign() == 0) metric_.place.fail("the metric divides by zero");
      weight = divides ? weight / factor : weight * factor;
    }
    add(*varying, weight);
  }

  const Metric& metric_;
  const LiftedTask& task_;
  const std::vector<bool>& changes_;
  Weights weights_;
  Number start_;
};

}  // namespace

Weights weights_in(const Metric& metric, LiftedTask& task, const std::vector<bool>& changes) {
  MetricWeigher weigher(metric, task, changes);
  Weights weights = weigher.weigh();
  task.metric = weigher.scale();
  return weights;
}

}  // namespace bdpo2::pddl
