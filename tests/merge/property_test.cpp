// Merge on random tasks and random edits.
#include <algorithm>
#include <optional>
#include <set>

#include "deorder/deorder.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/windows.h"
#include "merge/merge.h"
#include "window/strategy.h"
#include "window/window_source.h"

namespace bdpo2 {
namespace {

// Makes edits of any of the snapshots that a plan has been through.
struct RandomEditor {
  RandomEditor(const fixtures::RandomTask& given, std::uint64_t seed)
      : task(given.task), snapshots{std::make_shared<const Snapshot>(task, given.plan)}, random(seed) {}

  Window window_of(const SnapshotPtr& snapshot) {
    if (random.chance(0.7)) {
      const std::size_t size = 1 + random.below(std::min<std::size_t>(snapshot->size(), 5));
      return random.pick(sources).propose({*snapshot, size, random, budget});
    }
    const BlockPlan blocks = deorder_plan(task, snapshot->plan(), Deordering::block);
    Window window = make_random_windows({task, blocks, random.next()}, BlockKind::basic)->window(0);
    window.blocks = std::make_shared<const std::vector<Unit>>(blocks.unit_of_step);
    return window;
  }

  // By a short random walk that solves a window for no more. Null if none does.
  EditPtr edit_of(const SnapshotPtr& snapshot) {
    const Window window = window_of(snapshot);
    const WindowProblem problem = problem_of(*snapshot, window, simulator, budget);
    for (int walk = 0; walk < 8; ++walk) {
      State state = problem.start;
      GroundPlan actions;
      for (int draw = 0; draw < 12 && task.cost_of(actions) <= task.cost_of(problem.actions); ++draw) {
        if ((walk == 7 || !actions.empty()) && holds(state, problem.goal)) {
          auto edit = std::make_shared<Edit>(snapshot, window, actions, budget);
          REQUIRE(edit->own_plan()->plan() == fixtures::spliced(snapshot->plan(), window, actions));
          return edit;
        }
        const ActionId action = random.below(task.action_count());
        if (simulator.run(state, {&action, 1})) actions.push_back(action);
      }
    }
    return nullptr;
  }

  const GroundTask& task;
  std::vector<SnapshotPtr> snapshots;
  Random random;
  MemoryPool memory{0};
  Budget budget{kUnlimited, memory};
  Simulator simulator{task};
  std::vector<NamedSource> sources = grown_window_sources(task);
};

TEST_CASE("any edits, from any snapshots, in any order, give a valid plan that costs no more") {
  FateCounts counts{};
  std::size_t beyond_the_best = 0;
  std::size_t drifts = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    const fixtures::RandomTask given = fixtures::crowded_task(seed, 40);
    RandomEditor editor(given, seed);
    SavingLog log;
    for (int round = 0; round < 8; ++round) {
      const SnapshotPtr old = editor.snapshots.back();
      Cost best = old->cost();
      std::vector<EditPtr> edits;
      for (std::size_t count = 1 + editor.random.below(6); count > 0; --count) {
        const EditPtr edit =
            editor.edit_of(editor.random.chance(0.5) ? old : editor.random.pick(editor.snapshots));
        if (!edit || (round % 3 == 0 && edit->saving > 0)) continue;
        if (edit->saving > 0) edit->count_in(counts);
        best = std::min(best, edit->own_plan()->cost());
        edits.push_back(edit);
      }
      Budget budget(seed % 5 == 0 ? 0 : kUnlimited, editor.memory);
      const SnapshotPtr merged = merge(old, edits, log, editor.simulator, budget);
      REQUIRE(editor.simulator.solves(merged->plan()));
      REQUIRE(merged->cost() <= best);
      std::set<StepId> ids;
      for (const PlanStep& step : merged->steps()) REQUIRE(ids.insert(step.id).second);
      beyond_the_best += merged->cost() < best ? 1 : 0;
      drifts += merged->cost() == old->cost() && merged->plan() != old->plan() ? 1 : 0;
      editor.snapshots.push_back(merged);
    }
  }
  CHECK(beyond_the_best > 200);
  CHECK(drifts > 100);
  for (const auto& count : counts) CHECK(count > 20);
}

}  // namespace
}  // namespace bdpo2
