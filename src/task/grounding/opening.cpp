#include "task/grounding/opening.h"

#include <algorithm>
#include <vector>

#include "task/grounding/number_table.h"

namespace bdpo2::grounding {
namespace {

// A switch is worth another simplification if one useful action in this many needs it.
constexpr std::size_t kActionsPerNeed = 8;
// Each check is a few passes over the task.
constexpr int kMostChecks = 3;

class OpeningSearch {
 public:
  OpeningSearch(const Draft& draft, const Atoms& atoms, const Relevance& relevance, Effort& effort)
      : draft_(draft), atoms_(atoms), relevance_(relevance), effort_(effort) {}

  std::optional<std::uint32_t> run(std::span<const std::uint32_t> steps) {
    int checks = 0;
    for (const std::uint32_t action : steps) {
      if (relevance_.actions[action] == 0 || !only_switches(action)) continue;
      if (readers_.empty()) count_readers();
      if (!is_welcome(action)) continue;
      if (is_only_undone(action) && is_inevitable(action)) return action;
      if (++checks == kMostChecks) break;
    }
    return std::nullopt;
  }

 private:
  bool changes_to(std::uint32_t action, Literal literal) const {
    return std::ranges::binary_search(draft_.changes(action), Change{kTrue, literal}, std::less<>());
  }

  bool has_numbers(std::uint32_t action) const {
    return draft_.numbers && std::ranges::any_of(draft_.updates(action), [&](const DraftUpdate& each) {
             const Fluent target = draft_.numbers->update(each.update).target;
             return target == kStepCost || relevance_.fluents[target] != 0;
           });
  }

  // It applies at the start, and needs nothing but what it changes.
  bool only_switches(std::uint32_t action) const {
    const auto is_new = [&](const Change& change) {
      return change.condition == kTrue &&
             atoms_[atom_of(change.literal)].initial == is_negative(change.literal);
    };
    const auto is_used_up = [&](Formula need) {
      return draft_.formulas.is_literal(need) && changes_to(action, opposite(need));
    };
    return std::ranges::all_of(draft_.changes(action), is_new) &&
           std::ranges::all_of(draft_.preconditions(action), is_used_up) && !has_numbers(action);
  }

  void count_readers() {
    readers_.resize(draft_.formulas.end());
    for (std::uint32_t action = 0; action < draft_.action_count; ++action) {
      if (relevance_.actions[action] == 0) continue;
      ++useful_count_;
      for (const Formula need : draft_.preconditions(action)) ++readers_[need];
    }
    for (const Formula need : draft_.formulas.conjuncts(draft_.goal)) ++readers_[need];
    effort_.spend(draft_.action_count);
  }

  bool is_welcome(std::uint32_t action) const {
    std::size_t most_readers = 0;
    for (const Change& change : draft_.changes(action)) {
      const Literal lost = opposite(change.literal);
      if (readers_[lost] > (std::ranges::binary_search(draft_.preconditions(action), lost) ? 1U : 0U))
        return false;
      most_readers = std::max<std::size_t>(most_readers, readers_[change.literal]);
    }
    return most_readers > 1 && most_readers * kActionsPerNeed >= useful_count_;
  }

  // Also checks that its atoms are read only where `readers_` has counted them.
  bool is_only_undone(std::uint32_t action) const {
    const Formulas& formulas = draft_.formulas;
    Flags touches(formulas.end());
    for (const Change& change : draft_.changes(action))
      touches[change.literal] = touches[opposite(change.literal)] = 1;
    const auto is_touched = [&](Formula formula) { return touches[formula] != 0; };
    for (Formula compound = formulas.first_compound(); compound < formulas.end(); ++compound)
      touches[compound] = std::ranges::any_of(formulas.parts(compound), is_touched) ? 1 : 0;
    const auto is_hidden = [&](Formula need) { return !formulas.is_literal(need) && is_touched(need); };
    if (std::ranges::any_of(draft_.definitions, is_touched) ||
        std::ranges::any_of(formulas.conjuncts(draft_.goal), is_hidden))
      return false;
    const auto undoes = [&](const Change& change) { return changes_to(action, opposite(change.literal)); };
    for (std::uint32_t other = 0; other < draft_.action_count; ++other) {
      if (relevance_.actions[other] == 0) continue;
      const auto changes = draft_.changes(other);
      effort_.spend(1 + changes.size());
      if (std::ranges::any_of(draft_.preconditions(other), is_hidden) ||
          std::ranges::any_of(changes, is_touched, &Change::condition) ||
          (draft_.numbers && std::ranges::any_of(draft_.updates(other), is_touched, &DraftUpdate::condition)))
        return false;
      if (std::ranges::any_of(changes, undoes) &&
          (!std::ranges::all_of(changes, undoes) || has_numbers(other)))
        return false;
    }
    return true;
  }

  bool is_inevitable(std::uint32_t action) const {
    return !may_reach_goal_without(action, draft_, atoms_, effort_);
  }

  const Draft& draft_;
  const Atoms& atoms_;
  const Relevance& relevance_;
  Effort& effort_;
  std::vector<std::uint32_t> readers_;  // By formula: the useful preconditions and the goal that list it.
  std::size_t useful_count_ = 0;
};

}  // namespace

std::optional<std::uint32_t> find_opening(const Draft& draft, const Atoms& atoms, const Relevance& relevance,
                                          std::span<const std::uint32_t> steps, Effort& effort) {
  return OpeningSearch(draft, atoms, relevance, effort).run(steps);
}

}  // namespace bdpo2::grounding
