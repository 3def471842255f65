#pragma once

#include <deque>
#include <functional>

#include "search/subplanner.h"
#include "support/cache_line.h"
#include "support/fiber.h"

namespace bdpo2 {

// The shares of one search that can run side by side. Each strand has a budget of its own, and the search is
// charged with what they spend.
class Strands {
 public:
  explicit Strands(Search& search) : search_(search) {}

  // It has no limit on ticks.
  Budget& budget(unsigned strand);
  // What each of `count` strands may still claim.
  std::size_t memory_each(unsigned count);

  // Calls `work` with each number below `count`, and throws what that throws. The strands stop about once a
  // slice, so that the search can pause. They are called off if its budget is exhausted.
  void run(unsigned count, const std::function<void(unsigned)>& work);

 private:
  struct alignas(kCacheLine) Strand {
    explicit Strand(Budget own) : budget(std::move(own)) {}
    Budget budget;
    std::optional<Fiber> fiber;
    bool is_running = false;
    std::exception_ptr error;
  };

  void run_alone(const std::function<void(unsigned)>& work);
  void start(unsigned index, const std::function<void(unsigned)>& work);

  Search& search_;
  std::deque<Strand> strands_;
  bool is_wanted_ = true;
};

}  // namespace bdpo2
