#include "route/recognise.h"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <utility>

#include "route/transfer_places.h"

namespace bdpo2 {
namespace {

constexpr std::uint32_t kNone = ~std::uint32_t{0};
// These keep the tables within some tens of megabytes, and their sums from overflowing.
constexpr std::size_t kMostDistances = 2'000'000;
constexpr std::size_t kMostDocks = 500'000;
constexpr Cost kDearestAction = 1'000'000'000;

class Recogniser {
 public:
  Recogniser(const GroundTask& task, Budget& budget)
      : task_(task), budget_(budget), roles_(task.fact_count), joined_(task.fact_count) {}

  std::optional<DeliveryModel> run(const Rows<Fact>& mutex_groups) {
    if (!task_.is_strips() || !find_vehicles() || !find_cargos(mutex_groups) || !find_errands() ||
        !find_holds() || !build_docks() || !build_roads()) {
      return std::nullopt;
    }
    for (Cargo& cargo : model_.cargos) {
      if (budget_.stopped()) return std::nullopt;
      rank_transfer_places(model_, cargo, budget_);
    }
    return std::move(model_);
  }

 private:
  struct Role {
    std::uint32_t vehicle = kNone;
    std::uint32_t cargo = kNone;
    std::uint32_t number = kNone;  // Its position or, for a cargo that waits, its place.
    bool carried = false;
  };
  // An action that is no move.
  struct Errand {
    ActionId action;
    Fact position = kNoFact;
    Fact from = kNoFact;
    Fact to = kNoFact;
    std::uint32_t hold = kNone;
  };

  bool is_move(ActionId action) const {
    return task_.preconditions[action].size() == 1 && task_.adds[action].size() == 1 &&
           task_.deletes[action].size() == 1 && task_.deletes[action][0] == task_.preconditions[action][0];
  }
  bool is_hold_state(Fact fact) const { return roles_[fact].vehicle == kNone && roles_[fact].cargo == kNone; }

  bool find_vehicles() {
    std::vector<bool> is_position(task_.fact_count);
    for (ActionId action = 0; action < task_.action_count(); ++action) {
      if (task_.costs[action] > kDearestAction) return false;
      if (!is_move(action)) continue;
      joined_.union_set(task_.deletes[action][0], task_.adds[action][0]);
      is_position[task_.deletes[action][0]] = is_position[task_.adds[action][0]] = true;
    }
    std::map<std::size_t, std::uint32_t> vehicle_of_root;
    for (Fact fact = 0; fact < task_.fact_count; ++fact) {
      if (!is_position[fact]) continue;
      const std::uint32_t vehicle =
          vehicle_of_root.emplace(joined_.find_set(fact), positions_.size()).first->second;
      if (vehicle == positions_.size()) positions_.emplace_back();
      roles_[fact].vehicle = vehicle;
      roles_[fact].number = static_cast<Position>(positions_[vehicle].size());
      positions_[vehicle].push_back(fact);
    }
    return !positions_.empty();
  }

  bool find_cargos(const Rows<Fact>& mutex_groups) {
    const Rows<std::uint32_t> groups_of = inverted(mutex_groups, task_.fact_count);
    for (const Fact goal : task_.goal) {
      if (roles_[goal].vehicle != kNone) continue;
      const auto groups = groups_of[goal];
      if (groups.empty()) return false;
      const auto values =
          mutex_groups[*std::max_element(groups.begin(), groups.end(), [&](auto first, auto second) {
            return mutex_groups[first].size() < mutex_groups[second].size();
          })];
      for (const Fact fact : values) {
        if (!is_hold_state(fact)) return false;
        roles_[fact].cargo = static_cast<std::uint32_t>(cargo_values_.size());
      }
      cargo_values_.push_back(values);
      cargo_goals_.push_back(goal);
    }
    return !cargo_goals_.empty();
  }

  // Sets `found` to the one fact of `facts` that has a role of this kind. Fails if there are more.
  bool find_one(std::span<const Fact> facts, std::uint32_t Role::*kind, Fact& found) const {
    return std::all_of(facts.begin(), facts.end(), [&](Fact fact) {
      return roles_[fact].*kind == kNone || std::exchange(found, fact) == kNoFact;
    });
  }

  bool find_errands() {
    std::vector<Fact> unloaded_at(task_.fact_count, kNoFact);
    for (ActionId action = 0; action < task_.action_count(); ++action) {
      if (is_move(action)) continue;
      Errand errand{action};
      if (!find_one(task_.preconditions[action], &Role::vehicle, errand.position) ||
          !find_one(task_.preconditions[action], &Role::cargo, errand.from) ||
          !find_one(task_.adds[action], &Role::cargo, errand.to)) {
        return false;
      }
      if (errand.from == kNoFact && errand.to == kNoFact) continue;  // About a cargo with no goal.
      if (errand.position == kNoFact || errand.from == kNoFact || errand.to == kNoFact) return false;
      if (roles_[errand.from].cargo != roles_[errand.to].cargo) return false;
      // A cargo is on board if one vehicle can take it out at several of its positions.
      const Fact other = std::exchange(unloaded_at[errand.from], errand.position);
      if (other != kNoFact && other != errand.position &&
          roles_[other].vehicle == roles_[errand.position].vehicle) {
        roles_[errand.from].carried = true;
      }
      errands_.push_back(errand);
    }
    budget_.spend(charge::kRecognisedAction(task_.action_count()));
    return std::all_of(errands_.begin(), errands_.end(), [&](const Errand& errand) {
      return roles_[errand.from].carried != roles_[errand.to].carried;
    });
  }

  // Joins the hold facts that an action touches, and returns one of them, or else its position.
  Fact join_hold_state(const Errand& errand) {
    Fact first = kNoFact;
    for (const Rows<Fact>* rows : {&task_.preconditions, &task_.adds}) {
      for (const Fact fact : (*rows)[errand.action]) {
        if (!is_hold_state(fact)) continue;
        if (first == kNoFact) first = fact;
        joined_.union_set(first, fact);
      }
    }
    return first == kNoFact ? errand.position : first;
  }

  bool find_holds() {
    for (const Errand& errand : errands_) join_hold_state(errand);
    std::map<std::size_t, std::uint32_t> hold_of_root;
    for (Errand& errand : errands_) {
      const std::uint32_t vehicle = roles_[errand.position].vehicle;
      errand.hold =
          hold_of_root.emplace(joined_.find_set(join_hold_state(errand)), model_.holds.size()).first->second;
      if (errand.hold == model_.holds.size()) model_.holds.push_back({vehicle, 0});
      if (model_.holds[errand.hold].vehicle != vehicle) return false;
    }
    budget_.spend(charge::kErrandHold(errands_.size()));
    return true;
  }

  // How many loads in a row the hold's state allows.
  std::uint32_t capacity_of(const std::vector<ActionId>& loads) const {
    State state = task_.initial;
    const auto fits = [&](ActionId action) {
      const auto needs = task_.preconditions[action];
      return std::all_of(needs.begin(), needs.end(),
                         [&](Fact fact) { return !is_hold_state(fact) || test_bit(state, fact); });
    };
    std::uint32_t capacity = 0;
    for (; capacity < cargo_goals_.size(); ++capacity) {
      const auto load = std::find_if(loads.begin(), loads.end(), fits);
      if (load == loads.end()) break;
      for (const Fact fact : task_.deletes[*load]) clear_bit(state, fact);
      for (const Fact fact : task_.adds[*load]) set_bit(state, fact);
    }
    return capacity;
  }

  // The one fact of `facts` that the initial state holds, or kNoFact.
  Fact initial_one_of(std::span<const Fact> facts) const {
    const auto is_initial = [&](Fact fact) { return test_bit(task_.initial, fact); };
    if (std::count_if(facts.begin(), facts.end(), is_initial) != 1) return kNoFact;
    return *std::find_if(facts.begin(), facts.end(), is_initial);
  }

  bool number_places() {
    std::size_t docks = 0;
    for (std::size_t cargo = 0; cargo < cargo_goals_.size(); ++cargo) {
      Place places = 0;
      for (const Fact fact : cargo_values_[cargo]) {
        if (!roles_[fact].carried) roles_[fact].number = places++;
      }
      const Fact start = initial_one_of(cargo_values_[cargo]);
      docks += places * model_.holds.size();
      if (start == kNoFact || roles_[start].carried || roles_[cargo_goals_[cargo]].carried ||
          docks > kMostDocks)
        return false;
      model_.cargos.push_back({roles_[start].number,
                               roles_[cargo_goals_[cargo]].number,
                               std::vector(places, std::vector<Dock>(model_.holds.size())),
                               {}});
    }
    return true;
  }

  bool build_docks() {
    if (!number_places()) return false;
    model_.visit_of_action.resize(task_.action_count());
    std::vector<const Dock*> sample_docks(model_.holds.size());
    for (const Errand& errand : errands_) {
      const bool is_load = roles_[errand.to].carried;
      const Role& place = roles_[is_load ? errand.from : errand.to];
      const Role& position = roles_[errand.position];
      Dock& dock = model_.cargos[place.cargo].docks[place.number][errand.hold];
      if (!(dock.loads.empty() && dock.unloads.empty()) && dock.position != position.number) return false;
      dock.position = position.number;
      (is_load ? dock.loads : dock.unloads).push_back(errand.action);
      (is_load ? dock.load_cost : dock.unload_cost) = task_.costs[errand.action];
      if (is_load) sample_docks[errand.hold] = &dock;
      model_.visit_of_action[errand.action] = {place.cargo,      place.number,    errand.hold,
                                               position.vehicle, position.number, is_load};
    }
    for (std::size_t hold = 0; hold < model_.holds.size(); ++hold) {
      if (sample_docks[hold] != nullptr) model_.holds[hold].capacity = capacity_of(sample_docks[hold]->loads);
    }
    budget_.spend(charge::kErrandDock(errands_.size()));
    return true;
  }

  bool build_roads() {
    std::vector<std::vector<RoadMap::Road>> roads(positions_.size());
    for (ActionId action = 0; action < task_.action_count(); ++action) {
      if (!is_move(action)) continue;
      const Role& from = roles_[task_.deletes[action][0]];
      roads[from.vehicle].push_back(
          {from.number, roles_[task_.adds[action][0]].number, action, task_.costs[action]});
    }
    std::size_t distances = 0;
    for (std::size_t vehicle = 0; vehicle < positions_.size(); ++vehicle) {
      const std::size_t size = positions_[vehicle].size();
      const Fact start = initial_one_of(positions_[vehicle]);
      distances += size * (size + roads[vehicle].size() / 16);
      if (start == kNoFact || distances > kMostDistances || budget_.stopped()) return false;
      budget_.spend(charge::kRoadMapDistance(size * size) +
                    charge::kRoadMapRoad(size * roads[vehicle].size()));
      model_.vehicles.push_back(
          {RoadMap(size, std::move(roads[vehicle])), roles_[start].number, kAnywhere, {}});
    }
    for (const Fact goal : task_.goal) {
      if (roles_[goal].vehicle != kNone) model_.vehicles[roles_[goal].vehicle].end = roles_[goal].number;
    }
    for (std::uint32_t hold = 0; hold < model_.holds.size(); ++hold) {
      model_.vehicles[model_.holds[hold].vehicle].holds.push_back(hold);
    }
    return true;
  }

  const GroundTask& task_;
  Budget& budget_;
  DeliveryModel model_;
  std::vector<Role> roles_;
  boost::disjoint_sets_with_storage<> joined_;  // The positions of one vehicle; the states of one hold.
  std::vector<std::vector<Fact>> positions_;    // By vehicle.
  std::vector<std::span<const Fact>> cargo_values_;
  std::vector<Fact> cargo_goals_;
  std::vector<Errand> errands_;
};

}  // namespace

std::optional<DeliveryModel> recognise_deliveries(const GroundTask& task, const Rows<Fact>& mutex_groups,
                                                  Budget& budget) {
  return Recogniser(task, budget).run(mutex_groups);
}

}  // namespace bdpo2
