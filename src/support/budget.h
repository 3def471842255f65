#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <stop_token>
#include <utility>

#include "support/charges.h"
#include "support/memory_pool.h"

namespace bdpo2 {

constexpr Ticks kTicksPerMillisecond = 1'000'000;
constexpr Ticks kTicksPerSecond = 1000 * kTicksPerMillisecond;
constexpr Ticks kUnlimited = std::numeric_limits<Ticks>::max() / 2;

// What one attempt may use. It belongs to one thread; others end it through the stop token.
class Budget {
 public:
  Budget(Ticks ticks, MemoryPool& memory, std::stop_token stop = {}, std::uint64_t expansions = kUnlimited)
      : tick_limit_(ticks), expansion_limit_(expansions), memory_(memory), stop_(std::move(stop)) {}

  void spend(Ticks ticks) {
    ticks_ += ticks;
    if constexpr (ChargeLog::kEnabled) ChargeLog::advance(ticks);
  }
  void count_expansion() { ++expansions_; }
  // Leaves `ticks` to spend from now on, whatever was left before.
  void renew(Ticks ticks) {
    tick_limit_ = ticks_ + ticks;
    out_of_memory_ = false;
  }

  // The same, with as many ticks and expansions as `turn` has left.
  void renew_like(const Budget& turn) {
    renew(turn.left());
    if (!stopped()) expansion_limit_ = expansions_ + turn.expansions_left();
  }

  void shorten(Ticks ticks) { tick_limit_ = std::min(tick_limit_, ticks_ + ticks); }

  // For one of `count` threads that do this budget's work. It has no limit on ticks.
  Budget part(unsigned count) const { return {kUnlimited, memory_, stop_, expansions_left() / count + 1}; }
  // Charges `whole` with what has been spent since the last call.
  void pass_on_to(Budget& whole) {
    whole.spend(ticks_ - std::exchange(ticks_passed_on_, ticks_));
    whole.expansions_ += expansions_ - std::exchange(expansions_passed_on_, expansions_);
    whole.out_of_memory_ = whole.out_of_memory_ || out_of_memory_;
  }

  // From now on, `exhausted` calls this about once a millisecond, and stops the budget if it says no.
  void watch(std::function<bool()> is_still_wanted) {
    is_still_wanted_ = std::move(is_still_wanted);
    next_look_ = is_still_wanted_ ? ticks_ + kTicksPerMillisecond : kNever;
  }

  bool is_watched() const { return next_look_ != kNever; }

  bool stopped() const { return expansions_ >= expansion_limit_ || stop_.stop_requested(); }
  bool exhausted() {
    if (ticks_ >= next_look_) look();
    return ticks_ >= tick_limit_ || out_of_memory_ || stopped();
  }
  bool out_of_memory() const { return out_of_memory_; }
  const std::stop_token& stop_token() const { return stop_; }
  std::size_t memory_available() const { return memory_.available(); }
  Ticks spent() const { return ticks_; }
  Ticks left() const { return tick_limit_ - std::min(ticks_, tick_limit_); }
  std::uint64_t expansions() const { return expansions_; }

 private:
  friend class MemoryClaim;
  static constexpr Ticks kNever = std::numeric_limits<Ticks>::max();

  std::uint64_t expansions_left() const { return expansion_limit_ - std::min(expansions_, expansion_limit_); }

  [[gnu::cold, gnu::noinline]] void look() {
    next_look_ = ticks_ + kTicksPerMillisecond;
    if (memory_.wants_back(largest_claim_)) out_of_memory_ = true;
    if (!is_still_wanted_()) expansion_limit_ = 0;
  }

  Ticks ticks_ = 0;
  Ticks tick_limit_;
  std::uint64_t expansions_ = 0;
  std::uint64_t expansion_limit_;
  Ticks ticks_passed_on_ = 0;
  std::uint64_t expansions_passed_on_ = 0;
  bool out_of_memory_ = false;
  std::size_t largest_claim_ = 0;
  MemoryPool& memory_;
  std::stop_token stop_;
  Ticks next_look_ = kNever;
  std::function<bool()> is_still_wanted_;
};

// A data structure's share of the pool, given back when it dies. A refusal exhausts the budget.
class MemoryClaim {
 public:
  explicit MemoryClaim(Budget& budget) : budget_(budget) {}
  MemoryClaim(const MemoryClaim&) = delete;
  MemoryClaim& operator=(const MemoryClaim&) = delete;
  ~MemoryClaim() { budget_.memory_.give_back(bytes_); }

  // Raises the share to at least `bytes`.
  bool cover(std::size_t bytes) {
    if (bytes <= bytes_) return true;
    const std::size_t more = std::max(bytes - bytes_, kSmallestStep);
    if (!budget_.memory_.take(more)) {
      budget_.out_of_memory_ = true;
      return false;
    }
    bytes_ += more;
    budget_.largest_claim_ = std::max(budget_.largest_claim_, bytes_);
    return true;
  }

 private:
  // Keeps threads from meeting at the pool on every state.
  static constexpr std::size_t kSmallestStep = std::size_t{128} << 10;

  Budget& budget_;
  std::size_t bytes_ = 0;
};

}  // namespace bdpo2
