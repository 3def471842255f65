#include <string>
#include <vector>

#include "reading.h"

namespace bdpo2::pddl {
namespace {

// An edit of samples/post.pddl, and a part of the message that it must cause.
struct Edit {
  const char* from;
  const char* to;
  const char* message = "";
};

std::string after(const Edit& edit) {
  return outcome(replaced(sample("post.pddl"), edit.from, edit.to), kPostPlan);
}

void check_edits(const std::string& start, const std::vector<Edit>& edits) {
  for (const Edit& edit : edits) {
    INFO(edit.to);
    check_says(after(edit), start, edit.message);
  }
}

TEST_CASE("Sloppy PDDL with one meaning is accepted") {
  for (const Edit& edit : std::vector<Edit>{
           {"(:requirements :typing :action-costs)", ""},
           {":typing", ":durative-actions :numeric-fluents"},
           {"(:types town parcel)", "(:types town - object) (:types parcel object)"},
           {"(road ?a ?b - town)", "(road ?a ?a -town) (road ?x ?y)"},
           {"(van ?from) (road ?from ?to)", "(van?from)(and (and) () (road ?from?to))"},
           {"(:action start", "(:constants ayr - town) (:constraints (and)) (:action start"},
           {"(:action start",
            "(:action start :effect () :parameters (?x)) (:action start :precondition (van ayr)"},
           {"(total-cost) - number", ""},
           {"(:predicates", "(:predicates (full? ?x)"},
           {"(increase (total-cost) 1)", "(increase total-cost (+ 0.25 .75))"},
           {"(van ayr)", "(and (van ayr) (van ayr)) (not (van bath)) (= (miles ayr bath) 2.50)"},
           {"minimize (total-cost)", "minimize total-cost"},
           {"(define (domain", "(in-package \"PDDL\")\n```pddl\n(define (domain"}}) {
    INFO(edit.to);
    CHECK(after(edit) == "cost 3.5");
  }
}

TEST_CASE("Doubtful PDDL is accepted with a warning") {
  check_edits("cost 3.5\nwarning: task:",
              {{"(:domain post)", "(:domain mail)", "for domain 'mail'"},
               {"(:types town parcel)", "", "no :types"},
               {"(:types town parcel)", "(:types town)", "undeclared type 'parcel'"},
               {"(:action drop", "(:action load :parameters (?a ?b) :precondition (van ?a)) (:action drop",
                "already defined on line 12"},
               {"(:goal (at box bath))", "(:goal (at box bath) (running))", "without 'and'"},
               {"ayr bath città - town box", "ayr, bath ,città - town, box", "23:16: PDDL has no commas"},
               {"ayr bath città", "ayr,bath,città", "commas"},
               {"(road ayr bath)", "(road ayr,bath)", "commas"},
               {"(?from ?to", "(?from,?to", "commas"},
               {"(= (total-cost) 0)", "(= (total_cost) 0)", "'total_cost' is read as 'total-cost'"},
               {"(:predicates", "(:predicates (employs ?o - office)", "undeclared type 'office'"},
               {"(:functions", "(:functions (wage ?c - (either clerk town))", "undeclared type 'clerk'"},
               {"box - parcel", "box - parcel box - town", "another type"},
               {"(= (total-cost) 0)", "(= (total-cost) 7)", "does not start at 0"}});
  check_edits("cost 4\nwarning: task:", {{"(:metric minimize (total-cost))", "", "every action costs 1"},
                                         {"minimize (total-cost)", "minimize (total-time)", "total-time"}});
}

TEST_CASE("Malformed PDDL is refused with its place and cause") {
  check_edits(
      "bad: task:",
      {{"(van ?from) (road", "(vna ?from) (road", "10:35: undeclared predicate 'vna'; did you mean 'van'?"},
       {"(van ?to)", "(van ?too)", "undeclared variable '?too'"},
       {"(van ?to)", "(van to)", "did you mean '?to'?"},
       {"(van ?to)", "(van ?to ?from)", "'van' is declared with 1 argument, but has 2"},
       {"(van ayr)", "(van ary)", "undeclared object 'ary'; did you mean 'ayr'?"},
       {"(at box bath)", "(at box ?t)", "undeclared variable '?t'"},
       {"(at box bath)", "(and (exists (?t) (van ?t)) (van ?t))", "undeclared variable '?t'"},
       {"box - parcel", "box - parcle", "undeclared type 'parcle'; did you mean 'parcel'?"},
       {"?to - town", "?to - twon", "undeclared type 'twon'"},
       {"(van ?t - town)", "(van ?t - twon)", "undeclared type 'twon'"},
       {"(miles ?from ?to)", "(mile ?from ?to)", "undeclared function 'mile'; did you mean 'miles'?"},
       {"(miles ?from ?to)", "(miles ?from)", "'miles' is declared with 2 arguments"},
       {"(?from ?to", "(?from ?from ?to", "'?from' is declared twice"},
       {"(?from ?to", "(from ?to", "starts with '?'"},
       {":precondition", ":precondtion", "did you mean ':precondition'?"},
       {"(:predicates", "(:predicate", "did you mean ':predicates'?"},
       {"(not (van ?from))", "(or (van ?from))", "only atoms"},
       {"(not (van ?from))", "(not (van ?from) (van ?to))", "expected (not ATOM)"},
       {"(total-cost) 1)", "(total-cost) -1)", "negative"},
       {"(total-cost) 1)", "(total-cost) (- 1))", "negative"},
       {"(increase (total-cost) 1)", "(increase (total-cots) 1)", "did you mean 'total-cost'?"},
       {"2.5", "-2.5", "negative"},
       {"2.5", "2,5", "expected a number"},
       {"(van ayr)", "(van ayr) (not (van ayr))", "both true and false"},
       {"(van ayr)", "(= (miles ayr bath) 9)", "conflicting values"},
       {"(:goal (at box bath))", "", "no :goal"},
       {"(road ?from ?to))", "(road ?from ?to)",
        "10:19: unbalanced parenthesis: this '(' is still open at ':effect'"},
       {"(road ?from ?to))", "(road ?from ?to)))",
        "10:63: unbalanced parenthesis: there is one ')' too many"},
       {"minimize (total-cost)))", "minimize (total-cost))", "still open at the end of the file"},
       {"minimize (total-cost)))", "minimize (total-cost))))", "closes nothing"},
       {"(:action load", ") (:action load", "12:3: unbalanced parenthesis: this ')' closes the (define"},
       {"box - parcel", "box - parcel rusty - trowel", "undeclared type 'trowel'"},
       {"(total-cost) 1)", "(total-cost) (/ 2))", "expected two numeric expressions"},
       {"(total-cost) 1)", "(total-cost) (* 2 ayr))", "expected a number or a function"},
       {"2.5", "1e2000", "limit of 1000 digits"},
       {"; A van", "A van", "outside the domain"},
       {"(:action start", "(:derived (running) ()) (:action start", "no effect may change it"},
       {"(:action start", "(:derived (road ?a ?b) ()) (:action start", "initial state may not list it"},
       {"(:action start", "(:derived (odd) (imply (even) (running))) (:derived (even) (odd)) (:action start",
        "'odd' depends on the negation of 'even'"}});
}

TEST_CASE("A misplaced parenthesis is pointed at, even if the file balances") {
  const std::string problem = "\n(define (problem p) (:goal ()))";
  check_says(outcome("(define (domain d) (:action a))\n(:action b)" + problem, ""),
             "bad: task:1:31:", "this ')' closes the (define ...) too early, before ':action' on line 2");
  check_says(outcome("(define (domain d))\n(:requirements) (:action b)" + problem, ""),
             "bad: task:1:19:", "too early");
  check_says(outcome("(define (domain d))\n(define (problem p) (:init)) (:goal ())", ""),
             "bad: task:2:28:", "too early");
  check_says(outcome("(define (domain d) (:action a :parameters ()) :effect ())" + problem, ""),
             "bad: task:1:45:", "one ')' too many");
  check_says(outcome("(define (domain d) (:action a (:action b)))" + problem, ""),
             "bad: task:1:20:", "still open");
}

TEST_CASE("Objects may have types that an untyped domain does not know") {
  const std::string task =
      task_text("(:constants k - key) (:action take :parameters (?x))", "(:objects a b - door) (:goal ())");
  check_says(outcome(task, "(take a) (take k)"), "cost 2\nwarning:", "types of objects are ignored");
  check_says(outcome(replaced(task, "(?x)", "(?x - key)"), "(take k)"), "bad:", "undeclared type 'door'");
}

TEST_CASE("An underscore stands for a dash, and the reverse, where that leaves one name") {
  const std::string task =
      task_text("(:predicates (in-hand ?x)) (:action pick-up :parameters (?x) :effect (in-hand ?x))",
                "(:objects red_box a-b-c a_b_c) (:goal (in-hand red_box))");
  const std::string result = outcome(task, "(pick_up red_box)\n(pick_up red_box)");
  check_says(result, "cost 2\nwarning: plan:1:2:", "'pick_up' is read as 'pick-up'");
  CHECK(result.find("warning") == result.rfind("warning"));
  check_says(outcome(task, "pick-up(red-box)"), "cost 1\nwarning:", "'red-box' is read as 'red_box'");
  check_says(outcome(replaced(task, "(in-hand red_box)", "(in_hand red-box)"), "(pick-up red_box)"),
             "cost 1\nwarning:", "'in_hand' is read as 'in-hand'");
  check_says(outcome(task, "(pick-up a-b_c)"), "invalid:", "unknown object 'a-b_c'");
}

TEST_CASE("Features beyond classical planning are named") {
  check_edits("unsupported: task:",
              {{"(:action start", "(:durative-action wait) (:action start", "durative"},
               {"(:action start", "(:process leak) (:action start", "processes"},
               {"(:action start", "(:method m) (:action start", "HTN"},
               {"(:action start", "(:constraint c :condition (running)) (:action start", "state constraints"},
               {"(:predicates", "(:predicates (:private ?t - town (key ?t))", "multi-agent"},
               {"box - parcel", "(:private ayr box - parcel)", "multi-agent"},
               {"(miles ?from ?to)", "(^ (miles ?from ?to) 2)", "powers"},
               {"(miles ?from ?to)", "(abs (miles ?from ?to))", "absolute values"},
               {"(van ayr)", "(at 10 (van ayr))", "timed literals"},
               {"(van ?to)", "(oneof (van ?to) (van ?from))", "nondeterministic"},
               {"(van ?to)", "(probabilistic 0.5 (van ?to))", "probabilistic"},
               {"(total-cost) - number", "(home) - town", "object fluents"},
               {"(at box bath)", "(preference fast (running))", "preferences"},
               {"(:goal", "(:constraints (always (running))) (:goal", "constraints"},
               {"(:goal", "(:constraints (preference p (always (running)))) (:goal", "preferences"},
               {"minimize (total-cost)", "minimize (+ (total-cost) (is-violated p))", "preferences"},
               {"minimize (total-cost)", "minimize (* (total-cost) (total-cost))", "not linear"}});
}

TEST_CASE("Files in the wrong place are recognised") {
  const auto read = [](const std::string& domain, const std::string& problem) {
    Warnings warnings;
    return result_of([&] { return read_task({"first", domain}, {"second", problem}, warnings).domain_name; });
  };
  const std::string domain = "(define (domain d))";
  const std::string problem = "(define (problem p) (:goal ()))";
  CHECK(read(domain, problem) == "d");
  check_says(read(problem, domain), "bad: first:1:9:", "swapped");
  check_says(read(domain, domain), "bad: second:", "holds a domain");
  check_says(read(domain, kPostPlan), "bad: second:", "DOMAIN PROBLEM PLAN");
  check_says(read("; nothing", problem), "bad: first:", "empty");
  check_says(read(sample("lamps.sas"), problem), "bad: first:", ".sas");
}

TEST_CASE("A type has the objects of its subtypes, through either and several parents") {
  const std::string task = task_text(
      "(:types boat car - craft duck - boat duck - car plane) (:action sail :parameters (?x - boat))"
      "(:action park :parameters (?x - craft)) (:action fuel :parameters (?x - (either plane car)))",
      "(:objects d - duck b - boat p - plane) (:goal ())");
  CHECK(outcome(task, "(sail d) (sail b) (park d) (park b) (fuel d) (fuel p)") == "cost 6");
  check_says(outcome(task, "(fuel b)"), "invalid:", "'b' is not of type '(either car plane)'");
  check_says(outcome(task, "(park p)"), "invalid:", "'p' is not of type 'craft'");
}

TEST_CASE("One name may be a type, predicate, action and object, and even a keyword") {
  CHECK(outcome(
            task_text(
                "(:types assign) (:predicates (assign ?x - assign) (when ?x))"
                "(:action assign :parameters (?x - assign) :effect (and (assign ?x) (when (and) (when ?x))))",
                "(:objects assign - assign) (:goal (and (assign assign) (when assign)))"),
            "(assign assign)") == "cost 1");
}

TEST_CASE("Costs are exact") {
  const auto cost = [](const std::string& effect) {
    return outcome(
        task_text("(:predicates (big ?x)) (:functions (f ?x)) (:action a :effect (and " + effect + "))",
                  "(:objects x y z) (:init (big x) (big y) (= (f x) 1) (= (f y) 20)) (:goal ())"
                  "(:metric minimize (total-cost))"),
        "(a) (a) (a)");
  };
  CHECK(cost("") == "cost 0");
  CHECK(cost("(increase (total-cost) 0.1) (increase (total-cost) (f y))") == "cost 60.3");
  CHECK(cost("(increase (total-cost) 3000000001)") == "cost 9000000003");
  CHECK(cost("(increase (total-cost) 1e-12)") == "cost 0.000000000003");
  CHECK(cost("(forall (?x) (when (or (big ?x) (= ?x x)) (increase (total-cost) (f ?x))))") == "cost 63");
  check_says(cost("(increase (total-cost) 0.30000000000000004)"),
             "cost 0.90000000000000012\nwarning:", "rounded");
  check_says(cost("(increase (total-cost) (f z))"), "invalid:", "(f z) has no value");
}

TEST_CASE("Without a metric a step still needs its cost to be defined") {
  const std::string task = replaced(sample("post.pddl"), "(:metric minimize (total-cost))", "");
  check_says(outcome(task, "(start) (drive ayr città)"), "invalid: step 2", "miles ayr città");
  check_says(outcome(replaced(task, "(= (miles ayr bath) 2.5) (= (miles bath ayr) 3)", ""), kPostPlan),
             "invalid: step 3", "miles ayr bath");
}

}  // namespace
}  // namespace bdpo2::pddl
