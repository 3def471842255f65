#include "fixtures/lone_host.h"
#include "numeric/examples.h"
#include "optimise/plans.h"

namespace bdpo2 {
namespace {

struct FinishedJob final : Job {
  void work(Workbench& /*bench*/) override {}
};

TEST_CASE("two edits that save nothing alone make a cheaper plan together, and it is shown") {
  // Tidying up costs 5 more after any rough job.
  const Grounding grounding = ground_example(
      "(:constants a b) (:predicates (done ?j) (messy ?j) (tidy)) (:functions (total-cost))"
      "(:action rough :parameters (?j) :effect (and (done ?j) (messy ?j) (increase (total-cost) 1)))"
      "(:action neat :parameters (?j) :effect (and (done ?j) (increase (total-cost) 1)))"
      "(:action tidy-up :precondition (and (done a) (done b)) :effect (and (tidy) (increase (total-cost) 1)"
      "  (when (or (messy a) (messy b)) (increase (total-cost) 5))))",
      "(:init (= (total-cost) 0)) (:goal (tidy)) (:metric minimize (total-cost))",
      "(rough a) (rough b) (tidy-up)");
  std::vector<Cost> shown;
  const RunListener listener{[&](const Discovery& found) { return shown.push_back(found.cost), true; }, {}};
  const RestartRule rule;
  FaultLog faults;
  Plans plans(grounding, true, rule, listener, faults);
  const TrajectoryPtr leader = plans.pool().leader();
  REQUIRE(leader->newest->cost() == 8);

  MemoryPool memory(0);
  Budget budget(kUnlimited, memory);
  FinishedJob job;
  for (const Step step : {0U, 1U}) {
    const auto rough = grounding.action_arguments[grounding.plan[step]];
    ActionId neat = 0;
    while (grounding.action_schemas.at(neat) != 1 || grounding.action_arguments[neat][0] != rough[0]) ++neat;
    const Window window{.begin = step, .inside = {step}};
    const auto edit = std::make_shared<Edit>(leader->base, window, GroundPlan{neat}, budget);
    REQUIRE(edit->saving == 0);
    job.findings.edits.push_back(edit);
  }
  Bandit bandit(BanditPolicy::time_share, {{}});
  plans.take(job, 0, leader, std::vector{bandit.pull()});
  fixtures::LoneHost host;
  while (const SlicePtr slice = plans.next(Plans::Haste::none)) {
    slice->run(host);
    plans.conclude(*slice);
  }
  CHECK(shown == std::vector<Cost>{3});
}

}  // namespace
}  // namespace bdpo2
