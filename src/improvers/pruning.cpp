#include "improvers/pruning.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "improvers/endless_search.h"
#include "improvers/move_parts.h"
#include "search/shared_indexes.h"
#include "search/space/pruned_task.h"

namespace bdpo2 {

// The job that finds the mutexes writes this, and no other reads it before the select node has set `is_done`.
struct PruningMoves::Pruning {
  Pruning(MemoryPool& memory, const std::stop_token& stop)
      : lasting(kUnlimited, memory, stop), indexes(memory, stop) {}

  bool is_of_use() const { return is_done && pruned; }

  Budget lasting;
  MemoryClaim claim{lasting};
  std::optional<Mutexes> mutexes;
  std::optional<PrunedTask> pruned;
  SharedIndexes indexes;  // Of the pruned task.
  bool is_done = false;
};

namespace {

using Pruning = PruningMoves::Pruning;

constexpr Ticks kFirstPlanTurn = 20 * kTicksPerMillisecond;
constexpr Ticks kMostMutexTicks = 2 * kTicksPerSecond;
// Fewer useless actions are not worth starting again for.
constexpr std::size_t kActionsPerUselessOne = 10;

// It ends for good, whatever it has found.
void prune(Search& search, Pruning& pruning) {
  const GroundTask& task = search.task;
  search.wanted = kUnlimited;
  pruning.mutexes = find_mutexes_within(task, kMostMutexTicks, search.budget, pruning.claim);
  const std::optional<Mutexes>& found = pruning.mutexes;
  if (!found || search.budget.stopped() || !PrunedTask::fits(task, pruning.lasting)) return;
  if (found->knows_dead_ends || kActionsPerUselessOne * found->useless_actions >= task.action_count())
    pruning.pruned.emplace(task, found->is_useless, pruning.lasting);
}

// An endless search that has a share only in its phase.
class Phased final : public Improver {
 public:
  Phased(std::unique_ptr<Improver> search, Phase phase, std::shared_ptr<Pruning> pruning)
      : search_(std::move(search)), phase_(phase), pruning_(std::move(pruning)) {
    prior = search_->prior;
    if (!is_due()) prior.share = 0;
  }

  JobPtr next(const View& view, Random& random) override {
    return is_due() ? search_->next(view, random) : nullptr;
  }
  // The engine asks all improvers for their shares, in order, whenever a job has ended.
  double share() const override {
    if (phase_ == Phase::pruning && pruning_ && search_->share() == 0) pruning_->is_done = true;
    return is_due() ? search_->share() : 0;
  }

 private:
  bool is_due() const {
    if (phase_ == Phase::after_pruning) return !pruning_ || pruning_->is_done;
    if (phase_ == Phase::always || phase_ == Phase::pruning) return true;
    return (phase_ == Phase::if_pruned) == (pruning_ && pruning_->is_of_use());
  }

  const std::unique_ptr<Improver> search_;
  const Phase phase_;
  const std::shared_ptr<Pruning> pruning_;
};

// No plan has an action that was left out, so what the search proves holds for the whole task.
void search_pruned(Search& search, Pruning& pruning, const Subplanner& subplanner) {
  Search own(pruning.pruned->task(), {}, search.budget, search.random, search.bound());
  own.indexes = &pruning.indexes;
  subplanner(own);
  search.prove(own.lower_bound());
  search.was_easy = own.was_easy;
  search.wanted = own.wanted;
  if (own.plan()) search.report(pruning.pruned->in_whole(*own.plan()));
}

}  // namespace

Move PruningMoves::mutexes(double share) const {
  Move move = search("mutexes", share, Phase::pruning, nullptr);
  move.methods = [newest = newest_](const Grounding&, Budget& lasting) {
    const auto pruning = std::make_shared<Pruning>(lasting.memory(), lasting.stop_token());
    *newest = pruning;
    const auto solve = [pruning](Search& search) { prune(search, *pruning); };
    return Methods{{.name = "mutexes", .styles = {solve}, .strategy = "first-plan"}};
  };
  return move;
}

Move PruningMoves::search(std::string_view name, double share, Phase phase, AidedSearch search) const {
  Move move = endless("first-plan", share, {}, {kFirstPlanTurn});
  move.accept = Accept::any;
  move.starts_at_once = true;
  // Each engine gets a flag of its own.
  const auto flag = std::make_shared<std::shared_ptr<bool>>();
  move.improver = [phase, flag, newest = newest_](const Move& own, Methods methods, Toolkit& tools) {
    return std::make_unique<Phased>(
        advancing_search_improver(own, std::move(methods), tools, std::exchange(*flag, nullptr)), phase,
        newest->lock());
  };
  const bool is_late = phase == Phase::if_pruned || phase == Phase::after_pruning;
  move.methods = [=, search = std::move(search), newest = newest_, nearness = nearness_](
                     const Grounding& grounding, Budget&) {
    *flag = std::make_shared<bool>();
    const auto solve = [=, &grounding, has_advanced = *flag,
                        pruning = is_late ? newest->lock() : nullptr](Search& whole) {
      const FirstPlanAids aids{&grounding.mutex_groups,
                               pruning && pruning->mutexes ? &*pruning->mutexes : nullptr, nearness.get(),
                               has_advanced.get()};
      const auto aided = [&](Search& own) { search(own, grounding, aids); };
      pruning && pruning->pruned ? search_pruned(whole, *pruning, aided) : aided(whole);
      if (nearness && whole.budget.out_of_memory()) nearness->note_lack_of_memory();
    };
    return Methods{{.name = name, .styles = {solve}, .strategy = "first-plan"}};
  };
  return move;
}

}  // namespace bdpo2
