// What workers share. The tests tagged [threads] use plain threads, which ThreadSanitizer can follow.
#include <algorithm>
#include <array>
#include <atomic>
#include <thread>

#include "fixtures/catch.h"
#include "optimise/runs.h"
#include "optimise/window_database.h"

namespace bdpo2::fixtures {
namespace {

Discovery plan_costing(Cost cost) {
  return {{}, cost, "test", "test"};
}

bool accept(const Discovery& /*discovery*/) {
  return true;
}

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

TEST_CASE("in a race an arm whose share rises catches up, and one with none is out") {
  Bandit bandit(BanditPolicy::race, {{1, 10}, {1, 10}});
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

TEST_CASE("arms that are passed over get a pull only when no other can, and then in their usual order") {
  Bandit bandit(BanditPolicy::time_share, {{2, 10}, {3, 10}, {1, 10}});
  const std::array<std::size_t, 2> passed_over = {0, 1};
  CHECK(bandit.pull(passed_over).arm == 2);
  bandit.set_share(2, 0);
  CHECK(bandit.pull(passed_over).arm == 1);
}

TEST_CASE("the database keeps the best bound and the whole history, and forgets the oldest records first") {
  WindowDatabase database(0);
  database.raise_lower_bound(1, 5);
  database.raise_lower_bound(1, 3);
  CHECK(database.lower_bound(1) == 5);
  database.pin(2);
  for (int round = 0; round < 2; ++round) {
    REQUIRE(database.claim(2, 100, true));
    CHECK_FALSE(database.claim(2, 100, true));
    database.release(2, 100, {.failures = 1, .spent = 70});
  }
  for (WindowDatabase::Key key = 3; key < 5000; ++key) database.raise_lower_bound(key, 1);
  CHECK_FALSE(database.lower_bound(1));
  CHECK(database.lower_bound(4999) == 1);
  CHECK(database.history(2).spent == 140);
  CHECK(database.history(2).failures == 2);
}

TEST_CASE("a bound that a plan refutes is dropped") {
  FaultLog faults;
  Incumbent incumbent(std::make_shared<Discovery>(plan_costing(9)), accept, faults);
  incumbent.raise_bound(8);
  incumbent.offer(plan_costing(7));
  incumbent.publish();
  CHECK(incumbent.bound() == 0);
  CHECK_FALSE(incumbent.meets_bound());
  CHECK(faults.list().size() == 1);
}

TEST_CASE("a slow listener holds up no one, and gets the newest plan next", "[threads]") {
  FaultLog faults;
  std::atomic<int> stage = 0;
  std::vector<Cost> shown;
  Incumbent incumbent(
      nullptr,
      [&](const Discovery& discovery) {
        shown.push_back(discovery.cost);
        if (stage == 0) stage = 1;
        while (stage == 1) std::this_thread::yield();
        return true;
      },
      faults);
  incumbent.offer(plan_costing(9));
  std::thread publisher([&] { incumbent.publish(); });
  while (stage == 0) std::this_thread::yield();
  for (const Cost cost : {8, 6, 7}) {
    incumbent.offer(plan_costing(cost));
    incumbent.publish();
  }
  stage = 2;
  publisher.join();
  CHECK(incumbent.has_news());
  incumbent.publish();
  CHECK(shown == std::vector<Cost>{9, 6});
}

TEST_CASE("racing offers are published one at a time, each better than the last", "[threads]") {
  FaultLog faults;
  std::vector<Cost> shown;
  Incumbent incumbent(
      nullptr,
      [&](const Discovery& discovery) {
        shown.push_back(discovery.cost);
        return true;
      },
      faults);
  on_threads([&](unsigned thread) {
    for (Cost round = 2000; round > 0; --round) {
      incumbent.offer(plan_costing(round * kPlainThreads + thread));
      incumbent.raise_bound(thread + 1);
      incumbent.publish();
    }
  });
  incumbent.publish();
  CHECK(std::adjacent_find(shown.begin(), shown.end(), std::less_equal<>()) == shown.end());
  CHECK(shown.back() == kPlainThreads);
  CHECK(incumbent.meets_bound());
}

TEST_CASE("no search is claimed twice at once, and no edit is lost on its way to Merge", "[threads]") {
  constexpr unsigned kEach = 2000;
  WindowDatabase database(kTestMemory);
  std::array<std::atomic<int>, 3> running{};
  std::atomic<unsigned> granted = 0;
  std::atomic<unsigned> clashes = 0;
  std::atomic<std::size_t> taken = 0;
  on_threads([&](unsigned) {
    for (unsigned index = 0; index < kEach; ++index) {
      database.store({});
      if (index % 7 == 0) taken += database.take_edits().size();
      const WindowDatabase::Key key = index % running.size();
      if (!database.claim(key, 9, true)) continue;
      ++granted;
      if (++running[key] > 1) ++clashes;
      std::this_thread::yield();
      --running[key];
      database.release(key, 9, {.spent = 1});
    }
  });
  CHECK(clashes == 0);
  CHECK(granted >= running.size());
  CHECK(database.history(0).spent + database.history(1).spent + database.history(2).spent == granted);
  CHECK(taken + database.take_edits().size() == kPlainThreads * kEach);
}

TEST_CASE("the bandit counts every pull as it is handed out", "[threads]") {
  Bandit bandit(GENERATE(BanditPolicy::ucb1, BanditPolicy::time_share), {4, {1, 1024}});
  std::vector<std::atomic<unsigned>> pulls(4);
  on_threads([&](unsigned) {
    for (int round = 0; round < 1000; ++round) ++pulls[bandit.pull().arm];
  });
  for (const auto& count : pulls) CHECK(count == kPlainThreads * 250);
  on_threads([&](unsigned) {
    for (int round = 0; round < 1000; ++round) {
      const Bandit::Pull pull = bandit.pull();
      ++pulls[pull.arm];
      if (pull.arm == 2) bandit.reward(pull.arm, 1);
      bandit.settle(pull, 1024);
    }
  });
  CHECK(pulls[2] > kPlainThreads * 900);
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
