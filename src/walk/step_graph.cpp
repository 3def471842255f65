#include "walk/step_graph.h"

#include <algorithm>
#include <utility>

#include "deorder/link_scanner.h"

namespace bdpo2 {
namespace {

bool contains(std::span<const Fact> facts, Fact fact) {
  return std::find(facts.begin(), facts.end(), fact) != facts.end();
}

}  // namespace

StepGraph::StepGraph(const GroundTask& task, GroundPlan plan, Budget& budget)
    : plan_(std::move(plan)), footprints_(footprints_of(task, plan_)) {
  touching_ = Rows<Step>::grouped(task.fact_count, [&](auto emit) {
    for (Step step = 0; step < plan_.size(); ++step) {
      const auto needs = footprints_.preconditions[step];
      for (const Fact fact : needs) emit(fact, step);
      for (const Rows<Fact>* effects : {&footprints_.adds, &footprints_.deletes}) {
        for (const Fact fact : (*effects)[step]) {
          if (!contains(needs, fact)) emit(fact, step);
        }
      }
    }
  });
  order_steps(task);
  budget.spend(1000 + 4 * task.fact_count + 45 * touching_.items().size() +
               10 * task.axioms.size() * plan_.size());
}

void StepGraph::order_steps(const GroundTask& task) {
  std::vector<std::pair<Step, Step>> orderings;
  orderings.reserve(touching_.items().size());
  LinkScanner(task.fact_count).scan(task.initial, footprints_, [&](Step before, Step after) {
    orderings.emplace_back(before, after);
  });
  predecessors_ = Rows<Step>::grouped(plan_.size(), [&](auto emit) {
    for (const auto& ordering : orderings) emit(ordering.second, ordering.first);
  });
}

GroundPlan StepGraph::actions_of(std::span<const Step> steps) const {
  GroundPlan actions(steps.size());
  std::transform(steps.begin(), steps.end(), actions.begin(), [&](Step step) { return plan_[step]; });
  return actions;
}

std::vector<std::uint8_t> StepGraph::relations_to(std::span<const Step> steps, Step first, Step last) const {
  std::vector<std::uint8_t> relations(last - first + 1, kUnordered);
  for (const Step step : steps) relations[step - first] = kInside;
  for (Step step = first; step <= last; ++step) {
    for (const Step earlier : predecessors_[step]) {
      if (earlier >= first) relations[step - first] |= relations[earlier - first] & kAfter;
    }
  }
  for (Step step = last + 1; step-- > first;) {
    if ((relations[step - first] & kBefore) == 0) continue;
    for (const Step earlier : predecessors_[step]) {
      if (earlier >= first) relations[earlier - first] |= kBefore;
    }
  }
  return relations;
}

std::vector<Step> StepGraph::closure(std::span<const Step> steps, Budget& budget) const {
  const std::vector<std::uint8_t> relations = relations_to(steps, steps.front(), steps.back());
  std::vector<Step> closed;
  closed.reserve(steps.size() + 8);
  for (Step offset = 0; offset < relations.size(); ++offset) {
    if (relations[offset] == kInside) closed.push_back(steps.front() + offset);
  }
  budget.spend(60 + relations.size() * (6 + 2 * predecessors_.items().size() / size()));
  return closed;
}

Cut StepGraph::cut(std::span<const Step> inside, Step pivot) const {
  const std::vector<std::uint8_t> relations = relations_to(inside, 0, static_cast<Step>(size() - 1));
  Cut cut;
  cut.inside.assign(inside.begin(), inside.end());
  for (Step step = 0; step < size(); ++step) {
    if (relations[step] == kInside) continue;
    const bool goes_before = relations[step] == kUnordered ? step < pivot : relations[step] == kBefore;
    (goes_before ? cut.before : cut.after).push_back(step);
  }
  return cut;
}

}  // namespace bdpo2
