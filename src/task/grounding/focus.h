#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "task/grounding/exploration.h"

namespace bdpo2::grounding {

// The objects to which a task is narrowed so that it has about `actions` ground actions, or fewer: those of a
// random part of the plan, those related to them, and some others. Objects that stand in static relations to
// their own kind, as the places of a map do, are the last to be left out.
std::vector<pddl::ObjectId> draw_focus(const pddl::LiftedTask& task, std::span<const pddl::PlanStep> plan,
                                       double actions, std::uint64_t seed);

// All of the plan's objects and of the maps, so that the part is a task of the same form as the whole. Empty
// if that leaves nothing out or is likely to give more actions than asked for.
Focus focus_on_plan(const pddl::LiftedTask& task, std::span<const pddl::PlanStep> plan, double most_actions);

}  // namespace bdpo2::grounding
