#include "route/retour.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "task/simulator.h"

namespace bdpo2 {
namespace {

constexpr std::size_t kLongestChain = 12;
// Chains start at every leg that is longer than it might be, but only this often at the others.
constexpr double kShortLegChance = 0.05;
// The first temperature is at most this many mean legs.
constexpr double kHottestTour = 0.15;

// The stops as a cycle, closed by a joint that is no distance from any. Its legs to the start and to a given
// end never change.
class Cycle {
 public:
  Cycle(const TourMap& map, std::vector<StopId> order)
      : map_(map),
        joint_(static_cast<StopId>(order.size())),
        order_(std::move(order)),
        index_of_(joint_ + 1) {
    order_.push_back(joint_);
    for (std::uint32_t index = 0; index < order_.size(); ++index) index_of_[order_[index]] = index;
  }

  StopId joint() const { return joint_; }
  StopId beside(StopId stop, bool forwards) const { return order_[step(index_of_[stop], forwards)]; }
  Cost distance(StopId from, StopId to) const {
    return from == joint_ || to == joint_ ? 0 : map_.distance(from, to);
  }
  bool is_fixed(StopId from, StopId to) const {
    const StopId stop = std::min(from, to);
    return std::max(from, to) == joint_ && (stop == 0 || stop == map_.end());
  }

  // Reverses the stops from `first` forwards to `last`, or all the others if they are fewer. Returns how
  // many.
  std::size_t reverse(StopId first, StopId last) {
    const auto size = static_cast<std::uint32_t>(order_.size());
    std::uint32_t low = index_of_[first];
    std::uint32_t high = index_of_[last];
    std::uint32_t count = (high + size - low) % size + 1;
    if (2 * count > size) {
      low = step(std::exchange(high, step(low, false)), true);
      count = size - count;
    }
    for (std::uint32_t swaps = count / 2; swaps > 0;
         --swaps, low = step(low, true), high = step(high, false)) {
      std::swap(order_[low], order_[high]);
      index_of_[order_[low]] = low;
      index_of_[order_[high]] = high;
    }
    return count;
  }

  std::vector<StopId> from_start() const {
    std::vector<StopId> order;
    const bool forwards = beside(joint_, true) == 0;
    for (StopId stop = 0; stop != joint_; stop = beside(stop, forwards)) order.push_back(stop);
    return order;
  }

 private:
  std::uint32_t step(std::uint32_t index, bool forwards) const {
    if (forwards) return index == joint_ ? 0 : index + 1;
    return index == 0 ? joint_ : index - 1;
  }

  const TourMap& map_;
  StopId joint_;
  std::vector<StopId> order_;
  std::vector<std::uint32_t> index_of_;
};

class TourAnnealer {
 public:
  TourAnnealer(const TourMap& map, std::vector<StopId> order, Budget& budget, Random& random)
      : map_(map), cycle_(map, std::move(order)), budget_(budget), random_(random) {}

  std::vector<StopId> run() {
    std::vector<StopId> best = cycle_.from_start();
    Cost length = 0;
    for (std::size_t index = 1; index < best.size(); ++index)
      length += map_.distance(best[index - 1], best[index]);
    mean_leg_ = static_cast<double>(length) / static_cast<double>(best.size());
    const double heat =
        kHottestTour * mean_leg_ * random_.fraction() / static_cast<double>(budget_.left() + 1);
    Cost above_best = 0;
    while (!budget_.exhausted()) {
      budget_.spend(charge::kTourTrial());
      const StopId loose = random_.below(best.size());
      const StopId anchor = cycle_.beside(loose, random_.chance(0.5));
      const bool is_short = cycle_.distance(anchor, loose) <= map_.distance(loose, map_.nearest_to(loose)[0]);
      if (cycle_.is_fixed(anchor, loose) || (is_short && !random_.chance(kShortLegChance))) continue;
      budget_.count_expansion();
      const double slack = -heat * static_cast<double>(budget_.left()) * std::log(1 - random_.fraction());
      above_best -= try_chain(anchor, loose, static_cast<Cost>(slack));
      if (above_best >= 0) continue;
      above_best = 0;
      best = cycle_.from_start();
      budget_.spend(charge::kTourStopCopied(best.size()));
    }
    return above_best == 0 ? cycle_.from_start() : best;
  }

 private:
  // Cuts the leg from `anchor` to `loose`, and then joins the loose end to one stop after another. Keeps the
  // best cycle that this met, unless it is longer by more than `slack`. Returns what that saves.
  Cost try_chain(StopId anchor, StopId loose, Cost slack) {
    Cost open_saving = cycle_.distance(anchor, loose);
    Cost best_saving = -slack;
    std::size_t best_length = 0;
    chain_.clear();
    while (chain_.size() < kLongestChain && best_saving <= 0) {
      const bool forwards = cycle_.beside(anchor, true) == loose;
      const std::optional<StopId> target = pick_target(anchor, loose, forwards, open_saving + slack);
      if (!target) break;
      const StopId freed = cycle_.beside(*target, !forwards);
      open_saving += cycle_.distance(*target, freed) - cycle_.distance(loose, *target);
      chain_.push_back(loose);
      turn(anchor, loose, freed);
      loose = freed;
      const Cost saving = open_saving - cycle_.distance(loose, anchor);
      if (saving < best_saving) continue;
      best_saving = saving;
      best_length = chain_.size();
    }
    for (; chain_.size() > best_length; chain_.pop_back())
      turn(anchor, std::exchange(loose, chain_.back()), chain_.back());
    return best_length > 0 ? best_saving : 0;
  }

  // Reverses the stretch from `near`, which is beside `anchor`, to `far`.
  void turn(StopId anchor, StopId near, StopId far) {
    budget_.spend(charge::kTourStopReversed(cycle_.beside(anchor, true) == near ? cycle_.reverse(near, far)
                                                                                : cycle_.reverse(far, near)));
  }

  // The stop to join `loose` to: a near one, give or take a mean leg, whose leg that then goes is long.
  std::optional<StopId> pick_target(StopId anchor, StopId loose, bool forwards, Cost reach) {
    if (loose == cycle_.joint()) return std::nullopt;
    std::optional<StopId> best;
    double best_merit = 0;
    const auto consider = [&](StopId target) {
      const StopId freed = cycle_.beside(target, !forwards);
      const Cost way = cycle_.distance(loose, target);
      const bool undoes = !chain_.empty() && freed == chain_.back();
      if (way > reach || target == anchor || freed == loose || undoes || cycle_.is_fixed(target, freed))
        return;
      const double merit =
          static_cast<double>(cycle_.distance(target, freed) - way) + mean_leg_ * random_.fraction();
      if (best && merit <= best_merit) return;
      best = target;
      best_merit = merit;
    };
    for (const StopId target : map_.nearest_to(loose)) consider(target);
    if (!best) consider(cycle_.joint());
    budget_.spend(charge::kTourLink());
    return best;
  }

  const TourMap& map_;
  Cycle cycle_;
  Budget& budget_;
  Random& random_;
  double mean_leg_ = 0;
  std::vector<StopId> chain_;  // The loose end before each reversal.
};

}  // namespace

std::optional<GroundPlan> retour(const GroundTask& task, TourMap& map, std::span<const ActionId> plan,
                                 Budget& budget, Random& random) {
  if (!map.survey(budget)) return std::nullopt;
  GroundPlan toured = map.plan_of(TourAnnealer(map, map.order_of(plan), budget, random).run());
  budget.spend(charge::kTourStep(toured.size()));
  if (!Simulator(task).solves(toured)) return std::nullopt;
  return toured;
}

}  // namespace bdpo2
