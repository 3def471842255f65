#include "search/heuristics/plan_guide.h"

#include <string>

#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/searches.h"
#include "fixtures/task_builder.h"
#include "search/beam/beam.h"
#include "task/simulator.h"

using namespace bdpo2;
using namespace bdpo2::fixtures;

namespace {

constexpr std::size_t kGuideMemory = std::size_t{1} << 28;

void guided_beam(Search& search) {
  beam_search(search, kGuidedStyle);
}

// A walker takes a coat, walks a long road and hangs the coat up. Without it, the first and the last stretch
// are walked by other actions. At each place there are levers to play with, so a blind search gets nowhere.
struct CoatedWalk {
  static constexpr int kLength = 100;

  CoatedWalk() {
    const auto place = [](int index) { return "at" + std::to_string(index); };
    TaskBuilder builder;
    Names steps{"take"};
    builder.action("take", {place(0), "hung"}, {"worn"}, {"hung"});
    for (int index = 0; index < kLength; ++index) {
      const Names here{place(index)};
      steps.push_back("walk" + std::to_string(index));
      const bool is_cold = index == 0 || index + 1 == kLength;
      builder.action(steps.back(), is_cold ? Names{place(index), "worn"} : here, {place(index + 1)}, here);
      if (is_cold) builder.action("run" + std::to_string(index), here, {place(index + 1)}, here);
      builder.action("pull" + std::to_string(index), here, {"lever" + std::to_string(index)}, {});
    }
    steps.emplace_back("hang");
    builder.action("hang", {place(kLength), "worn"}, {"hung"}, {"worn"});
    named = builder.initial({place(0), "hung"}).goal({place(kLength), "hung"}).build();
    plan = named.plan(steps);
  }

  NamedTask named;
  GroundPlan plan;
};

}  // namespace

TEST_CASE("A guide finds how far along the plan a state is, and what it lacks there") {
  const CoatedWalk walk;
  const GroundTask& task = walk.named.task;
  MemoryPool memory(kGuideMemory);
  Budget budget(kUnlimited, memory);
  Random random(0);
  const PlanGuide guide(task, walk.plan, random, budget);
  const auto state_of = [&](const Names& names) {
    State state(task.state_words());
    for (const Fact fact : walk.named.facts(names)) set_bit(state, fact);
    return state;
  };
  const State parent = state_of({"at49", "worn"});
  const PlanGuide::Band band = guide.band_around(parent, 50, budget);

  const PlanGuide::Reading ahead = guide.read(band, parent, state_of({"at60", "worn", "lever3"}), budget);
  CHECK(ahead.is_free_of_debt);
  CHECK(ahead.position == 61);
  CHECK(ahead.estimate == guide.weigh(41) + 41);

  const State coatless = state_of({"at70", "hung"});
  const PlanGuide::Reading in_debt = guide.read(band, parent, coatless, budget);
  CHECK(!in_debt.is_free_of_debt);
  CHECK(in_debt.position == 71);
  CHECK(in_debt.estimate > guide.weigh(31) + 31);
  std::vector<Fact> debts;
  guide.for_each_debt(coatless, 71, [&](Fact fact) { debts.push_back(fact); });
  CHECK(debts == walk.named.facts({"worn"}));
}

TEST_CASE("With most prices, a guided beam saves two steps that are a hundred apart") {
  const CoatedWalk walk;
  MemoryPool memory(kGuideMemory);
  int saved = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Budget budget(5 * kTicksPerMillisecond, memory);
    Random random(seed);
    const Searched result = search_with(guided_beam, walk.named.task, walk.plan, budget, random);
    saved += result.plan && result.plan->size() == CoatedWalk::kLength ? 1 : 0;
  }
  CHECK(saved >= 10);
}

TEST_CASE("A guided beam gets through a long plan, with conditional effects and axioms too") {
  int finished = 0;
  int improved = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    TaskShape shape = seed % 2 == 0 ? kAdlShape : TaskShape{};
    shape.atoms = 80;
    shape.actions = 150;
    shape.plan_length = 90;
    const auto [task, plan] = random_task(seed, shape);
    MemoryPool memory(kGuideMemory);
    Budget budget(5 * kTicksPerMillisecond, memory);
    Random random(seed);
    const Searched result = search_with(guided_beam, task, plan, budget, random, task.cost_of(plan) + 1);
    if (!result.plan) continue;
    REQUIRE(Simulator(task).solves(*result.plan));
    ++finished;
    improved += task.cost_of(*result.plan) < task.cost_of(plan) ? 1 : 0;
  }
  CHECK(finished > 95);
  CHECK(improved > 80);
}

TEST_CASE("A guided beam takes a task with no facts") {
  const GroundTask task;
  MemoryPool memory(kGuideMemory);
  Budget budget(kTicksPerMillisecond, memory);
  Random random(0);
  CHECK(search_with(guided_beam, task, {}, budget, random, 1).plan == GroundPlan{});
}

TEST_CASE("A guided beam without the time or the memory for its guide gives up") {
  const CoatedWalk walk;
  Random random(0);
  MemoryPool none(0);
  Budget cramped(kTicksPerSecond, none);
  CHECK(!search_with(guided_beam, walk.named.task, walk.plan, cramped, random).plan);
  CHECK(cramped.out_of_memory());

  MemoryPool memory(kGuideMemory);
  Budget hurried(100, memory);
  Search search(walk.named.task, walk.plan, hurried, random);
  guided_beam(search);
  CHECK(search.wanted > 100);
  CHECK(hurried.spent() == 0);
}
