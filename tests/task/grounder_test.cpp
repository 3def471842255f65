#include "task/grounder.h"

#include <fmt/format.h>

#include <set>

#include "bdpo2/error.h"
#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "pddl/plans/plan_reader.h"
#include "pddl/tasks/task_reader.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

using Texts = std::set<std::string>;

// A task, from what follows the name of its domain and of its problem.
class Example {
 public:
  Example(const std::string& domain, const std::string& problem, const std::string& plan = "") {
    pddl::Warnings warnings;
    lifted_ =
        pddl::read_task({"domain", fmt::format("(define (domain d) {})", domain)},
                        {"problem", fmt::format("(define (problem p) (:domain d) {})", problem)}, warnings);
    if (!plan.empty()) plan_ = pddl::read_plan(lifted_, {"plan", plan}, warnings).steps;
  }

  std::optional<Grounding> try_ground(const GroundingOptions& options) const {
    return bdpo2::ground(lifted_, plan_, options);
  }
  Grounding ground(const GroundingOptions& options = {}) const { return try_ground(options).value(); }

  Texts actions(const Grounding& grounding) const {
    Texts names;
    for (ActionId action = 0; action < grounding.task.action_count(); ++action) {
      names.insert(pddl::format_step(lifted_, grounding.lift({&action, 1}).front()));
    }
    return names;
  }

  std::string facts(const Grounding& grounding, std::span<const Fact> list) const {
    std::string names;
    for (const Fact fact : list) names += grounding.fact_name(lifted_, fact);
    return names;
  }

  Texts groups(const Grounding& grounding) const {
    Texts names;
    for (std::size_t group = 0; group < grounding.mutex_groups.size(); ++group) {
      names.insert(facts(grounding, grounding.mutex_groups[group]));
    }
    return names;
  }

 private:
  pddl::LiftedTask lifted_;
  std::optional<pddl::LiftedPlan> plan_;
};

std::string numbered(const std::string& pattern, int count) {
  std::string text;
  for (int index = 0; index < count; ++index) text += fmt::format(fmt::runtime(pattern), index, index + 1);
  return text;
}

const char* const kDelivery = R"(
  (:types truck parcel place)
  (:predicates (at ?x ?p) (in ?x ?t) (road ?p ?q))
  (:action drive :parameters (?t - truck ?p ?q - place)
    :precondition (and (at ?t ?p) (road ?p ?q)) :effect (and (not (at ?t ?p)) (at ?t ?q)))
  (:action load :parameters (?x - parcel ?t - truck ?p - place)
    :precondition (and (at ?x ?p) (at ?t ?p)) :effect (and (not (at ?x ?p)) (in ?x ?t)))
  (:action drop :parameters (?x - parcel ?t - truck ?p - place)
    :precondition (and (in ?x ?t) (at ?t ?p)) :effect (and (not (in ?x ?t)) (at ?x ?p))))";
const char* const kOneParcel = R"(
  (:objects t - truck x spare - parcel a b island - place)
  (:init (at t a) (at x a) (at spare a) (road a a) (road a b) (road island a))
  (:goal (at x b)))";

}  // namespace

TEST_CASE("only reachable actions that can help are grounded, over the atoms that change") {
  const Example example(kDelivery, kOneParcel);
  const Grounding grounding = example.ground();
  CHECK(example.actions(grounding) ==
        Texts{"(drive t a b)", "(load x t a)", "(load x t b)", "(drop x t a)", "(drop x t b)"});
  CHECK(grounding.task.fact_count == 5);
  CHECK(example.facts(grounding, std::vector<Fact>{0, 1, 2, 3, 4}) ==
        "(at t a)(at t b)(at x a)(at x b)(in x t)");
  CHECK(example.groups(grounding) == Texts{"(at t a)(at t b)", "(at x a)(at x b)(in x t)"});
  CHECK(grounding.complete);
  CHECK(fixtures::optimal_cost(grounding.task) == 3);
}

TEST_CASE("the plan's useless steps get actions too") {
  const Example example(kDelivery, kOneParcel,
                        "(drive t a a)\n(load spare t a)\n(load x t a)\n(drive t a b)\n(drop x t b)");
  const Grounding whole = example.ground();
  CHECK(whole.plan.size() == 5);
  CHECK(Simulator(whole.task).solves(whole.plan));

  const Grounding steps = example.ground({.scope = GroundingScope::plan, .stop = {}});
  CHECK(steps.task.action_count() == 5);
  CHECK_FALSE(steps.complete);
  CHECK(Simulator(steps.task).solves(steps.plan));
}

TEST_CASE("conditions that static atoms or the precondition settle leave the task STRIPS") {
  const Example example(R"(
    (:predicates (part ?x) (ready ?x) (fast) (open) (done) (noise))
    (:action prepare :parameters (?x) :effect (and (ready ?x) (open) (noise)))
    (:action finish
      :precondition (and (open) (or (open) (noise)) (forall (?x) (imply (part ?x) (ready ?x))))
      :effect (and (when (or (fast) (open)) (done)) (when (not (open)) (not (done))))))",
                        "(:objects a b c) (:init (part a) (part b)) (:goal (done))", "");
  const Grounding grounding = example.ground();
  CHECK(grounding.task.is_strips());
  CHECK(grounding.task.first_negation == grounding.task.fact_count);
  CHECK(example.facts(grounding, grounding.task.preconditions[3]) == "(open)(ready a)(ready b)");
}

TEST_CASE("disjunctions neither multiply nor repeat") {
  const Example example(
      R"(
    (:predicates (left ?x) (right ?x) (done ?x))
    (:action go-left :parameters (?x) :effect (left ?x))
    (:action go-right :parameters (?x) :effect (right ?x))
    (:action finish :parameters (?y)
      :precondition (forall (?x) (or (left ?x) (right ?x))) :effect (done ?y)))",
      fmt::format("(:objects {}) (:init) (:goal (and (done o0) (done o1)))", numbered(" o{}", 50)));
  const GroundTask task = example.ground().task;
  CHECK(task.action_count() == 102);
  CHECK(task.fact_count - task.first_derived == 50);
  CHECK(task.axioms.size() == 100);
}

TEST_CASE("a small disjunction in an effect becomes several effects") {
  const GroundTask task = Example(R"(
    (:predicates (p) (q) (done))
    (:action set-p :effect (p)) (:action set-q :effect (q))
    (:action finish :effect (when (or (p) (q)) (done))))",
                                  "(:init) (:goal (done))")
                              .ground()
                              .task;
  CHECK(task.effects.size() == 2);
  CHECK(task.axioms.size() == 0);
}

TEST_CASE("an action whose cost is undefined does not exist") {
  const Example example(
      R"(
    (:predicates (done)) (:functions (total-cost) (price ?x))
    (:action buy :parameters (?x)
      :effect (and (done) (increase (total-cost) (price ?x)) (increase (total-cost) 2))))",
      "(:objects a b) (:init (= (price b) 5)) (:goal (done)) (:metric minimize (total-cost))");
  const Grounding grounding = example.ground();
  CHECK(example.actions(grounding) == Texts{"(buy b)"});
  CHECK(grounding.task.costs == std::vector<Cost>{7});
}

TEST_CASE("mutexes are found without parameters, and prune actions and deletes") {
  const Example example(R"(
    (:predicates (red) (amber) (green) (broken) (done))
    (:action go :precondition (red) :effect (and (not (red)) (not (amber)) (green)))
    (:action slow :precondition (green) :effect (and (not (green)) (amber)))
    (:action halt :precondition (amber) :effect (and (not (amber)) (red) (done)))
    (:action cheat :precondition (and (red) (green)) :effect (done)))",
                        "(:init (red)) (:goal (done))");
  const Grounding grounding = example.ground();
  CHECK(example.groups(grounding) == Texts{"(red)(amber)(green)"});
  CHECK(example.actions(grounding) == Texts{"(go)", "(slow)", "(halt)"});
  CHECK(example.facts(grounding, grounding.task.deletes[0]) == "(red)");
}

TEST_CASE("joins do not enumerate argument tuples") {
  const Example example(R"(
    (:predicates (at ?x) (next ?x ?y))
    (:action leap :parameters (?a ?f ?c ?e ?b ?d)
      :precondition (and (next ?e ?f) (next ?a ?b) (next ?c ?d) (at ?a) (next ?d ?e) (next ?b ?c))
      :effect (and (not (at ?a)) (at ?f))))",
                        fmt::format("(:objects {}) (:init (at o0) {}) (:goal (at o1000))",
                                    numbered(" o{}", 1001), numbered("(next o{} o{})", 1000)));
  CHECK(example.ground().task.action_count() == 200);
}

TEST_CASE("a task too large to ground is grounded in parts, which between them have all objects") {
  const std::string domain = R"(
    (:predicates (done ?x))
    (:action react :parameters (?x ?a ?b ?c ?d ?e) :effect (done ?x)))";
  const std::string problem = fmt::format("(:objects {}) (:init) (:goal (done o0))", numbered(" o{}", 40));
  const Example example(domain, problem, "(react o0 o1 o1 o1 o1 o1)");
  std::set<pddl::ObjectId> objects;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    const Grounding grounding =
        example.ground({.stop = {}, .whole_work = 0, .part_actions = 5000, .seed = seed});
    REQUIRE_FALSE(grounding.complete);
    REQUIRE(Simulator(grounding.task).solves(grounding.plan));
    REQUIRE(grounding.task.action_count() <= 5000);
    for (ActionId action = 0; action < grounding.task.action_count(); ++action) {
      objects.insert(grounding.lift({&action, 1}).front().arguments.back());
    }
  }
  CHECK(objects.size() == 40);

  const GroundingOptions own_objects{.stop = {}, .whole_work = 0, .plan_objects_work = 1'000'000};
  CHECK(example.ground(own_objects).task.action_count() == 32);

  const GroundingOptions little{.memory_limit = 1 << 20, .stop = {}};
  const Grounding grounding = example.ground(little);
  CHECK_FALSE(grounding.complete);
  CHECK(Simulator(grounding.task).solves(grounding.plan));
  CHECK_THROWS_WITH(Example(domain, problem).ground(little), ContainsSubstring("too large"));
}

TEST_CASE("grounding reports an unreachable goal, and stops when asked") {
  const Example unsolvable(kDelivery, "(:objects t - truck a b - place) (:init (at t a)) (:goal (at t b))");
  CHECK_THROWS_WITH(unsolvable.ground(), ContainsSubstring("has no plan"));

  std::stop_source source;
  source.request_stop();
  CHECK_FALSE(Example(kDelivery, kOneParcel).try_ground({.stop = source.get_token()}));
}

}  // namespace bdpo2
