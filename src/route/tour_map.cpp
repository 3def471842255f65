#include "route/tour_map.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "search/space/monotone_queue.h"

namespace bdpo2 {
namespace {

constexpr StopId kNoStop = ~StopId{0};
constexpr std::uint32_t kUnsurveyed = ~std::uint32_t{0};
constexpr std::size_t kNearestStops = 6;
// With fewer stops, other searches find the best order at once.
constexpr std::size_t kFewestStops = 5;
// The distances outlive every budget, so they have to fit in the memory that nobody counts.
constexpr std::size_t kMemoryPerDistanceByte = 8;
// These keep recognising to a moment, and the survey, which follows each road from each stop, to some
// seconds.
constexpr std::size_t kMostTourActions = 500'000;
constexpr std::size_t kMostSurveySteps = 400'000'000;

}  // namespace

std::unique_ptr<TourMap> TourMap::recognise(const GroundTask& task, const Budget& budget) {
  auto map = std::make_unique<TourMap>();
  if (!task.is_strips() || task.action_count() > kMostTourActions || !map->find_roads(task) ||
      !map->roads_are_two_way() || !map->find_stops(task))
    return nullptr;
  const std::size_t distances = map->stop_count() * map->roads_.size();
  if (map->stop_count() < kFewestStops || map->stop_count() * task.action_count() > kMostSurveySteps ||
      distances * sizeof(std::uint32_t) * kMemoryPerDistanceByte > budget.memory_available())
    return nullptr;
  map->surveys_ = std::vector<Survey>(map->stop_count());
  return map;
}

bool TourMap::find_roads(const GroundTask& task) {
  Position count = 0;
  position_of_fact_.assign(task.fact_count, kAnywhere);
  for (ActionId action = 0; action < task.action_count(); ++action) {
    if (task.preconditions[action].size() != 1) return false;
    Position& position = position_of_fact_[task.preconditions[action][0]];
    if (position == kAnywhere) position = count++;
  }
  const auto is_position = [&](Fact fact) { return position_of_fact_[fact] != kAnywhere; };
  std::vector<RoadMap::Road> roads;
  for (ActionId action = 0; action < task.action_count(); ++action) {
    const Fact here = task.preconditions[action][0];
    const auto adds = task.adds[action];
    const auto deletes = task.deletes[action];
    const auto arrivals = static_cast<std::size_t>(std::count_if(adds.begin(), adds.end(), is_position));
    if (arrivals != deletes.size() || arrivals > 1 || (arrivals == 1 && deletes[0] != here)) return false;
    leads_to_.push_back(
        position_of_fact_[arrivals == 0 ? here : *std::find_if(adds.begin(), adds.end(), is_position)]);
    if (arrivals == 0) continue;
    if (task.costs[action] == 0 || task.costs[action] >= kUnsurveyed / count) return false;
    roads.push_back({position_of_fact_[here], leads_to_.back(), action, task.costs[action]});
  }
  std::sort(roads.begin(), roads.end(), [](const RoadMap::Road& first, const RoadMap::Road& second) {
    return std::tie(first.to, first.cost, first.action) < std::tie(second.to, second.cost, second.action);
  });
  roads_ = Rows<RoadMap::Road>::grouped(count, [&](auto emit) {
    for (const RoadMap::Road& road : roads) emit(road.from, road);
  });
  return true;
}

bool TourMap::roads_are_two_way() const {
  const auto by_way = [](const RoadMap::Road& first, const RoadMap::Road& second) {
    return std::tie(first.to, first.cost) < std::tie(second.to, second.cost);
  };
  return std::all_of(roads_.items().begin(), roads_.items().end(), [&](const RoadMap::Road& road) {
    const RoadMap::Road back{road.to, road.from, kNoAction, road.cost};
    return std::binary_search(roads_[road.to].begin(), roads_[road.to].end(), back, by_way);
  });
}

StopId TourMap::add_stop(Position position) {
  stops_.push_back(position);
  errands_.emplace_back();
  return static_cast<StopId>(stops_.size() - 1);
}

bool TourMap::find_stops(const GroundTask& task) {
  for_each_bit(task.initial, [&](Fact fact) {
    if (position_of_fact_[fact] != kAnywhere) add_stop(position_of_fact_[fact]);
  });
  if (stops_.size() != 1) return false;
  stop_at_.assign(roads_.size(), kNoStop);
  stop_at_[stops_[0]] = 0;
  const Rows<ActionId> adders = inverted(task.adds, task.fact_count);
  for (const Fact goal : task.goal) {
    if (position_of_fact_[goal] != kAnywhere) {
      end_ = add_stop(position_of_fact_[goal]);
      continue;
    }
    if (test_bit(task.initial, goal)) continue;
    const auto ways = adders[goal];
    const auto is_elsewhere = [&](ActionId action) { return leads_to_[action] != leads_to_[ways[0]]; };
    if (ways.empty() || std::any_of(ways.begin(), ways.end(), is_elsewhere)) return false;
    const Position position = leads_to_[ways[0]];
    if (stop_at_[position] == kNoStop) stop_at_[position] = add_stop(position);
    // As many roads lead to a position as leave it.
    const auto stays = [&](ActionId action) { return task.deletes[action].empty(); };
    const auto arrivals =
        ways.size() - static_cast<std::size_t>(std::count_if(ways.begin(), ways.end(), stays));
    if (arrivals == roads_[position].size() && position != stops_[0]) continue;
    const auto errand = std::min_element(ways.begin(), ways.end(), [&](ActionId first, ActionId second) {
      return std::pair(!stays(first), task.costs[first]) < std::pair(!stays(second), task.costs[second]);
    });
    // Only some roads bring the sight, or it lies at the start, which a tour never arrives at.
    if (!stays(*errand)) return false;
    GroundPlan& errands = errands_[stop_at_[position]];
    if (std::find(errands.begin(), errands.end(), *errand) == errands.end()) errands.push_back(*errand);
  }
  return true;
}

// Threads share the work. None is charged with it, as it is chance which does what.
bool TourMap::survey(const Budget& budget) {
  const auto finish = [&](std::size_t stop) {
    std::call_once(surveys_[stop].done, [&] { survey_from(static_cast<StopId>(stop)); });
  };
  for (std::size_t stop = next_survey_++; stop < stop_count() && !budget.stopped(); stop = next_survey_++)
    finish(stop);
  for (std::size_t stop = 0; stop < stop_count() && !budget.stopped(); ++stop) finish(stop);
  return !budget.stopped();
}

void TourMap::survey_from(StopId stop) {
  std::vector<std::uint32_t> distances(roads_.size(), kUnsurveyed);
  std::vector<StopId> nearest;
  MonotoneQueue queue;
  distances[stops_[stop]] = 0;
  queue.push(0, stops_[stop]);
  while (!queue.empty()) {
    const auto [distance, position] = queue.pop();
    if (distance > distances[position]) continue;
    const StopId here = stop_at_[position];
    if (nearest.size() < kNearestStops && here != kNoStop && here != stop) nearest.push_back(here);
    if (nearest.size() < kNearestStops && end_ && *end_ != stop && stops_[*end_] == position)
      nearest.push_back(*end_);
    for (const RoadMap::Road& road : roads_[position]) {
      if (distance + road.cost >= distances[road.to]) continue;
      distances[road.to] = static_cast<std::uint32_t>(distance + road.cost);
      queue.push(distance + road.cost, road.to);
    }
  }
  surveys_[stop].distances = std::move(distances);
  surveys_[stop].nearest = std::move(nearest);
}

std::vector<StopId> TourMap::order_of(std::span<const ActionId> plan) const {
  std::vector<StopId> order{0};
  std::vector<bool> passed(stop_count());
  passed[0] = true;
  for (const ActionId action : plan) {
    const StopId stop = stop_at_[leads_to_[action]];
    if (stop == kNoStop || passed[stop]) continue;
    passed[stop] = true;
    order.push_back(stop);
  }
  if (end_) order.push_back(*end_);
  return order;
}

GroundPlan TourMap::plan_of(std::span<const StopId> order) const {
  GroundPlan plan;
  Position position = stops_[0];
  for (const StopId stop : order) {
    const std::vector<std::uint32_t>& left = surveys_[stop].distances;
    while (position != stops_[stop]) {
      const auto roads = roads_[position];
      const RoadMap::Road& road = *std::find_if(roads.begin(), roads.end(), [&](const RoadMap::Road& way) {
        return way.cost + left[way.to] == left[position];
      });
      plan.push_back(road.action);
      position = road.to;
    }
    plan.insert(plan.end(), errands_[stop].begin(), errands_[stop].end());
  }
  return plan;
}

}  // namespace bdpo2
