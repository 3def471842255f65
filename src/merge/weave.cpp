#include "merge/weave.h"

#include <algorithm>
#include <map>
#include <optional>
#include <stdexcept>
#include <utility>

namespace bdpo2 {
namespace {

// What an edit would make of the steps [begin, end) of a plan.
struct Placement {
  EditPtr edit;
  Step begin;
  Step end;
  PlanSteps steps;
  bool has_failed = false;
};

// The stretches that placements have, as their beginnings by their ends.
class Stretches {
 public:
  // Unless it overlaps one of them.
  bool claim(Step begin, Step end) {
    const auto next = begin_by_end_.upper_bound(begin);
    return (next == begin_by_end_.end() || next->second >= end) && begin_by_end_.emplace(end, begin).second;
  }

 private:
  std::map<Step, Step> begin_by_end_;
};

// Where the edit's stretch begins, if it is as it was.
std::optional<Step> find_unchanged(const Snapshot& plan, const Edit& edit) {
  std::optional<Step> begin = edit.begin;
  if (edit.base.get() != &plan)
    begin = edit.stretch.empty() ? std::nullopt : plan.position_of(edit.stretch.front().id);
  if (!begin || *begin + edit.stretch.size() > plan.size()) return std::nullopt;
  const auto same = [](const PlanStep& first, const PlanStep& second) {
    return first.id == second.id && first.action == second.action;
  };
  const bool is_same =
      std::equal(edit.stretch.begin(), edit.stretch.end(), plan.steps().begin() + *begin, same);
  return is_same ? begin : std::nullopt;
}

// The steps among the removed ones keep their order, and each goes to the side on which the edit has it.
std::optional<Placement> place_among_changes(const Snapshot& plan, const EditPtr& edit, Stretches& claimed) {
  Placement placement{edit, plan.size(), 0, {}};
  Cost saving = 0;
  for (const PlanStep& step : edit->removed) {
    const std::optional<Step> position = edit->saving > 0 ? plan.position_of(step.id) : plan.find(step);
    if (!position && edit->saving <= 0) return std::nullopt;
    if (!position) continue;
    placement.begin = std::min(placement.begin, *position);
    placement.end = std::max(placement.end, *position + 1);
    saving += plan.task().costs[plan.plan()[*position]];
  }
  for (const PlanStep& step : edit->inserted) saving -= plan.task().costs[step.action];
  // Under an objective, only the whole plan shows what is saved.
  const bool is_outdone = !plan.task().objective && saving < (edit->saving > 0 ? 1 : 0);
  if (placement.end == 0 || is_outdone || !claimed.claim(placement.begin, placement.end)) return std::nullopt;

  PlanSteps dropped;
  PlanSteps later;
  std::vector<PlanSteps*> sides(placement.end - placement.begin);
  for (const auto& [part, side] : {std::pair(&edit->before, &placement.steps),
                                   std::pair(&edit->removed, &dropped), std::pair(&edit->after, &later)}) {
    for (const PlanStep& step : *part) {
      const Step position = plan.position_of(step.id).value_or(placement.end);
      if (position >= placement.begin && position < placement.end) sides[position - placement.begin] = side;
    }
  }
  // A step that the edit does not know follows the one before it.
  PlanSteps* last_side = &placement.steps;
  for (Step position = placement.begin; position < placement.end; ++position) {
    PlanSteps* side = sides[position - placement.begin];
    if (side == nullptr) side = last_side;
    if (side != &dropped) last_side = side;
    side->push_back(plan.steps()[position]);
  }
  placement.steps.insert(placement.steps.end(), edit->inserted.begin(), edit->inserted.end());
  placement.steps.insert(placement.steps.end(), later.begin(), later.end());
  return placement;
}

std::optional<Placement> place(const Snapshot& plan, const EditPtr& edit, Stretches& claimed) {
  const std::optional<Step> begin = find_unchanged(plan, *edit);
  if (!begin) return place_among_changes(plan, edit, claimed);
  const Step end = *begin + static_cast<Step>(edit->stretch.size());
  if (!claimed.claim(*begin, end)) return std::nullopt;
  return Placement{edit, *begin, end, edit->replacement()};
}

// Replays the plan with the placements in it. Where it fails, the last one is blamed, and the replay goes on
// from there without it.
void mark_failures(const Snapshot& plan, std::span<Placement> placements, Simulator& simulator,
                   Budget& budget) {
  const GroundTask& task = plan.task();
  State state = task.initial;
  const auto run = [&](std::span<const PlanStep> steps) {
    const auto stuck = std::find_if(steps.begin(), steps.end(), [&](const PlanStep& step) {
      return !simulator.applicable(state, step.action) || !simulator.apply(state, step.action);
    });
    const auto count = static_cast<std::size_t>(stuck - steps.begin());
    budget.spend(charge::kReplayedStep(count) + charge::kApplyAxiom(count * task.settling_size()));
    return stuck == steps.end();
  };
  std::vector<std::pair<std::size_t, State>> taken;  // Each with the state before it.
  Step position = 0;
  for (std::size_t next = 0;; ++next) {
    while (next < placements.size() && placements[next].has_failed) ++next;
    const bool is_last = next == placements.size();
    if (is_last && taken.empty()) return;
    if (run(std::span(plan.steps())
                .first(is_last ? plan.size() : placements[next].begin)
                .subspan(position))) {
      if (is_last && holds(state, task.goal)) return;
      if (!is_last) {
        taken.emplace_back(next, state);
        position = placements[next].end;
        if (run(placements[next].steps)) continue;
      }
    }
    if (taken.empty()) throw std::logic_error("a snapshot does not solve the task");
    std::tie(next, state) = std::move(taken.back());
    taken.pop_back();
    placements[next].has_failed = true;
    position = placements[next].begin;
  }
}

}  // namespace

Woven weave(const SnapshotPtr& plan, std::span<const EditPtr> edits, Simulator& simulator, Budget& budget) {
  Woven woven{plan, {}, {}, {}};
  std::vector<Placement> placements;
  Stretches claimed;
  for (const EditPtr& edit : edits) {
    std::optional<Placement> placement = place(*plan, edit, claimed);
    budget.spend(charge::kEditStep(placement ? placement->steps.size() : edit->removed.size()));
    if (placement) {
      placements.push_back(std::move(*placement));
    } else {
      woven.waiting.push_back(edit);
    }
  }
  std::sort(placements.begin(), placements.end(),
            [](const Placement& first, const Placement& second) { return first.end < second.end; });
  mark_failures(*plan, placements, simulator, budget);

  PlanSteps steps;
  auto rest = plan->steps().begin();
  for (const Placement& placement : placements) {
    (placement.has_failed ? woven.failed : woven.taken).push_back(placement.edit);
    if (placement.has_failed) continue;
    steps.reserve(plan->size());
    steps.insert(steps.end(), rest, plan->steps().begin() + placement.begin);
    steps.insert(steps.end(), placement.steps.begin(), placement.steps.end());
    rest = plan->steps().begin() + placement.end;
  }
  if (woven.taken.empty()) return woven;
  steps.insert(steps.end(), rest, plan->steps().end());
  budget.spend(charge::kSnapshotStep(steps.size()));
  woven.plan = std::make_shared<const Snapshot>(plan->task(), std::move(steps));
  return woven;
}

}  // namespace bdpo2
