// What workers share.
#include <algorithm>
#include <array>
#include <atomic>
#include <thread>

#include "fixtures/catch.h"
#include "optimise/incumbent.h"
#include "optimise/runs.h"
#include "optimise/window_database.h"

namespace bdpo2::fixtures {
namespace {

// The ticks that each of two arms gets in `pulls` pulls.
std::array<double, 2> divide(Bandit& bandit, std::array<Ticks, 2> costs, double first_gains, int pulls) {
  std::array<double, 2> spent{};
  for (int index = 0; index < pulls; ++index) {
    const Bandit::Pull pull = bandit.pull();
    if (pull.arm == 0 && first_gains > 0) bandit.reward(0, first_gains);
    bandit.settle(pull, costs[pull.arm]);
    spent[pull.arm] += static_cast<double>(costs[pull.arm]);
  }
  return spent;
}

TEST_CASE("time goes by base share whatever a pull costs, then by what pays, and returns when nothing does") {
  Bandit bandit(BanditPolicy::time_share, {{1, 1}, {1, 1}});
  const std::array<Ticks, 2> costs = {10, 1000};
  const auto even = divide(bandit, costs, 0, 5000);
  CHECK(even[0] == Approx(even[1]).epsilon(0.05));
  const auto skewed = divide(bandit, costs, 1, 5000);
  CHECK(skewed[0] > 3 * skewed[1]);
  CHECK(skewed[1] > 0);
  divide(bandit, costs, 0, 1'000'000);
  const auto faded = divide(bandit, costs, 0, 5000);
  CHECK(faded[0] == Approx(faded[1]).epsilon(0.2));
}

TEST_CASE("an arm with an advance spends it first, and then shares as before") {
  Bandit bandit(BanditPolicy::time_share, {{1, 10}, {1, 10, 50}});
  CHECK(divide(bandit, {10, 10}, 0, 5) == std::array<double, 2>{0, 50});
  const auto later = divide(bandit, {10, 10}, 0, 1000);
  CHECK(later[0] == Approx(later[1]).epsilon(0.01));
}

TEST_CASE("an arm whose share rises can catch up, and one with none is out") {
  Bandit bandit(BanditPolicy::catch_up, {{1, 10}, {1, 10}});
  CHECK(divide(bandit, {10, 10}, 0, 100) == std::array<double, 2>{500, 500});
  bandit.set_share(1, 3);
  CHECK(divide(bandit, {10, 10}, 0, 100) == std::array<double, 2>{0, 1000});
  bandit.set_share(1, 0);
  CHECK(divide(bandit, {10, 10}, 0, 100) == std::array<double, 2>{1000, 0});
}

TEST_CASE("an arm that has nothing to do does not get the next pull") {
  Bandit bandit(GENERATE(BanditPolicy::time_share, BanditPolicy::ucb1, BanditPolicy::alternate), {{}, {}});
  const Bandit::Pull idle = bandit.pull();
  bandit.forfeit(idle);
  CHECK(bandit.pull().arm != idle.arm);
}

TEST_CASE("arms that are passed over keep their order, and one with no share is never next") {
  Bandit bandit(BanditPolicy::time_share, {{2, 10}, {3, 10}, {1, 10}});
  CHECK(bandit.next(0b010) == 0);
  CHECK(bandit.next(0b011) == 2);
  bandit.set_share(2, 0);
  CHECK_FALSE(bandit.next(0b011));
  CHECK(bandit.next() == 1);
}

TEST_CASE("a long pull holds back its own arm, and an arm that comes late is owed its share") {
  Bandit bandit(BanditPolicy::time_share, {{1, 10}, {1, 10}, {1, 100'000}});
  Bandit::Pull running = bandit.pull(0);
  bandit.book(running, 100, 1'000'000);
  CHECK(divide(bandit, {10, 10}, 0, 100) == std::array<double, 2>{0, 1000});
  bandit.add({1, 10});
  CHECK(bandit.next() == 3);
}

TEST_CASE("a slice sees the records of those before its horizon, and the earliest value stands") {
  const auto database = std::make_shared<WindowDatabase>();
  CHECK(WindowDatabase::Access(database, 7, 5).write(1, 70));
  CHECK(WindowDatabase::Access(database, 6, 5).write(1, 60));
  CHECK_FALSE(WindowDatabase::Access(database, 8, 6).read(1));
  CHECK_FALSE(WindowDatabase::Access(database, 9, 7).write(1, 90));
  CHECK(WindowDatabase::Access(database, 9, 7).read(1) == 60);
}

TEST_CASE("each window is claimed once, however many ask at once", "[threads]") {
  const auto database = std::make_shared<WindowDatabase>();
  std::atomic<unsigned> granted = 0;
  on_threads([&](unsigned thread) {
    WindowDatabase::Access windows(database, thread, UINT64_MAX);
    for (WindowDatabase::Key key = 0; key < 2000; ++key) granted += windows.claim(key) ? 1 : 0;
  });
  CHECK(granted == 2000);
}

TEST_CASE("a bound that a plan refutes is dropped, and a busy listener gets the newest plan next") {
  const Grounding given = slow_errands(std::vector<Errand>(3));
  const auto plan = [&](const GroundPlan& steps) {
    return std::make_shared<const Snapshot>(given.task, steps);
  };
  FaultLog faults;
  const RunListener listener;
  Incumbent incumbent(plan(given.plan), listener, faults);
  incumbent.raise_bound(6);
  incumbent.offer(plan({2, 3, 4, 6, 7}), {});
  CHECK(incumbent.bound() == 0);
  CHECK(faults.list().size() == 1);

  const auto first = incumbent.publication(false);
  incumbent.offer(plan({2, 5, 8}), {});
  incumbent.offer(plan({2, 5, 6, 7}), {});
  CHECK_FALSE(incumbent.publication(false));
  first->result = Publication::Result::shown;
  incumbent.conclude(*first);
  CHECK(incumbent.published()->cost() == 5);
  CHECK(incumbent.publication(false)->plan->cost() == 3);
}

TEST_CASE("the bandit counts every pull as it is handed out, and prefers what pays") {
  Bandit bandit(GENERATE(BanditPolicy::ucb1, BanditPolicy::time_share), {4, {1, 1024}});
  std::vector<Bandit::Pull> open;
  std::vector<unsigned> pulls(4);
  while (open.size() < 1000) ++pulls[open.emplace_back(bandit.pull()).arm];
  CHECK(pulls == std::vector<unsigned>(4, 250));
  for (const Bandit::Pull& pull : open) bandit.settle(pull, 1024);
  for (int round = 0; round < 1000; ++round) {
    const Bandit::Pull pull = bandit.pull();
    ++pulls[pull.arm];
    if (pull.arm == 2) bandit.reward(pull.arm, 1);
    bandit.settle(pull, 1024);
  }
  CHECK(pulls[2] > 900);
}

TEST_CASE("the memory pool never lends more than it has", "[threads]") {
  constexpr std::size_t kShare = std::size_t{1} << 20;
  MemoryPool pool(3 * kShare);
  std::atomic<int> holders = 0;
  std::atomic<bool> overdrawn = false;
  std::atomic<int> loans = 0;
  on_threads([&](unsigned) {
    for (int round = 0; round < 5000; ++round) {
      Budget budget(kUnlimited, pool);
      MemoryClaim claim(budget);
      if (!claim.cover(kShare)) continue;
      ++loans;
      if (++holders > 3) overdrawn = true;
      if (round % 500 == 0) std::this_thread::sleep_for(std::chrono::microseconds(100));
      --holders;
    }
  });
  CHECK_FALSE(overdrawn);
  CHECK(loans >= 3);
  CHECK(pool.available() == 3 * kShare);
  CHECK((pool.take(3 * kShare) && !pool.take(1)));
}

}  // namespace
}  // namespace bdpo2::fixtures
