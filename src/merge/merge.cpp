#include "merge/merge.h"

#include <algorithm>
#include <functional>
#include <iterator>
#include <unordered_set>
#include <utility>

#include "merge/repair.h"
#include "merge/weave.h"

namespace bdpo2 {
namespace {

constexpr std::size_t kMostLoggedEdits = 4096;
constexpr std::size_t kMostLoggedSteps = 200'000;
// Edits that save nothing are plentiful, and not worth many replays.
constexpr unsigned kMostDriftPasses = 3;

std::size_t steps_held_by(const Edit& edit) {
  return edit.stretch.size() + edit.inserted.size();
}

// So that of two that overlap the better stays.
void put_best_first(std::vector<EditPtr>& edits) {
  std::ranges::stable_sort(edits, std::greater(), &Edit::saving);
}

// Tells whether an edit is about some steps, or about steps that have taken their place.
class Overlap {
 public:
  explicit Overlap(const Edit& edit) { include(edit); }

  bool includes(const Edit& edit) {
    const auto is_known = [&](const PlanStep& step) { return ids_.contains(step.id); };
    const bool overlaps = std::any_of(edit.removed.begin(), edit.removed.end(), is_known);
    if (overlaps) include(edit);
    return overlaps;
  }

 private:
  void include(const Edit& edit) {
    for (const PlanSteps* part : {&edit.removed, &edit.inserted}) {
      for (const PlanStep& step : *part) ids_.insert(step.id);
    }
  }

  std::unordered_set<StepId> ids_;
};

class Merger {
 public:
  Merger(SnapshotPtr plan, SavingLog& log, Simulator& simulator, Budget& budget)
      : plan_(std::move(plan)), log_(log), simulator_(simulator), budget_(budget) {}

  void add_savings(std::vector<EditPtr> savings) {
    put_best_first(savings);
    const std::uint64_t version = plan_->version();
    const auto land = [&](const EditPtr& edit) {
      edit->set_fate(edit->base->version() == version ? Fate::landed : Fate::rebased);
      log_.entries.push_back({edit, plan_->version()});
      log_.steps += steps_held_by(*edit);
    };
    weave_all(plan_, savings, land, [&](const EditPtr& edit) {
      if (repair_in(*edit)) land(edit);
    });
    // Even one that is in may have saved less than it did on its own plan.
    for (const EditPtr& edit : savings) {
      const bool beats_plan = edit->base->cost() - edit->saving < plan_->cost();
      const auto is_settled = [&] { return edit->is_in_plan() || edit->fate() == Fate::overtaken; };
      if (!is_settled() && is_overtaken(*edit)) edit->set_fate(Fate::overtaken);
      if ((beats_plan || (!is_settled() && !budget_.exhausted())) && redo_on_own_plan(edit)) land(edit);
    }
  }

  void add_drift(std::vector<EditPtr> edits) {
    for (unsigned pass = 0; pass < kMostDriftPasses && !edits.empty(); ++pass) {
      Woven woven = weave(plan_, edits, simulator_, budget_);
      if (woven.waiting.size() == edits.size()) return;
      if (woven.plan->cost() <= plan_->cost()) plan_ = std::move(woven.plan);
      edits = std::move(woven.waiting);
    }
  }

  SnapshotPtr finish() {
    for (; log_.entries.size() > kMostLoggedEdits || log_.steps > kMostLoggedSteps;
         log_.entries.pop_front()) {
      log_.steps -= steps_held_by(*log_.entries.front().edit);
    }
    return plan_;
  }

 private:
  template <typename OnTaken>
  Woven weave_if_cheaper(SnapshotPtr& plan, std::span<const EditPtr> edits, const OnTaken& on_taken) {
    Woven woven = weave(plan, edits, simulator_, budget_);
    if (woven.plan->cost() < plan->cost()) {
      plan = woven.plan;
      std::ranges::for_each(woven.taken, on_taken);
    } else {
      std::ranges::move(std::exchange(woven.taken, {}), std::back_inserter(woven.failed));
    }
    return woven;
  }

  // An edit may have to wait for one that it overlaps or builds on, and may have been blamed for another. One
  // that fails is dealt with at once: many workers find the same saving, and once that is in, the other
  // copies cost nothing.
  template <typename OnTaken, typename OnFailed>
  void weave_all(SnapshotPtr& plan, std::vector<EditPtr> edits, const OnTaken& on_taken,
                 const OnFailed& on_failed) {
    for (bool is_first = true; !edits.empty() && (is_first || !budget_.exhausted()); is_first = false) {
      Woven woven = weave_if_cheaper(plan, edits, on_taken);
      const bool is_stuck = woven.waiting.size() == edits.size();
      edits = std::move(woven.waiting);
      std::vector<EditPtr> failed = is_stuck ? std::exchange(edits, {}) : std::move(woven.failed);
      put_best_first(failed);
      if (!is_stuck && failed.size() + woven.taken.size() > 1) {
        std::erase_if(failed, [&](const EditPtr& edit) {
          return !budget_.exhausted() && !weave_if_cheaper(plan, {&edit, 1}, on_taken).taken.empty();
        });
      }
      for (const EditPtr& edit : failed) {
        if (!budget_.exhausted()) on_failed(edit);
      }
    }
  }

  std::unordered_set<const Edit*> weave_what_fits(SnapshotPtr& plan, std::vector<EditPtr> edits) {
    std::unordered_set<const Edit*> taken;
    const auto take = [&](const EditPtr& edit) { taken.insert(edit.get()); };
    std::vector<EditPtr> failed;
    weave_all(plan, std::move(edits), take, [&](const EditPtr& edit) { failed.push_back(edit); });
    // One may have failed for want of another that went in after it.
    if (!taken.empty()) weave_all(plan, std::move(failed), take, [](const EditPtr&) {});
    return taken;
  }

  bool repair_in(const Edit& edit) {
    SnapshotPtr repaired = replace_if_possible(*plan_, edit, budget_);
    if (!repaired || repaired->cost() >= plan_->cost() || !simulator_.solves(repaired->plan())) return false;
    plan_ = std::move(repaired);
    return true;
  }

  std::deque<SavingLog::Entry>::iterator first_saving_after(const Snapshot& snapshot) {
    return std::partition_point(log_.entries.begin(), log_.entries.end(),
                                [&](const auto& entry) { return entry.version <= snapshot.version(); });
  }

  // The other way round: the savings that have landed since the edit's snapshot are made to its own plan. If
  // that beats the plan, it takes its place, and those that did not fit are undone.
  bool redo_on_own_plan(const EditPtr& edit) {
    SnapshotPtr own = edit->own_plan();
    budget_.spend(charge::kSnapshotStep(own->size()) + charge::kReplayedStep(own->size()));
    if (!simulator_.solves(own->plan())) return false;
    const auto first = first_saving_after(*edit->base);
    std::vector<EditPtr> newer;
    for (auto entry = first; entry != log_.entries.end(); ++entry) {
      if (entry->edit != edit) newer.push_back(entry->edit);
    }
    const std::unordered_set<const Edit*> kept = weave_what_fits(own, std::move(newer));
    if (own->cost() >= plan_->cost()) return false;
    plan_ = std::move(own);
    Overlap overlap(*edit);
    const auto is_undone = [&](const SavingLog::Entry& entry) {
      if (kept.contains(entry.edit.get())) return false;
      entry.edit->set_fate(overlap.includes(*entry.edit) ? Fate::overtaken : Fate::lost);
      log_.steps -= steps_held_by(*entry.edit);
      return true;
    };
    log_.entries.erase(std::remove_if(first, log_.entries.end(), is_undone), log_.entries.end());
    return true;
  }

  bool is_overtaken(const Edit& edit) {
    const auto has_place = [&](const PlanStep& step) { return plan_->position_of(step.id).has_value(); };
    // A plan that was found anew has none of its steps, and is not in the log.
    if (!edit.removed.empty() && std::ranges::none_of(edit.removed, has_place)) return true;
    Overlap overlap(edit);
    Cost saved = 0;
    for (auto entry = first_saving_after(*edit.base); entry != log_.entries.end(); ++entry) {
      if (overlap.includes(*entry->edit)) saved += entry->edit->saving;
    }
    return saved >= edit.saving;
  }

  SnapshotPtr plan_;
  SavingLog& log_;
  Simulator& simulator_;
  Budget& budget_;
};

}  // namespace

SnapshotPtr merge(SnapshotPtr plan, std::vector<EditPtr> edits, SavingLog& log, Simulator& simulator,
                  Budget& budget) {
  std::vector<EditPtr> savings;
  std::copy_if(edits.begin(), edits.end(), std::back_inserter(savings),
               [](const EditPtr& edit) { return edit->saving > 0; });
  std::erase_if(edits, [](const EditPtr& edit) { return edit->saving != 0; });
  Merger merger(std::move(plan), log, simulator, budget);
  merger.add_savings(savings);
  merger.add_drift(std::move(edits));
  for (const EditPtr& edit : savings) edit->base.reset();
  return merger.finish();
}

}  // namespace bdpo2
