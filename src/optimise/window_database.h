#pragma once

#include <tbb/concurrent_hash_map.h>
#include <tbb/concurrent_queue.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "optimise/trajectory.h"
#include "support/random.h"

namespace bdpo2 {

// An edit on its way to Merge.
struct WaitingEdit {
  EditPtr edit;
  TrajectoryPtr trajectory;  // Null if the edit starts a new one.
  Challenge challenge;       // For that one. Its credit is the edit's in any case.
  std::vector<Bandit::Pull> payees;
};

// What the workers know of subproblems, and the edits that wait for Merge. Subproblems are known by a hash of
// their content, so their records outlive snapshots. Records only ever save work, and no claim of optimality
// rests on one. Thread-safe, with no lock on the whole.
class WindowDatabase {
 public:
  using Key = std::uint64_t;
  // TBB's own allocator is opaque to the sanitizers.
  template <typename Item>
  using Queue = tbb::concurrent_queue<Item, std::allocator<Item>>;

  // Of one subplanner on one subproblem.
  struct History {
    unsigned running = 0;
    unsigned failures = 0;
    Ticks spent = 0;   // Running attempts count with all that they may spend.
    Ticks wanted = 0;  // See Search::wanted.
  };

  // Past `bytes`, the oldest records go first.
  explicit WindowDatabase(std::size_t bytes);

  // The key of one subplanner's history with a window, whose content is its problem and its cost.
  static Key key_of(Key content, std::size_t subplanner) { return mix(content + subplanner + 1); }
  static Key content_of(std::uint64_t problem_hash, Cost cost) { return mix(problem_hash + mix(cost)); }

  History history(Key key) const;
  // Books an attempt, unless it is `exclusive` and another is running.
  bool claim(Key key, Ticks effort, bool exclusive);
  // Ends the booking of `effort`, and adds what `outcome` says to the history.
  void release(Key key, Ticks effort, const History& outcome);
  // Keeps a record for the whole run.
  void pin(Key key);

  std::optional<Cost> lower_bound(Key problem_hash) const;
  void raise_lower_bound(Key problem_hash, Cost bound);
  // Whether this is the first call for the key with this mark.
  bool mark(Key key, std::uint64_t mark);

  void store(WaitingEdit edit) { edits_.push(std::move(edit)); }
  std::vector<WaitingEdit> take_edits();

 private:
  struct Record {
    History history;
    std::optional<Cost> lower_bound;
    std::uint64_t mark = 0;
    bool is_kept = false;  // Pinned, or waiting in `by_age_`.
  };
  using Records = tbb::concurrent_hash_map<Key, Record, tbb::tbb_hash_compare<Key>,
                                           std::allocator<std::pair<const Key, Record>>>;

  template <typename Change>
  void update(Key key, const Change& change);

  std::size_t capacity_;
  Records records_;
  Queue<Key> by_age_;
  Queue<WaitingEdit> edits_;
};

}  // namespace bdpo2
