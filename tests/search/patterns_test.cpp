#include <numeric>
#include <string>

#include "fixtures/brute_force.h"
#include "fixtures/catch.h"
#include "fixtures/random_task.h"
#include "fixtures/sampling.h"
#include "fixtures/searches.h"
#include "fixtures/task_builder.h"
#include "search/beam/beam.h"
#include "search/heuristics/pattern_collection.h"
#include "task/grounding/variables.h"
#include "task/simulator.h"

using namespace bdpo2;
using namespace bdpo2::fixtures;

namespace {

constexpr std::size_t kPatternMemory = std::size_t{1} << 28;
constexpr unsigned kTokens = 4;
constexpr unsigned kPlaces = 3;

std::string token_at(unsigned token, unsigned place) {
  return "at" + std::to_string(token) + std::to_string(place);
}

// Tokens move, are put down wherever they were, and vanish. Each action may need any fact, or its negation.
GroundTask token_task(std::uint64_t seed) {
  Random random(seed);
  TaskBuilder builder;
  const auto any_fact = [&] { return token_at(random.below(kTokens), random.below(kPlaces)); };
  for (int action = 0; action < 30; ++action) {
    Names needs{(random.chance(0.3) ? "!" : "") + any_fact()};
    Names adds;
    Names deletes;
    for (unsigned token = 0; token < kTokens; ++token) {
      const unsigned from = random.below(kPlaces);
      const unsigned kind = random.below(14);
      if (kind <= 3) deletes.push_back(token_at(token, from));
      if (kind <= 2) adds.push_back(token_at(token, (from + 1) % kPlaces));
      if (kind <= 1) needs.push_back(token_at(token, from));
      if (kind == 2) deletes.push_back(token_at(token, (from + 2) % kPlaces));
    }
    builder.action("a" + std::to_string(action), needs, adds, deletes, random.below(5));
  }
  Names initial;
  for (unsigned token = 0; token < kTokens; ++token) initial.push_back(token_at(token, 0));
  NamedTask named = builder.initial(initial).goal({token_at(0, 1), token_at(1, 2), token_at(2, 0)}).build();
  Rows<Fact> groups;
  for (unsigned token = 0; token < kTokens; ++token) {
    Names group;
    for (unsigned place = 0; place < kPlaces; ++place) {
      if (named.fact_ids.contains(token_at(token, place))) group.push_back(token_at(token, place));
    }
    groups.add_row(named.facts(group));
  }
  named.task.variables = grounding::choose_variables(named.task, groups);
  return named.task;
}

Threads threads_in_turn(unsigned size) {
  return {size, [](unsigned parts, const auto& work) {
            for (unsigned part = 0; part < parts; ++part) work(part);
          }};
}

Cost distance_of(const PatternDatabase& database, const Variables& variables, StateView state) {
  std::uint32_t index = 0;
  for (std::size_t place = 0; place < database.pattern.size(); ++place) {
    for (const Fact fact : variables.facts[database.pattern[place]])
      index += test_bit(state, fact) ? variables.value_of[fact] * database.strides[place] : 0;
  }
  const PatternDatabase::Distance distance = database.distances.at(index);
  return distance == PatternDatabase::kDeadEnd ? kInfiniteCost : distance;
}

}  // namespace

TEST_CASE("The groups that cover most become variables, and a lone atom is joined with its negation") {
  const NamedTask named = TaskBuilder().initial({"a", "b", "c", "d", "e", "f"}).goal({"!f"}).build();
  Rows<Fact> groups;
  for (const Names& group : {Names{"c", "d"}, Names{"a", "b", "c"}, Names{"d", "e"}, Names{"a", "f"}})
    groups.add_row(named.facts(group));
  const std::vector<Fact> variables = grounding::choose_variables(named.task, groups);
  std::map<Fact, std::string> members;
  for (const char* name : {"a", "b", "c", "d", "e", "f"}) members[variables[named.fact(name)]] += name;
  CHECK(members.size() == 3);
  CHECK(members[variables[named.fact("a")]] == "abc");
  CHECK(members[variables[named.fact("d")]] == "de");
  CHECK(variables[named.task.goal[0]] == variables[named.fact("f")]);
}

TEST_CASE("A database of all variables has the true distances, and no other has greater ones") {
  int solvable = 0;
  int cut_short = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    const GroundTask task = token_task(seed);
    MemoryPool memory(kPatternMemory);
    Budget budget(kUnlimited, memory);
    const Variables variables(task, budget);
    std::vector<Variable> all(variables.size());
    std::iota(all.begin(), all.end(), 0);
    Random(seed).shuffle(all);
    const Ticks start = budget.spent();
    const PatternDatabase whole(task, variables, all, 1, budget);
    Budget half((budget.spent() - start) / 2, memory);
    const PatternDatabase unfinished(task, variables, all, 1, half);
    const PatternDatabase part(task, variables, {all.begin(), all.begin() + 3}, 2, budget);
    cut_short += !unfinished.distances.empty() && unfinished.distances != whole.distances ? 1 : 0;
    for (const auto& reached : reachable_states(task, task.initial)) {
      const State& state = reached.first;
      const Cost truth = optimal_cost(task, state);
      REQUIRE(distance_of(whole, variables, state) == truth);
      if (truth == kInfiniteCost) continue;
      ++solvable;
      REQUIRE(distance_of(part, variables, state) <= truth / 2);
      if (!unfinished.distances.empty()) REQUIRE(distance_of(unfinished, variables, state) <= truth);
    }
  }
  CHECK(solvable > 500);
  CHECK(cut_short > 30);
}

TEST_CASE("A reader's estimate does not depend on the states that it read before") {
  int estimates = 0;
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    CAPTURE(seed);
    const GroundTask task = token_task(seed);
    MemoryPool memory(kPatternMemory);
    Budget budget(kUnlimited, memory);
    Random random(seed);
    Search search(task, {}, budget, random, kMaxCost);
    const PatternCollection patterns(search, 10, 100'000);
    PatternCollection::Reader reader(patterns, budget);
    for (const auto& reached : reachable_states(task, task.initial)) {
      const auto estimate = reader.read(reached.first);
      const auto afresh = PatternCollection::Reader(patterns, budget).read(reached.first);
      REQUIRE(estimate.has_value() == afresh.has_value());
      if (!estimate) continue;
      estimates += estimate->cost > 0 ? 1 : 0;
      REQUIRE(estimate->cost == afresh->cost);
      REQUIRE(estimate->least <= afresh->least);
    }
  }
  CHECK(estimates > 500);
}

TEST_CASE("A thousand small databases take little memory") {
  TaskBuilder builder;
  Names goal;
  for (int index = 0; index < 1000; ++index) {
    goal.push_back("on" + std::to_string(index));
    builder.action(goal.back(), {}, {goal.back()}, {});
  }
  const GroundTask task = builder.goal(goal).build().task;
  MemoryPool memory(std::size_t{2} << 20);
  Budget budget(kUnlimited, memory);
  Random random(0);
  Search search(task, {}, budget, random, kMaxCost);
  const PatternCollection patterns(search, 1000, kTicksPerSecond);
  CHECK(!budget.out_of_memory());
  State half(task.state_words());
  for (Fact fact = 0; fact < 500; ++fact) set_bit(half, fact);
  CHECK(PatternCollection::Reader(patterns, budget).read(half).value().cost == 500);
}

TEST_CASE("Any number of threads keeps to the effort, though a state costs far more than was guessed") {
  constexpr int kSwitches = 40;
  constexpr Ticks kEffort = 100 * kTicksPerMillisecond;
  Names switches;
  for (int index = 0; index < kSwitches; ++index) switches.push_back("on" + std::to_string(index));
  TaskBuilder builder;
  for (const std::string& one : switches) {
    for (const std::string& other : switches)
      builder.action(one + other, one == other ? Names{} : Names{other}, {one}, {});
  }
  const int goals = GENERATE_COPY(3, kSwitches);
  const GroundTask task = builder.goal(Names(switches.begin(), switches.begin() + goals)).build().task;
  const unsigned threads = GENERATE(1U, 2U, 16U, 64U);
  CAPTURE(goals, threads);
  MemoryPool memory(kPatternMemory);
  Budget budget(kUnlimited, memory);
  Random random(0);
  Search search(task, {}, budget, random, kMaxCost);
  search.threads = threads_in_turn(threads);
  const PatternCollection patterns(search, goals, kEffort);
  CHECK(search.wanted == 0);
  CHECK(budget.spent() < kEffort);
}

TEST_CASE("Undoing a true goal counts once, however many build the databases") {
  const Names off{"off0", "off1", "off2", "off3"};
  const Names on{"on0", "on1", "on2", "on3"};
  TaskBuilder builder;
  for (const std::string& one : off) builder.action(one, {}, {one}, {});
  // Each of these leads to all the others, so one pattern takes them all in.
  for (const std::string& one : on) {
    builder.action("clear-" + one, {}, {}, {one});
    for (const std::string& other : on) {
      if (other != one) builder.action(one + other, {other}, {one}, {});
    }
  }
  Names goals = off;
  goals.insert(goals.end(), on.begin(), on.end());
  const NamedTask named = builder.initial(on).goal(goals).build();
  const unsigned threads = GENERATE(1U, 2U, 16U);
  CAPTURE(threads);
  MemoryPool memory(kPatternMemory);
  Budget budget(kUnlimited, memory);
  Random random(0);
  Search search(named.task, {}, budget, random, kMaxCost);
  search.threads = threads_in_turn(threads);
  const PatternCollection patterns(search, 4, kTicksPerSecond);
  State undone = named.task.initial;
  Simulator(named.task).apply(undone, named.action("clear-on0"));
  CHECK(PatternCollection::Reader(patterns, budget).read(undone).value().cost == 5);
}

TEST_CASE("Building a large database can be cancelled") {
  TaskBuilder builder;
  Names switches;
  for (int index = 0; index < 24; ++index) {
    switches.push_back("on" + std::to_string(index));
    builder.action(switches.back(), {}, {switches.back()}, {});
  }
  const GroundTask task = builder.action("finish", switches, {"done"}, {}).goal({"done"}).build().task;
  MemoryPool memory(kPatternMemory);
  Budget budget(kUnlimited, memory);
  budget.watch([] { return false; });
  Random random(0);
  Search search(task, {}, budget, random, kMaxCost);
  const PatternCollection patterns(search, 25, 100 * kTicksPerSecond);
  CHECK(budget.stopped());
  CHECK(budget.spent() < 100 * kTicksPerMillisecond);
}

TEST_CASE("A guess at a plan that costs more than any plan can does not upset the databases") {
  const NamedTask named = TaskBuilder()
                              .initial({"a"})
                              .goal({"d"})
                              .action("dear", {"a"}, {"d"}, {"a"}, kMaxCost)
                              .action("ab", {"a"}, {"b"}, {"a"})
                              .action("bd", {"b"}, {"d"}, {"b"})
                              .build();
  MemoryPool memory(kPatternMemory);
  Budget budget(kTicksPerSecond, memory);
  Random random(0);
  const GroundPlan guess(10, named.action("dear"));
  Search search(named.task, guess, budget, random, kMaxCost + 1);
  beam_search(search, beam_styles_for(named.task, BeamUse::with_patterns).at(0));
  CHECK(search.plan() == named.plan({"ab", "bd"}));
  CHECK(search.lower_bound() <= 2);
}

TEST_CASE("With any effort, memory and threads, a beam with patterns proves only what is true") {
  std::size_t proofs = 0;
  for (std::uint64_t seed = 0; seed < fixtures::sampled(400); ++seed) {
    CAPTURE(seed);
    const GroundTask task = seed % 2 == 0 ? token_task(seed) : random_task(seed, {.negations = true}).task;
    const Cost optimum = optimal_cost(task);
    const std::size_t bytes = seed % 5 == 0 ? seed << 12 : kPatternMemory;
    MemoryPool memory(bytes);
    Budget budget(Ticks{1} << (10 + seed % 17), memory);
    Random random(seed);
    const GroundPlan like(20, 0);
    Search search(task, like, budget, random, 1000);
    search.threads = threads_in_turn(static_cast<unsigned>(1 + seed % 3));
    beam_search(search, beam_styles_for(task, BeamUse::with_patterns).at(0));
    REQUIRE(search.lower_bound() <= optimum);
    REQUIRE(memory.available() == bytes);
    if (!search.plan()) continue;
    REQUIRE(Simulator(task).solves(*search.plan()));
    proofs += search.is_settled() ? 1 : 0;
  }
  CHECK(proofs > fixtures::sampled(50));
}
