#include "search/resequencing/preparation.h"

#include <algorithm>

#include "task/seen_facts.h"

namespace bdpo2 {
namespace {

constexpr unsigned kLongestPreparation = 3;
constexpr unsigned kWaysTried = 8;

class Preparer {
 public:
  Preparer(Search& search, const Setups& setups)
      : search_(search), task_(search.task), setups_(setups), seen_(facts_seen_in(task_, search.known)) {}

  GroundPlan draw() {
    for (unsigned tries = 0; tries < kWaysTried && steps_.empty() && !search_.known.empty(); ++tries) {
      const auto adds = task_.adds[search_.random.pick(search_.known)];
      const ActionId other = adds.empty() ? kNoAction : draw_achiever(search_.random.pick(adds));
      if (!prepare(other, kLongestPreparation)) steps_.clear();
    }
    return steps_;
  }

 private:
  ActionId draw_achiever(Fact fact) {
    const bool has_any = fact < task_.first_negation && !setups_.achievers[fact].empty();
    return has_any ? search_.random.pick(setups_.achievers[fact]) : kNoAction;
  }

  bool prepare(ActionId action, unsigned depth) {
    return action != kNoAction && std::ranges::all_of(task_.preconditions[action], [&](Fact need) {
             const auto gives = [&](ActionId step) {
               return std::ranges::binary_search(task_.adds[step], need);
             };
             if (setups_.variables[need] != Setups::kNone || test_bit(seen_, need) ||
                 std::ranges::any_of(steps_, gives))
               return true;
             const ActionId achiever = draw_achiever(need);
             if (depth == 0 || !prepare(achiever, depth - 1)) return false;
             steps_.push_back(achiever);
             return true;
           });
  }

  Search& search_;
  const GroundTask& task_;
  const Setups& setups_;
  State seen_;
  GroundPlan steps_;
};

}  // namespace

GroundPlan draw_preparation(Search& search, const Setups& setups) {
  return Preparer(search, setups).draw();
}

}  // namespace bdpo2
