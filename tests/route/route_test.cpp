#include <fmt/format.h>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/searches.h"
#include "fixtures/task_builder.h"
#include "route/recognise.h"
#include "route/reroute.h"
#include "task/simulator.h"

using namespace bdpo2;
using namespace bdpo2::fixtures;

namespace {

// A van drives on the stretch [first, last] of a line of towns.
struct Van {
  int first;
  int last;
  int start;
  int capacity;
};

struct Parcel {
  int from;
  int to;
};

struct Deliveries {
  std::vector<Cost> road_costs;  // Between each town and the next.
  std::vector<Van> vans;
  std::vector<Parcel> parcels;
  Names more_goals = {};

  TaskBuilder builder() const {
    TaskBuilder builder;
    Names initial;
    Names goal = more_goals;
    for (std::size_t van = 0; van < vans.size(); ++van) {
      initial.insert(initial.end(), {van_at(van, vans[van].start), load_of(van, 0)});
      for (int town = vans[van].first; town <= vans[van].last; ++town) add_actions(builder, van, town);
    }
    for (std::size_t parcel = 0; parcel < parcels.size(); ++parcel) {
      initial.push_back(parcel_at(parcel, parcels[parcel].from));
      goal.push_back(parcel_at(parcel, parcels[parcel].to));
    }
    return builder.initial(initial).goal(goal);
  }

  Rows<Fact> groups(const NamedTask& named) const {
    Rows<Fact> rows;
    for (std::size_t parcel = 0; parcel < parcels.size(); ++parcel) {
      for (const auto& [name, fact] : named.fact_ids) {
        if (name.starts_with(fmt::format("parcel{}-", parcel))) rows.push(fact);
      }
      rows.close_row();
    }
    return rows;
  }

  static std::string van_at(std::size_t van, int town) { return fmt::format("van{}-at{}", van, town); }
  static std::string load_of(std::size_t van, int load) { return fmt::format("van{}-load{}", van, load); }
  static std::string parcel_at(std::size_t parcel, int town) {
    return fmt::format("parcel{}-at{}", parcel, town);
  }

  void add_actions(TaskBuilder& builder, std::size_t van, int town) const {
    const std::string here = van_at(van, town);
    if (town < vans[van].last) {
      const std::string next = van_at(van, town + 1);
      builder.action("on-" + here, {here}, {next}, {here}, road_costs[town]);
      builder.action("back-" + next, {next}, {here}, {next}, road_costs[town]);
    }
    for (std::size_t parcel = 0; parcel < parcels.size(); ++parcel) {
      for (int load = 0; load < vans[van].capacity; ++load) {
        const Names out = {parcel_at(parcel, town), load_of(van, load)};
        const Names in = {fmt::format("parcel{}-in{}", parcel, van), load_of(van, load + 1)};
        builder.action(fmt::format("load-{}-{}", out[0], out[1]), {here, out[0], out[1]}, in, out);
        builder.action(fmt::format("unload-{}-{}", out[0], out[1]), {here, in[0], in[1]}, out, in);
      }
    }
  }
};

struct Bench {
  MemoryPool memory{std::size_t{1} << 28};
  Budget budget{kUnlimited, memory};
  Random random{1};

  // The cost that rerouting reaches from a greedy plan.
  Cost rerouted_cost(const Deliveries& deliveries) {
    const NamedTask named = deliveries.builder().build();
    budget.renew(kUnlimited);
    const auto model = recognise_deliveries(named.task, deliveries.groups(named), budget);
    const auto first = fixtures::first_plan_of(named.task, budget, random).plan;
    REQUIRE((model && first));
    REQUIRE(model->cost_of(model->schedule_of(*first)) <= named.task.cost_of(*first));
    budget.renew(3 * kTicksPerMillisecond);
    const auto plan = reroute(named.task, *model, *first, budget, random);
    REQUIRE(plan);
    REQUIRE(Simulator(named.task).solves(*plan));
    return named.task.cost_of(*plan);
  }
};

}  // namespace

TEST_CASE("vehicles, capacities and places to change vehicle are read from the actions") {
  const Deliveries deliveries{{3, 4, 5, 6}, {{0, 2, 0, 2}, {2, 4, 4, 1}}, {{0, 4}, {1, 0}, {4, 3}}};
  const NamedTask named = deliveries.builder().build();
  Bench bench;
  const auto model = recognise_deliveries(named.task, deliveries.groups(named), bench.budget);
  REQUIRE(model);
  REQUIRE(model->vehicles.size() == 2);
  REQUIRE(model->holds.size() == 2);
  CHECK(model->holds[0].capacity == 2);
  CHECK(model->holds[1].capacity == 1);
  REQUIRE(model->cargos.size() == 3);
  CHECK(model->cargos[0].transfer_places.size() == 1);
}

TEST_CASE("a task of another shape is left alone") {
  const Deliveries deliveries{{3, 4}, {{0, 2, 0, 1}}, {{0, 2}, {1, 2}}};
  TaskBuilder builder = deliveries.builder();
  SECTION("a cargo moves by itself") {
    builder.action("fly", {"parcel0-at0", "van0-load0"}, {"parcel0-at2"}, {"parcel0-at0"});
  }
  SECTION("one action moves two cargos") {
    builder.action("swap", {"van0-at0", "parcel0-at0", "parcel1-in0"}, {"parcel0-in0", "parcel1-at0"},
                   {"parcel0-at0", "parcel1-in0"});
  }
  const NamedTask named = builder.build();
  Bench bench;
  CHECK(!recognise_deliveries(named.task, deliveries.groups(named), bench.budget));
}

TEST_CASE("two parcels share a ride only if the van has room for both") {
  Bench bench;
  CHECK(bench.rerouted_cost({{10}, {{0, 1, 0, 2}}, {{0, 1}, {0, 1}}}) == 10 + 4);
  CHECK(bench.rerouted_cost({{10}, {{0, 1, 0, 1}}, {{0, 1}, {0, 1}}}) == 30 + 4);
}

TEST_CASE("a vehicle with a goal of its own ends there") {
  CHECK(Bench().rerouted_cost({{10}, {{0, 1, 0, 1}}, {{0, 1}}, {"van0-at0"}}) == 20 + 2);
}

TEST_CASE("rerouting reaches the optimum of small tasks in which cargo changes vehicle") {
  Bench bench;
  Random random(7);
  const auto town = [&] { return static_cast<int>(random.below(5)); };
  const auto road = [&] { return Cost{1} + random.below(9); };
  for (int round = 0; round < 12; ++round) {
    CAPTURE(round);
    const Deliveries deliveries{{road(), road(), road(), road()},
                                {{0, 2 + round % 2, town() % 3, 1 + round % 2}, {2, 4, 2 + town() % 3, 2}},
                                {{town(), town()}, {town(), town()}, {0, 4}}};
    CHECK(bench.rerouted_cost(deliveries) == optimal_cost(deliveries.builder().build().task));
  }
}
