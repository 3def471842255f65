#include "optimise/shuffle.h"

#include <utility>

#include "deorder/deorder.h"
#include "search/action_elimination.h"

namespace bdpo2 {

void shuffle(Search& search) {
  Budget& budget = search.budget;
  const BlockPlan blocks =
      deorder_plan(search.task, search.known, Deordering::block, {budget.left(), budget.stop_token()});
  budget.spend(blocks.ticks);
  const Charge order = charge::kShuffledStep.times(search.known.size());
  budget.renew(blocks.ticks + 2 * order());
  do {
    GroundPlan plan = actions_of(blocks, linearise(blocks, search.random));
    budget.spend(order());
    eliminate_actions(search.task, plan, budget);
    search.report(std::move(plan));
  } while (blocks.flex > 0 && !budget.exhausted());
}

}  // namespace bdpo2
