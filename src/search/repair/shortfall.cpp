#include "search/repair/shortfall.h"

#include <algorithm>

#include "support/charges.h"
#include "support/sort_unique.h"

namespace bdpo2 {
namespace {

// Visits what the action adds under any condition, some facts more than once.
template <typename Visit>
void for_each_possible_add(const GroundTask& task, ActionId action, const Visit& visit) {
  for (const Fact fact : task.adds[action]) visit(fact);
  for (std::uint32_t effect = task.effects.begin_of(action); effect < task.effects.end_of(action); ++effect) {
    for (const Fact fact : task.effects.adds[effect]) visit(fact);
  }
}

}  // namespace

Shortfall::Shortfall(const GroundTask& task, const OldPlan& old, Budget& budget)
    : task_(task), budget_(budget), action_marks_(task.action_count()), kind_marks_(old.counts.size()) {
  makers_ = Rows<ActionId>::grouped(task.first_derived, [&](auto emit) {
    for (ActionId action = 0; action < task.action_count(); ++action)
      for_each_possible_add(task, action, [&](Fact fact) { emit(fact, action); });
  });
  const auto actions_of = Rows<ActionId>::grouped(old.counts.size(), [&](auto emit) {
    for (ActionId action = 0; action < task.action_count(); ++action) {
      if (old.kinds[action] != kNewKind) emit(old.kinds[action], action);
    }
  });
  std::vector<Fact> made;
  for (StepKind kind = 0; kind < old.counts.size(); ++kind) {
    made.clear();
    for (const ActionId action : actions_of[kind])
      for_each_possible_add(task, action, [&](Fact fact) { made.push_back(fact); });
    sort_unique(made);
    made_.add_row(made);
    // Of actions that share a name, any may be the one.
    if (actions_of[kind].size() == 1) {
      const ActionId action = actions_of[kind].front();
      for (const Fact fact : task.deletes[action]) {
        if (std::ranges::binary_search(task.preconditions[action], fact) &&
            !std::ranges::binary_search(made, fact))
          used_up_.push(fact);
      }
    }
    used_up_.close_row();
  }
  users_ = inverted(used_up_, task.first_derived);
  budget.spend(
      charge::kShortfallSetUp(makers_.items().size() + made_.items().size() + used_up_.items().size()));
}

std::size_t Shortfall::evaluate(StateView state, std::span<const std::int32_t> left) {
  supply_.resize(task_.first_derived);
  for (Fact fact = 0; fact < task_.first_derived; ++fact) supply_[fact] = test_bit(state, fact) ? 1 : 0;
  for (const Fact fact : task_.goal) {
    if (fact < task_.first_derived) --supply_[fact];
  }
  for (StepKind kind = 0; kind < left.size(); ++kind) {
    if (left[kind] == 0) continue;
    for (const Fact fact : made_[kind]) supply_[fact] += left[kind];
    for (const Fact fact : used_up_[kind]) supply_[fact] -= left[kind];
  }
  std::size_t items = 2 * supply_.size() + made_.items().size() + used_up_.items().size();
  std::size_t total = 0;
  ++evaluation_;
  const auto is_kind_taken = [&](StepKind kind) {
    return left[kind] > 0 && kind_marks_[kind] == evaluation_;
  };
  for (Fact fact = 0; fact < task_.first_derived; ++fact) {
    if (supply_[fact] >= 0) continue;
    items += 2 * (makers_[fact].size() + users_[fact].size());
    if (std::ranges::any_of(users_[fact], is_kind_taken) ||
        std::ranges::any_of(makers_[fact], [&](ActionId action) { return may_lessen(action); }))
      continue;
    for (const StepKind kind : users_[fact]) kind_marks_[kind] = evaluation_;
    for (const ActionId action : makers_[fact]) action_marks_[action] = evaluation_;
    total += static_cast<std::size_t>(-supply_[fact]);
  }
  budget_.spend(charge::kShortfallItem(items));
  return total;
}

}  // namespace bdpo2
