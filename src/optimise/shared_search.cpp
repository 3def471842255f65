#include "optimise/shared_search.h"

#include <utility>

#include "support/stopwatch.h"

namespace bdpo2 {

void SharedSearch::run_each(unsigned parts, const Work& work) {
  std::unique_lock lock(mutex_);
  work_ = &work;
  parts_ = parts;
  taken_ = finished_ = 0;
  has_work_.notify_all();
  do_parts(lock, false);
  is_done_.wait(lock, [&] { return finished_ == parts_; });
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

double SharedSearch::help() {
  std::unique_lock lock(mutex_);
  double seconds = 0;
  while (!has_ended_) {
    seconds += do_parts(lock, true);
    has_work_.wait(lock, [&] { return has_ended_ || taken_ < parts_; });
  }
  return seconds;
}

double SharedSearch::end() {
  const std::lock_guard lock(mutex_);
  has_ended_ = true;
  has_work_.notify_all();
  return helped_seconds_;
}

double SharedSearch::do_parts(std::unique_lock<std::mutex>& lock, bool is_helper) {
  double seconds = 0;
  while (taken_ < parts_) {
    const unsigned part = taken_++;
    const Work& work = *work_;
    lock.unlock();
    const Stopwatch watch;
    std::exception_ptr error;
    try {
      work(part);
    } catch (...) {
      error = std::current_exception();
    }
    const double took = watch.seconds();
    lock.lock();
    seconds += took;
    if (is_helper) helped_seconds_ += took;
    if (error) error_ = error;
    if (++finished_ == parts_) is_done_.notify_one();
  }
  return seconds;
}

}  // namespace bdpo2
