#include "route/reroute.h"

#include <algorithm>
#include <cmath>

#include "route/inserter.h"

namespace bdpo2 {
namespace {

// Temperatures, as shares of what a cargo's journey costs on average.
constexpr double kHottest = 0.15;
constexpr double kColdest = 0.01;
// For one round of ruin and recreate: few enough that it takes some tens of microseconds.
constexpr std::size_t kMostRemoved = 10;
constexpr std::size_t kTransferPlacesTried = 4;
constexpr double kInterleaveChance = 0.3;

class Rerouter {
 public:
  Rerouter(const DeliveryModel& model, Budget& budget, Random& random)
      : model_(model), budget_(budget), random_(random), inserter_(model, random, budget) {}

  Schedule anneal(Schedule current) {
    Cost cost = model_.cost_of(current);
    Schedule best = current;
    Cost best_cost = cost;
    const auto duration = static_cast<double>(budget_.left());
    const double scale = static_cast<double>(cost) / static_cast<double>(model_.cargos.size());
    Schedule trial;
    while (!budget_.exhausted() && !current.empty()) {
      if (random_.chance(kInterleaveChance)) interleave(current);
      choose_victims(current);
      budget_.count_expansion();
      budget_.spend(charge::kRerouteRound() + charge::kRerouteRoundVisit(current.size()));
      if (!recreate(current, trial)) continue;
      const double temperature =
          scale * kColdest * std::pow(kHottest / kColdest, static_cast<double>(budget_.left()) / duration);
      const Cost trial_cost = model_.cost_of(trial);
      if (static_cast<double>(trial_cost - cost) > -temperature * std::log(1 - random_.fraction())) continue;
      current.swap(trial);
      cost = trial_cost;
      if (cost <= best_cost) {
        best = current;
        best_cost = cost;
      }
    }
    return best;
  }

 private:
  // A cargo can change vehicles only where one's visit stands before the other's, so the order in which the
  // vehicles take turns is drawn anew: each has a pace, and waits only for its cargo.
  void interleave(Schedule& schedule) {
    std::vector<double> paces(model_.vehicles.size());
    std::vector<double> vehicle_clocks(model_.vehicles.size());
    for (std::size_t vehicle = 0; vehicle < paces.size(); ++vehicle) {
      paces[vehicle] = 0.25 + random_.fraction();
      vehicle_clocks[vehicle] =
          random_.fraction() * static_cast<double>(schedule.size()) / static_cast<double>(paces.size());
    }
    std::vector<double> cargo_clocks(model_.cargos.size());
    std::vector<std::pair<double, std::size_t>> times;
    times.reserve(schedule.size());
    for (const Visit& visit : schedule) {
      const double time =
          std::max(vehicle_clocks[visit.vehicle], cargo_clocks[visit.cargo]) + paces[visit.vehicle];
      vehicle_clocks[visit.vehicle] = cargo_clocks[visit.cargo] = time;
      times.emplace_back(time, times.size());
    }
    std::sort(times.begin(), times.end());
    const Schedule old = schedule;
    for (std::size_t index = 0; index < times.size(); ++index) schedule[index] = old[times[index].second];
    budget_.spend(charge::kInterleavedVisit(schedule.size()));
  }

  // The best of a few random visits by how far its vehicle is from the place of `seed`.
  std::size_t visit_near(const Schedule& schedule, const Visit& seed) {
    constexpr int kSamples = 12;
    std::pair<Cost, std::size_t> best{kInfiniteCost, 0};
    for (int sample = 0; sample < kSamples; ++sample) {
      const std::size_t index = random_.below(schedule.size());
      const Visit& visit = schedule[index];
      const Dock& dock = model_.cargos[seed.cargo].docks[seed.place][visit.hold];
      const Cost distance =
          dock.loads.empty() ? kNoRoad
                             : model_.vehicles[visit.vehicle].roads.distance(visit.position, dock.position);
      if (distance < best.first) best = {distance, index};
    }
    return best.second;
  }

  // Strings of visits that one vehicle makes in a row, near each other.
  void choose_victims(const Schedule& schedule) {
    victims_.clear();
    is_victim_.assign(model_.cargos.size(), false);
    const std::size_t wanted = 1 + random_.below(kMostRemoved);
    const std::size_t seed = random_.below(schedule.size());
    for (std::size_t string = 0; string < wanted && victims_.size() < wanted; ++string) {
      std::size_t index = string == 0 ? seed : visit_near(schedule, schedule[seed]);
      const std::uint32_t vehicle = schedule[index].vehicle;
      const std::size_t enough = victims_.size() + 1 + random_.below(wanted - victims_.size());
      const std::size_t stride = random_.chance(0.5) ? 1 : ~std::size_t{0};
      for (; index < schedule.size() && victims_.size() < enough; index += stride) {
        const Visit& visit = schedule[index];
        if (visit.vehicle != vehicle || is_victim_[visit.cargo]) continue;
        is_victim_[visit.cargo] = true;
        victims_.push_back(visit.cargo);
      }
    }
    random_.shuffle(victims_);
  }

  // The places that the cargo used before are always among them, so that it can always be fitted in again.
  void choose_places(const Schedule& old, std::uint32_t victim) {
    const Cargo& cargo = model_.cargos[victim];
    places_ = {cargo.start, cargo.goal};
    const auto add = [&](Place place) {
      if (std::find(places_.begin(), places_.end(), place) == places_.end()) places_.push_back(place);
    };
    for (const Visit& visit : old) {
      if (visit.cargo == victim) add(visit.place);
    }
    for (std::size_t count = 0; count < kTransferPlacesTried && !cargo.transfer_places.empty(); ++count) {
      const double fraction = random_.fraction();
      add(cargo.transfer_places[static_cast<std::size_t>(fraction * fraction * fraction *
                                                         static_cast<double>(cargo.transfer_places.size()))]);
    }
  }

  bool recreate(const Schedule& old, Schedule& trial) {
    trial.clear();
    std::copy_if(old.begin(), old.end(), std::back_inserter(trial),
                 [&](const Visit& visit) { return !is_victim_[visit.cargo]; });
    return std::all_of(victims_.begin(), victims_.end(), [&](std::uint32_t victim) {
      if (model_.cargos[victim].start == model_.cargos[victim].goal) return true;
      choose_places(old, victim);
      return inserter_.insert(trial, victim, places_);
    });
  }

  const DeliveryModel& model_;
  Budget& budget_;
  Random& random_;
  Inserter inserter_;
  std::vector<std::uint32_t> victims_;
  std::vector<bool> is_victim_;
  std::vector<Place> places_;
};

}  // namespace

std::optional<GroundPlan> reroute(const GroundTask& task, const DeliveryModel& model,
                                  std::span<const ActionId> plan, Budget& budget, Random& random) {
  return model.plan_of(task, Rerouter(model, budget, random).anneal(model.schedule_of(plan)));
}

}  // namespace bdpo2
