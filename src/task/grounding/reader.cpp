#include "task/grounding/reader.h"

#include <algorithm>

#include "pddl/expressions.h"

namespace bdpo2::grounding {

// It looks up a few values in trees.
constexpr std::uint64_t kWorkPerComparison = 20;
constexpr std::size_t kValuelessProposals = 1'000;

std::optional<bool> Reader::compare(const pddl::Atom& comparison, const Binding& binding) {
  effort_.spend(kWorkPerComparison);
  const std::optional<bool> truth =
      pddl::Valuation{task_.functions, substitute(comparison.terms, binding)}.holds(
          task_.comparisons[comparison.predicate]);
  if (!truth) ++valueless_comparisons_;
  return truth;
}

bool Reader::may_propose(const pddl::Condition& filter, const Binding& binding) {
  const std::size_t before = valueless_comparisons_;
  return may_hold(filter, binding) || (valueless_comparisons_ > before &&
                                       database_.valueless_comparisons() + before < kValuelessProposals);
}

bool Reader::may_hold(const pddl::Condition& condition, const Binding& binding) {
  using Kind = pddl::Condition::Kind;
  const pddl::Atom& atom = condition.atom;
  const auto part_may_hold = [&](const pddl::Condition& part) { return may_hold(part, binding); };
  switch (condition.kind) {
    case Kind::atom:
      return !database_.is_static(atom.predicate) || (find(atom, binding) == kNone) == condition.negated;
    case Kind::equality:
      return (value_of(atom.terms[0], binding) == value_of(atom.terms[1], binding)) != condition.negated;
    case Kind::comparison:
      if (task_.comparisons[atom.predicate].reads_fluents) return true;
      return compare(atom, binding).value_or(condition.if_undefined != condition.negated) !=
             condition.negated;
    case Kind::conjunction:
      return std::all_of(condition.parts.begin(), condition.parts.end(), part_may_hold);
    case Kind::disjunction:
      return std::any_of(condition.parts.begin(), condition.parts.end(), part_may_hold);
    default:
      return true;
  }
}

}  // namespace bdpo2::grounding
