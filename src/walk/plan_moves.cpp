#include "walk/plan_moves.h"

#include <algorithm>
#include <atomic>
#include <functional>
#include <utility>

#include "deorder/deorder.h"
#include "route/recognise.h"
#include "route/reroute.h"
#include "route/retour.h"
#include "search/action_elimination.h"
#include "search/astar.h"
#include "search/pngs.h"
#include "search/subplanner.h"

namespace bdpo2 {
namespace {

// Adds one to a count for as long as it lives.
class Presence {
 public:
  explicit Presence(std::atomic<unsigned>& count) : count_(count) { ++count_; }
  Presence(const Presence&) = delete;
  Presence& operator=(const Presence&) = delete;
  ~Presence() { --count_; }

 private:
  std::atomic<unsigned>& count_;
};

// For a search that cannot tell how much effort will pay: each attempt gets a share of what all earlier ones
// have spent, on top of its first effort.
class GrowingMoves : public Neighbourhood {
 public:
  MoveResult attempt(const FootholdPtr& from, Walker& walker, Budget& budget) final {
    const Ticks start = budget.spent();
    // Workers that search side by side split the effort, or an attempt would outlast the run so far.
    const Presence presence(running_);
    const double extra = growth_ * static_cast<double>(spent_) / running_;
    budget.renew(first_effort(walker.task, from->plan) + static_cast<Ticks>(extra));
    MoveResult move = search(*from, walker, budget);
    spent_ += budget.spent() - start;
    return move;
  }

 protected:
  explicit GrowingMoves(double growth) : growth_(growth) {}

 private:
  // Enough to set the search up and get somewhere.
  virtual Ticks first_effort(const GroundTask& task, const GroundPlan& plan) const = 0;
  virtual MoveResult search(const Foothold& from, Walker& walker, Budget& budget) = 0;

  double growth_;
  std::atomic<Ticks> spent_ = 0;
  std::atomic<unsigned> running_ = 0;
};

class PngsMoves final : public GrowingMoves {
 public:
  PngsMoves() : GrowingMoves(0.5) {}

 private:
  // Action elimination is at worst quadratic in the plan's length.
  Ticks first_effort(const GroundTask& task, const GroundPlan& plan) const override {
    return 2 * kTicksPerMillisecond + 300 * task.action_count() +
           30 * plan.size() * std::min<Ticks>(plan.size(), 3000);
  }

  MoveResult search(const Foothold& from, Walker& walker, Budget& budget) override {
    return {"pngs", kWholePlan, search_neighbourhood(walker.task, from.plan, budget, walker.random)};
  }
};

class LamaMoves final : public GrowingMoves {
 public:
  LamaMoves() : GrowingMoves(1) {}

 private:
  Ticks first_effort(const GroundTask& task, const GroundPlan& /*plan*/) const override {
    return 30 * kTicksPerMillisecond + 2000 * task.action_count();
  }

  MoveResult search(const Foothold& from, Walker& walker, Budget& budget) override {
    SearchResult result = lama(walker.task, from.plan, budget, walker.random);
    MoveResult move{"lama", kWholePlan, std::move(result.plan)};
    if (result.proved) move.lower_bound = move.plan ? walker.task.cost_of(*move.plan) : from.cost;
    return move;
  }
};

class AStarMoves final : public GrowingMoves {
 public:
  AStarMoves() : GrowingMoves(0.7) {}

 private:
  Ticks first_effort(const GroundTask& task, const GroundPlan& /*plan*/) const override {
    return 5 * kTicksPerMillisecond + 800 * task.action_count();
  }

  // Where LM-cut says little, it is faster to do without.
  MoveResult search(const Foothold& from, Walker& walker, Budget& budget) override {
    MoveResult move{"astar", kWholePlan};
    const auto whole = walker.compiler.compile(walker.task.initial, walker.task.goal, from.plan, budget);
    if (!whole) return move;
    const Admissible heuristic = attempts_++ % 2 == 0 ? Admissible::lm_cut : Admissible::blind;
    const AStarResult result = astar(whole->task, heuristic, from.cost, budget, walker.random);
    if (result.plan) move.plan = whole->to_original(*result.plan);
    move.lower_bound = result.lower_bound;
    return move;
  }

  std::atomic<unsigned> attempts_ = 0;
};

class RouteMoves final : public GrowingMoves {
 public:
  using Router = std::function<MoveResult(const GroundPlan&, Walker&, Budget&)>;

  explicit RouteMoves(Router router) : GrowingMoves(0.25), router_(std::move(router)) {}

 private:
  Ticks first_effort(const GroundTask& /*task*/, const GroundPlan& /*plan*/) const override {
    return 10 * kTicksPerMillisecond;
  }

  MoveResult search(const Foothold& from, Walker& walker, Budget& budget) override {
    return router_(from.plan, walker, budget);
  }

  Router router_;
};

class ShuffleMoves final : public Neighbourhood {
 public:
  // Trying orders takes as long as finding the blocks did.
  MoveResult attempt(const FootholdPtr& from, Walker& walker, Budget& budget) override {
    constexpr Ticks kDeorderTicksPerStep = 20'000;
    constexpr Ticks kOrderTicksPerStep = 200;
    const GroundTask& task = walker.task;
    const std::size_t length = from->plan.size();
    const BlockPlan blocks = deorder_plan(task, from->plan, Deordering::block,
                                          {kDeorderTicksPerStep * length, budget.stop_token()});
    budget.spend(blocks.ticks);
    budget.renew(blocks.ticks + 2 * kOrderTicksPerStep * length);
    GroundPlan best = from->plan;
    do {
      GroundPlan plan = actions_of(blocks, linearise(blocks, walker.random));
      budget.spend(kOrderTicksPerStep * length);
      eliminate_actions(task, plan, budget);
      if (task.cost_of(plan) <= task.cost_of(best)) best = std::move(plan);
    } while (blocks.flex > 0 && !budget.exhausted());
    return {"elimination", "shuffle", std::move(best)};
  }
};

}  // namespace

std::unique_ptr<Neighbourhood> make_pngs_moves() {
  return std::make_unique<PngsMoves>();
}

std::unique_ptr<Neighbourhood> make_lama_moves() {
  return std::make_unique<LamaMoves>();
}

std::unique_ptr<Neighbourhood> make_shuffle_moves() {
  return std::make_unique<ShuffleMoves>();
}

std::unique_ptr<Neighbourhood> make_astar_moves() {
  return std::make_unique<AStarMoves>();
}

std::unique_ptr<Neighbourhood> make_route_moves(const Grounding& grounding, Budget& budget) {
  if (auto found = recognise_deliveries(grounding.task, grounding.mutex_groups, budget)) {
    return std::make_unique<RouteMoves>(
        [model = std::move(*found)](auto& plan, Walker& walker, Budget& effort) {
          return MoveResult{"reroute", "cargo", reroute(walker.task, model, plan, effort, walker.random)};
        });
  }
  if (const std::shared_ptr<TourMap> map = TourMap::recognise(grounding.task, budget)) {
    return std::make_unique<RouteMoves>([map](auto& plan, Walker& walker, Budget& effort) {
      return MoveResult{"reroute", "tour", retour(walker.task, *map, plan, effort, walker.random)};
    });
  }
  return nullptr;
}

}  // namespace bdpo2
