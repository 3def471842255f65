#pragma once

#include <atomic>
#include <deque>
#include <memory>

#include "optimise/improver.h"
#include "optimise/slice.h"
#include "optimise/trajectory.h"
#include "support/fiber.h"

namespace bdpo2 {

// Memory that one job has to itself, so that nothing it does depends on the others.
struct OwnMemory {
  OwnMemory(std::size_t total, unsigned threads, const MemoryPool::Spare& spare);

  std::size_t bytes;
  std::deque<MemoryPool> pools;  // The search's, and one for each of several strands.
};

// A job on its fiber. It goes round the graph once for each of its slices.
//
// When the job forks, its fiber pauses and any worker may take a piece. Whoever ends the last piece takes the
// fiber on, so no worker waits for another.
class RunningJob final : public Slice, public Workbench {
 public:
  // `own_memory` may be null.
  RunningJob(JobPtr given, std::unique_ptr<Fiber> spare, MemoryPool& memory,
             std::unique_ptr<OwnMemory> own_memory, const std::stop_token& stop, std::uint64_t seed);

  void run(Host& host) override;
  void help(Host& host) override;

  // Before each slice.
  void prepare();
  bool has_ended() const { return state_ == State::ended; }
  unsigned width() const { return width_; }  // The most pieces that the last slice had at once.
  double seconds() const { return seconds_; }

  // The engine's, between slices.
  std::unique_ptr<OwnMemory> own;
  JobPtr job;
  std::unique_ptr<Fiber> fiber;
  bool is_called_off = false;
  Role role = Role::leader;
  TrajectoryPtr trajectory;         // Null while there is no plan.
  std::vector<Bandit::Pull> turns;  // Its improver's. On a challenger, the sponsor's comes first.
  Ticks turn_start = 0;
  Ticks noted_ticks = 0;
  std::uint64_t noted_expansions = 0;
  double start_seconds = 0;

 private:
  enum class State { paused, giving_way, forked, ended };

  void pause(State why);
  bool look();
  // Returns whether it has ended the last piece.
  bool take_pieces(Host& host);

  State state_ = State::paused;
  Host* host_ = nullptr;
  Ticks slice_start_ = 0;
  unsigned width_ = 1;
  std::atomic<double> seconds_ = 0;

  const std::function<void(unsigned)>* piece_ = nullptr;
  unsigned piece_count_ = 0;
  std::atomic<unsigned> untaken_ = 0;
  std::atomic<unsigned> unfinished_ = 0;
};

}  // namespace bdpo2
