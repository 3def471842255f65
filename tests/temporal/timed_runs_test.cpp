#include "temporal/timed_cases.h"

namespace bdpo2 {
namespace {

Plan robots_plan() {
  return Plan::from_text(robots(), project_file("examples/robots/first.plan"));
}

TEST_CASE("Work goes to an idle agent, though that takes longer in all") {
  CHECK(solved(robots_plan(), "14").cost.text() == "14");
  CHECK(solved(robots(), "14").cost.text() == "14");
}

TEST_CASE("Another linear metric is the one that is optimised") {
  const std::string domain = R"((:predicates (there)) (:functions (fuel-used) (tank))
    (:durative-action fly :duration (= ?duration 2)
      :effect (and (at end (there)) (at start (increase (fuel-used) 10)) (at start (decrease (tank) 10))))
    (:durative-action sail :duration (= ?duration 8)
      :effect (and (at end (there)) (at end (increase (fuel-used) (/ ?duration 8))) (at start (decrease (tank) 1)))))";
  const auto best = [&](const std::string& metric, const std::string& target) {
    const Task task = timed_task(domain, "(:init (= (fuel-used) 0) (= (tank) 50)) (:goal (there)) " + metric);
    const Solution solution = solved(Plan::from_text(task, "1: (fly) [2]\n0: (sail) [8]"), target);
    return solution.plan.steps().at(0) + " " + solution.cost.text();
  };
  CHECK(best("", "2") == "(fly) 2");
  CHECK(best("(:metric minimize (+ (total-time) (fuel-used)))", "9") == "(sail) 9");
  CHECK(best("(:metric minimize (+ (* 4 (total-time)) (* 0.5 (fuel-used))))", "13") == "(fly) 13");
  CHECK(best("(:metric minimize (fuel-used))", "1") == "(sail) 1");
  CHECK(best("(:metric maximize (- (tank) (total-time)))", "9") == "(sail) 9");
}

TEST_CASE("An assignment that may improve the metric is named, and a plan that ends better off is refused") {
  const Task task = timed_task(
      "(:predicates (p)) (:functions (fuel)) (:durative-action fill :duration (= ?duration 1) "
      ":effect (and (at end (p)) (at end (assign (fuel) 50))))",
      "(:init (= (fuel) 0)) (:goal (p)) (:metric minimize (- (total-time) (fuel)))");
  REQUIRE(task.warnings().size() == 1);
  CHECK_THAT(task.warnings().front(), ContainsSubstring("this may improve the metric"));
  CHECK_THAT(refusal([&] { verdict(task, "0: (fill) [1]"); }),
             ContainsSubstring("unsupported: metrics that"));
}

TEST_CASE("Steps share a capacity") {
  const Task task = timed_task(
      R"((:predicates (done ?j)) (:functions (power) (length ?j))
         (:durative-action run :parameters (?j) :duration (= ?duration (length ?j)) :condition (at start (>= (power) 1))
           :effect (and (at start (decrease (power) 1)) (at end (increase (power) 1)) (at end (done ?j)))))",
      "(:objects a b c d) (:init (= (power) 2) (= (length a) 1) (= (length b) 2) (= (length c) 3) (= (length "
      "d) 6)) "
      "(:goal (forall (?j) (done ?j)))");
  CHECK(solved(task, "6.003").cost <= PlanCost::from_text("6.003"));
}

TEST_CASE("Steps that must overlap are kept together, and need a plan only if none is found") {
  const Task task = timed_task(kCellar, kTwoFuses);
  const Plan wasteful =
      Plan::from_text(task, "0: (strike m1) [5]\n1: (mend f1) [2]\n6: (strike m2) [5]\n7: (mend f2) [2]");
  CHECK(solved(wasteful, "5").plan.size() == 3);
  CHECK(solved(task, "5").cost.text() == "5");

  // The second starts while the first runs, and the first ends only after that.
  const Task entangled = timed_task(R"((:predicates (p) (q) (r))
      (:durative-action outer :duration (= ?duration 4) :condition (at end (q)) :effect (and (at start (p)) (at end (r))))
      (:durative-action inner :duration (= ?duration 1) :condition (at start (p)) :effect (at end (q))))",
                                    "(:goal (r))");
  CHECK_THAT(refusal([&] { optimise(entangled, briefly()); }), ContainsSubstring("an input plan is needed"));
  CHECK(solved(Plan::from_text(entangled, "3: (outer) [4]\n4: (inner) [1]"), "4").cost.text() == "4");
}

TEST_CASE("A first plan meets windows and deadlines") {
  const Task task = timed_task(
      R"((:predicates (free) (open ?j) (done ?j)) (:functions (length ?j))
         (:durative-action serve :parameters (?j) :duration (= ?duration (length ?j))
           :condition (and (at start (free)) (over all (open ?j)))
           :effect (and (at start (not (free))) (at end (free)) (at end (done ?j)))))",
      "(:objects a b c d) (:init (free) (= (length a) 3) (= (length b) 2) (= (length c) 4) (= (length d) 1) "
      "(open d) (at 1 (not (open d))) (open b) (at 8 (not (open b))) (at 2 (open c)) (at 6 (not (open c))) "
      "(at 20 (open b)) (at 22 (not (open b))) (at 5 (open a)) (at 12 (not (open a)))) (:goal (forall (?j) "
      "(done ?j)))");
  CHECK(solved(task, "22").text() ==
        "0.000: (serve d) [1.000]\n2.000: (serve c) [4.000]\n6.001: (serve a) [3.000]\n20.000: (serve b) "
        "[2.000]\n"
        "; cost = 22 (makespan)\n");
}

TEST_CASE("A step of a first plan may have to span a timed literal") {
  const Task overnight = timed_task(
      "(:predicates (day) (done)) (:durative-action work :duration (= ?duration 10) "
      ":condition (and (at start (not (day))) (at end (day))) :effect (at end (done)))",
      "(:init (at 5 (day))) (:goal (and (day) (done)))");
  CHECK(solved(overnight, "10").text().starts_with("0.000: (work) [10.000]"));
}

TEST_CASE("A duration follows the state, and a charge is not cut short by rounding") {
  const Task task = timed_task(R"((:predicates (idle) (done)) (:functions (charge))
      (:durative-action fill :duration (= ?duration (/ (- 10 (charge)) 3)) :condition (at start (idle))
        :effect (and (at start (not (idle))) (at end (idle)) (at end (increase (charge) (* 3 ?duration)))))
      (:durative-action work :duration (= ?duration 1) :condition (and (at start (idle)) (at start (>= (charge) 10)))
        :effect (at end (done))))",
                               "(:init (idle) (= (charge) 0)) (:goal (done))");
  CHECK(solved(task, "4.335").text() ==
        "0.000: (fill) [3.334]\n3.335: (work) [1.000]\n; cost = 4.335 (makespan)\n");
}

TEST_CASE("A duration between bounds is chosen") {
  const std::string text = project_file("tests/pddl/samples/bakery.pddl");
  const Task task = Task::from_text(text, text);
  const Plan plan = Plan::from_text(task, project_file("tests/pddl/samples/bakery.timed"));
  // One firing of 4.5, a quarter of the way from 2 to 12, and both loaves are sold when the shop opens.
  CHECK(solved(plan, "14.001").cost.text() == "14.001");
}

TEST_CASE("Kept steps keep their times, and no other starts before the last of them") {
  Options options = briefly(300'000);
  options.keep = 2;
  const Solution best = solved(robots_plan(), "16.001", options);
  CHECK_THAT(best.text(),
             ContainsSubstring("0.000: (pick hare red dock) [2.000]\n2.001: (drive hare dock lab) [10.000]\n"
                               "2.001: (pick tortoise blue dock) [2.000]\n"));
  CHECK(best.cost.text() == "16.001");

  // The match that is burning serves both fuses.
  const Task task = timed_task(kCellar, kTwoFuses);
  options.repair = true;
  CHECK(solved(Plan::from_text(task, "0.5: (strike m1) [5]\n0.7502: (mend f1) [2]"), "5.5", options).text() ==
        "0.500: (strike m1) [5.000]\n0.7502: (mend f1) [2.000]\n2.7512: (mend f2) [2.000]\n; cost = 5.5 "
        "(makespan)\n");
  CHECK_THAT(
      refusal([&] { optimise(Plan::from_text(task, "0: (mend f1) [2]\n3: (strike m1) [5]"), options); }),
      ContainsSubstring("it is among the 2 to keep"));
}

TEST_CASE("A broken timed plan is repaired, and the closest one ignores times") {
  const std::string broken =
      "0: (pick hare red dock) [2]\n1: (drive hare dock lab) [3]\n12: (place hare red lab) [2]\n"
      "14: (fly hare dock) [1]\n24: (pick hare blue dock) [2]\n26: (drive hare dock store) [7]\n"
      "33: (place hare blue store) [2]";
  const Plan plan = Plan::from_text(robots(), broken, UnknownSteps::keep);
  Options options = briefly(300'000);
  options.repair = true;
  CHECK(solved(plan, "14", options).cost.text() == "14");
  options = briefly(20'000);
  options.closest = true;
  const Result closest = optimise(plan, options);
  CHECK(closest.statistics.faults.empty());
  CHECK(closest.best.changes == 2);
  // The way back from the store is the shorter one to add.
  CHECK(closest.best.cost.text() == "31.334");
}

}  // namespace
}  // namespace bdpo2
