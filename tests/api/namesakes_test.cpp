// What is written must mean, to whoever reads it, the plan that was found.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "api/internals.h"
#include "bdpo2/bdpo2.h"
#include "fixtures/catch.h"
#include "pddl/conditions.h"
#include "support/random.h"

namespace bdpo2 {
namespace {

constexpr int kSwitches = 3;
constexpr int kPositions = 3;
constexpr int kAny = -1;
using Setting = std::array<int, kSwitches>;
constexpr Setting kStart{0, 0, 0};
constexpr Setting kGoal{2, 1, kAny};

struct Flip {
  std::string name;
  Setting needs{};
  Setting sets{};
  int cost = 0;
};

bool meets(const Setting& state, const Setting& needs) {
  return std::equal(state.begin(), state.end(), needs.begin(),
                    [](int is, int wanted) { return wanted == kAny || is == wanted; });
}

std::vector<Flip> random_flips(Random& random) {
  const auto setting = [&](double chance) {
    Setting values;
    for (int& value : values)
      value = random.chance(chance) ? static_cast<int>(random.below(kPositions)) : kAny;
    return values;
  };
  std::vector<Flip> flips(16);
  for (Flip& flip : flips) {
    flip = {fmt::format("flip{}", random.below(8)), setting(0.3), setting(0.45),
            static_cast<int>(1 + random.below(4))};
  }
  // As the translator makes them of one action.
  flips[1] = {flips[0].name, flips[1].needs, flips[0].sets, flips[0].cost};
  return flips;
}

// The least cost of a plan in which each step means the cheapest flip of its name that applies, or the first.
std::optional<int> cheapest_sayable(const std::vector<Flip>& flips) {
  std::set<std::pair<int, Setting>> open{{0, kStart}};
  std::set<Setting> closed;
  while (!open.empty()) {
    const auto [cost, state] = *open.begin();
    open.erase(open.begin());
    if (meets(state, kGoal)) return cost;
    if (!closed.insert(state).second) continue;
    std::map<std::string, const Flip*> meant;
    for (const Flip& flip : flips) {
      if (!meets(state, flip.needs)) continue;
      const Flip*& chosen = meant[flip.name];
      if (chosen == nullptr || flip.cost < chosen->cost) chosen = &flip;
    }
    for (const auto& [name, flip] : meant) {
      Setting next = state;
      for (int index = 0; index < kSwitches; ++index)
        next[index] = flip->sets[index] == kAny ? state[index] : flip->sets[index];
      open.emplace(cost + flip->cost, next);
    }
  }
  return {};
}

// Formats each switch that has a position, with its number and that position.
std::string spelled(const Setting& setting, const char* pattern) {
  std::string text;
  for (int index = 0; index < kSwitches; ++index) {
    if (setting[index] != kAny) text += fmt::format(fmt::runtime(pattern), index, setting[index]);
  }
  return text;
}

Task as_sas(const std::vector<Flip>& flips) {
  const auto counted = [](const Setting& setting, const char* pattern) {
    return fmt::format(" {} {}", kSwitches - std::count(setting.begin(), setting.end(), kAny),
                       spelled(setting, pattern));
  };
  std::string text = fmt::format(
      "begin_version 3 end_version begin_metric 1 end_metric {} {} 0 begin_state 0 0 0 end_state begin_goal "
      "{} end_goal {}",
      kSwitches, spelled(kStart, "begin_variable\ns{}\n-1 3\np{}\np1\np2\nend_variable "),
      counted(kGoal, "{} {} "), flips.size());
  for (const Flip& flip : flips) {
    text += fmt::format(" begin_operator\n{}\n{} {} {} end_operator", flip.name,
                        counted(flip.needs, "{} {} "), counted(flip.sets, "0 {} -1 {} "), flip.cost);
  }
  return Task::from_sas_text(text + " 0");
}

// Half of the costs come from a function, and the parameters differ in type.
Task as_pddl(const std::vector<Flip>& flips) {
  std::string domain =
      "(define (domain d) (:types hand - limb) (:constants s0 s1 s2 p0 p1 p2) (:predicates (is ?s ?p)) "
      "(:functions (effort ?l))";
  bool is_odd = false;
  for (const Flip& flip : flips) {
    is_odd = !is_odd;
    domain += fmt::format(
        "(:action {} :parameters (?l - {}) :precondition (and {}) :effect (and {} (increase (total-cost) (* "
        "{} {}))))",
        flip.name, is_odd ? "hand" : "limb",
        spelled(flip.needs, "(exists (?p) (and (is s{} ?p) (= ?p p{})))"),
        spelled(flip.sets, "(forall (?p) (not (is s{0} ?p))) (is s{0} p{1})"), flip.cost,
        is_odd ? "(effort ?l)" : "1");
  }
  return Task::from_text(domain + ")",
                         fmt::format("(define (problem p) (:objects left - hand) (:init (= (effort left) 1) "
                                     "{}) (:goal (and {})) (:metric minimize (total-cost)))",
                                     spelled(kStart, "(is s{} p{})"), spelled(kGoal, "(is s{} p{})")));
}

Options one_thread() {
  Options options;
  options.threads = 1;
  return options;
}

TEST_CASE("with actions of one name, the optimum is that of the plans that a file can say") {
  int solvable = 0;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    INFO("seed " << seed);
    Random random(seed);
    const std::vector<Flip> flips = random_flips(random);
    const Task task = seed % 2 == 0 ? as_sas(flips) : as_pddl(flips);
    const std::optional<int> optimum = cheapest_sayable(flips);
    if (!optimum) {
      CHECK_THROWS_WITH(optimise(task, one_thread()), ContainsSubstring("has no plan"));
      continue;
    }
    ++solvable;
    const Result result = optimise(task, one_thread());
    const Validation read_back = validate(Plan::from_text(task, result.best.text()));
    REQUIRE(read_back.valid);
    CHECK(read_back.cost.units == *optimum);
    CHECK(result.best.cost.units == *optimum);
    CHECK(result.ending == Ending::optimal);
    CHECK(result.statistics.faults.empty());
  }
  CHECK(solvable > 40);
}

TEST_CASE("namesakes that agree wherever both apply get no further conditions") {
  const auto conditions = [](int second_cost) {
    const Task task = as_sas({{"flip", {kAny, 1, kAny}, {2, kAny, kAny}, 2},
                              {"flip", {kAny, kAny, 1}, {2, kAny, 1}, second_cost},
                              {"flip", {kAny, 2, 2}, {1, 1, 1}, 1},
                              {"one", {kAny, kAny, kAny}, {kAny, 1, kAny}, 1},
                              {"two", {kAny, kAny, kAny}, {kAny, 2, 1}, 1}});
    std::size_t count = 0;
    for (const pddl::Schema& schema : Internals::lifted(task).schemas) {
      pddl::for_each_literal(schema.precondition, [&](const pddl::Condition&) { ++count; });
    }
    return count;
  };
  CHECK(conditions(2) == 4);
  CHECK(conditions(1) == 5);
}

TEST_CASE("a namesake stands in where the types or the cost of another rule it out") {
  const Task task = Task::from_text(
      "(define (domain d) (:types cat dog) (:functions (fee ?x))"
      "(:action pet :parameters (?x - cat) :effect (increase (total-cost) (fee ?x)))"
      "(:action pet :parameters (?x) :effect (increase (total-cost) 10)))",
      "(define (problem p) (:objects tom stray lion - cat rex - dog) (:init (= (fee tom) 1) (= (fee rex) 1) "
      "(= (fee lion) 99))"
      "(:goal ()) (:metric minimize (total-cost)))");
  const auto cost = [&](const char* plan) { return validate(Plan::from_text(task, plan)).cost.text(); };
  CHECK(cost("(pet tom)") == "1");
  CHECK(cost("(pet rex) (pet stray) (pet lion)") == "30");
}

TEST_CASE("any name that a task can have reads back") {
  for (const std::string name :
       {"hen|2", "a,b",  "#1",    "1",      "0.5",        "x:y",  "=",    "\"q\"", "it's",
        "[0]",   "{",    "a\\nb", "<plan>", "```",        "end.", "%",    "//",    "a->b",
        "→",     "then", "step",  "define", "reach-goal", "a_b",  "f(x)", "a;b",   ")"}) {
    INFO(name);
    const std::string twice = fmt::format("{0} {0}", name);
    std::vector<Task> tasks{as_sas({{name, kStart, {2, kAny, kAny}, 1}, {twice, {2, 0, 0}, kGoal, 1}})};
    if (name.find_first_of("();") == std::string::npos) {
      tasks.push_back(
          Task::from_text(fmt::format("(define (domain d) (:predicates (p) (q)) (:action {0} :effect (p))"
                                      "(:action {0} :parameters (?x) :precondition (p) :effect (q)))",
                                      name),
                          fmt::format("(define (problem p) (:objects {} ) (:goal (q)))", name)));
    }
    for (const Task& task : tasks) {
      const Plan plan = Plan::from_text(task, optimise(task, one_thread()).best.text());
      CHECK(plan.steps() == std::vector<std::string>{"(" + name + ")", "(" + twice + ")"});
      CHECK(plan.warnings().empty());
      if (name.find_first_of("();") != std::string::npos) continue;
      CHECK(Plan::from_text(task, fmt::format("Plan found:\n0: ({})\n1: ({})", name, twice)).steps() ==
            plan.steps());
    }
  }
}

}  // namespace
}  // namespace bdpo2
