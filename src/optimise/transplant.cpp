#include "optimise/transplant.h"

#include <algorithm>
#include <unordered_map>
#include <utility>
#include <vector>

namespace bdpo2 {
namespace {

// Each place costs two replays of the plan.
constexpr std::size_t kMostPlaces = 4;

using Counts = std::unordered_map<ActionId, std::ptrdiff_t>;
using Stretch = std::pair<std::size_t, std::size_t>;  // Its length, and where it begins.

// For each step of `plan`, the shortest stretch that ends there and holds all of the `total` actions
// `wanted`.
std::vector<Stretch> stretches_holding(std::span<const ActionId> plan, Counts wanted, std::size_t total) {
  std::vector<Stretch> stretches;
  std::size_t missing = total;
  std::size_t begin = 0;
  for (std::size_t end = 0; end < plan.size(); ++end) {
    const auto entering = wanted.find(plan[end]);
    if (entering != wanted.end() && entering->second-- > 0) --missing;
    for (; missing == 0; ++begin) {
      const auto leaving = wanted.find(plan[begin]);
      if (leaving == wanted.end() || ++leaving->second <= 0) continue;
      ++missing;
      stretches.emplace_back(end + 1 - begin, begin);
    }
  }
  return stretches;
}

}  // namespace

std::optional<GroundPlan> transplant(std::span<const ActionId> plan, std::span<const ActionId> removed,
                                     std::span<const ActionId> inserted, Simulator& simulator) {
  if (removed.empty()) return std::nullopt;
  Counts wanted;
  for (const ActionId action : removed) ++wanted[action];
  std::vector<Stretch> stretches = stretches_holding(plan, wanted, removed.size());
  std::sort(stretches.begin(), stretches.end());
  stretches.resize(std::min(stretches.size(), kMostPlaces));

  for (const auto& [length, begin] : stretches) {
    Counts left = wanted;
    GroundPlan others;
    for (const ActionId action : plan.subspan(begin, length)) {
      if (left[action]-- <= 0) others.push_back(action);
    }
    // The stretch's other steps go before the replacement, or else after it.
    const std::span<const ActionId> kept = others;
    for (const auto& [first, second] : {std::pair(kept, inserted), std::pair(inserted, kept)}) {
      GroundPlan result;
      for (const auto part : {plan.first(begin), first, second, plan.subspan(begin + length)}) {
        result.insert(result.end(), part.begin(), part.end());
      }
      if (simulator.solves(result)) return result;
    }
  }
  return std::nullopt;
}

}  // namespace bdpo2
