#include "improvers/repair_moves.h"

#include <array>
#include <utility>

#include "improvers/whole_plan_job.h"
#include "search/repair/closest_astar.h"
#include "search/repair/mend.h"

namespace bdpo2 {
namespace {

constexpr Effort kMendingEffort{
    .first = 2 * kTicksPerMillisecond, .per_action = 2000, .per_step = 100'000, .growth = 1};
constexpr Effort kClosingEffort{.first = 2 * kTicksPerMillisecond,
                                .per_action = 400,
                                .per_step = 20'000,
                                .growth = 0.15,
                                .most_of_run = 0.25};
constexpr Effort kOrderingEffort{.first = 5 * kTicksPerMillisecond};
// They plan anew, or shorten the whole plan, and so only lead away from the old one.
constexpr auto kMovesForCostAlone = std::to_array<std::string_view>(
    {"", "routes", "resequence", "pngs", "learning", "fresh-starts", "patterns", "lama", "astar", "bdpo2"});
// The others, which shorten long patches, keep this part of their share.
constexpr double kShareBesideMending = 0.3;
// While there is a plan, but not yet one that comes from the old plan.
constexpr double kShareOfLateMending = 6;
constexpr Ticks kTicksPerTickOfOthers = 4;

// The steps that count are the old plan's.
Effort for_old_plan(Effort effort, const GroundTask& task, const Closeness& closeness) {
  constexpr Ticks kMoreForReplays = 20;
  effort.first += std::exchange(effort.per_step, 0) * closeness.old().steps.size() *
                  (task.is_strips() ? 1 : kMoreForReplays);
  return effort;
}

Move move_of(double share, Move::Maker improver, Method method, Effort effort, Accept accept) {
  return {.name = "repair",
          .share = share,
          .improver = std::move(improver),
          .methods = [method = std::move(method)](const Grounding&, Budget&) { return Methods{method}; },
          .effort = effort,
          .accept = accept,
          .starts_at_once = true,
          .outlives_plan = true};
}

Method method_of(std::string_view name, Subplanner subplanner, bool follows_objective) {
  return {.name = name,
          .styles = {std::move(subplanner)},
          .strategy = "repair",
          .follows_objective = follows_objective};
}

// Tries until the old plan has been mended once. Between two tries the others get a turn, since planning anew
// may take next to nothing.
class Mending final : public Improver {
 public:
  Mending(const Move& move, Method method, Toolkit& tools, std::shared_ptr<bool> is_done)
      : move_(move), method_(std::move(method)), tools_(tools), is_done_(std::move(is_done)) {
    prior = tools.prior_of(move);
  }

  JobPtr next(const View& view, Random& /*random*/) override {
    const Ticks by_all = view.pace.done * view.pace.workers;
    if (*is_done_ || history_.spent > by_all - by_all / kTicksPerTickOfOthers) return nullptr;
    const Ticks effort = move_.effort.next(method_, tools_.task, 0, history_, view.pace);
    return effort == 0 ? nullptr : std::make_unique<Try>(*this, view, effort);
  }

  bool makes_plans() const override { return true; }

 private:
  class Try final : public WholePlanJob {
   public:
    Try(Mending& owner, const View& view, Ticks limit)
        : WholePlanJob(owner.move_, owner.method_, owner.tools_, view, limit, owner.history_),
          owner_(owner) {}

    void conclude(const News& news) override {
      WholePlanJob::conclude(news);
      if (outcome.was_easy) *owner_.is_done_ = true;
    }

   private:
    Mending& owner_;
  };

  const Move& move_;
  const Method method_;
  Toolkit& tools_;
  const std::shared_ptr<bool> is_done_;  // The select node's.
  History history_;
};

void add_first_plan_moves(Settings& settings, const GroundTask& task,
                          const std::shared_ptr<const Closeness>& closeness,
                          const std::shared_ptr<UnboundedTask>& unbounded) {
  if (closeness->old().steps.empty()) return;
  const auto improver = [is_done = std::make_shared<bool>()](const Move& move, Methods methods,
                                                             Toolkit& tools) {
    return std::make_unique<Mending>(move, std::move(methods.front()), tools, is_done);
  };
  const auto mend_it = [=](Search& search) { mend(search, *closeness, *unbounded); };
  const auto order_it = [=](Search& search) { closest_astar(search, *closeness); };
  const Effort effort = for_old_plan(kMendingEffort, task, *closeness);
  Move mending = move_of(12, improver, method_of("mend", mend_it, false), effort, Accept::any);
  settings.first_plans.insert(
      settings.first_plans.begin(),
      {mending, move_of(0.9, endless_search_improver, method_of("closest", order_it, false), kOrderingEffort,
                        Accept::any)});
  mending.share = kShareOfLateMending;
  mending.name = {};
  settings.moves.push_back(std::move(mending));
}

}  // namespace

void add_mending_moves(Settings& settings, const GroundTask& task,
                       const std::shared_ptr<const Closeness>& closeness) {
  add_first_plan_moves(settings, task, closeness, std::make_shared<UnboundedTask>());
}

void add_closest_moves(Settings& settings, const GroundTask& task,
                       const std::shared_ptr<const Closeness>& closeness) {
  const auto unbounded = std::make_shared<UnboundedTask>();
  std::erase_if(settings.moves,
                [](const Move& move) { return std::ranges::count(kMovesForCostAlone, move.name) > 0; });
  for (Move& move : settings.moves) move.share *= kShareBesideMending;
  const auto close_in = [=](Search& search) { bring_closer(search, *closeness, *unbounded); };
  const auto prove_it = [=](Search& search) { closest_astar(search, *closeness); };
  settings.moves.insert(settings.moves.begin(),
                        {move_of(6, whole_plan_improver, method_of("mend", close_in, true),
                                 for_old_plan(kClosingEffort, task, *closeness), Accept::equal),
                         move_of(2, endless_search_improver, method_of("closest", prove_it, true),
                                 kOrderingEffort, Accept::cheaper)});
  add_first_plan_moves(settings, task, closeness, unbounded);
}

}  // namespace bdpo2
