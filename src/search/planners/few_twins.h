#pragma once

#include "search/planners/first_plan_aids.h"
#include "search/subplanner.h"

namespace bdpo2 {

// Searches the task with only one, two or three of each family of twins, which may be far smaller and still
// have a plan. It stops at its first plan, and proves nothing. With no such task left to try, it wants
// unlimited effort.
void search_with_few_twins(Search& search, const Grounding& names, const FirstPlanAids& aids = {});

}  // namespace bdpo2
