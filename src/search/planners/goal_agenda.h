#pragma once

#include <cstdint>

#include "search/planners/first_plan_aids.h"
#include "search/subplanner.h"

namespace bdpo2 {

// Which goal comes next, of those that need not wait for another.
enum class GoalChoice : std::uint8_t { nearest, farthest, most_often_unmet };
constexpr unsigned kGoalChoices = 3;

// Achieves the goals one at a time, each by a small search that keeps the earlier ones. Where it gets stuck
// it goes back, and chooses in another way. It stops at its first plan, and proves nothing.
void follow_goal_agenda(Search& search, GoalChoice first_choice, const FirstPlanAids& aids = {});

}  // namespace bdpo2
