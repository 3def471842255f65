#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "support/budget.h"
#include "support/random.h"
#include "task/ground_task.h"

namespace bdpo2 {

// A known plan as a heuristic. At each position the rest of the plan needs some facts, and those that a state
// lacks are its debts there. A state belongs at a position where it has fewest, and its estimate is what
// the rest of the plan costs plus a price for each. So a search can do without a step, or do it another way,
// and go along with the plan for any distance before that is made good. Only for classical tasks.
class PlanGuide {
 public:
  // A state is compared with this many positions, most of them after that of its parent.
  static constexpr std::uint32_t kBand = 32;

  struct Band {
    std::uint32_t first = 0;
    std::uint32_t next = 0;                   // The position after the parent's, less `first`.
    std::array<std::int32_t, kBand> debts{};  // How many, by position.
  };
  struct Reading {
    std::uint32_t position = 0;
    double estimate = 0;
    bool is_free_of_debt = false;  // The plan itself would go on from there.
  };

  // Prices are drawn at random. If the budget is exhausted afterwards, nothing may be
  // read.
  PlanGuide(const GroundTask& task, std::span<const ActionId> plan, Random& random, Budget& budget);
  static Ticks set_up_ticks(const GroundTask& task, std::size_t steps);

  Band band_around(StateView state, std::uint32_t position, Budget& budget) const;
  Reading read(const Band& band, StateView parent, StateView child, Budget& budget) const;
  // In the unit of the estimates.
  double weigh(Cost cost) const { return weight_of_cost_ * static_cast<double>(cost); }

  template <typename Visit>
  void for_each_debt(StateView state, std::uint32_t position, const Visit& visit) const {
    for_each_bit(
        words_, [&](std::size_t word) { return needs_[position * words_ + word] & ~state[word]; }, visit);
  }

 private:
  void count(Band& band, Fact fact, std::int32_t change) const;

  std::size_t words_;
  std::size_t row_bytes_;
  double weight_of_cost_;
  MemoryClaim claim_;
  std::vector<Word> needs_;              // A set of facts for each position.
  std::vector<Word> needs_in_band_;      // The same for each band.
  std::vector<std::uint8_t> needed_at_;  // A set of positions for each fact.
  std::vector<double> prices_;           // By fact.
  std::vector<double> rest_;             // By position.
};

}  // namespace bdpo2
