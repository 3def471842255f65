// Exact numbers, and tasks that use numbers but are classical.
#include <cmath>
#include <limits>
#include <string>

#include "pddl/number.h"
#include "reading.h"

namespace bdpo2::pddl {
namespace {

Number number_of(const std::string& text) {
  return Number::parse(text).value();
}

// Three steps (go a b), (go b c), (go c c) of an action with this precondition and effect.
std::string three_steps(const std::string& precondition, const std::string& effect,
                        const std::string& metric = "minimize (total-cost)") {
  return outcome(
      task_text("(:predicates (p)) (:functions (height ?x) (rate) (fuel) (toll) (visits ?x) (unset) (gap ?x))"
                "(:action go :parameters (?x ?y) :precondition (and " +
                    precondition + ") :effect (and (p) " + effect + "))",
                "(:objects a b c) (:init (= (height a) 1) (= (height b) 2.5) (= (height c) 4) (= rate 1/2)"
                "(= (fuel) 0) (= (toll) 0) (= (visits a) 0) (= (visits b) 0) (= (visits c) 0) (= (gap a) 1))"
                "(:goal ()) (:metric " +
                    metric + ")"),
      "(go a b) (go b c) (go c c)");
}

TEST_CASE("Numbers are exact, however large") {
  CHECK(number_of("0.1") * 3 == number_of("0.3"));
  CHECK(number_of("-5/2").text() == "-2.5");
  CHECK(number_of("1.25e-3").text() == "0.00125");
  CHECK((Number(2) / -6).text() == "-1/3");
  CHECK(number_of("0.75").common_measure(number_of("0.5")).text() == "0.25");
  CHECK(number_of("2.5").nearest_whole() == 3);
  CHECK(number_of("-2.49999999999999999999999").floor() == -3);
  CHECK(number_of("-2.5").ceiling() == -2);
  CHECK(number_of("-10").whole_digits() == 2);
  CHECK(number_of("0.099").whole_digits() == -1);
  const Number largest = std::numeric_limits<std::int64_t>::max();
  CHECK((largest + 1).text() == "9223372036854775808");
  CHECK((-largest - 1) / -1 == largest + 1);
  CHECK(largest * largest / largest == largest);
  CHECK((largest + 1 - 1).fraction());
  CHECK(largest / (largest - 1) < (largest - 1) / (largest - 2));
  CHECK(std::abs((number_of("3e400") / (number_of("2e400") + 1)).approximately() - 1.5) < 1e-12);
  CHECK_THROWS_AS(number_of("1e600") * number_of("1e600"), Error);
  for (const char* text : {"", ".", "-", "1/0", "/2", "1/", "1e", "1.5/2", "0x1"}) CHECK(!is_number(text));
}

TEST_CASE("A cost may be any arithmetic on static functions") {
  const auto cost = [](const std::string& amount) {
    return three_steps("", "(increase (total-cost) " + amount + ")");
  };
  CHECK(cost("(* 2 (height ?y) rate)") == "cost 10.5");
  CHECK(cost("(* (height ?x) (height ?y))") == "cost 28.5");
  CHECK(cost("(- (height ?y) (height ?x))") == "cost 3");
  CHECK(cost("(/ (height ?x) (* 16 (rate)))") == "cost 0.9375");
  CHECK(cost("(/ 10 (height ?x))") == "cost 16.5");
  CHECK(cost("(+ 5 (- 2))") == "cost 9");
  check_says(cost("(/ (height ?x) 3)"), "cost 2.5\nwarning:", "rounded for the search");
  CHECK(cost("(- (height ?x) (height ?y))") == "cost -3");
  check_says(cost("(/ 1 (- (height ?y) (height ?x)))"), "invalid: step 3", "divides by zero");
  check_says(cost("(* 2 (gap ?x))"), "invalid: step 2", "(gap b) has no value");
}

TEST_CASE("Costs that add up to a fraction of thousands of digits are still told apart") {
  std::string problem = "(:objects";
  std::string values;
  std::string plan;
  for (int index = 0; index < 200; ++index) {
    const std::string name = "o" + std::to_string(index);
    problem += " " + name;
    values += "(= (speed " + name + ") 1.0000000000000" + std::to_string(100 + index) + ")";
    plan += "(go " + name + ")";
  }
  const std::string task = task_text(
      "(:functions (speed ?x)) (:action go :parameters (?x) :effect (increase (total-cost) (/ 1 (speed "
      "?x))))",
      problem + ") (:init " + values + ") (:goal ()) (:metric minimize (total-cost))");
  check_says(outcome(task, plan), "cost 199.99999999999601", "");
  CHECK(outcome(task, plan + "(go o1)") == outcome(task, "(go o1)" + plan));
  CHECK(outcome(task, plan + "(go o1)") != outcome(task, plan + "(go o2)"));
}

TEST_CASE("Static functions may be compared") {
  const auto verdict = [](const std::string& precondition) { return three_steps(precondition, ""); };
  CHECK(verdict("(<= (height ?x) (height ?y)) (>= (* 3 0.1) 0.3) (= rate 0.5) (not (> 1 (height ?x)))") ==
        "cost 0");
  CHECK(verdict("(forall (?z) (imply (> (height ?z) (height ?y)) (= (height ?z) 4)))") == "cost 0");
  check_says(verdict("(not (< (unset) 1))"), "invalid: step 1",
             "(not (< (unset) 1)), where (unset) has no value");
  check_says(verdict("(< (height ?x) (height ?y))"), "invalid: step 3",
             "(< (height c) (height c)), where the left side is 4 and the right 4, is false");
  check_says(verdict("(exists (?z) (> (height ?z) (height ?y)))"), "invalid: step 2",
             "(> (height ?z) (height c))");
  check_says(verdict("(>= (gap ?x) 0)"), "invalid: step 2", "(gap b) has no value");
  CHECK(three_steps("", "(when (> (height ?x) 2) (increase (total-cost) 7))") == "cost 14");
}

TEST_CASE("Counters, arithmetic, comparisons and namesakes work together") {
  check_says(outcome(sample("kiln.pddl"), "(lift jug) (roll yard shed) (roll shed yard)"),
             "cost 15\nwarning:", "already defined");
}

TEST_CASE("Any counters that only the metric reads are costs") {
  const std::string effects = "(increase (fuel) (height ?y)) (increase toll 1) (increase (visits ?y) 1)";
  CHECK(three_steps("", effects, "minimize (fuel)") == "cost 10.5");
  CHECK(three_steps("", effects, "minimize toll") == "cost 3");
  CHECK(three_steps("", effects, "minimize (+ (* (fuel) 2) (/ (toll) (rate)))") == "cost 27");
  CHECK(three_steps("", effects, "minimize (+ (visits b) (* 10 (visits c)))") == "cost 21");
  CHECK(three_steps("", effects, "maximize (- (toll))") == "cost 3");
  CHECK(three_steps("", "(decrease (fuel) 2)", "maximize (fuel)") == "cost 6");
  CHECK(three_steps("", "(assign (fuel) (+ 2 (fuel)))", "minimize (fuel)") == "cost 6");
  check_says(three_steps("", effects, "minimize (+ (fuel) (* 2 (total-time)))"),
             "cost 16.5\nwarning:", "total-time");
  check_says(three_steps("", effects, "minimize (+ 5 (toll))"), "cost 3\nwarning:", "does not start at 0");
  check_says(three_steps("", "(increase (unset) 1)", "minimize (unset)"),
             "cost 3\nwarning:", "taken to start at 0");
  check_says(three_steps("", "(increase (gap ?x) 1)"), "invalid: step 2", "(gap b) has no value");
  check_says(three_steps("", "(increase (unset) 1)"), "invalid: step 1", "(unset) has no value");
  check_says(three_steps("", "(when (p) (increase (toll) (unset)))"), "invalid: step 2",
             "(unset) has no value");
  CHECK(three_steps("", effects, "minimize (- (fuel) (toll))") == "cost 7.5");
  CHECK(three_steps("", effects, "minimize (- (toll) (fuel))") == "cost -7.5");
}

}  // namespace
}  // namespace bdpo2::pddl
