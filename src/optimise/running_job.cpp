#include "optimise/running_job.h"

#include <algorithm>
#include <utility>

#include "support/stopwatch.h"

namespace bdpo2 {

OwnMemory::OwnMemory(std::size_t total, unsigned threads, const MemoryPool::Spare& spare) : bytes(total) {
  pools.emplace_back(threads > 1 ? total / 2 : total, spare);
  while (threads > 1 && pools.size() <= threads) pools.emplace_back(total / 2 / threads, spare);
}

RunningJob::RunningJob(JobPtr given, std::unique_ptr<Fiber> spare, MemoryPool& memory,
                       std::unique_ptr<OwnMemory> own_memory, const std::stop_token& stop, std::uint64_t seed)
    : Slice(given->is_urgent ? Node::urgent_search : Node::search),
      Workbench(Budget(kUnlimited, own_memory ? own_memory->pools.front() : memory, stop), seed),
      own(std::move(own_memory)),
      job(std::move(given)),
      fiber(std::move(spare)) {
  threads.most = job->threads;
  threads.fork = [this](unsigned count, const std::function<void(unsigned)>& piece) {
    piece_ = &piece;
    piece_count_ = count;
    width_ = std::max(width_, count);
    pause(State::forked);
  };
  if (own) {
    threads.memory_of = [this](unsigned strand) -> MemoryPool& {
      return own->pools[threads.most > 1 ? strand + 1 : 0];
    };
  }
  budget.watch([this] { return look(); });
  fiber->start([this] { job->work(*this); });
}

void RunningJob::prepare() {
  slice_start_ = budget.spent();
  width_ = 1;
}

void RunningJob::run(Host& host) {
  do {
    host_ = &host;
    worker = host.worker();
    const Stopwatch watch;
    try {
      if (fiber->resume()) state_ = State::ended;
    } catch (...) {
      error = std::current_exception();
      state_ = State::ended;
    }
    seconds_ += watch.seconds();
    if (state_ == State::giving_way) return host.postpone();
    if (state_ != State::forked) return host.finish();
    const unsigned count = piece_count_;
    unfinished_ = count;
    untaken_ = count;
    host.call_helpers(count);
  } while (take_pieces(host));
}

// A helper that comes late finds no piece, or one of a later fork.
void RunningJob::help(Host& host) {
  if (take_pieces(host)) run(host);
}

bool RunningJob::take_pieces(Host& host) {
  for (unsigned left = untaken_; left > 0;) {
    if (!untaken_.compare_exchange_weak(left, left - 1)) continue;
    host.count_piece_taken();
    const Stopwatch watch;
    (*piece_)(left - 1);
    seconds_ += watch.seconds();
    if (--unfinished_ == 0) return true;
    left = untaken_;
  }
  return false;
}

void RunningJob::pause(State why) {
  state_ = why;
  fiber->pause();
}

// Giving way ends no slice, so it changes nothing that the job does.
bool RunningJob::look() {
  if (is_called_off) return false;
  if (budget.spent() - slice_start_ < kSliceTicks * width_) {
    if (node == Node::search && host_->is_short_of_threads()) pause(State::giving_way);
    return true;
  }
  if (hand_in) hand_in();
  pause(State::paused);
  return !is_called_off && (!is_still_wanted || is_still_wanted());
}

}  // namespace bdpo2
