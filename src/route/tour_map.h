// A task seen as a travelling salesman's problem, where it has that shape. The shape is read from the ground
// actions:
//   each action needs one fact, the traveller's position, and either trades it for another or keeps it;
//   whatever else it adds is a sight, which can be had at one position only: on arrival, or by staying there;
//   every road costs something, and has a way back at the same cost.
// A plan is then as good as its order of stops. As with deliveries, its plans are replayed before use.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "route/road_map.h"
#include "support/budget.h"
#include "support/random.h"

namespace bdpo2 {

// A position that a plan must pass, numbered from 0, which is the start.
using StopId = std::uint32_t;

// Thread-safe.
class TourMap {
 public:
  // Null if the task has another shape, or its distances would take too much of the budget's memory.
  static std::unique_ptr<TourMap> recognise(const GroundTask& task, const Budget& budget);

  // Works out the distances that no other thread has yet. Returns false if the budget was stopped first.
  // What follows needs it.
  bool survey(const Budget& budget);

  std::size_t stop_count() const { return stops_.size(); }
  // The last stop, if the goal names a position. It is a stop of its own even if it lies at the start.
  std::optional<StopId> end() const { return end_; }
  Cost distance(StopId from, StopId to) const { return surveys_[from].distances[stops_[to]]; }
  // A few other stops, nearest first.
  std::span<const StopId> nearest_to(StopId stop) const { return surveys_[stop].nearest; }

  // Every stop once, from the start to the end, as a valid plan first passes them.
  std::vector<StopId> order_of(std::span<const ActionId> plan) const;
  GroundPlan plan_of(std::span<const StopId> order) const;

 private:
  struct Survey {
    std::once_flag done;
    std::vector<std::uint32_t> distances;  // By position.
    std::vector<StopId> nearest;
  };

  bool find_roads(const GroundTask& task);
  bool find_stops(const GroundTask& task);
  bool roads_are_two_way() const;
  StopId add_stop(Position position);
  void survey_from(StopId stop);

  std::vector<Position> position_of_fact_;  // kAnywhere for a sight.
  std::vector<Position> leads_to_;          // By action.
  Rows<RoadMap::Road> roads_;               // By the position that they leave.
  std::vector<Position> stops_;
  std::vector<StopId> stop_at_;      // By position.
  std::vector<GroundPlan> errands_;  // By stop: what is done while staying there.
  std::optional<StopId> end_;
  std::vector<Survey> surveys_;  // By stop.
  std::atomic<std::size_t> next_survey_ = 0;
};

}  // namespace bdpo2
