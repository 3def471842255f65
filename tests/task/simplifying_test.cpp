// Side conditions that do not bind must leave no trace in the ground task, and never change the optimum.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string>
#include <tuple>
#include <vector>

#include "fixtures/catch.h"
#include "fixtures/sampling.h"
#include "pddl/plans/plan_reader.h"
#include "pddl/tasks/task_reader.h"
#include "pddl/validation/validator.h"
#include "support/random.h"
#include "task/grounder.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

// What is added to a small delivery task. Every action of that gets the need and the effect.
struct SideCondition {
  std::string name = {};
  std::string need = {};
  std::string effect = {};
  std::string operators = {};
  std::string initial = {};
  std::string goal = "(at x c)";
  std::string first_steps = {};
  int loading_cost = 1;
};

struct Restated {
  explicit Restated(const SideCondition& side) {
    const auto action = [&](const char* head, const char* need, const char* effect, int cost) {
      return fmt::format(
          "(:action {} :precondition (and {} {}) :effect (and {} {} (increase (total-cost) {})))", head, need,
          side.need, effect, side.effect, cost);
    };
    const std::string text = fmt::format(
        "(define (domain d) (:types parcel place) (:constants x - parcel a b c - place)"
        "(:predicates (at ?x ?p) (in ?x) (van ?p) (on) (off) (odd) (bad ?p) (fine ?p) (safe ?p) (risky ?p))"
        "(:functions (total-cost) (level) (rate)) {} {} {} {})"
        "(define (problem p) (:domain d) (:init (van a) (at x b) {}) (:goal {}) (:metric minimize "
        "(total-cost)))",
        action("drive :parameters (?p ?q - place)", "(van ?p)", "(not (van ?p)) (van ?q)", 2),
        action("load :parameters (?x - parcel ?p - place)", "(van ?p) (at ?x ?p)", "(not (at ?x ?p)) (in ?x)",
               side.loading_cost),
        action("drop :parameters (?x - parcel ?p - place)", "(van ?p) (in ?x)", "(not (in ?x)) (at ?x ?p)",
               side.loading_cost),
        side.operators, side.initial, side.goal);
    pddl::Warnings warnings;
    task = pddl::read_task({"task", text}, {"task", text}, warnings);
    const std::string steps = side.first_steps + "(drive a c) (drive c b) (load x b) (drive b c) (drop x c)";
    plan = pddl::read_plan(task, {"plan", steps}, warnings).steps;
  }

  Grounding ground_for(GroundingAim aim) const {
    return ground(task, plan, {.stop = {}, .aim = aim}).value();
  }

  pddl::LiftedTask task;
  pddl::LiftedPlan plan;
};

bool is_plain_delivery(const Grounding& grounding, int loading_cost = 1) {
  const auto parts = [](const Grounding& each) {
    const GroundTask& task = each.task;
    std::vector<std::vector<Cost>> actions;  // Their order may differ.
    for (ActionId action = 0; action < task.action_count(); ++action) {
      std::vector<Cost>& items = actions.emplace_back(1, task.costs[action]);
      for (const Rows<Fact>* rows : {&task.preconditions, &task.adds, &task.deletes}) {
        items.push_back(-1);
        items.insert(items.end(), (*rows)[action].begin(), (*rows)[action].end());
      }
    }
    std::ranges::sort(actions);
    return std::tuple(actions, task.initial, task.goal, task.fact_count, each.mutex_groups);
  };
  const Grounding plain = Restated({.loading_cost = loading_cost}).ground_for(GroundingAim::any_plan);
  return grounding.task.is_strips() && parts(grounding) == parts(plain);
}

constexpr const char* kSwitch =
    "(:action stop :precondition (on) :effect (and (not (on)) (off)))"
    "(:action start :precondition (off) :effect (and (not (off)) (on) (increase (total-cost) 3)))";

// Four flags and a level under a few random actions. Most flags start as conditions want them.
class SmallTaskWriter {
 public:
  explicit SmallTaskWriter(std::uint64_t seed) : random_(seed) {}

  std::string text() {
    const bool has_switch = random_.chance(0.4);
    std::string operators = fmt::format("(:derived (alias) {})", condition(false));
    if (has_switch) operators += kSwitch;
    for (int index = 0; index < 5; ++index) {
      std::string need = has_switch && random_.chance(0.8) ? "(on)" : "";
      while (random_.chance(0.5)) need += condition(true);
      std::string effect = change();
      while (random_.chance(0.4)) effect += change();
      if (random_.chance(0.3)) {
        const std::string when = condition(true);
        effect +=
            fmt::format("(when {} {})", when, random_.chance(0.3) ? "(increase (total-cost) 2)" : change());
      }
      if (random_.chance(0.5)) {
        need += "(>= (level) 1)";
        effect += "(decrease (level) 1)";
      } else if (random_.chance(0.2)) {
        effect += "(assign (level) 2)";
      }
      operators +=
          fmt::format("(:action act{} :precondition (and {}) :effect (and {} (increase (total-cost) {})))",
                      index, need, effect, random_.pick(std::array{0, 1, 1, 2, 9}));
    }
    const int level = random_.pick(std::array{1, 3, 12});
    return fmt::format(
        "(define (domain d) (:predicates (f0) (f1) (f2) (f3) (on) (off) (alias)) (:functions (level) "
        "(total-cost)) {})"
        "(define (problem p) (:domain d) (:init (off) (f0) (f1) (= (level) {})) (:goal (and (f3) {}))"
        "(:metric minimize (total-cost)))",
        operators, level, condition(true));
  }

 private:
  std::string flag(double chance_of_initial) {
    const std::uint32_t index = random_.below(4);
    const bool is_true = (index < 2) == random_.chance(chance_of_initial);
    return is_true ? fmt::format("(f{})", index) : fmt::format("(not (f{}))", index);
  }
  std::string change() { return random_.chance(0.2) ? "(f3)" : flag(0.3); }

  std::string condition(bool may_be_derived) {
    if (may_be_derived && random_.chance(0.15)) return random_.chance(0.5) ? "(alias)" : "(not (alias))";
    if (may_be_derived && random_.chance(0.1)) return random_.chance(0.5) ? "(< (level) 2)" : "(> (level) 0)";
    std::string first = flag(0.7);
    if (random_.chance(0.6)) return first;
    const std::string second = condition(may_be_derived);
    return fmt::format("({} {} {})", random_.chance(0.6) ? "or" : "and", first, second);
  }

  Random random_;
};

// Tries every valid sequence of up to four steps on the validator, which knows nothing of grounding.
void list_plans(const pddl::LiftedTask& task, pddl::LiftedPlan& steps, std::vector<pddl::LiftedPlan>& plans) {
  const pddl::Verdict verdict = pddl::validate(task, steps);
  if (verdict.valid) plans.push_back(steps);
  if (verdict.valid || verdict.failed_step || steps.size() == 4) return;
  for (pddl::SchemaId schema = 0; schema < task.schemas.size(); ++schema) {
    steps.push_back({schema, {}});
    list_plans(task, steps, plans);
    steps.pop_back();
  }
}

// The ground task has this plan, or one that is no dearer in the steps that are left.
bool keeps(const Grounding& grounding, const pddl::LiftedPlan& plan, Cost cost) {
  GroundPlan kept;
  for (const pddl::PlanStep& step : plan) {
    const auto found = std::ranges::find(grounding.action_schemas, step.schema);
    if (found != grounding.action_schemas.end())
      kept.push_back(static_cast<ActionId>(found - grounding.action_schemas.begin()));
  }
  return Simulator(grounding.task).solves(kept) &&
         grounding.opening_cost + grounding.task.cost_of(kept) <= cost;
}

// Every plan of the ground task within the bound and the length is valid, at its cost.
bool has_only_valid_plans(const pddl::LiftedTask& lifted, const Grounding& grounding, Cost bound,
                          GroundPlan& steps) {
  const GroundTask& task = grounding.task;
  State state = task.initial;
  if (!Simulator(task).run(state, steps)) return true;
  const Cost cost = grounding.opening_cost + task.cost_of(steps);
  if (cost > bound) return true;
  if (holds(state, task.goal)) {
    pddl::LiftedPlan plan = grounding.opening;
    for (const pddl::PlanStep& step : grounding.lift(steps)) plan.push_back(step);
    const pddl::Verdict verdict = pddl::validate(lifted, plan);
    return verdict.valid && verdict.cost == cost;
  }
  for (ActionId action = 0; steps.size() < 4 && action < task.action_count(); ++action) {
    steps.push_back(action);
    if (!has_only_valid_plans(lifted, grounding, bound, steps)) return false;
    steps.pop_back();
  }
  return true;
}

}  // namespace

TEST_CASE("side conditions that do not bind leave the plain task") {
  const std::vector<SideCondition> sides{
      {"battery", "(>= (level) 1)", "(decrease (level) 1)",
       "(:action charge :precondition (< (level) 50) :effect (assign (level) 50))", "(= (level) 50)"},
      {"deadline", "", "(increase (level) 7)", "", "(= (level) 0)", "(and (at x c) (< (level) 99))"},
      {"record", "", "(increase (level) (rate)) (increase (rate) 1) (odd)", "", "(= (level) 0) (= (rate) 0)"},
      {"closure", "(not (bad ?p))", "",
       "(:action close :parameters (?p) :effect (bad ?p))"
       "(:action open :parameters (?p) :precondition (bad ?p) :effect (not (bad ?p)))"},
      {"switch", "(on)", "", kSwitch, "(on)"},
      {"shifts", "(or (on) (off))", "", kSwitch, "(on)"},
      {"audit", "", "(when (on) (odd))",
       "(:action audit :effect (on)) (:action clear :precondition (on) :effect (not (odd)))", "",
       "(and (at x c) (not (odd)))"},
      {"impossible goal", "", "", kSwitch, "(on)", "(or (at x c) (and (on) (off)))"},
      {"dead branch", "(or (van ?p) (and (van a) (van b)))"},
      {"names", "(safe ?p) (not (risky ?p))", "",
       "(:derived (fine ?p) (van ?p)) (:derived (safe ?p) (fine ?p))"
       "(:derived (risky ?p) (or (bad ?p) (not (fine ?p)))) (:action close :parameters (?p) :effect (bad "
       "?p))"},
      {"surcharge", "", "(when (on) (increase (total-cost) 5))", "(:action rush :effect (on))"},
      {"pressure", "(>= (level) 5)", "",
       "(:action vent :effect (decrease (level) 1)) (:action pump :effect (increase (level) 1))",
       "(= (level) 9)"},
      {"dear shortcut", "", "", "(:action fly :effect (and (at x c) (increase (total-cost) 100)))"},
  };
  for (const SideCondition& side : sides) {
    INFO(side.name);
    const Restated restated(side);
    REQUIRE(pddl::validate(restated.task, restated.plan).valid);
    const Grounding grounding = restated.ground_for(GroundingAim::cheaper_plan);
    CHECK(is_plain_delivery(grounding));
    CHECK(grounding.lift(grounding.plan) == restated.plan);
  }
}

TEST_CASE("a resource stays if a plan that matters could use it up") {
  SideCondition battery{"", "(>= (level) 1)", "(decrease (level) 1)", "", "(= (level) 7)"};
  CHECK(Restated(battery).ground_for(GroundingAim::likely_plan).task.numbers);
  battery.initial = "(= (level) 1000)";
  CHECK(Restated(battery).ground_for(GroundingAim::any_plan).task.numbers);
  CHECK_FALSE(Restated(battery).ground_for(GroundingAim::likely_plan).is_relaxed);

  battery.loading_cost = 0;
  CHECK(Restated(battery).ground_for(GroundingAim::cheaper_plan).task.numbers);
  const Grounding likely = Restated(battery).ground_for(GroundingAim::likely_plan);
  CHECK(likely.is_relaxed);
  CHECK(is_plain_delivery(likely, 0));
}

TEST_CASE("a plan's own use of a switch is kept, or else left out or made the opening") {
  SideCondition side{
      .need = "(on)", .operators = kSwitch, .initial = "(on)", .first_steps = "(stop) (start)"};
  const Grounding kept = Restated(side).ground_for(GroundingAim::cheaper_plan);
  CHECK(kept.lift(kept.plan) == Restated(side).plan);
  const Grounding left_out = Restated(side).ground_for(GroundingAim::likely_plan);
  CHECK(is_plain_delivery(left_out));
  CHECK(std::ranges::count(left_out.plan, kNoAction) == 2);
  CHECK(left_out.opening.empty());

  side.initial = "(off)";
  side.first_steps = "(start) (stop) (start)";
  const Grounding opened = Restated(side).ground_for(GroundingAim::likely_plan);
  CHECK(is_plain_delivery(opened));
  CHECK(opened.opening == pddl::LiftedPlan{Restated(side).plan.front()});
  CHECK(opened.opening_cost == 3);
}

TEST_CASE("simplifying loses no plan that matters and makes none, so it keeps the optimal cost") {
  std::size_t solvable = 0;
  std::size_t made_plain = 0;
  std::size_t opened = 0;
  for (std::uint64_t seed = 0; seed < fixtures::sampled(600); ++seed) {
    const std::string text = SmallTaskWriter(seed).text();
    INFO(text);
    pddl::Warnings warnings;
    const pddl::LiftedTask task = pddl::read_task({"task", text}, {"task", text}, warnings);
    pddl::LiftedPlan steps;
    std::vector<pddl::LiftedPlan> plans;
    list_plans(task, steps, plans);
    if (plans.empty()) continue;
    ++solvable;
    const pddl::LiftedPlan given = Random(seed).pick(plans);
    const Cost bound = pddl::validate(task, given).cost;
    for (const GroundingAim aim :
         {GroundingAim::any_plan, GroundingAim::cheaper_plan, GroundingAim::likely_plan}) {
      INFO("aim " << static_cast<int>(aim));
      const Grounding grounding = ground(task, given, {.stop = {}, .aim = aim}).value();
      const Cost limit = aim == GroundingAim::any_plan ? kMaxCost : bound;
      REQUIRE(std::ranges::all_of(plans, [&](const pddl::LiftedPlan& plan) {
        const Cost cost = pddl::validate(task, plan).cost;
        return cost > limit || keeps(grounding, plan, cost);
      }));
      GroundPlan walk;
      REQUIRE(has_only_valid_plans(task, grounding, limit, walk));
      made_plain += aim == GroundingAim::cheaper_plan && grounding.task.is_strips() ? 1 : 0;
      opened += grounding.opening.size();
    }
  }
  CHECK(solvable > fixtures::sampled(150));
  CHECK(made_plain > fixtures::sampled(20));
  CHECK(opened > fixtures::sampled(5));
}

}  // namespace bdpo2
