// What follows changes in a large task must agree with what starts afresh, and do far less work.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <vector>

#include "fixtures/catch.h"
#include "pddl/plans/plan_reader.h"
#include "pddl/tasks/task_reader.h"
#include "pddl/validation/derivation.h"
#include "pddl/validation/replay.h"
#include "support/random.h"
#include "task/footprints.h"
#include "task/grounder.h"
#include "task/grounding/shortcuts.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

// Objects on a ring with some chords. Each has two flags and a level, which any step may change.
pddl::LiftedTask ring_task(std::uint32_t size, const std::string& rules, const std::string& goal) {
  std::string objects;
  std::string initial;
  for (std::uint32_t at = 0; at < size; ++at) {
    objects += fmt::format(" o{}", at);
    initial +=
        fmt::format("(next o{0} o{1}) (= (level o{0}) 0) (= (due o{0}) {2})", at, (at + 1) % size, at % 23);
    if (at % 3 == 0) initial += fmt::format("(next o{} o{})", (at + 2) % size, at);
  }
  const std::string text = fmt::format(
      "(define (domain d) (:predicates (p ?x) (q ?x) (next ?x ?y) (d ?x) (e ?x) (f ?x) (first ?x))"
      "(:functions (level ?x) (due ?x) (clock))"
      "(:action set :parameters (?x) :effect (and (p ?x) (increase (level ?x) 1) (increase (clock) 2)))"
      "(:action swap :parameters (?x) :effect (and (q ?x) (not (p ?x)) (decrease (clock) 1)))"
      "(:action clear :parameters (?x) :effect (and (not (q ?x)) (decrease (level ?x) 1) (decrease (clock) 1)"
      "  (forall (?y) (when (next ?x ?y) (and (not (q ?y)) (p ?y)))))) {})"
      "(define (problem p) (:domain d) (:objects {}) (:init (first o0) (= (clock) 9) {}) (:goal {}))",
      rules, objects, initial, goal);
  pddl::Warnings warnings;
  return pddl::read_task({"task", text}, {"task", text}, warnings);
}

constexpr std::array kRuleSets{
    "(:derived (d ?x) (or (q ?x) (exists (?y) (and (next ?y ?x) (p ?y) (d ?y)))))"
    "(:derived (e ?x) (and (not (d ?x)) (exists (?y) (and (next ?x ?y) (not (p ?y))))))",
    "(:derived (d ?x) (forall (?y) (imply (and (next ?y ?x) (p ?y)) (d ?y))))"
    "(:derived (e ?x) (and (d ?x) (forall (?y) (imply (and (next ?x ?y) (q ?y)) (not (d ?y))))))",
    "(:derived (d ?x) (and (p ?x) (exists (?y) (and (next ?x ?y) (e ?y)))))"
    "(:derived (e ?x) (or (and (q ?x) (>= (level ?x) 0)) (exists (?y) (and (next ?x ?y) (d ?y)))))",
    "(:derived (d ?x) (forall (?y) (imply (next ?x ?y) (>= (level ?x) (level ?y)))))"
    "(:derived (e ?x) (or (and (d ?x) (>= (clock) (due ?x))) (forall (?y) (or (p ?y) (not (next ?x ?y))))))",
};

// Changes a flag or a level, as a step would.
void disturb(const pddl::LiftedTask& task, pddl::Evaluator& evaluator, pddl::Derivation& derivation,
             Random& random) {
  const std::vector<pddl::ObjectId> object{random.below(task.objects.size())};
  if (task.is_numeric && random.chance(0.3)) {
    const auto level = std::ranges::find(task.functions, "level", &pddl::Function::name);
    evaluator.set_value({static_cast<pddl::FunctionId>(level - task.functions.begin()), object},
                        static_cast<std::int64_t>(random.below(3)) - 1);
    return derivation.note_new_values();
  }
  const auto flag =
      std::ranges::find(task.predicates, random.chance(0.5) ? "p" : "q", &pddl::Predicate::name);
  const auto predicate = static_cast<pddl::PredicateId>(flag - task.predicates.begin());
  if (!evaluator.relation(predicate).insert(object)) evaluator.relation(predicate).erase(object);
  derivation.note_change(predicate);
}

}  // namespace

TEST_CASE("the validator derives from changes what it would derive afresh, in far less work") {
  for (const char* rules : kRuleSets) {
    INFO(rules);
    const pddl::LiftedTask task = ring_task(300, rules, "(forall (?x) (or (d ?x) (e ?x)))");
    pddl::Evaluator evaluator(task);
    pddl::Derivation derivation(task, evaluator);
    Random random(1);
    std::uint64_t work_afresh = 0;
    bool agrees = true;
    for (int step = 0; step < 400; ++step) {
      do {
        disturb(task, evaluator, derivation, random);
      } while (random.chance(0.6));
      derivation.refresh(task.goal);
      pddl::Evaluator afresh = evaluator;
      pddl::Derivation(task, afresh).refresh(task.goal);
      work_afresh += afresh.work() - evaluator.work();
      for (pddl::PredicateId predicate = 0; predicate < task.predicates.size(); ++predicate) {
        for (pddl::ObjectId object = 0; task.predicates[predicate].derived && object < task.objects.size();
             ++object)
          agrees = agrees && afresh.relation(predicate).contains({&object, 1}) ==
                                 evaluator.relation(predicate).contains({&object, 1});
      }
    }
    CHECK(agrees);
    CHECK(3 * evaluator.work() < work_afresh);
  }
}

TEST_CASE("a simulator settles from changes what it would settle afresh, in far less work") {
  for (const char* rules : kRuleSets) {
    INFO(rules);
    const char* goal = "(forall (?x) (and (p ?x) (q ?x) (or (d ?x) (e ?x))))";
    const GroundTask task = ground(ring_task(300, rules, goal), std::nullopt).value().task;
    Simulator simulator(task);
    Simulator afresh(task);
    Random random(2);
    std::array states{task.initial, task.initial};
    bool agrees = true;
    for (int step = 0; step < 1500; ++step) {
      State& state = states[random.below(states.size())];
      simulator.apply(state, random.below(task.action_count()));
      State settled = state;
      afresh.settle(settled);
      agrees = agrees && settled == state;
    }
    CHECK(agrees);
    CHECK(3 * simulator.settling_work() < afresh.settling_work());
  }
}

TEST_CASE("a footprint lists a chain of rules only if the chain can break") {
  constexpr std::uint32_t kObjects = 402;  // No chord then leads past the end of the ring.
  for (const bool can_break : {false, true}) {
    std::string rules =
        "(:derived (d ?x) (or (first ?x) (exists (?y) (and (next ?y ?x) (f ?y) (d ?y)))))"
        "(:action extend :parameters (?x) :precondition (d ?x) :effect (f ?x))";
    if (can_break) rules += "(:action cut :parameters (?x) :effect (and (p ?x) (not (f ?x))))";
    const pddl::LiftedTask lifted = ring_task(kObjects, rules, "(and (p o0) (forall (?x) (f ?x)))");
    const auto schema = [&](const char* name) {
      return static_cast<pddl::SchemaId>(std::ranges::find(lifted.schemas, name, &pddl::Schema::name) -
                                         lifted.schemas.begin());
    };
    pddl::LiftedPlan plan{{schema("set"), {0}}};
    for (pddl::ObjectId object = 0; object < kObjects; ++object) plan.push_back({schema("extend"), {object}});
    const Grounding grounding = ground(lifted, plan).value();
    const Footprints footprints = footprints_of(grounding.task, grounding.plan);
    CHECK(footprints.preconditions[kObjects].size() == (can_break ? kObjects - 1 : 1));
  }
}

TEST_CASE("quantifiers whose parts share no variable are not multiplied out") {
  constexpr std::uint32_t kObjects = 300;
  const std::array conditions{
      "(exists (?a ?b ?c) (and (p ?a) (q ?b) (> (level ?c) 1)))",
      "(forall (?a ?b) (or (not (p ?a)) (not (q ?b))))",
      "(forall (?a) (exists (?b) (and (not (q ?a)) (p ?b))))",
      "(exists (?a ?b ?c) (or (and (next ?a ?b) (p ?a) (q ?b) (q ?c)) (> (level ?c) 1)))",
  };
  for (const char* condition : conditions) {
    INFO(condition);
    const std::string finish =
        fmt::format("(:action finish :parameters (?x) :precondition {} :effect (f ?x))", condition);
    const pddl::LiftedTask lifted = ring_task(kObjects, finish, "(forall (?x) (and (f ?x) (p ?x) (q ?x)))");
    const Grounding grounding = ground(lifted, std::nullopt).value();
    const GroundTask& task = grounding.task;
    CHECK(task.preconditions.items().size() + task.axioms.bodies.items().size() < 8 * kObjects);

    Random random(3);
    Simulator simulator(task);
    std::map<bool, int> verdicts;
    for (int walk = 0; walk < 20; ++walk) {
      pddl::Replay replay(lifted);
      State state = task.initial;
      for (int step = 0; step < 60; ++step) {
        const ActionId action = random.below(task.action_count());
        const pddl::PlanStep lifted_step = grounding.lift({&action, 1}).front();
        const bool applies = simulator.applicable(state, action);
        REQUIRE(applies == replay.precondition_holds(lifted_step));
        if (!task.preconditions[action].empty()) ++verdicts[applies];
        if (applies && simulator.apply(state, action)) replay.apply(lifted_step);
      }
    }
    CHECK(verdicts.size() == 2);
  }
}

TEST_CASE("a shortcut skips the places for which no step has a use") {
  const std::string text =
      "(define (domain d) (:predicates (at ?who ?place) (seen ?place))"
      "(:action go :parameters (?who ?to ?from) :precondition (at ?who ?from)"
      "  :effect (and (not (at ?who ?from)) (at ?who ?to)))"
      "(:action look :parameters (?who ?place) :precondition (at ?who ?place) :effect (seen ?place)))"
      "(define (problem p) (:domain d) (:objects i you a b c d e) (:init (at i a) (at you a)) (:goal (seen "
      "d)))";
  pddl::Warnings warnings;
  const pddl::LiftedTask task = pddl::read_task({"task", text}, {"task", text}, warnings);
  const auto steps = [&](const char* plan) { return pddl::read_plan(task, {"plan", plan}, warnings).steps; };
  CHECK(grounding::shortcuts_for(
            task, steps("(go i b a) (go you b a) (go i c b) (go i d c) (look i d) (go i e d)")) ==
        steps("(go i c a) (go i d a)"));
}

}  // namespace bdpo2
