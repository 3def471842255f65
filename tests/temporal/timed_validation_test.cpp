#include "temporal/timed_cases.h"

namespace bdpo2 {
namespace {

std::string one_action(const std::string& parts) {
  return "(:predicates (p) (q)) (:functions (f) (g)) (:durative-action a " + parts + ")";
}

TEST_CASE("What lies beyond PDDL 2.1's discrete actions is refused by name") {
  const auto read = [](const std::string& domain, const std::string& problem = "(:goal (p))") {
    return refusal([&] { timed_task(domain, problem); });
  };
  const std::string plain = one_action(":duration (= ?duration 1) :effect (at end (increase (f) 1))");
  for (const auto& [result, feature] : std::vector<std::pair<std::string, std::string>>{
           {read(one_action(":duration (= ?duration 1) :effect (increase (f) (* #t 2))")),
            "continuous effects"},
           {read(one_action(":duration () :condition (preference soon (at start (p)))")), "preferences"},
           {read(plain + "(:process leak)"), "processes"},
           {read(plain, "(:goal (p)) (:constraints (within 5 (p)))"), "trajectory constraints"},
           {read(plain, "(:init (at 3 (= (f) 1))) (:goal (p))"), "timed changes of numeric fluents"},
           {read(plain, "(:goal (p)) (:metric maximize (total-time))"), "a step can improve"},
           {read(plain, "(:init (= (f) 0)) (:goal (p)) (:metric minimize (- (total-time) (f)))"),
            "a step can improve"},
           {read(plain, "(:init (= (f) 0)) (:goal (p)) (:metric minimize (* (total-time) (f)))"),
            "not linear"},
           {read(plain + "(:derived (p) (or (q) (p)))"), "recursive derived predicates"}}) {
    CHECK_THAT(result, ContainsSubstring("unsupported: ") && ContainsSubstring(feature));
  }
}

TEST_CASE("A malformed durative action is an error that names the cause") {
  for (const auto& [parts, cause] : std::vector<std::pair<std::string, std::string>>{
           {":effect (at end (p))", "needs a :duration"},
           {":duration (= (f) 3)", "expected ?duration"},
           {":duration (= ?duration (* 2 ?duration))", "?duration has a value only in"},
           {":duration (= ?duration 1) :precondition (p)", "but found ':precondition'"},
           {":duration (= ?duration 1) :condition (p)", "must stand in (at start ...)"},
           {":duration (= ?duration 1) :condition (at start (at end (p)))", "outside any other such time"},
           {":duration (= ?duration 1) :effect (over all (p))",
            "must stand in (at start ...) or (at end ...)"},
           {":duration (= ?duration 1) :effect (when (at end (p)) (at start (q)))", "a later condition"},
           {":duration (= ?duration 1) :effect (at end (increase ?duration 1))", "no effect can change"}}) {
    CHECK_THAT(refusal([&, text = parts] { timed_task(one_action(text), "(:goal (p))"); }),
               ContainsSubstring("error: domain:1:") && ContainsSubstring(cause));
  }
}

TEST_CASE("An invariant needs no separation, and interfering points do") {
  const Task task = timed_task(kCellar, kTwoFuses);
  const std::string first = "0: (strike m1) [5]\n0: (mend f1) [2]\n";
  CHECK(verdict(task, first + "3: (mend f2) [2]") == "cost 5");
  CHECK(verdict(task, first + "2.001: (mend f2) [2]") == "cost 5");
  CHECK_THAT(
      verdict(task, first + "2.0009: (mend f2) [2]"),
      ContainsSubstring("plan:3: at time 2.0009, the start of step 3 (mend f2) interferes on (hand) with the "
                        "end of step 2 (mend f1) at time 2"));
  CHECK(verdict(task, first + "3.001: (mend f2) [2]") ==
        "plan:3: at time 5, during step 3 (mend f2): the over-all condition (light) is false");
  CHECK(verdict(task, first + "1: (mend f2) [2]") ==
        "plan:3: at time 1, the start of step 3 (mend f2): the condition (hand) is false");
  CHECK_THAT(verdict(task, first + "3: (mend f2) [1.999]"),
             ContainsSubstring("its duration is 1.999, but must be = 2"));
  CHECK(verdict(task, first + "3: (mend f2) [1.9991]") == "cost 5");
  CHECK_THAT(verdict(task, first + "3: (mend f2)"),
             ContainsSubstring("a duration such as [2.000] is missing"));
  CHECK_THAT(verdict(task, "-1: (strike m1) [5]"), ContainsSubstring("before 0"));
  CHECK_THAT(verdict(task, "(strike m1)\n(mend f1)"), ContainsSubstring("the plan has no times"));
}

TEST_CASE("Every failure of a timed plan is listed, with its time") {
  const Task task = timed_task(kCellar, kTwoFuses);
  const Validation validation = validate(
      Plan::from_text(task, "9: (mend f1) [2]\n4: (mend f9) [2]\n0: (strike f1) [5]", UnknownSteps::keep));
  REQUIRE(validation.failures.size() == 4);
  CHECK(validation.failures[0].line == 3);
  CHECK(validation.failures[0].conditions == std::vector<std::string>{"(unused f1)"});
  CHECK(validation.failures[1].action == "(mend f9)");
  CHECK(validation.failures[2].time == PlanCost::from_text("9"));
  CHECK(validation.failures[3].conditions == std::vector<std::string>{"(mended f2)"});
}

TEST_CASE("The goal holds when the last step ends, and survives the timed literals") {
  const std::string domain = one_action(":duration (<= ?duration 20) :effect (at end (p))");
  const Task late = timed_task(domain, "(:init (at 10 (q))) (:goal (and (p) (q)))");
  CHECK_THAT(verdict(late, "0: (a) [1]"), ContainsSubstring("the goal (q) is false at the end of the plan"));
  CHECK(verdict(late, "0: (a) [10]") == "cost 10");
  CHECK(solved(Plan::from_text(late, "5: (a) [15]"), "10").cost.text() == "10");
  const Task undone = timed_task(domain, "(:init (at 10 (not (p)))) (:goal (p))");
  CHECK_THAT(verdict(undone, "0: (a) [1]"),
             ContainsSubstring("at time 10, the goal (p) is false after a timed literal"));
  CHECK(solved(undone, "10.001").cost.text() == "10.001");
}

TEST_CASE("Timed plans are read as planners print them") {
  const Task task = timed_task(kCellar, kTwoFuses);
  for (const char* text :
       {"2.5000:   (MEND F2) [2.0000])\n0.0002:   (STRIKE M1) [5.0000])\n0.0002:   (MEND F1) [2.0000])",
        " 0.0002: (strike m1) [D:5.00; C:0.10]\n 0.0002: (mend f1) [D:2.00; C:0.10]\n 2.5: (mend f2) "
        "[D:2.00; C:0.10]",
        "; MakeSpan\n0.0002:  (STRIKE M1 )[5]\n\n; Now f1\n0.0002:\t(mend f1)\t[2]\n2.5: (mend f2) [ 2 ] ; "
        "at last",
        "b (2.000 | 5.000)\n\x1b[1;34m;;;; Solution Found\x1b[0m\n0.0002: (strike m1)  [5]\n0.0002: (mend "
        "f1)  [2]\n"
        "2.5: (mend f2)  [2]\n * All goal deadlines now no later than 5.000",
        "[INFO] [17.5]: 0.0002: (strike m1) [5]\n[INFO] [17.6]: 0.0002: (mend f1) [2]\n12:00:01 2.5: (mend "
        "f2) [2]",
        "TimeTriggeredPlan:\n    0.0002: strike(m1) [5.0]\n    0.0002: mend(f1) [2.0]\n    2.5: mend(f2) "
        "[2.0]",
        R"(data: "0.0002: (strike m1)  [5.000]\n0.0002: (mend f1)  [2.000]\n2.5: (mend f2)  [2.000]\n")",
        "items:\n- time: 0.0002\n  action: (strike m1)\n  duration: 5.0\n- time: 0.0002\n  action: (mend "
        "f1)\n"
        "  duration: 2.0\n- time: 2.5\n  action: (mend f2)\n  duration: 2.0\n---"}) {
    INFO(text);
    const Plan plan = Plan::from_text(task, text);
    CHECK(plan.warnings().empty());
    const Solution solution{plan, validate(plan).cost, 0, {}, {}};
    CHECK(solution.text() ==
          "0.0002: (strike m1) [5.000]\n0.0002: (mend f1) [2.000]\n2.500: (mend f2) [2.000]\n; cost = 5.0002 "
          "(makespan)\n");
    CHECK(Plan::from_text(task, solution.text(PlanFormat::json)).times() == plan.times());
  }
  const auto read = [&](const std::string& last) {
    return refusal([&] { Plan::from_text(task, "0: (strike m1) [5]\n" + last); });
  };
  CHECK_THAT(read("(mend f1) [2]"), ContainsSubstring("plan:2:2: this step has no time"));
  CHECK_THAT(read("1: (mend f1) [2.0"), ContainsSubstring("its ']' is missing"));
  CHECK_THAT(read("1: (mend f1"), ContainsSubstring("its ')' is missing"));
  CHECK_THAT(read("1: (mend f1) [2,0]"), ContainsSubstring("expected a duration"));
  CHECK_THAT(read("1: (mned f1) [2]"), ContainsSubstring("did you mean 'mend'"));
}

TEST_CASE("Of the plans in a log the cheapest counts, even if it needs spacing out") {
  const std::string text = project_file("tests/pddl/samples/bakery.pddl");
  const Plan plan =
      Plan::from_text(Task::from_text(text, text), project_file("tests/pddl/samples/bakery.timed"));
  CHECK(plan.plans_in_source() == 2);
  REQUIRE(plan.others().size() == 1);
  CHECK(validate(plan.others()[0]).cost.text() == "32.002");
  CHECK(plan.times()[0].duration == PlanCost::from_text("6"));
}

TEST_CASE("Gaps that are too small are widened, and nothing else is mended") {
  const Task task = timed_task(kCellar, kTwoFuses);
  const auto spaced = [&](const Task& of, const std::string& text) {
    const std::optional<Plan> plan = spaced_out(Plan::from_text(of, text));
    return plan ? validate(*plan).cost.text() : "no";
  };
  CHECK(spaced(task, "0: (strike m1) [5]\n0: (mend f1) [2]\n2: (mend f2) [2]") == "5");
  // The match has to be struck later too.
  CHECK(spaced(task, "0: (strike m1) [5]\n1: (mend f1) [2]\n3.0002: (mend f2) [2]") == "5.001");
  CHECK(spaced(task, "0: (strike m1) [5]\n0: (mend f1) [2]\n1.99: (mend f2) [2]") == "no");
  CHECK(spaced(task, "0: (strike m1) [5]\n0: (mend f1) [2]\n2: (mend f2) [2.01]") == "no");
  CHECK(spaced(task, "0: (strike m1) [5]\n0: (mend f1) [2]\n3.5: (mend f2) [2]") == "no");
  // Two decimals put the end of the drive after the start of what it leads to.
  CHECK(spaced(robots(),
               "0: (pick hare blue dock) [2]\n2: (drive hare dock store) [6.67]\n8.6667: (place hare blue "
               "store) [2]\n"
               "0: (pick tortoise red dock) [2]\n2: (drive tortoise dock lab) [15]\n17: (place tortoise red "
               "lab) [2]") == "19");

  const Plan tight = Plan::from_text(task, "0: (strike m1) [5]\n0: (mend f1) [2]\n2: (mend f2) [2]");
  CHECK_THAT(validate(tight).reason, ContainsSubstring("spaced out"));
  std::vector<std::string> warnings;
  const Result result = optimise(tight, briefly(10),
                                 {.on_warning = [&](const std::string& text) { warnings.push_back(text); }});
  CHECK(result.best.cost.text() == "5");
  REQUIRE(warnings.size() == 1);
  CHECK_THAT(warnings[0], ContainsSubstring("spaced out"));
}

TEST_CASE("The state after some timed steps is that right after the last of them starts") {
  const PlanState state =
      state_after(Plan::from_text(timed_task(kCellar, kTwoFuses),
                                  "0: (strike m1) [5]\n1: (mend f1) [2]\n9: (mend f2) [2]"),
                  2);
  CHECK(state.atoms == std::vector<std::string>{"(broken f1)", "(broken f2)", "(light)", "(unused m2)"});
  CHECK(state.values.empty());
}

TEST_CASE("Deordering gives each step its earliest start and its slack") {
  const auto table = [](const PartialOrder& order) {
    std::string text;
    for (const PartialOrder::Timing& step : order.schedule)
      text += step.earliest_start.text() + "+" + step.slack.text() + " ";
    return text + "= " + order.makespan.text();
  };
  const PartialOrder timed = deorder(Plan::from_text(
      timed_task(kCellar, kTwoFuses), "1: (strike m1) [5]\n1.5: (mend f1) [2]\n4: (mend f2) [2]"));
  CHECK(table(timed) == "0+0 0+0.999 2.001+0.999 = 5");
  const auto between_fuses = std::ranges::find_if(timed.orderings, [](const PartialOrder::Ordering& each) {
    return each.before == 1 && each.after == 2 && each.from_end && !each.to_end;
  });
  REQUIRE(between_fuses != timed.orderings.end());
  CHECK(between_fuses->gap.text() == "0.001");
  CHECK(between_fuses->reasons == std::vector<std::string>{"(hand)"});

  const Task awaits_goal =
      timed_task(one_action(":duration (= ?duration 2) :effect (at end (p))"),
                 "(:init (at 4 (not (p))) (at 10 (q)) (at 12 (q))) (:goal (and (p) (q)))");
  CHECK(table(deorder(Plan::from_text(awaits_goal, "15: (a) [2]"))) == "8+0 = 10");

  const Task classical = timed_task(
      "(:predicates (p) (q) (r)) (:action long :effect (and (p) (increase (total-cost) 5))) "
      "(:action short :effect (and (q) (increase (total-cost) 2))) "
      "(:action last :precondition (and (p) (q)) :effect (and (r) (increase (total-cost) 0.5)))",
      "(:goal (r)) (:metric minimize (total-cost))");
  const Plan plan = Plan::from_text(classical, "(long)\n(short)\n(last)");
  CHECK(table(deorder(plan)) == "0+0 0+3 5+0 = 5.5");
  CHECK(table(deorder(plan, Deordering::none)) == "0+0 5+0 7+0 = 7.5");
}

}  // namespace
}  // namespace bdpo2
