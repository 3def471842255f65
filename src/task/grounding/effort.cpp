#include "task/grounding/effort.h"

#include <algorithm>
#include <atomic>

#include "task/side_by_side.h"

namespace bdpo2::grounding {

// Well under a millisecond.
constexpr std::uint64_t kWorkBetweenChecks = 10'000;

struct Effort::Sum {
  std::atomic<std::uint64_t> work = 0;
  std::atomic<std::size_t> bytes = 0;
};

void Effort::check() {
  next_check_ = work_ + kWorkBetweenChecks;
  if (stop_.stop_requested()) throw Stopped();
  if (work_ > work_limit_) throw TooLarge();
  if (sum_ == nullptr) return;
  if ((sum_->work += work_ - std::exchange(summed_work_, work_)) > work_limit_) throw TooLarge();
  if ((sum_->bytes += bytes_ - std::exchange(summed_bytes_, bytes_)) > byte_limit_) throw TooLarge();
}

void Effort::share(std::size_t count, const std::function<void(std::size_t, Effort&)>& piece,
                   std::size_t most_threads) {
  if (count == 1) return piece(0, *this);
  check();
  Sum sum;
  side_by_side(std::min<std::size_t>(threads(), most_threads), count, [&](std::size_t at) {
    Effort own(work_limit_ - work_, byte_limit_ - bytes_, stop_, sharing_);
    own.sum_ = &sum;
    piece(at, own);
    own.check();
  });
  work_ += sum.work;
  bytes_ += sum.bytes;
}

void Effort::share(std::initializer_list<std::function<void(Effort&)>> pieces, std::size_t most_threads) {
  share(
      pieces.size(), [&](std::size_t at, Effort& own) { pieces.begin()[at](own); }, most_threads);
}

}  // namespace bdpo2::grounding
