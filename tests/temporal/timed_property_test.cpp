#include <cmath>

#include "api/internals.h"
#include "pddl/validation/replay.h"
#include "temporal/random_timed_task.h"
#include "temporal/sequencing_task.h"
#include "temporal/timed_cases.h"

namespace bdpo2::toy {
namespace {

// Its points tend to fall on those of others, or just beside them.
Step random_step(const Toy& toy, Random& random) {
  constexpr std::array<long, 8> kOffsets{0, 0, 0, 0, kGap, kGap, 2 * kGap, kGap - 1};
  Step step{random.below(toy.actions.size()),
            {static_cast<int>(random.below(2)), static_cast<int>(random.below(2)), 0},
            static_cast<long>(random.below(7)) * kUnit + random.pick(kOffsets)};
  const Action& action = toy.actions[step.action];
  if (!action.is_durative) return step;
  step.duration = action.third_of ? static_cast<long>(random.below(4)) * kUnit / 3
                                  : (random.chance(0.5) ? action.least : action.most) * kUnit;
  if (random.chance(0.1)) step.duration += random.pick(kOffsets);
  return step;
}

std::vector<Step> steps_of(const pddl::TimedPlan& plan) {
  const auto ticks = [](const pddl::Number& time) { return std::lround(time.approximately() * kUnit); };
  std::vector<Step> steps;
  for (std::size_t index = 0; index < plan.steps.size(); ++index) {
    const auto& [schema, objects] = plan.steps[index];
    steps.push_back({schema / pddl::kPhaseCount,
                     {static_cast<int>(objects[0]), static_cast<int>(objects[1]), 0},
                     ticks(plan.times[index].start),
                     ticks(plan.times[index].duration.value_or(0))});
  }
  return steps;
}

std::vector<Step> valid_plan_for(const Toy& toy, Random& random) {
  std::vector<Step> plan;
  for (int tries = 0; tries < 25; ++tries) {
    plan.push_back(random_step(toy, random));
    if (!Simulation(toy, plan).run()) plan.pop_back();
  }
  return plan;
}

TEST_CASE("The timed validator agrees with a plain simulation") {
  std::array<int, 2> verdicts{};
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    Random random(seed);
    const Toy toy = random_toy(random);
    const std::string text = text_of(toy);
    const Task task = Task::from_text(text, text);
    std::vector<Step> plan;
    for (int tries = 0; tries < 20; ++tries) {
      plan.push_back(random_step(toy, random));
      const bool is_valid = Simulation(toy, plan).run().has_value();
      const Validation validation = validate(Plan::from_text(task, text_of(toy, plan)));
      if (validation.valid != is_valid) FAIL(text << "\n" << text_of(toy, plan) << validation.reason);
      ++verdicts[is_valid ? 1 : 0];
      if (!is_valid) plan.pop_back();
    }
  }
  CHECK(std::min(verdicts[0], verdicts[1]) > 500);
}

TEST_CASE("Every schedule of a sequence is valid after rounding") {
  int scheduled = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const Toy toy = random_toy(random);
    const std::string text = text_of(toy);
    const Task task = Task::from_text(text, text);
    const temporal::SequencingTask sequencing(*Internals::timed(task), {});
    const pddl::LiftedTask& classical = sequencing.classical();
    auto state = std::make_unique<pddl::Replay>(classical);
    pddl::LiftedPlan sequence;
    for (int tries = 0; tries < 60 && sequence.size() < 14; ++tries) {
      pddl::PlanStep step{random.below(classical.schemas.size()), {random.below(2), random.below(2)}};
      step.arguments.resize(classical.schemas[step.schema].parameter_count);
      if (!state->precondition_holds(step)) continue;
      if (!state->apply(step).fault.empty()) break;
      sequence.push_back(step);
      const auto plan = state->goal_holds() ? sequencing.schedule_of(sequence) : std::nullopt;
      if (!plan) continue;
      ++scheduled;
      const std::vector<Step> steps = steps_of(*plan);
      if (!Simulation(toy, steps).run()) FAIL(seed << "\n" << text << "\n" << text_of(toy, steps));
    }
  }
  CHECK(scheduled > 1000);
}

TEST_CASE("A valid timed plan stays valid at its earliest and at its latest starts") {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    Random random(seed);
    const Toy toy = random_toy(random);
    const std::string text = text_of(toy);
    const Plan plan = Plan::from_text(Task::from_text(text, text), text_of(toy, valid_plan_for(toy, random)));
    const PartialOrder order = deorder(plan);
    std::vector<Step> steps = steps_of(Internals::timed(plan));
    for (const double share : {0, 1}) {
      for (std::size_t index = 0; index < steps.size(); ++index) {
        const PartialOrder::Timing& timing = order.schedule[index];
        steps[index].start =
            std::lround((timing.earliest_start.value() + share * timing.slack.value()) * kUnit);
      }
      if (!Simulation(toy, steps).run()) FAIL(seed << "\n" << text << "\n" << text_of(toy, steps));
    }
    CHECK(order.makespan <= validate(plan).cost);
  }
}

TEST_CASE("Runs on random timed tasks give valid plans, and keep what they must") {
  int improved = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed);
    Toy toy = random_toy(random);
    const std::vector<Step> given = valid_plan_for(toy, random);
    for (const auto& [variable, value] : Simulation(toy, given).run().value_or(State())) {
      if (variable.first < 4 && value != toy.initial[variable]) toy.goal[variable] = value;
    }
    if (given.empty() || !Simulation(toy, given).run()) continue;
    const std::string text = text_of(toy);
    const Plan plan = Plan::from_text(Task::from_text(text, text), text_of(toy, given));
    INFO(seed << "\n" << text << "\n" << text_of(toy, given));
    Options options = briefly(300);
    const std::vector<StepTime> times = plan.times();
    if (seed % 2 == 1) options.keep = random.below(given.size());
    // Steps that start at one time may need each other.
    while (options.keep > 0 && options.keep < times.size() &&
           times[options.keep].start == times[options.keep - 1].start)
      ++options.keep;
    const Result result = optimise(plan, options);
    CAPTURE(result.statistics.faults);
    CHECK(result.statistics.faults.empty());
    const std::vector<Step> best = steps_of(Internals::timed(result.best.plan));
    CHECK(Simulation(toy, best).run());
    CHECK(std::equal(times.begin(), times.begin() + static_cast<std::ptrdiff_t>(options.keep),
                     result.best.plan.times().begin()));
    improved += result.best.cost < validate(plan).cost ? 1 : 0;
  }
  CHECK(improved > 25);
}

}  // namespace
}  // namespace bdpo2::toy
