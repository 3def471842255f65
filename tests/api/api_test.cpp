#include <fmt/format.h>

#include <future>

#include "api/resources.h"
#include "bdpo2/bdpo2.h"
#include "fixtures/catch.h"

namespace bdpo2 {
namespace {

// The ferry costs 2.5, and the bridge half that.
Task crossing() {
  return Task::from_text(R"((define (domain river) (:predicates (across)) (:functions (total-cost))
      (:action ferry :effect (and (across) (increase (total-cost) 2.5)))
      (:action bridge :effect (and (across) (increase (total-cost) 1.25)))))",
                         "(define (problem once) (:domain river) (:init) (:goal (across))"
                         "  (:metric minimize (total-cost)))");
}

Plan by_ferry() {
  return Plan::from_text(crossing(), "(FERRY)");
}

template <typename Call>
std::optional<Error::Kind> kind_thrown_by(const Call& call) {
  try {
    call();
  } catch (const Error& error) {
    return error.kind();
  }
  return std::nullopt;
}

// A load slows the mule, so the longer way round, which starts with the heavy delivery, is the cheaper one.
Task mule(const std::string& guard) {
  return Task::from_text(fmt::format(R"((define (domain mule) (:predicates (at ?f))
      (:functions (load) (effort) (wants ?f) (miles ?a ?b))
      (:action walk :parameters (?a ?b) :precondition (at ?a)
        :effect (and (not (at ?a)) (at ?b) (increase (effort) (* (miles ?a ?b) (+ 1 (load))))))
      (:action unload :parameters (?f) :precondition (and (at ?f) (> (wants ?f) 0) {})
        :effect (and (decrease (load) (wants ?f)) (assign (wants ?f) 0)))))",
                                     guard),
                         R"((define (problem p) (:domain mule) (:objects home near far)
      (:init (at home) (= (load) 9) (= (effort) 0) (= (wants near) 1) (= (wants far) 8)
        (= (miles home near) 2) (= (miles home far) 3) (= (miles near far) 2) (= (miles far near) 2))
      (:goal (= (load) 0)) (:metric minimize (effort))))");
}

TEST_CASE("a numeric task is solved, improved and deordered") {
  const std::string steps = "(walk home near) (unload near) (walk near far) (unload far)";
  const Plan plan = Plan::from_text(mule("(>= (load) (wants ?f))"), steps);
  CHECK(validate(plan).cost.text() == "38");
  for (const Result& result : {optimise(plan), optimise(plan.task())}) {
    CHECK(result.best.cost.text() == "34");
    CHECK(result.ending == Ending::optimal);
  }
  CHECK(deorder(plan).orderings.front().reasons == std::vector<std::string>{"PC (at near)", "NF (load)"});

  // Without the guard, only a search shows that the load, and with it a cost, cannot fall below 0.
  const Result doubted = optimise(Plan::from_text(mule(""), steps));
  CHECK(doubted.best.cost.text() == "34");
  CHECK(doubted.ending == Ending::optimal);
}

TEST_CASE("JSON gives each step the cost that it has in its state") {
  const Plan plan = Plan::from_text(mule(""), "(walk home near) (unload near) (walk near far) (unload far)");
  Options options;
  options.target_cost = validate(plan).cost;
  const Result result = optimise(plan, options);
  CHECK(result.ending == Ending::target_cost);
  CHECK(result.options.memory_limit > 0);
  const std::string json = result.best.text(PlanFormat::json);
  CHECK(json == R"({
  "cost": 38,
  "steps": [
    {"action": "walk", "arguments": ["home", "near"], "cost": 20},
    {"action": "unload", "arguments": ["near"], "cost": 0},
    {"action": "walk", "arguments": ["near", "far"], "cost": 18},
    {"action": "unload", "arguments": ["far"], "cost": 0}
  ]
}
)");
  CHECK(Plan::from_text(plan.task(), json).steps() == plan.steps());
}

TEST_CASE("a plan keeps its task alive and has an exact cost") {
  const Plan plan = by_ferry();
  CHECK(plan.task().problem_name() == "once");
  CHECK(plan.steps() == std::vector<std::string>{"(ferry)"});
  CHECK(validate(plan).cost.text() == "2.5");
  CHECK(validate(plan).cost.value() == 2.5);
}

TEST_CASE("further plans must be valid plans of the same task") {
  const Plan plan = by_ferry();
  Options options;
  options.also = {by_ferry()};
  CHECK(kind_thrown_by([&] { optimise(plan, options); }) == Error::Kind::bad_input);
  options.also = {Plan::from_text(plan.task(), "")};
  CHECK(kind_thrown_by([&] { optimise(plan, options); }) == Error::Kind::invalid_plan);
  options.also = {Plan::from_text(plan.task(), "(ferry) (ferry)"), Plan::from_text(plan.task(), "(bridge)")};
  const Result result = optimise(plan, options);
  CHECK(result.best.cost.text() == "1.25");
  CHECK(result.best.subplanner.empty());
}

TEST_CASE("the callback sees the given plan, then each cheaper one") {
  std::vector<std::string> costs;
  Callbacks callbacks;
  callbacks.on_plan = [&](const Solution& solution) { costs.push_back(solution.cost.text()); };
  const Result result = optimise(by_ferry(), {}, callbacks);
  CHECK(costs == std::vector<std::string>{"2.5", "1.25"});
  CHECK(result.ending == Ending::optimal);
  CHECK(result.statistics.lower_bound.text() == "1.25");
  CHECK(result.best.text() == "(bridge)\n; cost = 1.25 (general cost)\n");
}

TEST_CASE("a run that is stopped at once gives the plan back, and claims nothing") {
  std::stop_source stop;
  stop.request_stop();
  const Result result = optimise(by_ferry(), {}, {}, stop.get_token());
  CHECK(result.ending == Ending::stopped);
  CHECK(result.best.cost.text() == "2.5");
  CHECK(kind_thrown_by([&] { optimise(crossing(), {}, {}, stop.get_token()); }) == Error::Kind::no_plan);
}

TEST_CASE("an exception from a callback leaves through optimise") {
  Callbacks callbacks;
  callbacks.on_plan = [](const Solution& solution) {
    if (solution.cost.value() < 2) throw std::range_error("mine");
  };
  CHECK_THROWS_AS(optimise(by_ferry(), {}, callbacks), std::range_error);
}

TEST_CASE("an invalid plan and bad options are refused") {
  const Plan idle = Plan::from_text(crossing(), "; cost = 0 (general cost)");
  CHECK_THAT(validate(idle).reason, ContainsSubstring("(across)"));
  CHECK(kind_thrown_by([&] { optimise(idle); }) == Error::Kind::invalid_plan);
  CHECK(kind_thrown_by([&] { deorder(idle); }) == Error::Kind::invalid_plan);
  Options options;
  options.threads = api::kMaxThreads + 1;
  CHECK(kind_thrown_by([&] { optimise(by_ferry(), options); }) == Error::Kind::bad_input);
}

// Both steps are needed, and a third action does nothing for the goal.
Task two_chores(const std::string& first_cost, const std::string& second_cost) {
  return Task::from_text(fmt::format(R"((define (domain chores) (:predicates (swept) (mopped))
      (:action idle :effect (increase (total-cost) 1))
      (:action sweep :effect (and (swept) {}))
      (:action mop :precondition (swept) :effect (and (mopped) (increase (total-cost) {})))))",
                                     first_cost, second_cost),
                         "(define (problem once) (:goal (mopped)) (:metric minimize (total-cost)))");
}

TEST_CASE("rounded costs prove nothing") {
  for (const char* cost : {"(/ 1 3)", "0.30000000000000004", "1e-20"}) {
    INFO(cost);
    const Task task = two_chores("", cost);
    for (const char* plan : {"(sweep) (mop)", "(idle) (sweep) (mop)"}) {
      const Result result = optimise(Plan::from_text(task, plan));
      CHECK(result.best.plan.size() == 2);
      CHECK(result.ending == Ending::exhausted);
      CHECK(result.statistics.lower_bound.units == 0);
    }
  }
  CHECK(optimise(two_chores("", "(/ 1 8)")).ending == Ending::optimal);
}

TEST_CASE("costs that sum past the limit are refused, and not taken for the lack of a plan") {
  const std::string dear = "(increase (total-cost) 6e17)";
  CHECK(kind_thrown_by([&] { optimise(two_chores(dear + dear, "1")); }) == Error::Kind::bad_input);
  CHECK(kind_thrown_by([&] { optimise(two_chores(dear, "6e17")); }) == Error::Kind::bad_input);
  CHECK(optimise(two_chores(dear, "4e17")).best.cost.text() == "1000000000000000000");
}

TEST_CASE(
    "a task too large to ground is improved with objects that the plan lacks, and never called optimal") {
  std::string objects;
  for (int index = 0; index < 30; ++index) objects += fmt::format(" o{}", index);
  const Task task = Task::from_text(
      R"((define (domain lab) (:predicates (done) (ready ?x))
        (:action prepare :parameters (?x) :effect (ready ?x))
        (:action react :parameters (?x ?a ?b ?c ?d) :precondition (ready ?x) :effect (done))))",
      fmt::format("(define (problem p) (:domain lab) (:objects {}) (:init (ready o29)) (:goal (done)))",
                  objects));
  Options options;
  options.threads = 1;
  options.time_limit.reset();
  options.work_limit = 10'000'000;
  options.memory_limit = 2 * api::resident_bytes() + (std::size_t{64} << 20);
  std::stop_source stop;
  std::vector<std::string> warnings;
  Callbacks callbacks;
  callbacks.on_warning = [&](const std::string& warning) { warnings.push_back(warning); };
  callbacks.on_plan = [&](const Solution& solution) {
    if (solution.plan.size() == 1) stop.request_stop();
  };
  const Result result = optimise(Plan::from_text(task, "(prepare o0) (react o0 o0 o0 o0 o0)"), options,
                                 callbacks, stop.get_token());
  CHECK(result.best.plan.size() == 1);
  CHECK(result.ending == Ending::stopped);
  // An allocator that holds freed memory back, as AddressSanitizer's does, adds a warning about the limit.
  std::erase_if(warnings,
                [](const std::string& text) { return text.starts_with("over half of the memory"); });
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], ContainsSubstring("a part at a time"));
}

TEST_CASE("two optimisations run in one process") {
  const Plan plan = by_ferry();
  std::promise<void> outer_is_searching;
  auto inner = std::async(std::launch::async, [&] {
    outer_is_searching.get_future().wait();
    return optimise(plan);
  });
  Callbacks callbacks;
  callbacks.on_plan = [&](const Solution& solution) {
    if (solution.cost.value() > 2) return;
    outer_is_searching.set_value();
    inner.wait();
  };
  CHECK(optimise(plan, {}, callbacks).best.cost.text() == "1.25");
  CHECK(inner.get().best.cost.text() == "1.25");
}

}  // namespace
}  // namespace bdpo2
