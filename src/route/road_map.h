#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "task/ground_task.h"

namespace bdpo2 {

// Where a vehicle can be, numbered from 0 for each vehicle.
using Position = std::uint32_t;
constexpr Position kAnywhere = ~Position{0};

// Far more than any route costs, and small enough to add up freely.
constexpr Cost kNoRoad = kMaxCost / 16;

// The cheapest ways between all positions of one vehicle.
class RoadMap {
 public:
  struct Road {
    Position from;
    Position to;
    ActionId action;
    Cost cost;
  };

  RoadMap(std::size_t position_count, std::vector<Road> roads);

  // Getting to kAnywhere is free.
  Cost distance(Position from, Position to) const {
    return to == kAnywhere ? 0 : distances_[from * size_ + to];
  }
  // Appends the actions of a cheapest way, which must exist.
  void drive(Position from, Position to, GroundPlan& plan) const;

 private:
  std::size_t size_;
  std::vector<Road> roads_;
  std::vector<Cost> distances_;
  std::vector<std::uint32_t> last_roads_;
};

}  // namespace bdpo2
