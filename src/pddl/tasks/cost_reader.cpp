#include "pddl/tasks/cost_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "pddl/conditions.h"
#include "pddl/text.h"

namespace bdpo2::pddl {
namespace {

// Decimals up to here are always exact. Further ones, such as a printed double has, are kept only while the
// dearest action has at most kRoomyDigits digits, which leaves room under kMaxCost for 10,000 such steps.
constexpr long kExactDecimals = 9;
constexpr long kRoomyDigits = 14;

template <typename Task, typename Visit>
void for_each_effect(Task& task, const Visit& visit) {
  for (auto& schema : task.schemas) {
    for (auto& effect : schema.effects) visit(effect);
  }
}

Cost to_units(const Decimal& value, const Expr& place, int decimals) {
  if (value.negative) place.fail(fmt::format("the action cost {} is negative", quote(place.text)));
  if (const std::optional<Cost> units = value.in_units(decimals)) return *units;
  place.fail(fmt::format("the action cost {} passes the limit of {}", quote(place.text),
                         format_cost(kMaxCost, decimals)));
}

}  // namespace

Cost CostReader::add_term(const Expr& amount) {
  terms_.push_back({Decimal::parse(amount.text).value_or(Decimal{}), amount});
  return static_cast<Cost>(terms_.size() - 1);
}

void CostReader::set_value(FunctionId function, std::vector<ObjectId> arguments, const Expr& value) {
  const std::optional<Decimal> number = Decimal::parse(value.text);
  if (!number) value.fail_expected("a number such as 12 or 0.5");
  if (function >= values_.size()) values_.resize(function + 1);
  const Number& stored =
      values_[function].try_emplace(std::move(arguments), Number{*number, value}).first->second;
  if (stored.value != *number) {
    value.fail(fmt::format("conflicting values: this function was given {} on line {}",
                           quote(stored.place.text), value.document->line_of(stored.place.text)));
  }
}

void CostReader::finish(LiftedTask& task) {
  values_.resize(task.functions.size());
  if (task.has_metric) {
    refuse_state_dependent_costs(task);
    convert(task);
  } else {
    drop_costs(task);
  }
  for (Schema& schema : task.schemas) {
    std::erase_if(schema.effects, [](const Effect& effect) {
      return effect.adds.empty() && effect.deletes.empty() && effect.costs.empty();
    });
  }
}

void CostReader::refuse_state_dependent_costs(const LiftedTask& task) const {
  std::vector<bool> changes(task.predicates.size());
  for_each_effect(task, [&](const Effect& effect) {
    for (const Atom& atom : effect.adds) changes[atom.predicate] = true;
    for (const Atom& atom : effect.deletes) changes[atom.predicate] = true;
  });
  for_each_effect(task, [&](const Effect& effect) {
    if (effect.costs.empty()) return;
    for_each_literal(effect.condition, [&](const Condition& part) {
      const Predicate& predicate = task.predicates[part.atom.predicate];
      if (!changes[part.atom.predicate] && !predicate.derived) return;
      terms_[static_cast<std::size_t>(effect.costs.front().constant)].place.fail_unsupported(
          fmt::format("state-dependent action costs (a conditional numeric effect that tests {})",
                      quote(predicate.name)));
    });
  });
}

int CostReader::choose_decimals(const std::vector<bool>& is_cost_function) const {
  const Number* finest = nullptr;
  long whole_digits = 0;
  const auto consider = [&](const Number& number) {
    if (finest == nullptr || number.value.decimals() > finest->value.decimals()) finest = &number;
    whole_digits = std::max(whole_digits, number.value.whole_digits());
  };
  std::for_each(terms_.begin(), terms_.end(), consider);
  for (FunctionId function = 0; function < values_.size(); ++function) {
    if (!is_cost_function[function]) continue;
    for (const auto& entry : values_[function]) consider(entry.second);
  }
  if (finest == nullptr) return 0;
  const long decimals =
      std::min(finest->value.decimals(), std::max(kExactDecimals, kRoomyDigits - whole_digits));
  if (decimals < finest->value.decimals()) {
    finest->place.warn(fmt::format("action costs are rounded to {} decimals", decimals));
  }
  return static_cast<int>(decimals);
}

void CostReader::convert(LiftedTask& task) {
  std::vector<bool> is_cost_function(task.functions.size());
  for_each_effect(task, [&](const Effect& effect) {
    for (const CostTerm& term : effect.costs) {
      if (term.is_function) is_cost_function[term.function] = true;
    }
  });
  task.cost_decimals = choose_decimals(is_cost_function);
  for_each_effect(task, [&](Effect& effect) {
    for (CostTerm& term : effect.costs) {
      const Number& number = terms_[static_cast<std::size_t>(term.constant)];
      term.constant = to_units(number.value, number.place, task.cost_decimals);
    }
  });
  for (FunctionId function = 0; function < values_.size(); ++function) {
    if (!is_cost_function[function]) continue;
    auto& values = task.functions[function].values;
    for (const auto& [arguments, number] : values_[function]) {
      values.emplace_hint(values.end(), arguments, to_units(number.value, number.place, task.cost_decimals));
    }
  }
}

// Validators reject a step with an undefined cost even when nothing is minimised, so "has a value" becomes
// a precondition. A function with no value at all belongs to a problem written without costs, and is ignored.
void CostReader::drop_costs(LiftedTask& task) {
  std::map<FunctionId, PredicateId> defined;
  const auto predicate_for = [&](FunctionId id) {
    const auto [entry, is_new] = defined.try_emplace(id, static_cast<PredicateId>(task.predicates.size()));
    if (is_new) {
      task.predicates.push_back({"has a value: " + task.functions[id].name, task.functions[id].arity});
      for (const auto& value : values_[id]) task.initial.push_back({entry->second, value.first});
    }
    return entry->second;
  };
  for (Schema& schema : task.schemas) {
    for (Effect& effect : schema.effects) {
      const bool always = effect.variables.empty() && is_empty_conjunction(effect.condition);
      for (CostTerm& term : std::exchange(effect.costs, {})) {
        if (!always || !term.is_function || values_[term.function].empty()) continue;
        schema.precondition = both(std::move(schema.precondition),
                                   literal({predicate_for(term.function), std::move(term.terms)}));
      }
    }
  }
  if (!terms_.empty()) {
    terms_.front().place.warn("the problem has no :metric for total-cost, so every action costs 1");
  }
}

}  // namespace bdpo2::pddl
