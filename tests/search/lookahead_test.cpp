#include "search/planners/lookahead.h"

#include "fixtures/catch.h"
#include "fixtures/task_builder.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

GroundPlan steps_of_one_lookahead(const GroundTask& task) {
  MemoryPool memory(std::size_t{1} << 30);
  Budget budget(kUnlimited, memory);
  const Relaxation relaxation(task, budget);
  FfHeuristic ff(task, relaxation, std::vector<std::uint32_t>(task.action_count(), 1), budget);
  SuccessorGenerator successors(task, budget);
  Simulator simulator(task);
  Lookahead lookahead(task, relaxation, successors, budget);
  State state = task.initial;
  REQUIRE(ff.evaluate(state) != kInfiniteCost);
  lookahead.start(ff);
  GroundPlan steps;
  for (ActionId action = lookahead.next(state); action != kNoAction; action = lookahead.next(state)) {
    simulator.apply(state, action);
    steps.push_back(action);
  }
  return steps;
}

TEST_CASE("a lookahead loads before it leaves") {
  const fixtures::NamedTask named =
      fixtures::TaskBuilder()
          .initial({"truck here", "parcel here"})
          .goal({"parcel there"})
          .action("drive", {"truck here"}, {"truck there"}, {"truck here"})
          .action("load", {"truck here", "parcel here"}, {"aboard"}, {"parcel here"})
          .action("unload", {"truck there", "aboard"}, {"parcel there"}, {"aboard"})
          .build();
  CHECK(steps_of_one_lookahead(named.task) == named.plan({"load", "drive", "unload"}));
}

TEST_CASE("in a lookahead, another action stands in for one that is no longer possible") {
  const fixtures::NamedTask named = fixtures::TaskBuilder()
                                        .initial({"at hub"})
                                        .goal({"seen a", "seen b"})
                                        .action("hub to a", {"at hub"}, {"at a", "seen a"}, {"at hub"})
                                        .action("hub to b", {"at hub"}, {"at b", "seen b"}, {"at hub"})
                                        .action("a to b", {"at a"}, {"at b", "seen b"}, {"at a"})
                                        .action("b to a", {"at b"}, {"at a", "seen a"}, {"at b"})
                                        .build();
  const GroundPlan steps = steps_of_one_lookahead(named.task);
  CHECK(steps.size() == 2);
  CHECK(Simulator(named.task).solves(steps));
}

TEST_CASE("a lookahead stops where the relaxed plan cannot be carried out") {
  const fixtures::NamedTask named = fixtures::TaskBuilder()
                                        .initial({"coin"})
                                        .goal({"tea", "cake"})
                                        .action("buy tea", {"coin"}, {"tea"}, {"coin"})
                                        .action("buy cake", {"coin"}, {"cake"}, {"coin"})
                                        .build();
  CHECK(steps_of_one_lookahead(named.task).size() == 1);
}

}  // namespace
}  // namespace bdpo2
