#include <fmt/format.h>

#include <string>

#include "bdpo2/bdpo2.h"
#include "fixtures/catch.h"

namespace bdpo2 {
namespace {

// Each letter uses up a stamp, and needs three witnesses.
Task letters(int count, int stamps, int witnesses) {
  std::string objects;
  std::string initial;
  std::string goal;
  for (int index = 0; index < count; ++index) {
    objects += fmt::format(" l{} - letter", index);
    goal += fmt::format("(sent l{})", index);
  }
  for (int index = 0; index < stamps; ++index) {
    objects += fmt::format(" s{} - stamp", index);
    initial += fmt::format("(fresh s{})", index);
  }
  for (int index = 0; index < witnesses; ++index) objects += fmt::format(" w{} - witness", index);
  return Task::from_text(
      R"((define (domain post) (:types letter stamp witness) (:predicates (sent ?l) (fresh ?s))
      (:action send :parameters (?l - letter ?s - stamp ?a ?b ?c - witness) :precondition (fresh ?s)
        :effect (and (sent ?l) (not (fresh ?s))))))",
      fmt::format("(define (problem p) (:domain post) (:objects {}) (:init {}) (:goal (and {})))", objects,
                  initial, goal));
}

TEST_CASE("a task too large to ground gets its first plan from parts") {
  Options options;
  options.threads = 1;
  options.time_limit.reset();
  options.work_limit = 1'000'000;
  std::stop_source stop;
  Callbacks callbacks;
  callbacks.on_plan = [&](const Solution& /*solution*/) { stop.request_stop(); };
  const Result result = optimise(letters(3, 6, 200), options, callbacks, stop.get_token());
  CHECK(result.best.plan.size() == 3);
  CHECK(result.best.subplanner == "parts");
}

TEST_CASE("a run that ends with no plan says what ran out and how near it came") {
  Options options;
  options.threads = 1;
  options.time_limit.reset();
  options.work_limit = 20'000;
  CHECK_THROWS_WITH(optimise(letters(15, 14, 1), options),
                    ContainsSubstring("the work limit was reached; the nearest state lacks ") &&
                        ContainsSubstring(" of 15 goals: (sent l"));
}

}  // namespace
}  // namespace bdpo2
