#include "route/delivery_model.h"

#include <algorithm>

#include "task/simulator.h"

namespace bdpo2 {
namespace {

std::vector<Position> starts_of(const std::vector<Vehicle>& vehicles) {
  std::vector<Position> positions;
  positions.reserve(vehicles.size());
  for (const Vehicle& vehicle : vehicles) positions.push_back(vehicle.start);
  return positions;
}

}  // namespace

Cost DeliveryModel::cost_of(const Schedule& schedule) const {
  std::vector<Position> positions = starts_of(vehicles);
  Cost total = 0;
  const auto add = [&](Cost cost) { total = std::min(total + cost, kNoRoad); };
  for (const Visit& visit : schedule) {
    add(vehicles[visit.vehicle].roads.distance(positions[visit.vehicle], visit.position));
    add(visit.is_load ? dock_of(visit).load_cost : dock_of(visit).unload_cost);
    positions[visit.vehicle] = visit.position;
  }
  for (std::size_t vehicle = 0; vehicle < vehicles.size(); ++vehicle) {
    add(vehicles[vehicle].roads.distance(positions[vehicle], vehicles[vehicle].end));
  }
  return total;
}

Schedule DeliveryModel::schedule_of(std::span<const ActionId> plan) const {
  Schedule schedule;
  for (const ActionId action : plan) {
    if (visit_of_action[action]) schedule.push_back(*visit_of_action[action]);
  }
  return schedule;
}

std::optional<GroundPlan> DeliveryModel::plan_of(const GroundTask& task, const Schedule& schedule) const {
  if (cost_of(schedule) >= kNoRoad) return std::nullopt;
  std::vector<Position> positions = starts_of(vehicles);
  Simulator simulator(task);
  State state = task.initial;
  GroundPlan plan;
  const auto drive = [&](std::size_t vehicle, Position to) {
    const std::size_t first = plan.size();
    vehicles[vehicle].roads.drive(std::exchange(positions[vehicle], to), to, plan);
    return simulator.run(state, std::span(plan).subspan(first));
  };
  for (const Visit& visit : schedule) {
    if (!drive(visit.vehicle, visit.position)) return std::nullopt;
    const std::vector<ActionId>& variants = visit.is_load ? dock_of(visit).loads : dock_of(visit).unloads;
    const auto variant = std::find_if(variants.begin(), variants.end(),
                                      [&](ActionId action) { return simulator.applicable(state, action); });
    if (variant == variants.end()) return std::nullopt;
    simulator.apply(state, *variant);
    plan.push_back(*variant);
  }
  for (std::size_t vehicle = 0; vehicle < vehicles.size(); ++vehicle) {
    if (!drive(vehicle, vehicles[vehicle].end)) return std::nullopt;
  }
  if (!bdpo2::holds(state, task.goal)) return std::nullopt;
  return plan;
}

}  // namespace bdpo2
