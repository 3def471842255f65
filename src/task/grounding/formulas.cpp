#include "task/grounding/formulas.h"

#include <algorithm>

namespace bdpo2::grounding {

bool Formulas::tidy(Junction junction, std::vector<Formula>& stack, std::size_t first) const {
  for (std::size_t at = stack.size(); at-- > first;) {
    const Formula formula = stack[at];
    if (formula == decisive(junction)) return false;
    if (formula != opposite(decisive(junction)) && !is(junction, formula)) continue;
    stack[at] = stack.back();
    stack.pop_back();
    const Tuple inner = operands(junction, formula);
    stack.insert(stack.end(), inner.begin(), inner.end());
  }
  const auto begin = stack.begin() + static_cast<std::ptrdiff_t>(first);
  std::sort(begin, stack.end());
  stack.erase(std::unique(begin, stack.end()), stack.end());
  for (std::size_t at = first + 1; at < stack.size(); ++at) {
    if (is_literal(stack[at]) && stack[at] == opposite(stack[at - 1])) return false;
  }
  return true;
}

std::uint32_t Formulas::row_of(Tuple parts) {
  std::uint32_t& row =
      rows_.entry(hash_of(parts), [&](std::uint32_t other) { return same(parts_[other], parts); });
  if (row == kNone) {
    row = static_cast<std::uint32_t>(parts_.size());
    parts_.add_row(parts);
  }
  return row;
}

// A formula comes after its parts.
Formulas::Renaming Formulas::absorb(const Formulas& others, Effort& effort) {
  Renaming renamed{first_compound_, {}, true};
  std::vector<Formula> list;
  for (std::size_t row = 0; row < others.parts_.size(); ++row) {
    effort.spend(1);
    list.clear();
    for (const Formula part : others.parts_[row]) list.push_back(renamed(part));
    std::sort(list.begin(), list.end());
    renamed.rows.push_back(row_of(list));
    renamed.is_identity = renamed.is_identity && renamed.rows.back() == row;
  }
  return renamed;
}

Formula Formulas::combine(Junction junction, std::vector<Formula>& stack, std::size_t first) {
  Formula result = decisive(junction);
  if (tidy(junction, stack, first)) {
    const Tuple list = Tuple(stack).subspan(first);
    if (list.size() < 2) {
      result = list.empty() ? opposite(result) : list.front();
    } else {
      result = first_compound_ + 2 * row_of(list) + static_cast<Formula>(junction);
    }
  }
  stack.resize(first);
  return result;
}

Formula Formulas::combine(Junction junction, Formula first, Formula second) {
  std::vector<Formula> both{first, second};
  return combine(junction, both, 0);
}

Formula Formulas::negation(Formula formula) {
  if (is_literal(formula)) return opposite(formula);
  std::vector<Formula> negated(parts(formula).begin(), parts(formula).end());
  for (Formula& part : negated) part = negation(part);
  return combine(is(Junction::all, formula) ? Junction::any : Junction::all, negated, 0);
}

Formula Formulas::implication(Formula condition, Formula consequence) {
  if (consequence == kTrue || consequence == condition) return kTrue;
  return combine(Junction::any, negation(condition), consequence);
}

}  // namespace bdpo2::grounding
