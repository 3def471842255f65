#include "route/inserter.h"

#include <utility>

namespace bdpo2 {
namespace {

constexpr std::uint32_t kStart = 0;
constexpr std::uint32_t kGoal = 1;
// Overlooking a best position now and then keeps the greedy insertions from repeating themselves
// (Christiaens and Vanden Berghe, 2020).
constexpr double kBlinkChance = 0.01;

}  // namespace

Inserter::Inserter(const DeliveryModel& model, Random& random, Budget& budget)
    : model_(model), random_(random), budget_(budget) {}

bool Inserter::blinks() {
  return random_.chance(kBlinkChance);
}

void Inserter::list_options(std::uint32_t cargo, std::span<const Place> places) {
  options_.clear();
  first_option_.assign(1, 0);
  for (std::uint32_t hold = 0; hold < model_.holds.size(); ++hold) {
    for (std::uint32_t place = 0; place < places.size(); ++place) {
      const Dock& dock = model_.cargos[cargo].docks[places[place]][hold];
      if (dock.loads.empty() && dock.unloads.empty()) continue;
      options_.push_back({place, hold, dock.position, dock.load_cost, dock.unload_cost, kNoRoad, kNoRoad});
    }
    first_option_.push_back(static_cast<std::uint32_t>(options_.size()));
  }
}

bool Inserter::insert(Schedule& schedule, std::uint32_t cargo, std::span<const Place> places) {
  list_options(cargo, places);
  waiting_.assign(places.size(), {});
  waiting_[kStart].cost = 0;
  on_board_.assign(model_.holds.size(), {});
  loads_.assign(model_.holds.size(), 0);
  stops_.clear();
  ticks_ = charge::kInsertion() + charge::kInsertionDock(places.size() * model_.holds.size());

  upcoming_.clear();
  for (const Vehicle& vehicle : model_.vehicles) upcoming_.push_back(vehicle.end);
  next_positions_.resize(schedule.size());
  for (std::size_t index = schedule.size(); index-- > 0;) {
    next_positions_[index] = std::exchange(upcoming_[schedule[index].vehicle], schedule[index].position);
  }
  index_ = 0;
  for (std::uint32_t vehicle = 0; vehicle < model_.vehicles.size(); ++vehicle) {
    open_gap(vehicle, model_.vehicles[vehicle].start, upcoming_[vehicle]);
  }
  for (const Visit& visit : schedule) {
    close_gap(visit.vehicle);
    loads_[visit.hold] += visit.is_load ? 1 : -1;
    open_gap(visit.vehicle, visit.position, next_positions_[index_++]);
  }
  budget_.spend(ticks_);

  // The last stop goes in first, which leaves the earlier indices as they were.
  for (std::uint32_t at = waiting_[kGoal].last; at != kNoLeg; at = stops_[at].previous) {
    const Option& option = options_[stops_[at].option];
    schedule.insert(schedule.begin() + stops_[at].index,
                    {cargo, places[option.place], option.hold, model_.holds[option.hold].vehicle,
                     option.position, stops_[at].is_load});
  }
  return waiting_[kGoal].cost < kNoRoad;
}

// A gap lies between two visits of a vehicle. Cargo is unloaded as early in it as can be, and loaded as late.
void Inserter::open_gap(std::uint32_t vehicle, Position from, Position to) {
  const RoadMap& roads = model_.vehicles[vehicle].roads;
  const Cost direct = roads.distance(from, to);
  for (const std::uint32_t hold : model_.vehicles[vehicle].holds) {
    if (!has_room(hold)) {
      on_board_[hold] = {};
      continue;
    }
    for (std::uint32_t index = first_option_[hold]; index < first_option_[hold + 1]; ++index) {
      Option& option = options_[index];
      option.way_in = roads.distance(from, option.position);
      option.way_out = roads.distance(option.position, to) - direct;
      arrive(index, on_board_[hold].cost + option.way_in + option.way_out + option.unload_cost,
             on_board_[hold].last);
    }
    for (std::uint32_t index = first_option_[hold]; index < first_option_[hold + 1]; ++index)
      carry_within_gap(index);
    ticks_ += charge::kInsertionGapOption(first_option_[hold + 1] - first_option_[hold]);
  }
  ticks_ += charge::kInsertionGap();
  pass_on();
}

void Inserter::close_gap(std::uint32_t vehicle) {
  for (const std::uint32_t hold : model_.vehicles[vehicle].holds) {
    if (!has_room(hold)) continue;
    for (std::uint32_t index = first_option_[hold]; index < first_option_[hold + 1]; ++index) {
      const Option& option = options_[index];
      const Label& label = waiting_[option.place];
      const Cost cost = label.cost + option.way_in + option.way_out + option.load_cost;
      // Of equal ways the latest takes up the hold for the least time.
      if (cost <= on_board_[hold].cost && cost < waiting_[kGoal].cost && !blinks()) {
        on_board_[hold] = {cost, add_stop(label.last, index, true)};
      }
    }
  }
}

// Loads at `option` and unloads elsewhere before the vehicle's next visit.
void Inserter::carry_within_gap(std::uint32_t option) {
  const Option& from = options_[option];
  const Label label = waiting_[from.place];
  const Cost loaded = label.cost + from.way_in + from.load_cost;
  if (loaded + from.way_out >= waiting_[kGoal].cost) return;
  const RoadMap& roads = model_.vehicles[model_.holds[from.hold].vehicle].roads;
  for (std::uint32_t index = first_option_[from.hold]; index < first_option_[from.hold + 1];
       ++index, ticks_ += charge::kInsertionCarry()) {
    const Option& to = options_[index];
    const Cost cost = loaded + roads.distance(from.position, to.position) + to.way_out + to.unload_cost;
    if (cost < waiting_[to.place].cost) arrive(index, cost, add_stop(label.last, option, true));
  }
}

void Inserter::arrive(std::uint32_t option, Cost cost, std::uint32_t previous) {
  const std::uint32_t place = options_[option].place;
  if (cost >= waiting_[place].cost || cost >= waiting_[kGoal].cost || cost >= kNoRoad / 2 || blinks()) return;
  waiting_[place] = {cost, add_stop(previous, option, false)};
  if (place != kGoal) improved_places_.push_back(place);
}

// A cargo that has just arrived somewhere can go on in the gaps that other vehicles are in.
void Inserter::pass_on() {
  while (!improved_places_.empty()) {
    const std::uint32_t place = improved_places_.back();
    improved_places_.pop_back();
    for (std::uint32_t index = 0; index < options_.size(); ++index) {
      if (options_[index].place == place && has_room(options_[index].hold)) carry_within_gap(index);
    }
    ticks_ += charge::kInsertionTransfer() + charge::kInsertionTransferOption(options_.size());
  }
}

std::uint32_t Inserter::add_stop(std::uint32_t previous, std::uint32_t option, bool is_load) {
  stops_.push_back({previous, index_, option, is_load});
  ticks_ += charge::kInsertionStop();
  return static_cast<std::uint32_t>(stops_.size() - 1);
}

}  // namespace bdpo2
