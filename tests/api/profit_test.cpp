// Metrics that steps can improve.
#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "bdpo2/bdpo2.h"
#include "fixtures/catch.h"
#include "support/random.h"

namespace bdpo2 {
namespace {

struct OrderTerms {
  int hours;
  int price;
  int fee;
};

Task order_book(const std::vector<OrderTerms>& orders, int hours) {
  std::string objects;
  std::string values;
  for (std::size_t at = 0; at < orders.size(); ++at) {
    objects += fmt::format(" o{}", at);
    values += fmt::format("(= (hours o{0}) {1}) (= (price o{0}) {2}) (= (fee o{0}) {3})", at,
                          orders[at].hours, orders[at].price, orders[at].fee);
  }
  return Task::from_text(
      "(define (domain d) (:predicates (bid ?o) (made ?o) (closed))"
      "(:functions (profit) (left) (hours ?o) (price ?o) (fee ?o))"
      "(:action bid :parameters (?o) :precondition (not (closed))"
      "  :effect (and (bid ?o) (decrease (profit) (fee ?o))))"
      "(:action make :parameters (?o)"
      "  :precondition (and (not (closed)) (bid ?o) (not (made ?o)) (>= (left) (hours ?o)))"
      "  :effect (and (made ?o) (decrease (left) (hours ?o)) (increase (profit) (price ?o))))"
      "(:action close :effect (closed)))",
      fmt::format("(define (problem p) (:domain d) (:objects {}) (:init (= (profit) 7) (= (left) {}) {})"
                  "(:goal (closed)) (:metric maximize (profit)))",
                  objects, hours, values));
}

Task market(const std::string& may_sell) {
  return Task::from_text(
      fmt::format("(define (domain d) (:predicates (held) (closed)) (:functions (cash) (sold))"
                  "(:action buy :precondition (and (not (closed)) (not (held)) (>= (cash) 3))"
                  "  :effect (and (held) (decrease (cash) 3)))"
                  "(:action sell :precondition (and (not (closed)) (held) {})"
                  "  :effect (and (not (held)) (increase (cash) 5) (increase (sold) 1)))"
                  "(:action close :effect (closed)))",
                  may_sell),
      "(define (problem p) (:domain d) (:init (= (cash) 3) (= (sold) 0)) (:goal (closed))"
      "(:metric maximize (cash)))");
}

Options on_one_thread() {
  Options options;
  options.threads = 1;
  return options;
}

const std::vector<OrderTerms> kWeek{{7, 80, 0}, {5, 50, 1}, {5, 50, 1}};

}  // namespace

TEST_CASE("the best profit is found and proved, from a plan or from none") {
  Random random(1);
  for (int round = 0; round < 12; ++round) {
    const auto up_to = [&](unsigned most) { return static_cast<int>(1 + random.below(most)); };
    std::vector<OrderTerms> orders(5);
    for (OrderTerms& order : orders) order = {up_to(6), up_to(90), up_to(40)};
    int best = 0;
    for (unsigned set = 0; set < 1U << orders.size(); ++set) {
      int hours = 0;
      int profit = 0;
      for (std::size_t at = 0; at < orders.size(); ++at) {
        if ((set >> at & 1U) == 0) continue;
        hours += orders[at].hours;
        profit += orders[at].price - orders[at].fee;
      }
      if (hours <= 10) best = std::max(best, profit);
    }
    const Task task = order_book(orders, 10);
    const Result result = round % 2 == 0 ? optimise(task, on_one_thread())
                                         : optimise(Plan::from_text(task, "(close)"), on_one_thread());
    CHECK(result.best.cost.units == -best);
    CHECK(validate(result.best.plan).metric.value().units == 7 + best);
    CHECK(result.ending == Ending::optimal);
    CHECK(result.statistics.lower_bound == result.best.cost);
    CHECK(result.statistics.faults.empty());
  }
}

TEST_CASE("a plan that gains can be kept in part, repaired and deordered") {
  const Task task = order_book(kWeek, 10);
  const Plan plan = Plan::from_text(task, "(bid o0) (make o0) (close)");
  CHECK(validate(plan).cost.text() == "-80");
  CHECK(deorder(plan).steps.size() == 3);
  Options options = on_one_thread();
  CHECK(optimise(plan, options).best.cost.text() == "-98");
  options.keep = 2;
  CHECK(optimise(plan, options).best.cost.text() == "-80");
  options.keep = 0;
  options.repair = true;
  const Plan broken = Plan::from_text(task, "(make o0) (close)");
  CHECK(optimise(broken, options).best.cost.text() == "-98");
  options.closest = true;
  options.work_limit = 5000;
  CHECK(optimise(broken, options).best.changes == 1);
}

TEST_CASE("a cycle that gains without end is named") {
  for (const char* may_sell : {"", "(>= (sold) 0)"}) {
    CHECK_THROWS_WITH(optimise(market(may_sell), on_one_thread()),
                      ContainsSubstring("without end") && ContainsSubstring("(sell)"));
  }
}

TEST_CASE("a cycle that makes ever more for one sale gains without end too") {
  const Task task = Task::from_text(
      "(define (domain d) (:predicates (sold)) (:functions (stock) (profit))"
      "(:action make :effect (and (increase (stock) 2) (decrease (profit) 1)))"
      "(:action sell :precondition (not (sold)) :effect (and (sold) (increase (profit) (stock)))))",
      "(define (problem p) (:domain d) (:init (= (stock) 0) (= (profit) 0)) (:goal (sold))"
      "(:metric maximize (profit)))");
  CHECK_THROWS_WITH(optimise(task, on_one_thread()), ContainsSubstring("without end: (make);"));
}

TEST_CASE("a gain that takes more than the first credit to unlock is found, with rounded costs too") {
  for (const char* price : {"0.5", "(/ 1 3)"}) {
    const Task task = Task::from_text(
        fmt::format("(define (domain d) (:functions (built) (sold) (profit))"
                    "(:action build :precondition (< (built) 20)"
                    "  :effect (and (increase (built) 1) (decrease (profit) 1)))"
                    "(:action sell :precondition (and (>= (built) 20) (< (sold) 90))"
                    "  :effect (and (increase (sold) 1) (increase (profit) {}))))",
                    price),
        "(define (problem p) (:domain d) (:init (= (built) 0) (= (sold) 0) (= (profit) 0)) (:goal (and))"
        "(:metric maximize (profit)))");
    const Result result = optimise(Plan::from_text(task, ""), on_one_thread());
    CHECK(result.best.plan.size() == 110);
    CHECK((result.ending == Ending::optimal) == (price[0] == '0'));
  }
}

TEST_CASE("a cycle that ends far past the first credit is followed to its end") {
  for (const char* may_sell : {"(< (sold) 60)", "(not (= (sold) 60))"}) {
    const Result result = optimise(market(may_sell), on_one_thread());
    CHECK(result.best.cost.text() == "-120");
    CHECK(result.ending == Ending::optimal);
  }
}

}  // namespace bdpo2
