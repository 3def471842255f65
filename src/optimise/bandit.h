#pragma once

#include <cstddef>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "support/budget.h"

namespace bdpo2 {

enum class BanditPolicy {
  // Divides time, not pulls, so that arms may differ a thousandfold in what a pull costs. Each gets its
  // share, and on top of that a part in proportion to what it has lately gained per tick.
  time_share,
  race,       // Keeps each arm's total time in proportion to its present share.
  ucb1,       // Prefers the arm whose pulls gain most often (section 5.1).
  alternate,  // Takes the arms in turn.
};

// Learns which of several choices pays. Thread-safe, behind one lock.
class Bandit {
 public:
  struct Prior {
    double share = 1;
    Ticks ticks = 0;    // What a pull is expected to cost. An arm waits until its share has paid for half.
    Ticks advance = 0;  // What it may spend before that.
  };
  // A pull counts as a failure from the moment it is handed out, or all free workers would choose alike.
  struct Pull {
    Bandit* bandit = nullptr;
    std::size_t arm = 0;
    Ticks booked = 0;
  };

  Bandit(BanditPolicy policy, const std::vector<Prior>& priors);

  // An arm of `passed_over` gets the pull only if no other can. It keeps what it is owed.
  Pull pull(std::span<const std::size_t> passed_over = {});
  // Whether the arm that is next has a pull that has not ended.
  bool is_next_busy();
  // For a pull that turns out to be a long one.
  void book(Pull& pull, Ticks ticks);
  void settle(const Pull& pull, Ticks ticks);
  // For a pull that found nothing to do. The arm loses its turn.
  void forfeit(const Pull& pull);
  void reward(std::size_t arm, double gain);
  // An arm with no share is not pulled again.
  void set_share(std::size_t arm, double share);
  void expect(std::size_t arm, Ticks ticks);

 private:
  struct Arm {
    double base_share;
    double pull_ticks;
    double share = 0;
    double credit = 0;  // Ticks that it is owed.
    double total_ticks = 0;
    int running = 0;
    double pulls = 0;
    double successes = 0;
    double recent_gain = 0;  // These two fade.
    double recent_ticks = 0;
  };

  double place_in_queue(const Arm& arm) const;
  std::size_t next_arm(std::span<const std::size_t> passed_over) const;
  void charge(std::size_t arm, double ticks);
  void update_shares();

  const BanditPolicy policy_;
  std::mutex mutex_;
  std::vector<Arm> arms_;
  std::optional<std::size_t> forfeited_;
  double pulls_ = 0;
  double elapsed_ = 0;
};

}  // namespace bdpo2
