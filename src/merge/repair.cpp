#include "merge/repair.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "deorder/ordering_graph.h"
#include "merge/splice.h"

namespace bdpo2 {
namespace {

// Neighbouring steps of the plan that stay together.
struct Group : Effects {
  std::span<const PlanStep> steps;
  bool is_removed = false;
  std::size_t rank = 0;  // In the order that the edit would have.
};

Effects effects_of(const Footprints& footprints, Step begin, std::size_t count, EffectSum& sum) {
  sum.assign(footprints, begin, begin + static_cast<Step>(count));
  return sum.total();
}

std::vector<Group> groups_of(const Snapshot& plan, const Edit& edit, const Footprints& footprints,
                             EffectSum& sum) {
  std::vector<std::size_t> ranks(plan.size());
  std::size_t rank = 0;
  for (const PlanSteps* part : {&edit.before, &edit.removed, &edit.after}) {
    for (const PlanStep& step : *part) {
      ++rank;
      if (const std::optional<Step> position = plan.position_of(step.id)) ranks[*position] = rank;
    }
  }
  const auto is_removed = [&](Step step) {
    return ranks[step] > edit.before.size() && ranks[step] <= edit.before.size() + edit.removed.size();
  };
  const std::span<const PlanStep> steps = plan.steps();
  std::vector<Group> groups;
  std::size_t highest = 0;  // Steps that the edit does not know come after all that stand before them.
  for (Step begin = 0, end = 1; begin < plan.size(); begin = end++) {
    while (end < plan.size() && steps[end].block != 0 && steps[end].block == steps[begin].block &&
           is_removed(end) == is_removed(begin)) {
      ++end;
    }
    highest = std::max(highest, ranks[begin]);
    groups.push_back({effects_of(footprints, begin, end - begin, sum), steps.subspan(begin, end - begin),
                      is_removed(begin), ranks[begin] != 0 ? ranks[begin] : highest});
  }
  return groups;
}

// The groups in the edit's order as far as their links allow, with the newcomer for the removed ones.
Splice splice_in(const Group& newcomer, const std::vector<Group>& groups, const Contract& contract,
                 LinkScanner& scanner) {
  std::vector<const Effects*> sequence(groups.size());
  std::transform(groups.begin(), groups.end(), sequence.begin(), [](const Group& group) { return &group; });
  std::vector<Link> links;
  std::vector<Edge> orderings;
  scanner.scan(sequence, contract, links,
               [&](Position before, Position after) { orderings.emplace_back(before, after); });
  std::vector<Position> wish(groups.size());
  std::iota(wish.begin(), wish.end(), 0);
  std::stable_sort(wish.begin(), wish.end(),
                   [&](Position first, Position second) { return groups[first].rank < groups[second].rank; });

  Splice splice;
  std::vector<Position> moved_to(groups.size());
  auto still_to_come =
      std::count_if(groups.begin(), groups.end(), [](const Group& group) { return group.is_removed; });
  for (const Position position : topological_order(wish, orderings)) {
    moved_to[position] = static_cast<Position>(splice.blocks.size());
    if (!groups[position].is_removed) {
      splice.blocks.push_back(sequence[position]);
    } else if (--still_to_come == 0) {
      splice.newcomer = moved_to[position];
      splice.blocks.push_back(&newcomer);
    }
  }
  const auto inside = [&](Position position) { return position < kOutside && groups[position].is_removed; };
  for (const Link& link : links) {
    if (!inside(link.consumer) || inside(link.producer) || link.producer == kNoPosition) continue;
    splice.window_inputs.push_back(
        {link.producer == kOutside ? kOutside : moved_to[link.producer], link.fact, splice.newcomer});
  }
  return splice;
}

}  // namespace

SnapshotPtr replace_if_possible(const Snapshot& plan, const Edit& edit, Budget& budget) {
  const auto stands = [&](const PlanStep& step) { return plan.find(step).has_value(); };
  if (edit.removed.empty() || !std::all_of(edit.removed.begin(), edit.removed.end(), stands)) return nullptr;
  const GroundTask& task = plan.task();
  budget.spend(charge::kRepairStep(plan.size()) + charge::kStepGraphFact(task.fact_count));
  const Footprints footprints = footprints_of(task, plan.plan());
  const Footprints own = footprints_of(task, edit.own_plan()->plan());
  EffectSum sum(std::max(footprints.fact_count, own.fact_count));
  const std::vector<Group> groups = groups_of(plan, edit, footprints, sum);
  Group newcomer{
      effects_of(own, edit.begin + static_cast<Step>(edit.before.size()), edit.inserted.size(), sum),
      edit.inserted};
  // The facts that stand for numbers mean nothing in another plan. Only the replay checks the newcomer's
  // values.
  for (std::vector<Fact>* facts : {&newcomer.needs, &newcomer.adds, &newcomer.deletes})
    std::erase_if(*facts, [&](Fact fact) { return fact >= task.fact_count; });
  Contract contract{{}, footprints.goal};
  for_each_bit(footprints.initial, [&](Fact fact) { contract.initial.push_back(fact); });

  LinkScanner scanner(footprints.fact_count);
  const Splice splice = splice_in(newcomer, groups, contract, scanner);
  const std::optional<std::vector<Position>> order = repair(splice, contract, scanner);
  if (!order) return nullptr;
  PlanSteps steps;
  for (const Position position : *order) {
    const auto group = static_cast<const Group*>(splice.blocks[position])->steps;
    steps.insert(steps.end(), group.begin(), group.end());
  }
  return std::make_shared<const Snapshot>(task, std::move(steps));
}

}  // namespace bdpo2
