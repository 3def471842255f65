// What is better, and what it costs, is decided by the task's own numbers, however the search rounds them.
#include <fmt/format.h>

#include <string>
#include <vector>

#include "bdpo2/bdpo2.h"
#include "fixtures/catch.h"

namespace bdpo2 {
namespace {

// From a to z there is a direct link, a way through b and c, and one through d that is barred by its cost.
Task relay(const std::string& direct, const std::string& hop, const std::string& last_link = "0") {
  return Task::from_text(
      R"((define (domain relay) (:predicates (at ?n) (link ?a ?b)) (:functions (total-cost) (delay ?a ?b))
        (:action send :parameters (?a ?b) :precondition (and (at ?a) (link ?a ?b))
          :effect (and (not (at ?a)) (at ?b) (increase (total-cost) (delay ?a ?b))))))",
      fmt::format(R"((define (problem p) (:domain relay) (:objects a b c d z end)
        (:init (at a) (link a z) (link a b) (link b c) (link c z) (link a d) (link d z) (link z end)
          (= (delay a z) {0}) (= (delay a b) {1}) (= (delay b c) {1}) (= (delay c z) {1})
          (= (delay a d) 1e9) (= (delay d z) 0) (= (delay z end) {2}))
        (:goal (at end)) (:metric minimize (total-cost))))",
                  direct, hop, last_link));
}

const std::string kDirectWay = "(send a z) (send z end)";
const std::string kWayByHops = "(send a b) (send b c) (send c z) (send z end)";
const std::string kBarredWay = "(send a d) (send d z) (send z end)";

// It checks that each plan beats the one before, and that the run has no fault.
Result checked_run(const Task& task, const std::string& plan, std::string* warnings = nullptr) {
  Options options;
  options.threads = 1;
  options.work_limit = 300'000;
  std::vector<std::pair<PlanCost, std::size_t>> history;
  Callbacks callbacks;
  callbacks.on_plan = [&](const Solution& found) { history.emplace_back(found.cost, found.plan.size()); };
  if (warnings != nullptr) callbacks.on_warning = [&](const std::string& warning) { *warnings += warning; };
  Result result = plan == "none" ? optimise(task, options, callbacks)
                                 : optimise(Plan::from_text(task, plan), options, callbacks);
  for (std::size_t index = 1; index < history.size(); ++index) CHECK((history[index] < history[index - 1]));
  CHECK(result.statistics.faults.empty());
  return result;
}

// Each (pour) adds `amount` to the level, and each (splash) twice that.
Task vat(const std::string& amount, const std::string& goal, const std::string& cost = "1") {
  return Task::from_text(fmt::format(R"((define (domain vat) (:functions (level) (third) (most) (total-cost))
        (:action pour :precondition (< (level) (most))
          :effect (and (increase (level) {0}) (increase (total-cost) {1})))
        (:action splash :precondition (< (level) (most))
          :effect (and (increase (level) (* 2 {0})) (increase (total-cost) {1})))))",
                                     amount, cost),
                         fmt::format(R"((define (problem p) (:domain vat)
        (:init (= (level) 0) (= (third) 0.3333333333333333) (= (most) 1000)) (:goal {}) (:metric minimize (total-cost))))",
                                     goal));
}

std::string pours(int count) {
  std::string plan;
  while (count-- > 0) plan += "(pour)\n";
  return plan;
}

}  // namespace

TEST_CASE("a cost is the task's own") {
  const auto cost = [](const std::string& hop) {
    return validate(Plan::from_text(relay("1", hop), kWayByHops)).cost;
  };
  CHECK(cost("0.0000600001").text() == "0.0001800003");
  CHECK(cost("0.0000600001").value() == 0.0001800003);
  CHECK(cost("0.30000000000000004").text() == "0.90000000000000012");
  CHECK(cost("1/3").text() == "1");
  CHECK(cost("2/9").exact_text() == "2/3");
  CHECK(cost("2/9").text() == "0.66666666666666667");
  CHECK((cost("1/3") == PlanCost{10, 1}));
  CHECK((cost("1e-30") < cost("2e-30")));
}

TEST_CASE("the cheapest plan by exact costs is found from any other") {
  for (const std::string& plan : {kDirectWay, kWayByHops, kBarredWay, std::string("none")}) {
    INFO(plan);
    CHECK(checked_run(relay("0.0000600001", "0.00004"), plan).best.cost.text() == "0.0000600001");
    CHECK(checked_run(relay("0.0000600001", "0.00002"), plan).best.cost.text() == "0.00006");
    CHECK(checked_run(relay("4e-20", "1e-20"), plan).best.cost.text() == "0.00000000000000000003");
    CHECK(checked_run(relay("1", "1/3"), plan).best.plan.size() == 2);
  }
  CHECK(checked_run(relay("0.0000900001", "0.00002", "1e9"), kDirectWay).best.cost.text() ==
        "1000000000.00006");
}

TEST_CASE("a plan that is cheaper only when rounded replaces no other") {
  CHECK(checked_run(relay("4e-20", "1e-20", "1"), kWayByHops).best.plan.size() == 4);
}

TEST_CASE("of given plans the run starts from the cheapest, and of those from the shortest") {
  const auto first_size = [](const Task& task, const std::string& given, const std::string& also) {
    Options options;
    options.threads = 1;
    options.work_limit = 1;
    options.also = {Plan::from_text(task, also)};
    std::vector<std::size_t> sizes;
    optimise(Plan::from_text(task, given), options,
             {[&](const Solution& found) { sizes.push_back(found.plan.size()); }});
    return sizes.at(0);
  };
  CHECK(first_size(relay("4e-20", "1e-20"), kDirectWay, kWayByHops) == 4);
  CHECK(first_size(relay("3", "1"), kWayByHops, kDirectWay) == 2);
  const std::string both = kWayByHops + "\n; cost = 1\n" + kDirectWay + "\n; cost = 1\n";
  CHECK(Plan::from_text(relay("4e-20", "1e-20"), both).size() == 4);
}

TEST_CASE("a plan of no cost is not optimal beside a step that gains") {
  for (const char* effect :
       {"(increase (total-cost) (- (fare) (deposit)))", "(increase (total-cost) (* -1 (fare)))",
        "(increase (total-cost) (/ (fare) (debt)))",
        "(when (not (returned)) (increase (total-cost) (+ (fare) (debt))))"}) {
    INFO(effect);
    const Task task = Task::from_text(
        fmt::format(
            "(define (domain d) (:predicates (returned)) (:functions (total-cost) (fare) (deposit) (debt))"
            "(:action return :precondition (not (returned)) :effect (and (returned) {})))",
            effect),
        "(define (problem p) (:domain d) (:init (= (fare) 1) (= (deposit) 4) (= (debt) -2)) (:goal (and))"
        "(:metric minimize (total-cost)))");
    const Result result = optimise(Plan::from_text(task, ""));
    CHECK(result.best.plan.size() == 1);
    CHECK(result.best.cost < PlanCost());
  }
}

TEST_CASE("numbers too long for the search are rounded, and prove nothing") {
  struct Case {
    const char* amount;
    const char* goal;
    int pours;
    std::size_t fewest_steps;
  };
  for (const Case& each :
       {Case{"(* (third) 0.8999999999999999)", "(>= (level) 1)", 4, 2},
        {"(/ 12.345678901234567 (* (third) 0.7071067811865476))", "(>= (level) 300)", 6, 3},
        {"(* 0.30000000000000004 101)", "(>= (level) 500)", 17, 9},
        {"(+ (third) (* (level) 0.10000000000000003))", "(>= (level) 4)", 9, 5},
        {"(* (third) 0.9999999999999999)", "(>= (level) 2)", 7, 4},
        {"1", "(and (>= (level) 4) (< (level) 1.7976931348623157e+308))", 4, 2}}) {
    for (const std::string& plan : {pours(each.pours), std::string("none")}) {
      INFO(each.amount << " from " << plan);
      std::string warnings;
      const Result result = checked_run(vat(each.amount, each.goal), plan, &warnings);
      CHECK(result.best.plan.size() == each.fewest_steps);
      CHECK(result.ending != Ending::optimal);
      CHECK_THAT(warnings, ContainsSubstring("rounds"));
    }
  }
}

TEST_CASE("a given plan is improved although rounding would break its ties") {
  std::string objects;
  std::string values;
  std::string plan = "(idle)";
  for (std::int64_t truck = 1; truck <= 30; ++truck) {
    const std::int64_t first = 1'234'567'891'234'567 + 98'765'432'198'765 * truck;
    const std::int64_t second = 2'718'281'828'459'045 + 31'415'926'535'897 * truck;
    objects += fmt::format(" t{}", truck);
    values += fmt::format("(= (first t{0}) 0.{1}) (= (second t{0}) 0.{2}) (= (load t{0}) 0.{3})", truck,
                          first, second, first + second);
    plan += fmt::format("(unload t{})", truck);
  }
  const Task task = Task::from_text(
      "(define (domain d) (:functions (first ?t) (second ?t) (load ?t) (fuel)) (:action idle)"
      "(:action unload :parameters (?t) :precondition (> (fuel) 0)"
      "  :effect (and (decrease (load ?t) (+ (first ?t) (second ?t))) (decrease (fuel) (* (first ?t) (second "
      "?t))))))",
      "(define (problem p) (:domain d) (:objects" + objects + ") (:init (= (fuel) 50)" + values +
          ") (:goal (forall (?t) (= (load ?t) 0))))");
  CHECK(checked_run(task, plan).best.plan.size() == 30);
}

TEST_CASE("long numbers that fit stay exact") {
  const Result result = checked_run(vat("(third)", "(>= (level) 2)"), pours(7));
  CHECK(result.best.plan.size() == 4);
}

TEST_CASE("a cost may depend on long numbers") {
  const Task task =
      vat("(* (third) 0.8999999999999999)", "(>= (level) 1)", "(* 1.4142135623730951 (+ 1 (level)))");
  const Result result = checked_run(task, pours(4));
  CHECK((result.best.cost == validate(Plan::from_text(task, "(splash) (splash)")).cost));
  CHECK(deorder(Plan::from_text(task, pours(4)), Deordering::block).flex == 0);
}

TEST_CASE("a forgotten value is named") {
  const auto haul = [](const std::string& more) {
    return Task::from_text(
        "(define (domain d) (:predicates (at ?p) (road ?a ?b)) (:functions (total-cost) (km ?a ?b))"
        "(:action drive :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b))"
        "  :effect (and (not (at ?a)) (at ?b) (increase (total-cost) (km ?a ?b)))))",
        "(define (problem p) (:domain d) (:objects depot ring shop) (:init (at depot) (road depot shop)" +
            more + ") (:goal (at shop)) (:metric minimize (total-cost)))");
  };
  std::string warnings;
  const Task roundabout =
      haul("(road depot ring) (road ring shop) (= (km depot ring) 4) (= (km ring shop) 4)");
  CHECK(checked_run(roundabout, "none", &warnings).best.cost.text() == "8");
  CHECK_THAT(warnings, ContainsSubstring("(km depot shop) has no value"));
  CHECK_THROWS_WITH(optimise(haul("")), ContainsSubstring("(km depot shop) has no value"));
}

}  // namespace bdpo2
