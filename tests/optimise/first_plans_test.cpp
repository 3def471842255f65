#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "fixtures/catch.h"
#include "improvers/first_plan_moves.h"
#include "improvers/goal_parts.h"
#include "pddl/tasks/task_reader.h"
#include "pddl/validation/validator.h"
#include "search/space/nearness.h"

namespace bdpo2 {
namespace {

constexpr std::size_t kPartsMemory = std::size_t{256} << 20;

// A parcel goes to its shelf in a robot's gripper, and spends a ticket of the robot's on the way.
pddl::LiftedTask shelving(int parcels, int robots, int shelves, int tickets) {
  const auto repeat = [](int count, const auto& text_of) {
    std::string text;
    for (int index = 0; index < count; ++index) text += text_of(index);
    return text;
  };
  const auto names = [&](const char* type, int count) {
    return repeat(count, [&](int index) { return fmt::format(" {}{}", type, index); }) + " - " + type;
  };
  const auto on_shelves = [&](int shift) {
    return repeat(parcels, [&](int parcel) {
      return fmt::format("(on parcel{} shelf{})", parcel, (parcel + shift) % shelves);
    });
  };
  const std::string problem = fmt::format(
      "(define (problem p) (:domain shelving) (:objects {} {} {} {}) (:init {} {}) (:goal (and {})))",
      names("parcel", parcels), names("robot", robots), names("shelf", shelves), names("ticket", tickets),
      on_shelves(0), repeat(tickets, [](int ticket) { return fmt::format("(valid ticket{})", ticket); }),
      on_shelves(1));
  pddl::Warnings warnings;
  return pddl::read_task({"domain", R"((define (domain shelving) (:types parcel robot shelf ticket)
      (:predicates (on ?p ?s) (valid ?t) (held ?p ?r))
      (:action take :parameters (?p - parcel ?r - robot ?s - shelf ?t - ticket)
        :precondition (and (on ?p ?s) (valid ?t)) :effect (and (held ?p ?r) (not (on ?p ?s)) (not (valid ?t))))
      (:action put :parameters (?p - parcel ?r - robot ?s - shelf) :precondition (held ?p ?r)
        :effect (and (on ?p ?s) (not (held ?p ?r))))))"},
                         {"problem", problem}, warnings);
}

Settings first_plan_settings(unsigned threads, std::uint64_t work) {
  Options options;
  options.threads = threads;
  options.time_limit.reset();
  options.work_limit = work;
  return resolve_settings(options);
}

TEST_CASE("a plan is put together from parts, each with a few goals and some of the objects") {
  const pddl::LiftedTask task = shelving(9, 20, 9, 60);
  const Settings settings = first_plan_settings(1, 1'000'000);
  Rounds rounds(settings);
  Workers workers(1);
  const PartsOutcome outcome =
      plan_in_parts(task, {.memory_limit = kPartsMemory, .stop = {}}, rounds, workers);
  CHECK(pddl::validate(task, outcome.plan.value_or(pddl::LiftedPlan())).valid);
  CHECK(outcome.goals == 9);
  CHECK(outcome.most_met >= 4);
}

TEST_CASE("parts give up on a task with no plan, and say how many goals they met") {
  const Settings settings = first_plan_settings(1, 1'000'000);
  Rounds rounds(settings);
  Workers workers(1);
  const PartsOutcome outcome =
      plan_in_parts(shelving(5, 1, 2, 4), {.memory_limit = kPartsMemory, .stop = {}}, rounds, workers);
  CHECK_FALSE(outcome.plan);
  CHECK(outcome.most_met == 4);
}

TEST_CASE(
    "with no plan in sight every search gets its turn, the run repeats, and the nearest state is noted") {
  const Grounding grounding = ground(shelving(14, 3, 2, 13), std::nullopt).value_or(Grounding());
  const unsigned threads = GENERATE(1, 3);
  const auto search = [&] {
    Settings settings = first_plan_settings(threads, 250'000);
    const auto nearness = std::make_shared<Nearness>();
    settings.first_plans = first_plan_moves(threads, nearness);
    Workers workers(threads);
    RunOutcome outcome = run_optimiser(grounding, false, settings, workers, kPartsMemory, {}, {});
    CHECK_FALSE(nearness->unmet().empty());
    CHECK(nearness->unmet().size() <= 2);
    return outcome;
  };
  const RunOutcome outcome = search();
  CHECK(outcome.end == RunEnd::work_limit);
  CHECK(outcome.faults.empty());
  for (const char* name : {"lama", "lookahead", "width", "agenda", "mutexes", "few-twins", "sat"})
    CHECK(outcome.subplanners.contains(name));
  if (threads > 1) CHECK(search().progress.expansions == outcome.progress.expansions);
}

}  // namespace
}  // namespace bdpo2
