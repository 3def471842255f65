#include "window/step_graph.h"

#include <algorithm>
#include <utility>

#include "deorder/link_scanner.h"

namespace bdpo2 {
namespace {

bool contains(std::span<const Fact> facts, Fact fact) {
  return std::find(facts.begin(), facts.end(), fact) != facts.end();
}

}  // namespace

StepGraph::StepGraph(const GroundTask& task, std::span<const ActionId> plan, Budget& budget)
    : plan_(plan),
      task_fact_count_(task.fact_count),
      footprints_(footprints_of(task, plan)),
      // Checkpoints then take a few words a step, and replaying from one costs about as much as copying it.
      stride_(std::max<std::size_t>(32, task.initial.size() / 4)) {
  touching_ = Rows<Step>::grouped(footprints_.fact_count, [&](auto emit) {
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
  order_steps();
  set_checkpoints(task);
  budget.spend(charge::kStepGraph() + charge::kStepGraphFact(footprints_.fact_count) +
               charge::kStepGraphTouch(touching_.items().size()) +
               charge::kStepGraphAxiom(task.settling_size() * plan_.size()));
}

void StepGraph::order_steps() {
  std::vector<std::pair<Step, Step>> orderings;
  orderings.reserve(touching_.items().size());
  LinkScanner(footprints_.fact_count).scan(footprints_.initial, footprints_, [&](Step before, Step after) {
    orderings.emplace_back(before, after);
  });
  predecessors_ = Rows<Step>::grouped(plan_.size(), [&](auto emit) {
    for (const auto& ordering : orderings) emit(ordering.second, ordering.first);
  });
}

void StepGraph::set_checkpoints(const GroundTask& task) {
  Simulator simulator(task);
  State state = facts_seen_ = task.initial;
  State needed(footprints_.initial.size());
  for (const Fact fact : footprints_.goal) set_bit(needed, fact);
  for (Step step = 0;; ++step) {
    if (step % stride_ == 0) {
      states_.push_back(state);
      subgoals_.push_back(needed);
    }
    if (step == plan_.size()) return;
    simulator.apply(state, plan_[step]);
    for (const Fact fact : task.adds[plan_[step]]) set_bit(facts_seen_, fact);
    regress(needed, footprints_, static_cast<Step>(plan_.size() - 1 - step));
  }
}

State StepGraph::state_before(Step step, Simulator& simulator) const {
  State state = states_[step / stride_];
  for (const ActionId action : plan_.first(step).last(step % stride_)) simulator.apply(state, action);
  return state;
}

std::vector<Fact> StepGraph::goal_before(std::span<const Step> steps, Step rest) const {
  const std::size_t steps_left = plan_.size() - rest;
  State needed = subgoals_[steps_left / stride_];
  for (auto step = static_cast<Step>(rest + steps_left % stride_); step-- > rest;) {
    regress(needed, footprints_, step);
  }
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) regress(needed, footprints_, *step);
  std::vector<Fact> facts;
  for_each_bit(needed, [&](Fact fact) { facts.push_back(fact); });
  facts.erase(std::lower_bound(facts.begin(), facts.end(), task_fact_count_), facts.end());
  return facts;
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
  budget.spend(charge::kClosure() + charge::kClosureStep(relations.size()) +
               charge::kClosureOrdering(relations.size() * predecessors_.items().size() / plan_.size()));
  return closed;
}

Window StepGraph::cut(std::span<const Step> inside, Step pivot) const {
  const Step end = std::max(pivot, inside.back() + 1);
  Window window{.begin = std::min(pivot, inside.front()), .inside = {inside.begin(), inside.end()}};
  const std::vector<std::uint8_t> relations = relations_to(inside, window.begin, end - 1);
  for (Step step = window.begin; step < end; ++step) {
    const std::uint8_t relation = relations[step - window.begin];
    if (relation == kInside) continue;
    const bool goes_before = relation == kUnordered ? step < pivot : relation == kBefore;
    (goes_before ? window.before : window.after).push_back(step);
  }
  return window;
}

}  // namespace bdpo2
