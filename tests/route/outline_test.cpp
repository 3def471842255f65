#include "route/outline.h"

#include <fmt/format.h>

#include "fixtures/catch.h"
#include "fixtures/searches.h"
#include "numeric/examples.h"
#include "route/router.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

// Three parcels go from the shop to the farm, one at a time. The van's door must be open to load and shut to
// drive, and it has room for `room`.
Grounding van_with_door(const std::string& room) {
  std::string plan;
  for (const std::string parcel : {"p", "q", "r"}) {
    plan += parcel == "p" ? "" : "(drive farm shop)";
    plan += fmt::format("(open) (load {0} shop) (shut) (drive shop farm) (unload {0} farm)", parcel);
  }
  return ground_example(
      "(:types place parcel) (:predicates (van ?l - place) (at ?p - parcel ?l - place) (in ?p - parcel) "
      "(ajar))"
      "(:functions (room)) (:action open :precondition (not (ajar)) :effect (ajar))"
      "(:action shut :precondition (ajar) :effect (not (ajar)))"
      "(:action drive :parameters (?a ?b - place) :precondition (and (van ?a) (not (ajar)))"
      "  :effect (and (not (van ?a)) (van ?b)))"
      "(:action load :parameters (?p - parcel ?l - place)"
      "  :precondition (and (van ?l) (at ?p ?l) (ajar) (>= (room) 1))"
      "  :effect (and (not (at ?p ?l)) (in ?p) (decrease (room) 1)))"
      "(:action unload :parameters (?p - parcel ?l - place) :precondition (and (van ?l) (in ?p))"
      "  :effect (and (not (in ?p)) (at ?p ?l) (increase (room) 1)))",
      "(:objects shop farm mill barn - place p q r - parcel) (:init (van shop) (at p shop) (at q shop) (at r "
      "shop)"
      "(= (room) " +
          room + ")) (:goal (and (at p farm) (at q farm) (at r farm)))",
      plan);
}

TEST_CASE("an outline has a plan's moves, loads and unloads, and not its side steps") {
  const Grounding grounding = van_with_door("2");
  MemoryPool memory(std::size_t{1} << 30);
  Budget budget(kUnlimited, memory);
  const Outline outline(grounding, rework::Roles(grounding.task, budget));
  const GroundPlan steps = outline.outline_of(grounding.plan).value_or(GroundPlan());
  CHECK(steps.size() == grounding.plan.size() - 6);
  CHECK(Simulator(outline.task).solves(steps));
  CHECK_FALSE(Simulator(grounding.task).solves(outline.original_of(steps)));
}

TEST_CASE("a route proposed on the outline is mended, and keeps to the room that a number gives") {
  const auto [room, optimum] = GENERATE(std::pair("2", 13), std::pair("3", 9));
  const Grounding grounding = van_with_door(room);
  MemoryPool memory(std::size_t{1} << 30);
  Budget lasting(kUnlimited, memory);
  const Router router = find_router(grounding, lasting).value_or(Router());
  REQUIRE(router.solve);
  CHECK_FALSE(router.is_exact);

  Budget budget(20 * kTicksPerMillisecond, memory);
  Random random(1);
  const GroundPlan plan = fixtures::search_with(router.solve, grounding.task, grounding.plan, budget, random)
                              .plan.value_or(GroundPlan());
  CHECK(Simulator(grounding.task).solves(plan));
  CHECK(grounding.task.cost_of(plan) == optimum);
}

}  // namespace
}  // namespace bdpo2
