#include "deorder/deorder.h"

#include <algorithm>
#include <set>

#include "deorder/validity.h"
#include "fixtures/catch.h"
#include "fixtures/linear_orders.h"
#include "fixtures/task_builder.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

using fixtures::NamedTask;
using fixtures::TaskBuilder;
using StepLists = std::set<std::vector<Step>>;

// The plan is the task's actions, in the order in which they were declared.
BlockPlan deorder(const NamedTask& named, Deordering mode = Deordering::block, Ticks ticks = kUnlimited,
                  const std::stop_token& stop = {}) {
  GroundPlan actions;
  for (ActionId action = 0; action < named.task.action_count(); ++action) actions.push_back(action);
  MemoryPool memory(0);
  Budget budget(ticks, memory, stop);
  BlockPlan plan = deorder_plan(named.task, actions, mode, budget);
  CHECK(is_valid(plan));
  return plan;
}

StepLists blocks_of(const BlockPlan& plan) {
  StepLists blocks;
  for (std::size_t block = 0; block < plan.block_children.size(); ++block) {
    std::vector<Step> steps = steps_of(plan, plan.node_of_block(block));
    std::sort(steps.begin(), steps.end());
    blocks.insert(steps);
  }
  return blocks;
}

StepLists sampled_orders(const BlockPlan& plan) {
  Random random(1);
  StepLists orders;
  for (int sample = 0; sample < 100; ++sample) orders.insert(linearise(plan, random));
  return orders;
}

// Empty if the two have no basic ordering.
std::vector<Reason> reasons_for(const BlockPlan& plan, Node before, Node after) {
  for (std::size_t index = 0; index < plan.orderings.size(); ++index) {
    if (plan.orderings[index].before == before && plan.orderings[index].after == after) {
      return {plan.reasons[index].begin(), plan.reasons[index].end()};
    }
  }
  return {};
}

Step producer_for(const BlockPlan& plan, Step consumer, Fact fact) {
  return std::find_if(plan.links.begin(), plan.links.end(),
                      [&](const CausalLink& link) { return link.consumer == consumer && link.fact == fact; })
      ->producer;
}

NamedTask figure_6() {
  return TaskBuilder()
      .initial({"at A"})
      .goal({"done B", "done A"})
      .action("drive to B", {"at A"}, {"at B"}, {"at A"})
      .action("act at B", {"at B"}, {"done B"}, {})
      .action("drive to A", {"at B"}, {"at A"}, {"at B"})
      .action("act at A", {"at A"}, {"done A"}, {})
      .build();
}

// With s4 and s5 first. Only s3 restores k, which is what draws it into the block of s1 and s2.
NamedTask figure_7() {
  return TaskBuilder()
      .initial({"k"})
      .goal({"done 3", "done 5"})
      .action("s4", {}, {"n"}, {})
      .action("s5", {"n", "k"}, {"done 5"}, {})
      .action("s1", {}, {}, {"k", "m", "n"})
      .action("s2", {}, {"m", "n"}, {})
      .action("s3", {"m"}, {"done 3", "k"}, {})
      .build();
}

}  // namespace

TEST_CASE("step-wise deordering links the earliest producer and labels each ordering") {
  const NamedTask named = TaskBuilder()
                              .goal({"g", "p"})
                              .action("early", {}, {"p"}, {})
                              .action("late", {}, {"p"}, {})
                              .action("use", {"p"}, {"g"}, {})
                              .action("spoil", {}, {}, {"p"})
                              .action("restore", {}, {"p"}, {})
                              .build();
  const BlockPlan plan = deorder(named, Deordering::step);
  const Fact p = named.fact("p");
  CHECK(plan.orderings.size() == 3);
  CHECK(reasons_for(plan, 0, 2) == std::vector<Reason>{{ReasonKind::producer_consumer, p}});
  CHECK(reasons_for(plan, 2, 3) == std::vector<Reason>{{ReasonKind::consumer_deleter, p}});
  CHECK(reasons_for(plan, 3, 4) == std::vector<Reason>{{ReasonKind::deleter_producer, p}});
  CHECK(producer_for(plan, kGoalStep, p) == 4);
  CHECK(plan.flex == Approx(0.4));

  const BlockPlan sequence = deorder(named, Deordering::none);
  CHECK(sampled_orders(sequence) == StepLists{{0, 1, 2, 3, 4}});
  CHECK(reasons_for(sequence, 0, 1) == std::vector<Reason>{{ReasonKind::input_order, kNoFact}});
}

TEST_CASE("Figure 6 and Rule 1: a round trip is unordered with a step at its start") {
  const NamedTask named = figure_6();
  CHECK(deorder(named, Deordering::step).flex == 0);
  const BlockPlan plan = deorder(named);
  CHECK(blocks_of(plan) == StepLists{{0, 1, 2}});
  CHECK(sampled_orders(plan) == StepLists{{0, 1, 2, 3}, {3, 0, 1, 2}});
  CHECK(producer_for(plan, 3, named.fact("at A")) == kInitialStep);
  CHECK(plan.unit_of_step == std::vector<Unit>{0, 0, 0, 1});
  CHECK(plan.successors.items().empty());
  CHECK(plan.flex == Approx(0.5));
}

TEST_CASE("Rule 2: a block that produces a fact for itself does not mind its deleter") {
  const BlockPlan plan = deorder(TaskBuilder()
                                     .goal({"g", "h"})
                                     .action("make", {}, {"m"}, {})
                                     .action("use", {"m"}, {"g"}, {})
                                     .action("spoil", {}, {"h"}, {"m"})
                                     .build());
  CHECK(sampled_orders(plan) == StepLists{{0, 1, 2}, {2, 0, 1}});
}

TEST_CASE("Rule 3: a block that restores a fact does not threaten its consumer") {
  const BlockPlan plan = deorder(TaskBuilder()
                                     .initial({"m"})
                                     .goal({"g", "h"})
                                     .action("use", {"m"}, {"g"}, {})
                                     .action("take", {"m"}, {"held"}, {"m"})
                                     .action("return", {"held"}, {"m", "h"}, {"held"})
                                     .build());
  CHECK(sampled_orders(plan) == StepLists{{0, 1, 2}, {1, 2, 0}});
}

TEST_CASE("Rule 4: a block takes in every consumer of its producer, unless that is the goal") {
  TaskBuilder builder;
  builder.action("spoil", {}, {"f"}, {"m"})
      .action("make", {}, {"m"}, {})
      .action("use", {"m"}, {"g"}, {})
      .action("use too", {"m"}, {"h"}, {});
  const BlockPlan plan = deorder(builder.goal({"f", "g", "h"}).build());
  CHECK(sampled_orders(plan) == StepLists{{0, 1, 2, 3}, {0, 1, 3, 2}, {1, 2, 3, 0}, {1, 3, 2, 0}});
  CHECK(blocks_of(deorder(builder.goal({"f", "g", "h", "m"}).build())).empty());
}

TEST_CASE("Figure 7: a threat protection ordering stays, and Theorem 2 fails without it") {
  constexpr Step s1 = 2, s2 = 3, s3 = 4;
  const NamedTask named = figure_7();
  BlockPlan plan = deorder(named);
  CHECK(blocks_of(plan) == StepLists{{s1, s2, s3}});
  CHECK(sampled_orders(plan) == StepLists{{0, 1, s1, s2, s3}, {0, s1, s2, s3, 1}, {s1, s2, s3, 0, 1}});
  CHECK(reasons_for(plan, s1, s2) == std::vector<Reason>{{ReasonKind::deleter_producer, named.fact("m")},
                                                         {ReasonKind::threat_protection, named.fact("n")}});

  // Decomposition (ii): s2 and s3 form a block that is unordered with s1.
  plan.block_children.clear();
  plan.block_children.add_row({s2, s3});
  plan.block_children.add_row({s1, plan.node_of_block(0)});
  plan.unit_nodes = {0, 1, plan.node_of_block(1)};
  plan.orderings = {{0, 1}, {s2, s3}};
  CHECK_FALSE(is_valid(plan));
  plan.orderings.push_back({1, plan.node_of_block(1)});
  CHECK(is_valid(plan));
}

TEST_CASE("blocks nest, and the inside of a block is deordered too") {
  const BlockPlan plan = deorder(TaskBuilder()
                                     .initial({"at A"})
                                     .goal({"done A", "done B"})
                                     .action("A to B", {"at A"}, {"at B"}, {"at A"})
                                     .action("B to C", {"at B"}, {"at C"}, {"at B"})
                                     .action("C to B", {"at C"}, {"at B"}, {"at C"})
                                     .action("act at B", {"at B"}, {"done B"}, {})
                                     .action("B to A", {"at B"}, {"at A"}, {"at B"})
                                     .action("act at A", {"at A"}, {"done A"}, {})
                                     .build());
  CHECK(blocks_of(plan) == StepLists{{0, 1, 2, 3, 4}, {1, 2}});
  CHECK(sampled_orders(plan).size() == 4);
}

TEST_CASE("orderings that cannot be broken one by one are broken at once") {
  const BlockPlan plan = deorder(TaskBuilder()
                                     .initial({"p", "q"})
                                     .goal({"f", "g", "h"})
                                     .action("use both", {"p", "q"}, {"f"}, {})
                                     .action("take p", {"p"}, {"has p"}, {"p"})
                                     .action("take q", {"q"}, {"has q"}, {"q"})
                                     .action("work", {"has p", "has q"}, {"g"}, {})
                                     .action("return", {"g"}, {"p", "q", "h"}, {})
                                     .build());
  CHECK(blocks_of(plan) == StepLists{{1, 2, 3, 4}});
  CHECK(plan.successors.items().empty());
}

TEST_CASE("each limit leaves the step-wise order") {
  std::stop_source stopped;
  stopped.request_stop();
  CHECK(sampled_orders(deorder(figure_6(), Deordering::block, 0)) == StepLists{{0, 1, 2, 3}});
  CHECK(sampled_orders(deorder(figure_6(), Deordering::block, kUnlimited, stopped.get_token())) ==
        StepLists{{0, 1, 2, 3}});
}

TEST_CASE("an empty plan has only the links of its goal") {
  const BlockPlan plan = deorder(TaskBuilder().initial({"g"}).goal({"g"}).build());
  CHECK(linearise(plan).empty());
  CHECK(plan.links.size() == 1);
  CHECK(plan.flex == 0);
}

TEST_CASE("a long plan is deordered in stretches, and links cross them") {
  const NamedTask named = TaskBuilder()
                              .initial({"free"})
                              .goal({"ready", "free"})
                              .action("prepare", {}, {"ready"}, {})
                              .action("take", {"free", "ready"}, {"held"}, {"free"})
                              .action("return", {"held"}, {"free"}, {"held"})
                              .build();
  GroundPlan actions{0};
  for (int trip = 0; trip < 50'000; ++trip) actions.insert(actions.end(), {1, 2});
  MemoryPool memory(0);
  Budget budget(10'000'000, memory);
  const BlockPlan plan = deorder_plan(named.task, actions, Deordering::block, budget);
  CHECK_FALSE(plan.block_children.empty());
  CHECK(plan.orderings.size() < 2 * actions.size());
  CHECK(producer_for(plan, 99'999, named.fact("ready")) == 0);
  Random random(1);
  CHECK(Simulator(named.task).solves(actions_of(plan, linearise(plan, random))));
}

TEST_CASE("many consumers before many deleters need few orderings") {
  const NamedTask named =
      TaskBuilder().initial({"m"}).action("use", {"m"}, {}, {}).action("spoil", {}, {}, {"m"}).build();
  GroundPlan actions(400, named.action("use"));
  actions.resize(800, named.action("spoil"));
  const BlockPlan plan = deorder_plan(named.task, actions, Deordering::step);
  CHECK(is_valid(plan));
  CHECK(plan.orderings.size() < 400 * 400 / 10);
}

}  // namespace bdpo2
