// What a run makes of a task that the grounder has simplified on a guess.
#include <fmt/format.h>

#include "bdpo2/bdpo2.h"
#include "fixtures/catch.h"

namespace bdpo2 {
namespace {

// Every plan starts the engine. Then 200 free steps, each of which takes some charge, beat a hop.
Result run_with_charge(int charge, const char* plan) {
  const Task task = Task::from_text(
      "(define (domain d) (:predicates (done) (on)) (:functions (charge) (x) (total-cost))"
      "(:action start :effect (and (on) (increase (total-cost) 2)))"
      "(:action stop :effect (and (not (on)) (increase (total-cost) 1)))"
      "(:action creep :precondition (and (on) (>= (charge) 1))"
      "  :effect (and (decrease (charge) 1) (increase (x) 1)))"
      "(:action finish :precondition (and (on) (>= (x) 200)) :effect (and (done) (increase (total-cost) 1)))"
      "(:action hop :precondition (on) :effect (and (done) (increase (total-cost) 5))))",
      fmt::format("(define (problem p) (:domain d) (:init (= (charge) {}) (= (x) 0)) (:goal (done))"
                  "(:metric minimize (total-cost)))",
                  charge));
  Options options;
  options.threads = 1;
  return optimise(Plan::from_text(task, plan), options);
}

}  // namespace

TEST_CASE("a plan that drains a battery which was left out is neither written nor a fault") {
  const Result result = run_with_charge(150, "(start) (stop) (start) (hop)");
  CHECK(result.best.cost.units == 7);
  CHECK(result.ending == Ending::optimal);
  CHECK(result.statistics.faults.empty());
}

TEST_CASE("a plan and its lower bound include the opening") {
  const Result result = run_with_charge(250, "(start) (hop)");
  CHECK(result.best.cost.units == 3);
  CHECK(result.best.plan.size() == 202);
  CHECK(result.statistics.lower_bound.units == 3);
}

}  // namespace bdpo2
