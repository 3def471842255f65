#include "pddl/tasks/cost_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "pddl/conditions.h"
#include "pddl/expressions.h"
#include "pddl/tasks/cost_unit.h"
#include "pddl/tasks/vocabulary.h"
#include "pddl/text.h"

namespace bdpo2::pddl {
namespace {

constexpr std::string_view kImprovable =
    "metrics that a step can improve, together with durative actions or timed literals";

// The search rounds a metric of time and fluents to these.
constexpr int kTimedMetricDecimals = 6;

// (assign (f) (+ (f) X)) is (increase (f) X), and likewise for a difference.
Update as_change_by_amount(Update update) {
  std::vector<Expression>& parts = update.amount.parts;
  const bool is_sum = update.amount.kind == Expression::Kind::sum;
  if (update.kind != Update::Kind::assign ||
      !(is_sum || update.amount.kind == Expression::Kind::difference)) {
    return update;
  }
  const auto old_value = std::find(parts.begin(), parts.end(), update.target);
  if (old_value == parts.end() || (!is_sum && old_value != parts.begin())) return update;
  parts.erase(old_value);
  update.kind = is_sum ? Update::Kind::increase : Update::Kind::decrease;
  update.amount = operation(Expression::Kind::sum, std::move(parts));
  return update;
}

bool is_by_amount(const Update& update) {
  return update.kind == Update::Kind::increase || update.kind == Update::Kind::decrease;
}

Number direction_of(const Update& update) {
  return update.kind == Update::Kind::decrease ? -1 : 1;
}

Expression times(const Number& factor, Expression expression) {
  return factor == 1 ? std::move(expression)
                     : operation(Expression::Kind::product, constant(factor), std::move(expression));
}

NumericEffect as_effect(const Update& update) {
  if (is_by_amount(update)) return {false, update.target, times(direction_of(update), update.amount)};
  if (update.kind == Update::Kind::assign) return {true, update.target, update.amount};
  const bool scales_up = update.kind == Update::Kind::scale_up;
  return {true, update.target,
          operation(scales_up ? Expression::Kind::product : Expression::Kind::quotient, update.target,
                    update.amount)};
}

}  // namespace

void CostReader::set_value(FunctionId function, const std::vector<ObjectId>& arguments, const Expr& value) {
  const Number number = value.number("a number such as 12 or 0.5");
  const Expr& first = places_[function].try_emplace(arguments, value).first->second;
  if (task_.functions[function].values.try_emplace(arguments, number).first->second != number) {
    value.fail(fmt::format("conflicting values: this function was given {} on line {}", quote(first.text),
                           value.document->line_of(first.text)));
  }
}

void CostReader::find_fluents() {
  std::vector<bool> is_read(task_.functions.size());
  const auto note_read = [&](const Expression& term) { is_read[term.function] = true; };
  for (const Comparison& comparison : task_.comparisons) {
    for_each_function(comparison.left, note_read);
    for_each_function(comparison.right, note_read);
  }
  std::map<std::pair<SchemaId, FunctionId>, int> counts;
  for (const Update& update : updates_) ++counts[{update.schema, update.target.function}];
  for (Update& update : updates_) {
    // An assignment clashes with any other effect on its target, and an increase does not.
    const bool is_alone = counts[{update.schema, update.target.function}] == 1 &&
                          task_.schemas[update.schema].effects[update.effect].variables.empty();
    if (is_alone) update = as_change_by_amount(std::move(update));
    for_each_function(update.amount, note_read);
  }
  for (const Update& update : updates_) {
    if (is_by_amount(update) && !is_read[update.target.function]) continue;
    Function& function = task_.functions[update.target.function];
    function.changes = task_.is_numeric = true;
    if (function.name == kTotalCost && function.arity == 0) function.values.try_emplace({}, 0);
  }
  note_reads_of_fluents();
}

void CostReader::note_reads_of_fluents() {
  for (Comparison& comparison : task_.comparisons)
    comparison.reads_fluents =
        reads_fluents(task_, comparison.left) || reads_fluents(task_, comparison.right);
}

void CostReader::finish(const std::optional<Metric>& metric) {
  find_fluents();
  std::vector<bool> changes(task_.functions.size());
  for (const Update& update : updates_) changes[update.target.function] = true;
  std::optional<FunctionId> steps;
  for (FunctionId function = 0; function < changes.size(); ++function) {
    const std::string& name = task_.functions[function].name;
    if (name == kTotalTime && !changes[function]) steps = function;
    if (name == kTotalTime || name == kTotalCost) changes[function] = true;
  }
  predicate_changes_.resize(task_.predicates.size());
  for (const Schema& schema : task_.schemas) {
    for (const Effect& effect : schema.effects) {
      for (const Atom& atom : effect.adds) predicate_changes_[atom.predicate] = true;
      for (const Atom& atom : effect.deletes) predicate_changes_[atom.predicate] = true;
    }
  }

  Weights weights = metric ? weights_in(*metric, task_, changes) : Weights();
  task_.has_metric = metric.has_value();
  note_gains(weights);
  if (metric && steps && weights.contains(*steps)) charge_steps(weights, *steps, metric->place);
  for (const Update& update : updates_) {
    if (task_.functions[update.target.function].changes) {
      task_.schemas[update.schema].effects[update.effect].updates.push_back(as_effect(update));
      charge_fluent(update, weights);
    } else {
      charge(update, weights);
    }
  }
  if (!metric && !updates_.empty() && !task_.is_numeric) {
    updates_.front().place.warn(fmt::format("the problem has no :metric for {}, so every action costs 1",
                                            task_.functions[updates_.front().target.function].name));
  }
  if (metric && task_.has_metric) choose_unit(metric->place);
  drop_empty_effects();
}

void CostReader::finish(const std::optional<Metric>& metric, TimedTask& timed) {
  task_.is_numeric = task_.functions[timed.duration].changes = true;
  for (const Update& update : updates_) {
    Function& function = task_.functions[update.target.function];
    function.changes = true;
    if (function.name == kTotalCost && function.arity == 0) function.values.try_emplace({}, 0);
    task_.schemas[update.schema].effects[update.effect].updates.push_back(as_effect(update));
  }
  note_reads_of_fluents();
  drop_empty_effects();
  if (metric) weigh_timed(*metric, timed);
  task_.cost_decimals = timed.costs_makespan() ? kSeparationDecimals : kTimedMetricDecimals;
  task_.costs_are_exact = false;
}

void CostReader::weigh_timed(const Metric& metric, TimedTask& timed) const {
  std::vector<bool> changes;
  for (const Function& function : task_.functions)
    changes.push_back(function.changes || function.name == kTotalTime || function.name == kTotalCost);
  timed.time_weight = 0;
  for (auto& [function, weights] : weights_in(metric, task_, changes)) {
    std::erase_if(weights, [](const auto& entry) { return entry.second.sign() == 0; });
    if (weights.empty()) continue;
    if (task_.functions[function].changes) {
      timed.weights[function] = std::move(weights);
    } else if (task_.functions[function].name == kTotalTime) {
      timed.time_weight = weights.begin()->second;
    }
  }
  if (timed.time_weight.sign() < 0) metric.place.fail_unsupported(kImprovable);
  for (const Update& update : updates_) {
    const auto weighed = timed.weights.find(update.target.function);
    if (weighed == timed.weights.end()) continue;
    if (!is_by_amount(update)) {
      update.place.warn(
          "this may improve the metric; a timed plan that ends with a better metric than it began with is "
          "not looked for");
      continue;
    }
    if (!is_never_negative(task_, update.amount)) continue;
    for (const auto& entry : weighed->second) {
      if ((direction_of(update) * entry.second).sign() < 0) update.place.fail_unsupported(kImprovable);
    }
  }
}

void CostReader::drop_empty_effects() {
  for (Schema& schema : task_.schemas) {
    std::erase_if(schema.effects, [](const Effect& effect) {
      return effect.adds.empty() && effect.deletes.empty() && effect.costs.empty() &&
             effect.updates.empty() && is_empty_conjunction(effect.requirement);
    });
  }
}

void CostReader::charge_steps(const Weights& weights, FunctionId steps, const Expr& metric) {
  const Number& weight = weights.at(steps).begin()->second;
  if (weight.sign() < 0) task_.may_gain = task_.seeks_gain = true;
  task_.has_metric = weights.size() > 1 || weight != 1;
  metric.warn(fmt::format("without durative actions total-time is the number of steps{}",
                          task_.has_metric ? "" : ", so every action costs 1"));
  if (!task_.has_metric) return;
  for (Schema& schema : task_.schemas) schema.effects.front().costs.push_back(constant(weight));
}

bool CostReader::depends_on_state(const Condition& condition) const {
  bool found = false;
  for_each_part(condition, [&](const Condition& part) {
    const PredicateId index = part.atom.predicate;
    if (part.kind == Condition::Kind::atom)
      found |= predicate_changes_[index] || task_.predicates[index].derived;
    if (part.kind == Condition::Kind::comparison) found |= task_.comparisons[index].reads_fluents;
  });
  return found;
}

void CostReader::note_gains(const Weights& weights) {
  for (const Update& update : updates_) {
    const auto weighed = weights.find(update.target.function);
    if (weighed == weights.end()) continue;
    for (const auto& entry : weighed->second) {
      const int sign = (direction_of(update) * entry.second).sign();
      if (sign < 0) task_.seeks_gain = true;
      if (sign != 0 &&
          (task_.functions[update.target.function].changes || reads_fluents(task_, update.amount)))
        task_.may_gain = true;
    }
    task_.may_gain = task_.may_gain || task_.seeks_gain || !is_never_negative(task_, update.amount);
  }
}

// The effect is charged once for each weight, where its target is the value that has that weight.
void CostReader::charge_fluent(const Update& update, const Weights& weights) {
  const auto weighed = weights.find(update.target.function);
  if (weighed == weights.end()) return;
  const NumericEffect numeric = as_effect(update);
  const Expression change = numeric.assigns
                                ? operation(Expression::Kind::difference, numeric.amount, numeric.target)
                                : numeric.amount;
  std::vector<Effect>& effects = task_.schemas[update.schema].effects;
  for (const auto& [arguments, weight] : weighed->second) {
    if (weight.sign() == 0) continue;
    if (is_by_amount(update) && arguments.empty()) refuse_bad_amount(update, direction_of(update) * weight);
    Effect charged{
        effects[update.effect].variables, effects[update.effect].condition, {}, {}, {times(weight, change)}};
    for (std::size_t position = 0; position < arguments.size(); ++position) {
      charged.condition = both(std::move(charged.condition),
                               equality(update.target.terms[position], {false, arguments[position]}));
    }
    effects.push_back(std::move(charged));
  }
}

// A counter has a weight for each of its values. Where it has no value, it has no weight.
Expression CostReader::weight_of(const Expression& target, const Weights& weights) {
  const auto weighed = weights.find(target.function);
  if (target.terms.empty()) {
    if (weighed != weights.end()) return constant(weighed->second.begin()->second);
    const Function& counter = task_.functions[target.function];
    if (!counter.values.empty() || counter.name == kTotalCost) return constant(0);
  }
  const auto [entry, is_new] =
      weight_functions_.try_emplace(target.function, static_cast<FunctionId>(task_.functions.size()));
  if (is_new) {
    Function function = task_.functions[target.function];
    for (auto& value : function.values) value.second = 0;
    if (weighed != weights.end()) {
      for (const auto& [arguments, weight] : weighed->second) function.values[arguments] = weight;
    }
    task_.functions.push_back(std::move(function));
  }
  Expression weight = target;
  weight.function = entry->second;
  return weight;
}

// An update with no value makes its step invalid even when nothing minimises the counter, so it stays, at no
// cost.
void CostReader::charge(const Update& update, const Weights& weights) {
  Effect& effect = task_.schemas[update.schema].effects[update.effect];
  const Number direction = direction_of(update);
  bool is_weighed = false;
  if (const auto weighed = weights.find(update.target.function); weighed != weights.end()) {
    for (const auto& entry : weighed->second) {
      if (entry.second.sign() == 0) continue;
      refuse_bad_amount(update, direction * entry.second);
      is_weighed = true;
    }
  }
  if (is_weighed && depends_on_state(effect.condition)) task_.is_numeric = true;

  Expression weight = weight_of(update.target, weights);
  if (direction != 1) weight = operation(Expression::Kind::product, constant(direction), std::move(weight));
  Expression cost = weight == constant(1)
                        ? update.amount
                        : operation(Expression::Kind::product, std::move(weight), update.amount);
  if (cost != constant(0)) effect.costs.push_back(std::move(cost));
}

// PDDL forbids a negative action cost, so one that is plainly written is taken for a slip.
void CostReader::refuse_bad_amount(const Update& update, const Number& weight) const {
  const Function& target = task_.functions[update.target.function];
  const bool is_action_cost = target.name == kTotalCost && !target.changes && weight.sign() > 0;
  const auto check = [&](const Number& amount, const Expr& place) {
    const Number cost = weight * amount;
    if (cost.sign() < 0 && is_action_cost)
      place.fail(fmt::format("the action cost {} is negative", quote(amount.text())));
    if (cost > kMaxCost) {
      place.fail(fmt::format("the action cost {} passes the limit of {}", quote(cost.text()), kMaxCost));
    }
  };
  if (update.amount.kind == Expression::Kind::number) check(update.amount.number, update.place[2]);
  const auto places = places_.find(update.amount.function);
  if (update.amount.kind != Expression::Kind::function || places == places_.end()) return;
  if (task_.functions[update.amount.function].changes) return;
  auto place = places->second.begin();
  for (const auto& value : task_.functions[update.amount.function].values) {
    check(value.second, (place++)->second);
  }
}

void CostReader::choose_unit(const Expr& metric) {
  const CostUnit unit = choose_cost_unit(task_);
  task_.cost_decimals = unit.decimals;
  task_.costs_are_exact = unit.is_exact;
  if (!unit.is_exact)
    metric.warn("action costs are rounded for the search, so no plan can be proved optimal");
}

}  // namespace bdpo2::pddl
