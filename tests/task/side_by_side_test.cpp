#include "task/side_by_side.h"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

#include "fixtures/catch.h"
#include "optimise/workers.h"
#include "task/grounding/effort.h"

namespace bdpo2 {

TEST_CASE("pieces side by side run once each, and the first failure is passed on") {
  Workers workers(GENERATE(1U, 4U));
  std::vector<int> runs(1000);
  workers.run([&] { side_by_side(workers.size(), runs.size(), [&](std::size_t at) { ++runs[at]; }); });
  CHECK(std::ranges::count(runs, 1) == 1000);

  const auto fail_late = [](std::size_t at) {
    if (at >= 500) throw std::runtime_error(std::to_string(at));
  };
  CHECK_THROWS_WITH(workers.run([&] { side_by_side(workers.size(), runs.size(), fail_late); }), "500");
}

TEST_CASE("limits on shared work hold for the sum of its pieces, and a stop ends them") {
  Workers workers(GENERATE(1U, 4U));
  std::stop_source stop;
  const auto spent_within = [&](std::uint64_t work, std::size_t bytes) {
    grounding::Effort effort(work, bytes, stop.get_token(), {workers.size(), 0});
    workers.run([&] {
      effort.share(100, [](std::size_t /*piece*/, grounding::Effort& own) {
        own.spend(7);
        own.store(3);
      });
    });
    return effort.spent();
  };
  CHECK(spent_within(700, 300) == 700);
  CHECK_THROWS_AS(spent_within(699, 300), grounding::TooLarge);
  CHECK_THROWS_AS(spent_within(700, 299), grounding::TooLarge);
  stop.request_stop();
  CHECK_THROWS_AS(spent_within(700, 300), grounding::Stopped);
}

}  // namespace bdpo2
