// Deordering on random tasks, against brute force.
#include <algorithm>
#include <set>

#include "deorder/deorder.h"
#include "deorder/validity.h"
#include "fixtures/catch.h"
#include "fixtures/linear_orders.h"
#include "fixtures/random_task.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

using Order = std::vector<Step>;

std::vector<Order> all_orders(const BlockPlan& plan, std::vector<Node> siblings);

std::vector<Order> all_orders_of_node(const BlockPlan& plan, Node node) {
  if (plan.is_step(node)) return {{node}};
  return all_orders(plan, {plan.children_of(node).begin(), plan.children_of(node).end()});
}

std::vector<Order> all_orders(const BlockPlan& plan, std::vector<Node> siblings) {
  if (siblings.empty()) return {{}};
  std::vector<Order> orders;
  for (const Node first : siblings) {
    const bool waits =
        std::any_of(plan.orderings.begin(), plan.orderings.end(), [&](const Ordering& ordering) {
          return ordering.after == first && std::count(siblings.begin(), siblings.end(), ordering.before) > 0;
        });
    if (waits) continue;
    std::vector<Node> rest = siblings;
    std::erase(rest, first);
    const std::vector<Order> tails = all_orders(plan, std::move(rest));
    for (const Order& head : all_orders_of_node(plan, first)) {
      for (const Order& tail : tails) {
        orders.push_back(head);
        orders.back().insert(orders.back().end(), tail.begin(), tail.end());
      }
    }
  }
  return orders;
}

double recounted_flex(const std::vector<Order>& orders) {
  const std::size_t size = orders.front().size();
  if (size < 2) return 0;
  std::vector<int> seen(size * size);
  for (const Order& order : orders) {
    for (std::size_t second = 0; second < size; ++second) {
      for (std::size_t first = 0; first < second; ++first) seen[order[first] * size + order[second]] = 1;
    }
  }
  const double pairs = static_cast<double>(size * (size - 1)) / 2;
  return static_cast<double>(std::count(seen.begin(), seen.end(), 1)) / pairs - 1;
}

bool all_solve(const GroundTask& task, const BlockPlan& plan, const std::vector<Order>& orders) {
  Simulator simulator(task);
  return std::all_of(orders.begin(), orders.end(), [&](const Order& order) {
    return order.size() == plan.actions.size() && simulator.solves(actions_of(plan, order));
  });
}

}  // namespace

TEST_CASE("every linearisation of a block plan is valid, and flex equals a recount") {
  std::size_t blocks = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const fixtures::RandomTask random = fixtures::crowded_task(seed, 6);
    for (const Deordering mode : {Deordering::none, Deordering::step, Deordering::block}) {
      CAPTURE(seed, mode);
      const BlockPlan plan = deorder_plan(random.task, random.plan, mode);
      const std::vector<Order> orders = all_orders(plan, plan.unit_nodes);
      REQUIRE(all_solve(random.task, plan, orders));
      REQUIRE(plan.flex == Approx(recounted_flex(orders)).margin(1e-9));
      REQUIRE(is_valid(plan));
      Random chance(seed);
      REQUIRE(std::count(orders.begin(), orders.end(), linearise(plan)) == 1);
      REQUIRE(std::count(orders.begin(), orders.end(), linearise(plan, chance)) == 1);
      if (mode != Deordering::block) REQUIRE(plan.block_children.empty());
      if (mode == Deordering::none) REQUIRE(orders.size() == 1);
      blocks += plan.block_children.size();
    }
  }
  CHECK(blocks > 50);
}

TEST_CASE("longer plans with nested blocks are valid, whenever the work runs out") {
  std::size_t nested = 0;
  std::set<ReasonKind> kinds;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    const fixtures::RandomTask random = fixtures::crowded_task(seed, 80);
    MemoryPool memory(0);
    Budget budget(seed % 4 == 0 ? seed * 1000 : kUnlimited, memory);
    const BlockPlan plan = deorder_plan(random.task, random.plan, Deordering::block, budget);
    REQUIRE(is_valid(plan));
    Random chance(seed);
    std::vector<Order> orders(10);
    for (Order& order : orders) order = linearise(plan, chance);
    REQUIRE(all_solve(random.task, plan, orders));
    for (const Node child : plan.block_children.items()) nested += plan.is_step(child) ? 0 : 1;
    for (const Reason& reason : plan.reasons.items()) kinds.insert(reason.kind);
  }
  CHECK(nested > 100);
  CHECK(kinds == std::set{ReasonKind::producer_consumer, ReasonKind::consumer_deleter,
                          ReasonKind::deleter_producer, ReasonKind::threat_protection});
}

TEST_CASE("the check by Theorem 2 rejects a plan that has lost any one ordering") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const fixtures::RandomTask random = fixtures::crowded_task(seed, 8);
    const BlockPlan plan = deorder_plan(random.task, random.plan, Deordering::block);
    for (std::size_t lost = 0; lost < plan.orderings.size(); ++lost) {
      CAPTURE(seed, lost);
      BlockPlan broken = plan;
      broken.orderings.erase(broken.orderings.begin() + static_cast<std::ptrdiff_t>(lost));
      REQUIRE_FALSE(is_valid(broken));
    }
  }
}

}  // namespace bdpo2
