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
// The work after which a search pauses, for each thread that it has.
constexpr Ticks kSliceTicks = 3 * kTicksPerMillisecond;
constexpr Ticks kUnlimited = std::numeric_limits<Ticks>::max() / 2;

// What one attempt may use. It belongs to one thread at a time; others end it through the stop token.
class Budget {
 public:
  Budget(Ticks ticks, MemoryPool& memory, std::stop_token stop = {}, std::uint64_t expansions = kUnlimited)
      : tick_limit_(ticks), expansion_limit_(expansions), memory_(memory), stop_(std::move(stop)) {}

  void spend(Ticks ticks) {
    ticks_ += ticks;
    if constexpr (ChargeLog::kEnabled) ChargeLog::advance(ticks);
  }
  // For filling in a table that searches share. It is chance which of them does, so in a parallel run that
  // must repeat it is free.
  void spend_on_shared(Ticks ticks) { spend(pays_for_shared_ ? ticks : 0); }
  void waive_shared() { pays_for_shared_ = false; }
  void count_expansion() { ++expansions_; }
  // Leaves `ticks` to spend from now on, whatever was left before.
  void renew(Ticks ticks) {
    tick_limit_ = ticks_ + ticks;
    out_of_memory_ = false;
  }

  // Likewise for expansions, unless it has been called off.
  void allow_expansions(std::uint64_t count) {
    if (expansion_limit_ > 0) expansion_limit_ = expansions_ + count;
  }
  void shorten(Ticks ticks) { tick_limit_ = std::min(tick_limit_, ticks_ + ticks); }
  // Lets `work` spend at most `ticks` of what is left.
  template <typename Work>
  void lend(Ticks ticks, const Work& work) {
    const Ticks limit = tick_limit_;
    shorten(ticks);
    work();
    tick_limit_ = limit;
  }

  // Charges `whole` with what has been spent since the last call.
  void pass_on_to(Budget& whole) {
    whole.spend(ticks_ - std::exchange(ticks_passed_on_, ticks_));
    whole.expansions_ += expansions_ - std::exchange(expansions_passed_on_, expansions_);
    whole.out_of_memory_ = whole.out_of_memory_ || out_of_memory_;
  }

  // From now on, `exhausted` calls this about ten times a millisecond, and calls the work off if it says no.
  // That is where a search pauses, so `exhausted` must not be called under a lock.
  // Returns the function that it replaces.
  std::function<bool()> watch(std::function<bool()> is_still_wanted) {
    return std::exchange(is_still_wanted_, std::move(is_still_wanted));
  }

  bool stopped() const { return expansions_ >= expansion_limit_ || stop_.stop_requested(); }
  bool exhausted() {
    if (ticks_ >= next_look_) look();
    return ticks_ >= tick_limit_ || out_of_memory_ || stopped();
  }
  bool out_of_memory() const { return out_of_memory_; }
  const std::stop_token& stop_token() const { return stop_; }
  MemoryPool& memory() const { return memory_; }
  std::size_t memory_available() const { return memory_.available(); }
  Ticks spent() const { return ticks_; }
  Ticks left() const { return tick_limit_ - std::min(ticks_, tick_limit_); }
  std::uint64_t expansions() const { return expansions_; }
  std::uint64_t expansions_left() const { return expansion_limit_ - std::min(expansions_, expansion_limit_); }

 private:
  friend class MemoryClaim;
  static constexpr Ticks kTicksBetweenLooks = kTicksPerMillisecond / 10;

  [[gnu::cold, gnu::noinline]] void look() {
    next_look_ = ticks_ + kTicksBetweenLooks;
    if (memory_.wants_back(largest_claim_)) out_of_memory_ = true;
    if (is_still_wanted_ && !is_still_wanted_()) expansion_limit_ = 0;
  }

  Ticks ticks_ = 0;
  Ticks tick_limit_;
  std::uint64_t expansions_ = 0;
  std::uint64_t expansion_limit_;
  Ticks ticks_passed_on_ = 0;
  std::uint64_t expansions_passed_on_ = 0;
  bool out_of_memory_ = false;
  bool pays_for_shared_ = true;
  std::size_t largest_claim_ = 0;
  MemoryPool& memory_;
  std::stop_token stop_;
  Ticks next_look_ = kTicksBetweenLooks;
  std::function<bool()> is_still_wanted_;
};

// A data structure's share of the pool, given back when it dies. A refusal exhausts the budget.
class MemoryClaim {
 public:
  explicit MemoryClaim(Budget& budget) : budget_(budget) {}
  MemoryClaim(const MemoryClaim&) = delete;
  MemoryClaim& operator=(const MemoryClaim&) = delete;
  ~MemoryClaim() {
    // Most claims stay empty, and all threads share the pool.
    if (bytes_ > 0) budget_.memory_.give_back(bytes_);
  }

  std::size_t available() const { return budget_.memory_available(); }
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
