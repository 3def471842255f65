#pragma once

#include <cstddef>
#include <vector>

#include "search/budget.h"

namespace bdpo2 {

// A bandit that divides time, not pulls, so that its arms may differ a thousandfold in what a pull costs.
// Each arm has a base share, and on top of that a share in proportion to what it has lately saved per tick.
class TimeShare {
 public:
  // A pull is counted when it is handed out, or all workers would pick the same arm.
  struct Pull {
    std::size_t arm = 0;
    Ticks booked = 0;
  };

  // `first_ticks` is what a pull is expected to cost. An arm waits until its share would have paid for one.
  void add_arm(double base_share, Ticks first_ticks);

  Pull pull();
  void settle(const Pull& pull, Ticks ticks, double gain);

 private:
  struct Arm {
    double base_share;
    double pull_ticks;
    double credit = 0;  // Ticks that it is owed.
    double gain = 0;    // These two fade.
    double ticks = 0;
    double share = 0;
  };

  void update_shares();
  void charge(std::size_t arm, double ticks);

  std::vector<Arm> arms_;
  double elapsed_ = 0;
};

}  // namespace bdpo2
