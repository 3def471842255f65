#pragma once

#include <bitset>
#include <cstddef>
#include <mutex>
#include <optional>
#include <vector>

#include "support/budget.h"

namespace bdpo2 {

enum class BanditPolicy {
  // Divides time, not pulls, so that arms may differ a thousandfold in what a pull costs. Each gets its
  // share, and on top of that a part in proportion to what it has lately gained per tick.
  time_share,
  catch_up,   // Keeps each arm's total time in proportion to its present share.
  ucb1,       // Prefers the arm whose pulls gain most often (section 5.1).
  alternate,  // Takes the arms in turn.
};

// Learns which of several choices pays. Thread-safe, behind one lock.
class Bandit {
 public:
  static constexpr std::size_t kMostArms = 64;

  struct Prior {
    double share = 1;
    Ticks ticks = 0;    // What a pull is expected to cost. An arm waits until its share has paid for half.
    Ticks advance = 0;  // What it may spend before that.
  };
  // A pull counts as a failure from the moment it is handed out, or all free workers would choose alike.
  struct Pull {
    Bandit* bandit = nullptr;
    std::size_t arm = 0;
    Ticks booked =
        0;  // What it is yet expected to spend. That holds its arm back, but earns the others nothing.
    Ticks charged = 0;
  };

  using Arms = std::bitset<kMostArms>;

  explicit Bandit(BanditPolicy policy, const std::vector<Prior>& priors = {});

  // The arm is owed its share of the time so far.
  void add(const Prior& prior);
  // Whose turn it is. Arms that are passed over keep what they are owed.
  std::optional<std::size_t> next(const Arms& passed_over = {}) const;
  Pull pull(std::size_t arm);
  // Some arm must have a share.
  Pull pull() { return pull(next().value()); }
  // For a pull that goes on: what it has spent so far, and may in all.
  void book(Pull& pull, Ticks spent, Ticks effort);
  void settle(const Pull& pull, Ticks ticks);
  // For a pull that found nothing to do. The arm loses its turn.
  void forfeit(const Pull& pull);
  // For work that an earlier pull has caused.
  void surcharge(std::size_t arm, Ticks ticks);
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
    double booked = 0;
    double pulls = 0;
    double successes = 0;
    double recent_gain = 0;  // These two fade.
    double recent_ticks = 0;
  };

  double place_in_queue(const Arm& arm) const;
  void charge(std::size_t arm, double ticks);
  void update_shares();

  const BanditPolicy policy_;
  mutable std::mutex mutex_;
  std::vector<Arm> arms_;
  std::optional<std::size_t> forfeited_;
  double pulls_ = 0;
  double elapsed_ = 0;
};

}  // namespace bdpo2
