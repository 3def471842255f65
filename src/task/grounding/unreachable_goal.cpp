#include "task/grounding/unreachable_goal.h"

#include <algorithm>
#include <span>

#include "pddl/printer.h"
#include "task/grounding/reachability.h"
#include "task/grounding/reader.h"

namespace bdpo2::grounding {
namespace {

// It is only for a message, so a vast quantifier is not worth trying to the end.
constexpr std::size_t kMaxBindingsTried = 1'000'000;

class GoalInspector {
 public:
  GoalInspector(Database& database, const Atoms& atoms, const Draft& draft)
      : database_(database),
        reader_(database, database.effort()),
        task_(database.task()),
        atoms_(atoms),
        possible_(possible_literals(draft, atoms, database.effort())),
        binding_(task_.goal_variables.size()) {}

  std::optional<std::string> name_culprit() {
    const pddl::Condition* part = impossible_part(task_.goal);
    if (part == nullptr) return {};
    return pddl::format_condition(task_, *part, task_.goal_variables,
                                  [&](const pddl::Term& term) { return value_of(term, binding_); });
  }

 private:
  using Kind = pddl::Condition::Kind;

  bool is_possible(const pddl::Condition& literal) {
    const pddl::Atom& atom = literal.atom;
    if (literal.kind != Kind::atom || database_.is_static(atom.predicate))
      return reader_.may_hold(literal, binding_);
    const std::uint32_t row = reader_.find(atom, binding_);
    if (row == kNone) return literal.negated;
    const auto first = std::partition_point(atoms_.begin() + 1, atoms_.end(), [&](const AtomOrigin& each) {
      return each.predicate < atom.predicate;
    });
    const AtomId id = static_cast<AtomId>(first - atoms_.begin()) + row;
    return possible_[literal.negated ? negative(id) : positive(id)] != 0;
  }

  // The smallest part to blame, with its variables left bound; null if the condition may hold.
  const pddl::Condition* impossible_part(const pddl::Condition& condition) {
    if (condition.is_literal()) return is_possible(condition) ? nullptr : &condition;
    const bool needs_all = condition.kind == Kind::conjunction || condition.kind == Kind::forall;
    const pddl::Condition* culprit = nullptr;
    const auto decides = [&] {
      return std::any_of(condition.parts.begin(), condition.parts.end(), [&](const pddl::Condition& part) {
        culprit = impossible_part(part);
        return (culprit != nullptr) == needs_all;
      });
    };
    if (for_some_binding(condition.variables, decides)) return needs_all ? culprit : nullptr;
    return needs_all ? nullptr : &condition;
  }

  template <typename Decides>
  bool for_some_binding(std::span<const pddl::VariableId> variables, const Decides& decides) {
    if (variables.empty()) return decides();
    for (const pddl::ObjectId object : task_.types[task_.goal_variables[variables.front()].type].objects) {
      binding_[variables.front()] = object;
      if (++bindings_tried_ > kMaxBindingsTried || for_some_binding(variables.subspan(1), decides))
        return true;
    }
    return false;
  }

  const Database& database_;
  Reader reader_;
  const pddl::LiftedTask& task_;
  const Atoms& atoms_;
  Flags possible_;
  Binding binding_;
  std::size_t bindings_tried_ = 0;
};

}  // namespace

std::optional<std::string> unreachable_goal(Database& database, const Atoms& atoms, const Draft& draft) {
  return GoalInspector(database, atoms, draft).name_culprit();
}

}  // namespace bdpo2::grounding
