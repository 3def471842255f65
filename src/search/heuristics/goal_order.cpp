#include "search/heuristics/goal_order.h"

#include <algorithm>
#include <vector>

#include "search/heuristics/mutexes.h"
#include "support/charges.h"
#include "support/sort_unique.h"

namespace bdpo2 {
namespace {

constexpr std::uint32_t kNotAGoal = ~std::uint32_t{0};
// Where very many goals exclude a fact, they are alike and need no order.
constexpr std::size_t kMostExcludedGoals = 64;

// By fact: some of the goals that cannot hold beside it.
Rows<std::uint32_t> excluded_goals(const GroundTask& task, std::span<const std::uint32_t> place_of,
                                   const FirstPlanAids& aids, Budget& budget) {
  std::vector<std::uint32_t> goals;
  const auto list_by_groups = [&](const auto& emit) {
    for (std::size_t group = 0; group < aids.mutex_groups->size(); ++group) {
      const std::span<const Fact> facts = (*aids.mutex_groups)[group];
      const auto goal = std::ranges::find_if(facts, [&](Fact fact) { return place_of[fact] != kNotAGoal; });
      budget.spend(charge::kGoalOrderItem(facts.size()));
      if (goal == facts.end()) continue;
      for (const Fact fact : facts) {
        if (fact != *goal) emit(fact, place_of[*goal]);
      }
    }
  };
  const auto list_by_pairs = [&](const auto& emit) {
    for (Fact fact = 0; fact < task.first_derived; ++fact) {
      goals.clear();
      for (const Fact goal : task.goal) {
        if (goal < task.first_derived && aids.mutexes->exclude(fact, goal)) goals.push_back(place_of[goal]);
      }
      budget.spend(charge::kGoalOrderItem(task.goal.size()));
      if (goals.size() > kMostExcludedGoals) continue;
      for (const std::uint32_t goal : goals) emit(fact, goal);
    }
  };
  return Rows<std::uint32_t>::grouped(place_of.size(), [&](const auto& emit) {
    if (aids.mutexes != nullptr) {
      list_by_pairs(emit);
    } else if (aids.mutex_groups != nullptr) {
      list_by_groups(emit);
    }
  });
}

}  // namespace

Rows<std::uint32_t> later_goals(const GroundTask& task, const Relaxation& relaxation,
                                const FirstPlanAids& aids, Budget& budget) {
  std::vector<std::uint32_t> place_of(relaxation.fact_count, kNotAGoal);
  for (std::uint32_t goal = 0; goal < task.goal.size(); ++goal) place_of[task.goal[goal]] = goal;
  const Rows<std::uint32_t> excluded = excluded_goals(task, place_of, aids, budget);

  std::vector<std::vector<std::uint32_t>> later(task.goal.size());
  std::vector<bool> has_achiever(task.goal.size());
  std::vector<std::uint32_t> undone;
  for (std::uint32_t op = 0; op < relaxation.operator_count(); ++op) {
    const ActionId action = relaxation.actions[op];
    budget.spend(charge::kGoalOrderItem(relaxation.adds[op].size()));
    for (const Fact added : relaxation.adds[op]) {
      const std::uint32_t goal = place_of[added];
      if (goal == kNotAGoal || (has_achiever[goal] && later[goal].empty())) continue;
      undone.clear();
      for (const Fact fact : relaxation.preconditions[op])
        undone.insert(undone.end(), excluded[fact].begin(), excluded[fact].end());
      if (action != kNoAction) {
        for (const Fact fact : task.deletes[action]) undone.push_back(place_of[fact]);
      }
      // It may make true again what its precondition rules out.
      std::erase_if(undone, [&](std::uint32_t other) {
        return other == kNotAGoal || std::ranges::binary_search(relaxation.adds[op], task.goal[other]);
      });
      sort_unique(undone);
      budget.spend(charge::kGoalOrderItem(8 * (undone.size() + 1)));
      if (!has_achiever[goal]) later[goal] = undone;
      has_achiever[goal] = true;
      std::erase_if(later[goal],
                    [&](std::uint32_t other) { return !std::ranges::binary_search(undone, other); });
    }
  }

  Rows<std::uint32_t> rows;
  for (std::uint32_t goal = 0; goal < later.size(); ++goal) {
    for (const std::uint32_t other : later[goal]) {
      if (!std::ranges::binary_search(later[other], goal)) rows.push(other);
    }
    rows.close_row();
  }
  return rows;
}

}  // namespace bdpo2
