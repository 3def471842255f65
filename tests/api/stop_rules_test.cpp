#include "api/stop_rules.h"

#include "bdpo2/error.h"
#include "fixtures/catch.h"

namespace bdpo2::api {
namespace {

Options without_time_limit() {
  Options options;
  options.time_limit.reset();
  return options;
}

bool meets(const char* cost, const char* target) {
  Options options = without_time_limit();
  options.target_cost = PlanCost::from_text(target);
  std::stop_source stop;
  StopRules rules(options, stop);
  rules.note_plan(PlanCost::from_text(cost));
  CHECK(stop.stop_requested() == rules.is_target_met());
  return rules.explain(Ending::work_limit, false) == Ending::target_cost;
}

TEST_CASE("a target is compared exactly") {
  CHECK(meets("0.3", "3/10"));
  CHECK_FALSE(meets("0.3", "0.29999999999999999999"));
  CHECK_FALSE(meets("1/3", "0.33333333333333333"));
  CHECK_FALSE(meets("9007199254740993", "9007199254740992"));
  CHECK(meets("1e29", "1E30"));
  CHECK_FALSE(meets("1e30", "1e29"));
  CHECK_THROWS_AS(PlanCost::from_text("nan"), Error);
}

TEST_CASE("neither the set-up nor the search for a first plan is a stall") {
  Options options = without_time_limit();
  options.stall_limit = Seconds(0);
  const bool has_plan_first = GENERATE(false, true);
  std::stop_source stop;
  StopRules rules(options, stop);
  if (!has_plan_first) rules.note_search();
  rules.note_plan(PlanCost{7});
  CHECK_FALSE(stop.stop_requested());
  rules.note_search();
  CHECK(stop.stop_requested());
  CHECK(rules.explain(Ending::stopped, false) == Ending::stall_limit);
  CHECK(rules.explain(Ending::stopped, true) == Ending::stopped);
}

TEST_CASE("a stall that follows another stop is not the ending") {
  Options options;
  options.time_limit = options.stall_limit = Seconds(0);
  std::stop_source stop;
  StopRules rules(options, stop);
  rules.note_search();
  rules.note_plan(PlanCost{7});
  rules.note_search();
  CHECK(rules.explain(Ending::stopped, false) == Ending::time_limit);
}

}  // namespace
}  // namespace bdpo2::api
