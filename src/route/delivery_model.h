// A task seen as a pickup and delivery problem, where it has that shape. The shape is read from the ground
// actions:
//   a vehicle is a set of facts joined by moves, which trade one of them for another and need nothing else;
//   a cargo is a mutex group that holds a goal;
//   every other action needs one vehicle's position, and takes one cargo from a place into a hold or back;
//   whatever else such actions touch is the state of the hold, and shows how much it can take.
// The model may be wrong about a task in ways that these tests miss, so its plans are replayed before use.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "route/road_map.h"
#include "support/budget.h"

namespace bdpo2 {

// Where a cargo can wait, numbered from 0 for each cargo.
using Place = std::uint32_t;

struct Vehicle {
  RoadMap roads;
  Position start;
  Position end;  // May be kAnywhere.
  std::vector<std::uint32_t> holds;
};

struct Hold {
  std::uint32_t vehicle;
  std::uint32_t capacity;
};

// How one cargo passes between one place and one hold.
struct Dock {
  Position position = 0;
  Cost load_cost = kNoRoad;
  Cost unload_cost = kNoRoad;
  // The actions that do it. They differ in the state of the hold.
  std::vector<ActionId> loads;
  std::vector<ActionId> unloads;
};

struct Cargo {
  Place start;
  Place goal;
  std::vector<std::vector<Dock>> docks;  // By place, then hold.
  std::vector<Place> transfer_places;    // Those that several vehicles serve, the least out of its way first.
};

// A load or an unload.
struct Visit {
  std::uint32_t cargo;
  Place place;
  std::uint32_t hold;
  std::uint32_t vehicle;
  Position position;
  bool is_load;
};

// The visits of all vehicles in one order. Between its visits a vehicle takes the cheapest way.
using Schedule = std::vector<Visit>;

struct DeliveryModel {
  std::vector<Vehicle> vehicles;
  std::vector<Hold> holds;
  std::vector<Cargo> cargos;
  std::vector<std::optional<Visit>> visit_of_action;

  const Dock& dock_of(const Visit& visit) const { return cargos[visit.cargo].docks[visit.place][visit.hold]; }
  Cost cost_of(const Schedule& schedule) const;
  Schedule schedule_of(std::span<const ActionId> plan) const;
  // Empty unless the result solves the task.
  std::optional<GroundPlan> plan_of(const GroundTask& task, const Schedule& schedule) const;
};

}  // namespace bdpo2
