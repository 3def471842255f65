// What numeric fluents mean, as the validator sees it.
#include <string>

#include "reading.h"

namespace bdpo2::pddl {
namespace {

// Two steps (go a), (go b), from x = 1 and y = 2. (late) has no value, and (big) is derived.
std::string two_steps(const std::string& precondition, const std::string& effect, const std::string& goal,
                      const std::string& metric = "") {
  return outcome(
      task_text("(:constants a b) (:predicates (big)) (:functions (x) (y) (late) (load ?o) (total-cost))"
                "(:derived (big) (> (x) 2))"
                "(:action go :parameters (?o) :precondition (and " +
                    precondition + ") :effect (and " + effect + "))",
                "(:init (= (x) 1) (= (y) 2) (= (load a) 3) (= (load b) 4)) (:goal (and " + goal + "))" +
                    (metric.empty() ? "" : "(:metric " + metric + ")")),
      "(go a) (go b)");
}

TEST_CASE("Numeric effects read the old state, and are exact") {
  CHECK(two_steps("", "(assign (x) (y)) (increase (y) (x))", "(= (x) 3) (= (y) 5)") == "cost 2");
  CHECK(two_steps("", "(scale-up (x) (y)) (scale-down (y) 3)", "(= (x) 4/3) (= (* 9 (y)) 2)") == "cost 2");
  CHECK(two_steps("", "(increase (x) 0.1) (decrease (y) 0.4)", "(= (x) (y))") == "cost 2");
  CHECK(two_steps("", "(scale-up (x) 1e30)", "(> (+ (x) 1) 1e60) (= (x) 1e60)") == "cost 2");
  CHECK(two_steps("", "(forall (?p) (when (> (load ?p) (y)) (increase (y) (load ?p))))", "(= (y) 9)") ==
        "cost 2");
  CHECK(two_steps("(not (big))", "(increase (x) 1)", "(big)") == "cost 2");
}

TEST_CASE("Increases of one fluent add up, and other pairs of effects clash") {
  CHECK(two_steps("", "(increase (x) 3) (decrease (x) 1) (increase (x) 3)", "(= (x) 11)") == "cost 2");
  for (const char* effect : {"(assign (x) 1) (assign (x) 1)", "(increase (x) 1) (assign (x) (+ (x) 1))",
                             "(forall (?p) (scale-up (x) 2))"}) {
    check_says(two_steps("", effect, ""), "invalid: step 1", "in its effect on (x), two effects clash");
  }
  check_says(two_steps("", "(assign (load b) 0) (increase (load ?o) 1)", ""), "invalid: step 2",
             "(load b), two");
}

TEST_CASE("A step that hangs on a number with no value is invalid") {
  CHECK(two_steps("(or (> (x) 0) (< (late) 0))", "(assign (late) (x))", "(= (late) 1)") == "cost 2");
  check_says(two_steps("(not (< (late) 0))", "(assign (late) (x))", ""), "invalid: step 1",
             "(late) has no value yet");
  check_says(two_steps("(imply (< (late) 0) (big))", "", ""), "invalid: step 1", "(late) has no value");
  check_says(two_steps("(not (= (/ (y) (- (x) (x))) 0))", "(increase (x) 1)", ""), "invalid: step 1",
             "divides by zero");
  check_says(two_steps("", "(when (< (late) 0) (increase (x) 1))", ""), "invalid: step 1",
             "an effect's condition is undecided: (< (late) 0), where (late) has no value");
  check_says(outcome(task_text("(:predicates (hot)) (:functions (heat)) (:derived (hot) (> (heat) 9))",
                               "(:goal (not (hot)))"),
                     ""),
             "invalid:", "(not (hot)), where (heat) has no value");
  check_says(two_steps("(>= (* 0 (late)) 0)", "(assign (late) 1)", ""), "invalid: step 1",
             "(late) has no value yet");
  check_says(two_steps("", "(increase (late) 1)", "(> (late) 0)"), "invalid: step 1",
             "(late) has no value yet");
  check_says(two_steps("", "(decrease (x) 1) (scale-down (y) (x))", ""), "invalid: step 2",
             "(/ (y) (x)) divides by zero");
}

TEST_CASE("A false comparison is reported with its values") {
  check_says(two_steps("(<= (* (x) (load ?o)) 5)", "(increase (x) 0.5)", ""), "invalid: step 2 (go b)",
             "(<= (* (x) (load b)) 5), where the left side is 6 and the right 5, is false");
  check_says(two_steps("", "(scale-down (x) 3)", "(> (x) (y))"), "invalid: the goal",
             "left side is 1/9 and the right 2");
}

TEST_CASE("A step costs what it does to the metric") {
  const auto cost = [](const std::string& effect, const std::string& metric) {
    const std::string result = two_steps("(> (x) -9) (> (load ?o) -9)", effect, "", metric);
    return result.substr(0, result.find('\n'));
  };
  CHECK(cost("(scale-up (x) 1.5) (increase (total-cost) (x))", "minimize (total-cost)") == "cost 2.5");
  CHECK(cost("(scale-up (x) 3)", "minimize (+ (x) (* 10 (total-time)))") == "cost 28");
  CHECK(cost("(decrease (load ?o) (x))", "maximize (* 2 (load b))") == "cost 2");
  CHECK(cost("(increase (x) 1) (when (big) (increase (total-cost) 7))", "minimize (total-cost)") == "cost 0");
  CHECK(cost("(increase (x) 2) (when (big) (increase (total-cost) 7))", "minimize (total-cost)") == "cost 7");
  CHECK(cost("(increase (x) 3) (decrease (y) 1)", "minimize (+ (x) (y))") == "cost 4");
  CHECK(cost("(increase (x) 1)", "maximize (x)") == "cost -2");
  CHECK(cost("(assign (x) (- 7 (load ?o)))", "minimize (x)") == "cost 2");
  check_says(cost("(assign (late) 1)", "minimize (late)"), "bad:", "(late) has no value");
}

TEST_CASE("Of two actions with one name, a step means the one that is cheaper in its state") {
  const std::string task = task_text(
      "(:functions (x) (total-cost)) (:action go :effect (and (increase (x) 2) (increase (total-cost) (x))))"
      "(:action go :effect (and (increase (x) 10) (increase (total-cost) 3)))",
      "(:init (= (x) 0)) (:goal (= (x) 14)) (:metric minimize (total-cost))");
  check_says(outcome(task, "(go) (go) (go)"), "cost 5", "");
}

TEST_CASE("The initial value of an undeclared function is ignored, unless its name is a slip") {
  const auto with_value = [](const std::string& name) {
    return outcome(task_text("(:functions (cash)) (:action earn :effect (increase (cash) 1))",
                             "(:init (= (cash) 0) (= (" + name + ") 7)) (:goal (> (cash) 0))"),
                   "(earn)");
  };
  check_says(with_value("fuel-used"), "cost 1\nwarning:", "undeclared function 'fuel-used'");
  check_says(with_value("cashh"), "bad:", "did you mean 'cash'?");
}

TEST_CASE("The logs of numeric planners are read, and the cost that they claim is not") {
  const auto cost_of_log = [](const std::string& log) {
    const std::string result = outcome(sample("pottery.pddl"), log);
    return result.substr(0, result.find("\nwarning: task:"));
  };
  // Metric-FF
  CHECK(
      cost_of_log(
          "metric established (normalized to minimize): ((1.00*[RF0](SMOKE)) - (1.00*[RF1](WOOD)) + 2.50)\n\n"
          "checking for cyclic := effects --- OK.\n\n"
          "ff: search configuration is  best-first on 1*g(s) + 5*h(s) where\n"
          "    metric is ((1.00*[RF0](SMOKE)) - () + 0.00)\n\nadvancing to distance:    3\n    2\n\n"
          "ff: found legal plan as follows\n\nstep    0: STOKE\n        1: STOKE\n        2: FIRE JUG\n"
          "        3: STOKE\n        4: FIRE CUP\nplan cost: 3.000000\n\n"
          "time spent:    0.00 seconds instantiating 3 easy, 0 hard action templates\n") == "cost 28.5");
  // ENHSP
  CHECK(cost_of_log("Grounding..\n|F|:2\n|X|:5\nh(I):4.0\n g(n)= 4.5 h(n)=3.0\nProblem Solved\n\nFound "
                    "Plan:\n0.0: (stoke)\n"
                    "1.0: (stoke)\n2.0: (fire jug)\n3.0: (stoke)\n4.0: (fire cup)\n\nPlan-Length:5\n"
                    "Metric (Search):5.0\nPlanning Time (msec): 12\n") == "cost 28.5");
  // LPG
  CHECK(cost_of_log(
            "; Time 0.01\n; MetricValue 7.25\n\n0:   (STOKE) [1]\n1:   (STOKE) [1]\n2:   (FIRE JUG) [1]\n"
            "3:   (STOKE) [1]\n4:   (FIRE CUP) [1]\n") == "cost 28.5");
  // Numeric Fast Downward
  CHECK(cost_of_log(
            "Solution found!\nActual search time: 0.01s [t=0.02s]\nstoke  (4.5)\nstoke  (8.5)\nfire jug (2)\n"
            "stoke  (1.15e+01)\nfire cup (2)\nPlan length: 5 step(s).\nPlan cost: 1.5\n") == "cost 28.5");
}

TEST_CASE("The sample with every kind of numeric syntax is read") {
  const std::string pottery = sample("pottery.pddl");
  check_says(outcome(pottery, "(stoke) (stoke) (fire jug) (stoke) (fire cup)"), "cost 28.5\n", "total-time");
  check_says(outcome(pottery, "(stoke) (stoke) (fire cup) (fire jug)"), "invalid: step 4", "(hot)");
}

}  // namespace
}  // namespace bdpo2::pddl
