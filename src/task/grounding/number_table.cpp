#include "task/grounding/number_table.h"

#include <algorithm>

#include "task/numbers/projection.h"

namespace bdpo2::grounding {

NumberTable::Name NumberTable::name_of(const pddl::Expression& function, Tuple binding) {
  Name name{function.function, {}};
  for (const pddl::Term& term : function.terms)
    name.second.push_back(term.is_variable ? binding[term.index] : term.index);
  return name;
}

Fraction NumberTable::initial_value(const Name& name) const {
  const auto& values = task_.functions[name.first].values;
  const auto found = values.find(name.second);
  return found == values.end() ? Fraction::undefined() : to_fraction(found->second, numbers_.grid);
}

void NumberTable::declare_target(const pddl::NumericEffect& effect, Tuple binding) {
  Name name = name_of(effect.target, binding);
  const Fraction value = initial_value(name);
  // Only an assignment can give it a first value.
  if (value.is_undefined() && !effect.assigns) return;
  if (!fluents_.try_emplace(name, numbers_.fluent_count).second) return;
  ++numbers_.fluent_count;
  names_.push_back(std::move(name));
  values_.push_back(value);
  may_lack_value_.push_back(value.is_undefined());
}

std::optional<Fluent> NumberTable::find(const pddl::Expression& function, Tuple binding) const {
  if (!task_.functions[function.function].changes) return std::nullopt;
  const auto found = fluents_.find(name_of(function, binding));
  return found == fluents_.end() ? std::nullopt : std::optional(found->second);
}

Sum NumberTable::sum_of(const pddl::Expression& expression, Tuple binding) {
  using Kind = pddl::Expression::Kind;
  if (expression.kind == Kind::number) return {to_fraction(expression.number, numbers_.grid)};
  if (expression.kind == Kind::function) {
    const std::optional<Fluent> fluent = find(expression, binding);
    return fluent ? Sum::of(*fluent) : Sum{initial_value(name_of(expression, binding))};
  }
  Sum result = sum_of(expression.parts.front(), binding);
  for (const pddl::Expression& part : std::span(expression.parts).subspan(1)) {
    if (expression.kind == Kind::sum || expression.kind == Kind::difference) {
      result.add(sum_of(part, binding), expression.kind == Kind::sum ? 1 : -1);
    } else {
      result = multiply({std::move(result), sum_of(part, binding), expression.kind == Kind::quotient});
    }
    result = tidied(std::move(result));
  }
  return result;
}

Sum NumberTable::multiply(Product product) {
  if (std::optional<Sum> linear = as_sum(product)) {
    if (numbers_.grid == 0 || linear->constant.is_undefined()) return std::move(*linear);
    if (!product.right.is_constant()) std::swap(product.left, product.right);
    return rounded_multiple(product.left,
                            product.divides ? 1 / product.right.constant : product.right.constant);
  }
  const auto [entry, is_new] = products_.try_emplace({product.left, product.right, product.divides},
                                                     static_cast<Quantity>(may_lack_value_.size()));
  if (is_new) {
    may_lack_value_.push_back(product.divides || may_lack_value(product.left) ||
                              may_lack_value(product.right));
    numbers_.products.push_back(std::move(product));
  }
  return Sum::of(entry->second);
}

Sum NumberTable::rounded_multiple(Sum sum, Fraction factor) const {
  const auto scale = [&](Fraction& part) {
    part = to_fraction(to_number(part) * to_number(factor), numbers_.grid);
  };
  scale(sum.constant);
  for (Addend& addend : sum.addends) scale(addend.factor);
  return sum;
}

Sum NumberTable::tidied(Sum sum) const {
  if (sum.constant.is_undefined()) return {Fraction::undefined()};
  if (sum.is_lost()) throw NumbersDoNotFit();
  std::erase_if(sum.addends, [&](const Addend& addend) {
    return addend.factor.is_zero() && !may_lack_value_[addend.quantity];
  });
  return sum;
}

bool NumberTable::may_lack_value(const Sum& sum) const {
  return sum.constant.is_undefined() ||
         std::any_of(sum.addends.begin(), sum.addends.end(),
                     [&](const Addend& addend) { return may_lack_value_[addend.quantity]; });
}

Literal NumberTable::at_least_zero(const Sum& sum, bool strict) {
  constexpr std::int64_t kLenientSteps = 64;
  Sum eased = sum;
  if (is_lenient_ && !strict) eased.constant = eased.constant + Fraction(kLenientSteps) / numbers_.grid;
  Comparison comparison{tidied(std::move(eased)).in_whole_factors(), strict};
  if (comparison.sum.is_constant()) return comparison.accepts(comparison.sum.constant) ? kTrue : kFalse;
  const auto [entry, is_new] =
      atoms_.try_emplace({comparison.sum, strict}, static_cast<AtomId>(first_atom_ + atoms_.size()));
  if (is_new) numbers_.comparisons.push_back(std::move(comparison));
  return positive(entry->second);
}

Comparison NumberTable::comparison_of(Literal literal) const {
  const Comparison& comparison = numbers_.comparisons[atom_of(literal) - first_atom_];
  if (!is_negative(literal)) return comparison;
  Comparison negation = comparison.negated();
  negation.if_undefined = may_lack_value(comparison.sum);
  return negation;
}

std::uint32_t NumberTable::add_update(Update update) {
  update.amount = tidied(std::move(update.amount));
  updates_.push_back(std::move(update));
  return static_cast<std::uint32_t>(updates_.size() - 1);
}

}  // namespace bdpo2::grounding
