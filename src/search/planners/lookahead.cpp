#include "search/planners/lookahead.h"

#include <algorithm>
#include <tuple>

namespace bdpo2 {
namespace {

constexpr std::uint32_t kNoPart = ~std::uint32_t{0};
// Undoing a goal counts as getting in the way of this many parts.
constexpr std::size_t kHarmOfUndoneGoal = 100;

}  // namespace

Lookahead::Lookahead(const GroundTask& task, const Relaxation& relaxation, SuccessorGenerator& successors,
                     Budget& budget)
    : task_(task),
      relaxation_(relaxation),
      successors_(successors),
      budget_(budget),
      adders_(relaxation.fact_count),
      is_goal_(task.fact_words()),
      part_of_(task.fact_count, kNoPart),
      needers_(task.fact_count) {
  for (const Fact fact : relaxation.adds.items()) ++adders_[fact];
  for (const Fact fact : task.goal) set_bit(is_goal_, fact);
}

// Of the facts that an operator supports, its purpose is the one that fewest others add. To load a parcel is
// to have it on board, and not to have one place less.
void Lookahead::start(const FfHeuristic& ff) {
  supports_.assign(ff.supports().begin(), ff.supports().end());
  std::ranges::sort(supports_, {}, [&](const FfHeuristic::Support& support) {
    return std::tuple(ff.distance(support.fact), support.op, adders_[support.fact], support.fact);
  });
  parts_.clear();
  for (std::size_t index = 0; index < supports_.size(); ++index) {
    const auto [fact, op] = supports_[index];
    if (relaxation_.actions[op] != kNoAction && (index == 0 || supports_[index - 1].op != op))
      parts_.push_back({fact, relaxation_.actions[op]});
  }
  budget_.spend(charge::kFfRelaxedStep(4 * supports_.size()));
}

void Lookahead::find_possible(StateView state) {
  for (std::uint32_t index = 0; index < parts_.size(); ++index) {
    parts_[index].possible = kNoAction;
    part_of_[parts_[index].purpose] = index;
  }
  const auto offer = [&](ActionId action, std::span<const Fact> adds) {
    for (const Fact fact : adds) {
      if (part_of_[fact] == kNoPart) continue;
      Part& part = parts_[part_of_[fact]];
      if (part.possible == kNoAction || action == part.planned) part.possible = action;
    }
  };
  const ConditionalEffects& effects = task_.effects;
  for (const ActionId action : successors_.expand(state)) {
    offer(action, task_.adds[action]);
    for (std::uint32_t effect = effects.begin_of(action); effect < effects.end_of(action); ++effect) {
      if (holds(state, effects.conditions[effect])) offer(action, effects.adds[effect]);
    }
  }
  for (const Part& part : parts_) part_of_[part.purpose] = kNoPart;
}

// How much it gets in the way of the other parts that are possible now, so that a truck loads before it
// leaves.
std::size_t Lookahead::harm_of(ActionId action) const {
  std::size_t harm = 0;
  for (const Fact fact : task_.deletes[action]) {
    harm += needers_[fact] + (test_bit(is_goal_, fact) ? kHarmOfUndoneGoal : 0);
    harm -= static_cast<std::size_t>(std::ranges::count(task_.preconditions[action], fact));
  }
  return harm;
}

ActionId Lookahead::next(StateView state) {
  std::erase_if(parts_, [&](const Part& part) { return test_bit(state, part.purpose); });
  if (parts_.empty()) return kNoAction;
  find_possible(state);
  budget_.spend(charge::kFfRelaxedStep(parts_.size()));
  const auto for_each_need = [&](const auto& visit) {
    for (const Part& part : parts_) {
      if (part.possible == kNoAction) continue;
      for (const Fact fact : task_.preconditions[part.possible]) visit(needers_[fact]);
    }
  };
  for_each_need([](std::uint32_t& count) { ++count; });
  const auto best = std::ranges::min_element(parts_, {}, [&](const Part& part) {
    return std::pair(part.possible == kNoAction ? SIZE_MAX : harm_of(part.possible),
                     part.possible != part.planned);
  });
  for_each_need([](std::uint32_t& count) { count = 0; });
  const ActionId action = best->possible;
  parts_.erase(best);
  return action;
}

}  // namespace bdpo2
