#include "search/heuristics/learning.h"

#include <numeric>
#include <string>
#include <thread>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/task_builder.h"
#include "search/beam/beam.h"
#include "task/simulator.h"

using namespace bdpo2;
using namespace bdpo2::fixtures;

namespace {

using Lesson = BeamStyle::Lesson;

constexpr std::size_t kLearningMemory = std::size_t{1} << 28;
constexpr std::array kLessons{Lesson::trials, Lesson::anchored_trials, Lesson::walks};

std::string pancake_at(unsigned pancake, unsigned height) {
  return "p" + std::to_string(pancake) + "-" + std::to_string(height);
}

struct Stack {
  GroundTask task;
  GroundPlan plan;  // It brings each pancake to the top, and flips it down to its place.
};

// Action n flips the top n + 2 pancakes. A flip moves many of them, so counting goals is no guide.
Stack pancakes(std::vector<unsigned> order) {
  const auto size = static_cast<unsigned>(order.size());
  TaskBuilder builder;
  Names initial;
  Names goal;
  for (unsigned height = 0; height < size; ++height) {
    initial.push_back(pancake_at(order[height], height));
    goal.push_back(pancake_at(height, height));
  }
  for (unsigned top = 1; top < size; ++top) {
    builder.action("flip" + std::to_string(top), {}, {}, {});
    for (unsigned height = 0; height <= top; ++height) {
      for (unsigned pancake = 0; pancake < size && 2 * height != top; ++pancake) {
        const std::string from = pancake_at(pancake, height);
        builder.when({from}, {pancake_at(pancake, top - height)}, {from});
      }
    }
  }
  Stack stack{builder.initial(initial).goal(goal).build().task, {}};
  const auto flip = [&](std::ptrdiff_t top) {
    std::reverse(order.begin(), order.begin() + top + 1);
    if (top > 0) stack.plan.push_back(static_cast<ActionId>(top - 1));
  };
  for (unsigned pancake = size - 1; pancake > 0; --pancake) {
    flip(std::find(order.begin(), order.end(), pancake) - order.begin());
    flip(pancake);
  }
  return stack;
}

Stack ten_pancakes() {
  return pancakes({7, 2, 9, 4, 0, 6, 3, 8, 1, 5});
}

}  // namespace

TEST_CASE("An estimate starts from the false goals, and a correction moves it by just that much") {
  const NamedTask named = TaskBuilder().initial({"a", "b"}).goal({"b", "c", "d"}).build();
  MemoryPool memory(kLearningMemory);
  Budget budget(kUnlimited, memory);
  PairWeights weights(named.task, 3, budget);
  PairWeights::Reader reader(weights, budget);
  CHECK(reader.stand_on(named.task.initial) == 6);
  reader.correct(-2);
  CHECK(reader.stand_on(named.task.initial) == Approx(4));

  const State empty(named.task.state_words());
  CHECK(reader.stand_on(empty) == 9);
  reader.correct(1);
  CHECK(reader.stand_on(named.task.initial) == Approx(4));
}

TEST_CASE("A state has the same estimate from whichever state it is read") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    const GroundTask task = random_task_of_any_kind(seed).task;
    MemoryPool memory(kLearningMemory);
    Budget budget(kUnlimited, memory);
    Random random(seed);
    PairWeights weights(task, 1, budget);
    PairWeights::Reader reader(weights, budget);
    PairWeights::Reader afresh(weights, budget);
    std::vector<State> states;
    for (const auto& reached : reachable_states(task, task.initial)) states.push_back(reached.first);
    for (int round = 0; round < 50; ++round) {
      reader.stand_on(random.pick(states));
      for (int read = 0; read < 3; ++read) {
        const State& state = random.pick(states);
        REQUIRE(reader.near(state) == Approx(afresh.stand_on(state)).margin(1e-3));
      }
      reader.correct(static_cast<float>(10 * random.fraction() - 5));
    }
  }
}

TEST_CASE("Each lesson leads a beam to a shorter plan than counting goals does") {
  const Stack stack = ten_pancakes();
  const auto cost_with = [&](const BeamStyle& style) {
    MemoryPool memory(kLearningMemory);
    Budget budget(200 * kTicksPerMillisecond, memory);
    Random random(0);
    Search search(stack.task, stack.plan, budget, random);
    beam_search(search, style);
    return search.bound();
  };
  const Cost counting =
      cost_with({.successors = BeamStyle::Successors::all, .relaxed_plan = 0, .goals_left = 2});
  for (const Lesson lesson : kLessons) {
    CAPTURE(lesson);
    CHECK(cost_with(learning_style(stack.task, lesson)) < counting);
  }
}

TEST_CASE("Walks from a goal that is a whole state lead to a first plan") {
  const GroundTask task = ten_pancakes().task;
  REQUIRE(goal_is_a_state(task));
  MemoryPool memory(kLearningMemory);
  Budget budget(200 * kTicksPerMillisecond, memory);
  Random random(0);
  Search search(task, {}, budget, random, kMaxCost + 1);
  beam_search(search, learning_style(task, Lesson::walks));
  CHECK(Simulator(task).solves(search.plan().value()));
}

TEST_CASE("A goal is no state if it leaves something open, or if no action applies in it") {
  TaskBuilder builder;
  builder.initial({"a", "x"}).action("ab", {"a"}, {"b"}, {"a"}).action("xy", {"x"}, {"y"}, {"x"});
  CHECK(goal_is_a_state(builder.goal({"b", "x"}).build().task));
  CHECK(!goal_is_a_state(builder.goal({"x"}).build().task));
  CHECK(!goal_is_a_state(builder.goal({"b", "y"}).build().task));
}

TEST_CASE("Later lessons add to the same weights, whose memory comes back in the end") {
  const Stack stack = ten_pancakes();
  MemoryPool memory(kLearningMemory);
  std::optional<Learning> learning(memory);
  const auto take_lesson = [&](Ticks effort) {
    Budget budget(effort, memory);
    Random random(0);
    Search search(stack.task, stack.plan, budget, random);
    const bool has_weights =
        learning->take_lesson(search, learning_style(stack.task, Lesson::trials), stack.plan) != nullptr;
    return std::pair(has_weights, search.wanted);
  };
  const Ticks too_little = PairWeights::set_up_ticks(stack.task);
  const auto [has_weights, wanted] = take_lesson(too_little);
  CHECK(!has_weights);
  CHECK(take_lesson(wanted).first);
  CHECK(take_lesson(too_little).first);
  CHECK(memory.available() < kLearningMemory);
  learning.reset();
  CHECK(memory.available() == kLearningMemory);
}

TEST_CASE("With any task, effort, memory and threads, a learning beam has only valid plans", "[threads]") {
  int plans = 0;
  for (std::uint64_t seed = 0; seed < 240; ++seed) {
    CAPTURE(seed);
    const auto [task, plan] = random_task_of_any_kind(seed);
    const std::size_t bytes = seed % 5 == 0 ? seed << 12 : kLearningMemory;
    MemoryPool memory(bytes);
    Budget budget(Ticks{1} << (8 + seed % 13), memory);
    Random random(seed);
    Search search(task, seed % 7 == 0 ? std::span<const ActionId>() : plan, budget, random, 1000);
    search.threads = {static_cast<unsigned>(1 + seed / 3 % 3), [](unsigned parts, const auto& work) {
                        std::vector<std::jthread> helpers;
                        for (unsigned part = 1; part < parts; ++part) helpers.emplace_back(work, part);
                        work(0);
                      }};
    beam_search(search, learning_style(task, kLessons.at(seed % 3)));
    REQUIRE(search.lower_bound() == 0);
    REQUIRE(memory.available() == bytes);
    if (!search.plan()) continue;
    REQUIRE(Simulator(task).solves(*search.plan()));
    ++plans;
  }
  CHECK(plans > 60);
}
