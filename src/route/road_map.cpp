#include "route/road_map.h"

#include <algorithm>
#include <utility>

#include "search/space/monotone_queue.h"

namespace bdpo2 {

RoadMap::RoadMap(std::size_t position_count, std::vector<Road> roads)
    : size_(position_count),
      roads_(std::move(roads)),
      distances_(size_ * size_, kNoRoad),
      last_roads_(size_ * size_) {
  const auto leaving = Rows<std::uint32_t>::grouped(size_, [&](auto emit) {
    for (std::uint32_t road = 0; road < roads_.size(); ++road) emit(roads_[road].from, road);
  });
  MonotoneQueue queue;
  for (Position source = 0; source < size_; ++source) {
    Cost* const distances = &distances_[source * size_];
    distances[source] = 0;
    queue.clear();
    queue.push(0, source);
    while (!queue.empty()) {
      const auto [distance, position] = queue.pop();
      if (distance > distances[position]) continue;
      for (const std::uint32_t index : leaving[position]) {
        const Road& road = roads_[index];
        if (distance + road.cost >= distances[road.to]) continue;
        distances[road.to] = distance + road.cost;
        last_roads_[source * size_ + road.to] = index;
        queue.push(distances[road.to], road.to);
      }
    }
  }
}

void RoadMap::drive(Position from, Position to, GroundPlan& plan) const {
  if (to == kAnywhere) return;
  const auto first = static_cast<std::ptrdiff_t>(plan.size());
  while (to != from) {
    const Road& road = roads_[last_roads_[from * size_ + to]];
    plan.push_back(road.action);
    to = road.from;
  }
  std::reverse(plan.begin() + first, plan.end());
}

}  // namespace bdpo2
