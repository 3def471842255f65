#include "route/transfer_places.h"

#include <algorithm>

namespace bdpo2 {
namespace {

// What it costs to carry the cargo between `origin` and each place, if a vehicle is always at hand. A
// vehicle's distances are already shortest, so few places improve once the origin's own rides are known.
std::vector<Cost> riding_costs(const DeliveryModel& model, const Cargo& cargo, Place origin,
                               bool towards_origin, Budget& budget) {
  const std::size_t places = cargo.docks.size();
  std::vector<Cost> costs(places, kNoRoad);
  costs[origin] = 0;
  std::vector<bool> settled(places);
  // By hold: once it has been boarded this often, boarding it at a dearer place hardly ever helps.
  constexpr std::size_t kBoardings = 4;
  std::vector<std::size_t> boardings(model.holds.size());
  for (std::size_t round = 0; round < places; ++round) {
    Place from = kAnywhere;
    for (Place place = 0; place < places; ++place) {
      if (!settled[place] && (from == kAnywhere || costs[place] < costs[from])) from = place;
    }
    settled[from] = true;
    budget.spend(charge::kTransferPlaceScanned(places));
    for (std::size_t hold = 0; hold < model.holds.size() && costs[from] < kNoRoad; ++hold) {
      const Dock& near = cargo.docks[from][hold];
      if (near.loads.empty() || boardings[hold]++ >= kBoardings) continue;
      const RoadMap& roads = model.vehicles[model.holds[hold].vehicle].roads;
      for (Place to = 0; to < places; ++to) {
        const Dock& first = towards_origin ? cargo.docks[to][hold] : near;
        const Dock& last = towards_origin ? near : cargo.docks[to][hold];
        costs[to] = std::min(costs[to], costs[from] + first.load_cost +
                                            roads.distance(first.position, last.position) + last.unload_cost);
      }
      budget.spend(charge::kTransferPlaceRelaxed(places));
    }
  }
  return costs;
}

}  // namespace

void rank_transfer_places(const DeliveryModel& model, Cargo& cargo, Budget& budget) {
  const std::vector<Cost> from_start = riding_costs(model, cargo, cargo.start, false, budget);
  const std::vector<Cost> to_goal = riding_costs(model, cargo, cargo.goal, true, budget);
  for (Place place = 0; place < cargo.docks.size(); ++place) {
    const auto serving = std::count_if(cargo.docks[place].begin(), cargo.docks[place].end(),
                                       [](const Dock& dock) { return !dock.loads.empty(); });
    if (serving >= 2 && place != cargo.start && place != cargo.goal &&
        from_start[place] + to_goal[place] < kNoRoad) {
      cargo.transfer_places.push_back(place);
    }
  }
  std::stable_sort(cargo.transfer_places.begin(), cargo.transfer_places.end(),
                   [&](Place first, Place second) {
                     return from_start[first] + to_goal[first] < from_start[second] + to_goal[second];
                   });
}

}  // namespace bdpo2
