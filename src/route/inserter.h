#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "route/delivery_model.h"
#include "support/random.h"

namespace bdpo2 {

// Fits a cargo's whole journey, changes of vehicle included, into a schedule at the least extra cost. One
// pass over the schedule keeps the cheapest way to have the cargo at each place, and in each hold, by then.
class Inserter {
 public:
  Inserter(const DeliveryModel& model, Random& random, Budget& budget);

  // The cargo has no visit in the schedule yet. `places` are those it may use: its start, its goal, then
  // others.
  bool insert(Schedule& schedule, std::uint32_t cargo, std::span<const Place> places);

 private:
  static constexpr std::uint32_t kNoLeg = ~std::uint32_t{0};

  struct Label {
    Cost cost = kNoRoad;
    std::uint32_t last = kNoLeg;  // In `stops_`.
  };
  // A visit that would go in before `index` of the schedule.
  struct Stop {
    std::uint32_t previous;
    std::uint32_t index;
    std::uint32_t option;
    bool is_load;
  };
  // One of the given places, at one hold that serves it.
  struct Option {
    std::uint32_t place;  // An index into the given places.
    std::uint32_t hold;
    Position position;
    Cost load_cost;
    Cost unload_cost;
    // Of the vehicle's current gap: the way from its start to here, and from here to its end less the gap
    // itself.
    Cost way_in;
    Cost way_out;
  };

  void list_options(std::uint32_t cargo, std::span<const Place> places);
  void open_gap(std::uint32_t vehicle, Position from, Position to);
  void close_gap(std::uint32_t vehicle);
  void carry_within_gap(std::uint32_t option);
  void arrive(std::uint32_t option, Cost cost, std::uint32_t previous);
  void pass_on();
  std::uint32_t add_stop(std::uint32_t previous, std::uint32_t option, bool is_load);
  bool has_room(std::uint32_t hold) const { return loads_[hold] < model_.holds[hold].capacity; }
  bool blinks();

  const DeliveryModel& model_;
  Random& random_;
  Budget& budget_;

  std::vector<Option> options_;
  std::vector<std::uint32_t> first_option_;  // By hold.
  std::vector<Label> waiting_;               // By given place.
  std::vector<Label> on_board_;              // By hold.
  std::vector<std::uint32_t> loads_;         // By hold.
  std::vector<std::uint32_t> improved_places_;
  std::vector<Stop> stops_;
  std::vector<Position> next_positions_;  // By visit: where its vehicle goes next.
  std::vector<Position> upcoming_;        // By vehicle.
  std::uint32_t index_ = 0;
  Ticks ticks_ = 0;
};

}  // namespace bdpo2
