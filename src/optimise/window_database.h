#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <tuple>
#include <unordered_set>
#include <vector>

#include "optimise/subproblem_memo.h"
#include "window/window_problem.h"

namespace bdpo2 {

// A window that may be improvable. Its strategy can make the full Window again from the number.
struct Candidate {
  std::size_t strategy = 0;
  std::uint64_t number = 0;
  StepSet steps;
  std::vector<double> scores;  // By ranking policy.
  SubproblemMemo::Entry history;
};

struct Improvement {
  Replacement replacement;
  Cost saving = 0;
};

// The windows of one generation, and the replacements found for them. Thread-safe.
//
// A window is waiting, claimed by one worker, or gone: solved, overlapping an improved one, or pushed out to
// keep memory bounded. Each subplanner gets the windows that it has tried least, best ranked first.
class WindowDatabase {
 public:
  using Claim = std::shared_ptr<const Candidate>;

  struct Shape {
    std::size_t steps = 0;
    std::size_t subplanners = 1;
    std::size_t rankings = 1;
    std::size_t bytes = 0;  // Roughly what it may hold.
  };
  struct Supply {
    std::size_t waiting = 0;
    std::size_t untried = 0;
    unsigned fewest_tries = 0;
  };
  struct Gains {
    std::size_t windows = 0;
    std::size_t steps = 0;  // In their union.
    bool full = false;      // Another improvement would push one out.
  };

  explicit WindowDatabase(const Shape& shape);

  // False if the window was seen before, or overlaps an improved one.
  bool is_new(const Window& window, const StepSet& steps);
  void add(Candidate candidate);

  Supply supply(std::size_t subplanner) const;
  // Prefers a window that overlaps no claimed one. Null if none is waiting.
  Claim claim(std::size_t subplanner, std::size_t ranking);
  // The window is gone, unless it is added again.
  void release(const Claim& claim);

  void add_improvement(const StepSet& steps, Improvement improvement);
  bool overlaps_improvement(const StepSet& steps) const;
  Gains gains() const;
  std::vector<Improvement> best_improvements(std::size_t most) const;

 private:
  using Id = std::uint64_t;
  using Place = std::tuple<unsigned, double, Id>;  // Tries and score.
  using Waiting = std::map<Id, Claim>;

  const std::set<Place>& queue(std::size_t subplanner, std::size_t ranking) const;
  void set_queued(Id id, const Candidate& candidate, bool queued);
  Waiting::iterator remove(Waiting::iterator window);
  void remove_most_tried();

  Shape shape_;
  std::size_t window_capacity_;
  std::size_t improvement_capacity_;

  mutable std::mutex mutex_;
  std::unordered_set<std::uint64_t> seen_;
  Id next_id_ = 0;
  Waiting waiting_;
  std::vector<std::set<Place>> queues_;  // By subplanner and ranking policy.
  std::vector<std::size_t> untried_;     // By subplanner.
  std::vector<Claim> claimed_;
  StepSet improved_;
  std::size_t improved_count_ = 0;
  std::vector<Improvement> improvements_;  // The largest saving first.
};

}  // namespace bdpo2
