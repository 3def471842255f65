#include "search/space/reversed_task.h"

#include <algorithm>
#include <iterator>

namespace bdpo2 {

GroundTask reversed(const GroundTask& task) {
  GroundTask result;
  result.first_negation = result.first_derived = result.fact_count = task.fact_count;
  result.costs = task.costs;
  result.adds = task.deletes;
  std::vector<Fact> kept;
  std::vector<Fact> facts;
  for (ActionId action = 0; action < task.action_count(); ++action) {
    const auto needs = task.preconditions[action];
    const auto adds = task.adds[action];
    const auto deletes = task.deletes[action];
    kept.clear();
    std::set_difference(needs.begin(), needs.end(), deletes.begin(), deletes.end(), std::back_inserter(kept));
    facts.clear();
    std::set_union(kept.begin(), kept.end(), adds.begin(), adds.end(), std::back_inserter(facts));
    result.preconditions.add_row(facts);
    facts.clear();
    std::set_difference(adds.begin(), adds.end(), needs.begin(), needs.end(), std::back_inserter(facts));
    result.deletes.add_row(facts);
  }
  return result;
}

}  // namespace bdpo2
