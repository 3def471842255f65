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

Effects effects_of(const Footprints& footprints, Step begin, Step end, EffectSum& sum) {
  sum.assign(footprints, begin, end);
  return sum.total();
}

// Of the facts that the removed steps change, the one that the plan deletes most often.
Fact busiest_fact(const Snapshot& plan, const Edit& edit, const Footprints& footprints) {
  std::vector<Step> deleters(footprints.fact_count);
  for (const Fact fact : footprints.deletes.items()) ++deleters[fact];
  Fact busiest = kNoFact;
  for (const PlanStep& step : edit.removed) {
    for (const Rows<Fact>* changes : {&footprints.adds, &footprints.deletes}) {
      for (const Fact fact : (*changes)[plan.position_of(step.id).value()]) {
        if (fact < plan.task().fact_count && (busiest == kNoFact || deleters[fact] > deleters[busiest]))
          busiest = fact;
      }
    }
  }
  return busiest;
}

std::vector<Step> numbered_block_starts(const PlanSteps& steps) {
  std::vector<Step> starts{0};
  for (Step step = 1; step <= steps.size(); ++step) {
    if (step == steps.size() || steps[step].block == 0 || steps[step].block != steps[step - 1].block)
      starts.push_back(step);
  }
  return starts;
}

// What leaves the plan, and what takes its place.
struct Exchange {
  std::vector<Step> block_starts;  // In the plan, and its length.
  std::vector<bool> is_removed;    // By step of the plan.
  Step begin;                      // Of the new steps, in the edit's own plan.
  Step end;
};

// The blocks are those that the edit's window was cut from. A window that had none gets round trips. It is
// widened to whole ones, since no other can pass half of one.
Exchange exchange_for(const Edit& edit, const Snapshot& plan, const Footprints& footprints,
                      const Snapshot& own_plan, const Footprints& own) {
  const Step begin = edit.begin + static_cast<Step>(edit.before.size());
  Exchange exchange{
      {}, std::vector<bool>(plan.size()), begin, begin + static_cast<Step>(edit.inserted.size())};
  const auto remove = [&](const PlanStep& step) {
    const std::optional<Step> position = plan.find(step);
    if (position) exchange.is_removed[*position] = true;
    return position.has_value();
  };
  std::ranges::for_each(edit.removed, remove);
  if (edit.removed.front().block != 0) {
    exchange.block_starts = numbered_block_starts(plan.steps());
    return exchange;
  }
  const Fact fact = busiest_fact(plan, edit, footprints);
  exchange.block_starts = round_trip_starts(footprints, fact);
  const std::vector<Step> own_starts = round_trip_starts(own, fact);
  const auto is_within_trip = [&](Step step) { return !std::ranges::binary_search(own_starts, step); };
  while (is_within_trip(exchange.begin) && remove(own_plan.steps()[exchange.begin - 1])) --exchange.begin;
  while (is_within_trip(exchange.end) && remove(own_plan.steps()[exchange.end])) ++exchange.end;
  return exchange;
}

// The blocks, cut where the removed steps begin and end.
std::vector<Group> groups_of(const Snapshot& plan, const Edit& edit, const Exchange& exchange,
                             const Footprints& footprints, EffectSum& sum) {
  std::vector<std::size_t> ranks(plan.size());
  std::size_t rank = 0;
  for (const PlanSteps* part : {&edit.before, &edit.removed, &edit.after}) {
    for (const PlanStep& step : *part) {
      ++rank;
      if (const std::optional<Step> position = plan.position_of(step.id)) ranks[*position] = rank;
    }
  }
  const std::span<const PlanStep> steps = plan.steps();
  const std::vector<bool>& is_removed = exchange.is_removed;
  auto next_block = exchange.block_starts.begin();
  std::vector<Group> groups;
  std::size_t highest = 0;  // Steps that the edit does not know come after all that stand before them.
  for (Step begin = 0, end = 1; begin < plan.size(); begin = end++) {
    if (begin == *next_block) ++next_block;
    while (end < *next_block && is_removed[end] == is_removed[begin]) ++end;
    highest = std::max(highest, ranks[begin]);
    groups.push_back({effects_of(footprints, begin, end, sum), steps.subspan(begin, end - begin),
                      is_removed[begin], ranks[begin] != 0 ? ranks[begin] : highest});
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
  const SnapshotPtr own_plan = edit.own_plan();
  const Footprints own = footprints_of(task, own_plan->plan());
  const Exchange exchange = exchange_for(edit, plan, footprints, *own_plan, own);
  EffectSum sum(std::max(footprints.fact_count, own.fact_count));
  const std::vector<Group> groups = groups_of(plan, edit, exchange, footprints, sum);
  Group newcomer{effects_of(own, exchange.begin, exchange.end, sum),
                 std::span(own_plan->steps()).subspan(exchange.begin, exchange.end - exchange.begin)};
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
