// The windows of one deordered plan, and which of them each subplanner has yet to try.
#pragma once

#include <memory>
#include <queue>
#include <tuple>
#include <vector>

#include "improvers/block_windows.h"
#include "improvers/toolkit.h"

namespace bdpo2 {

// A window that may be improvable. Its strategy can make it again from the number.
struct Candidate {
  std::size_t strategy;
  std::uint64_t number;
  WindowDatabase::Key content;  // Its problem and its cost.
  std::size_t steps;
  std::vector<double> scores;  // By ranking policy.
};

// One subplanner's windows, in a queue for each ranking policy.
class Agenda {
 public:
  struct Item {
    Candidate window;
    unsigned tries;
    bool is_taken = false;  // It is then skipped in the other queues.
  };

  explicit Agenda(std::size_t rankings) : queues_(rankings) {}

  void add(const Candidate& window, unsigned tries);
  std::shared_ptr<Item> take(std::size_t ranking);
  bool has_untried() const { return untried_ > 0; }
  bool wants_more(double untried_share) const;

  unsigned whole_plan_tries = 0;

 private:
  using Place = std::tuple<unsigned, double, std::uint64_t, std::shared_ptr<Item>>;

  std::vector<std::priority_queue<Place, std::vector<Place>, std::greater<>>> queues_;
  std::size_t waiting_ = 0;
  std::size_t untried_ = 0;
  std::uint64_t added_ = 0;
};

// A snapshot's blocks. It never changes, so any job may use it.
class DeorderedPlan {
 public:
  DeorderedPlan(SnapshotPtr plan, const BlockSettings& settings, Workbench& bench);

  std::uint64_t window_count(std::size_t strategy) const { return strategies_[strategy]->size(); }
  // None if savings since have changed its steps.
  std::optional<Window> window(std::size_t strategy, std::uint64_t number, Workbench& bench) const;
  // None unless the window is new and may be improvable.
  std::optional<Candidate> candidate(std::size_t strategy, std::uint64_t number, Workbench& bench,
                                     Toolkit& tools) const;

  const SnapshotPtr snapshot;

 private:
  const BlockSettings& settings_;
  const BlockPlan blocks_;
  const std::shared_ptr<const std::vector<Unit>> units_;
  std::vector<std::unique_ptr<const WindowStrategy>> strategies_;
};

}  // namespace bdpo2
