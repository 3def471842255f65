#include <limits>
#include <numeric>

#include "bdpo2/error.h"
#include "examples.h"
#include "fixtures/random_numeric_task.h"
#include "pddl/validation/validator.h"
#include "support/random.h"
#include "task/numbers/numbers.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

bool is_exactly(Fraction ours, const pddl::Number& truth) {
  const auto parts = truth.fraction();
  return parts ? ours == Fraction::of_parts(parts->numerator, parts->denominator) : ours.is_lost();
}

std::string refusal_of(const std::string& domain, const std::string& problem, const std::string& plan) {
  try {
    ground_example(domain, problem, plan);
  } catch (const Error& error) {
    if (error.kind() == Error::Kind::unsupported) return error.what();
  }
  return "";
}

}  // namespace

TEST_CASE("a fraction is exact, or says that it is lost") {
  Random random(1);
  std::size_t lost = 0;
  const auto draw = [&] {
    const auto digits = static_cast<std::int64_t>(random.next() >> 1);
    return std::max<std::int64_t>(digits >> random.below(63), 1);
  };
  for (int round = 0; round < 3000; ++round) {
    const std::array parts{random.chance(0.5) ? draw() : -draw(), round % 3 == 0 ? 1 : draw(), draw(),
                           round % 3 == 0 ? 1 : draw()};
    const Fraction left = Fraction(parts[0]) / parts[1];
    const Fraction right = Fraction(parts[2]) / parts[3];
    const pddl::Number exact_left = pddl::Number(parts[0]) / parts[1];
    const pddl::Number exact_right = pddl::Number(parts[2]) / parts[3];
    REQUIRE((is_exactly(left + right, exact_left + exact_right) &&
             is_exactly(left - right, exact_left - exact_right) &&
             is_exactly(left * right, exact_left * exact_right) &&
             is_exactly(left / right, exact_left / exact_right) &&
             (left <= right) == (exact_left <= exact_right)));
    lost += (left * right).is_lost() ? 1 : 0;
  }
  CHECK(lost > 100);
  CHECK((Fraction(-std::numeric_limits<std::int64_t>::max()) - 1).is_lost());
  CHECK((Fraction(1) / 0 * 0).is_undefined());
  CHECK((Fraction(-7) / 2).floor() == -4);
}

TEST_CASE("a ground numeric task allows the steps that the validator does, at the same cost") {
  std::size_t refused_steps = 0;
  std::size_t with_varying_costs = 0;
  std::size_t with_fractions = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    const fixtures::NumericTask random_task = fixtures::random_numeric_task(seed, 6);
    const Grounding& grounding = random_task.grounding;
    const GroundTask& task = grounding.task;
    Simulator simulator(task);
    Random random(seed);
    GroundPlan walk;
    State state = task.initial;
    bool agrees = true;
    for (int attempt = 0; attempt < 12 && task.action_count() > 0; ++attempt) {
      walk.push_back(random.below(task.action_count()));
      const pddl::Verdict verdict = pddl::validate(random_task.lifted, grounding.lift(walk));
      agrees = agrees && simulator.applicable(state, walk.back()) == !verdict.failed_step;
      refused_steps += verdict.failed_step ? 1 : 0;
      if (verdict.failed_step || !simulator.apply(state, walk.back())) {
        walk.pop_back();
        continue;
      }
      agrees = agrees && holds(state, task.goal) == verdict.valid && task.cost_of(walk) == verdict.cost;
      for (Fluent fluent = 0; task.numbers && fluent < task.numbers->fluent_count; ++fluent) {
        const Range& range = task.numbers->ranges[fluent];
        const Fraction value = task.numbers->value(state, fluent);
        agrees = agrees && !(value - range.least).is_negative() && !(range.most - value).is_negative();
      }
    }
    REQUIRE(agrees);
    with_varying_costs += task.costs_vary ? 1 : 0;
    with_fractions += task.numbers && !task.numbers->whole ? 1 : 0;
  }
  CHECK(refused_steps > 300);
  CHECK(with_varying_costs > 20);
  CHECK(with_fractions > 10);
}

TEST_CASE("fluents that nothing tests leave a classical task") {
  const GroundTask task = ground_example(
                              "(:predicates (p)) (:functions (x))"
                              "(:action go :effect (and (p) (scale-up (x) 2)))",
                              "(:init (= (x) 1)) (:goal (p))", "(go)")
                              .task;
  CHECK(task.is_strips());
  CHECK(task.state_words() == 1);
}

TEST_CASE("a task with more comparisons than were guessed is ground again") {
  std::string goal;
  for (int bound = 1; bound <= 600; ++bound) goal += "(< (bucket) " + std::to_string(bound) + ")";
  const Grounding grounding = garden("1", goal, "(pour rose)");
  CHECK(grounding.task.goal.size() == 600);
  CHECK(!holds(grounding.task.initial, grounding.task.goal));
}

TEST_CASE("a step whose numbers outgrow 64 bits is refused and changes nothing") {
  const std::string domain = "(:functions (x)) (:action square :effect (scale-up (x) (x)))";
  const std::string problem = "(:init (= (x) 100000)) (:goal (> (x) 1000000))";
  const GroundTask task = ground_example(domain, problem, "(square)").task;
  Simulator simulator(task);
  State state = task.initial;
  CHECK((simulator.apply(state, 0) && !simulator.has_refused()));
  const State before = state;
  CHECK((!simulator.apply(state, 0) && simulator.has_refused() && state == before));
  CHECK_THAT(refusal_of(domain, problem, "(square) (square)"), ContainsSubstring("can only be validated"));
}

TEST_CASE("a cost that depends on the state is proved not to be negative, doubted or refused") {
  const auto domain = [](const std::string& guard, const std::string& amount) {
    return "(:predicates (p)) (:functions (load) (total-cost))"
           "(:action drop :precondition " +
           guard +
           " :effect (decrease (load) 2))"
           "(:action go :effect (and (p) (increase (total-cost) " +
           amount + ")))";
  };
  const std::string problem = "(:init (= (load) 0)) (:goal (p)) (:metric minimize (total-cost))";
  const Grounding proved =
      ground_example(domain("(>= (load) 1)", "(+ 3 (load))"),
                     "(:init (= (load) 1)) (:goal (p)) (:metric minimize (total-cost))", "(go)");
  CHECK_FALSE(proved.may_gain);
  CHECK(proved.task.costs[proved.plan[0]] == 2);
  CHECK(proved.task.cost_of(proved.plan) == 4);
  const Grounding doubted = ground_example(domain("()", "(+ 3 (load))"), problem, "(go)");
  CHECK(doubted.may_gain);
  CHECK_THROWS_AS(ground_example(domain("()", "(load)"), problem, "(go)"), GainFound);
}

}  // namespace bdpo2
