#pragma once

#include <tbb/concurrent_hash_map.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "support/cost.h"

namespace bdpo2 {

// What the running slices tell each other of windows: which have been taken, and what has been proved of
// them. A window is known by a hash of its content, so its records outlive snapshots. Records only ever save
// work, and no claim of optimality rests on one. Thread-safe, with no lock on the whole.
class WindowDatabase {
 public:
  using Key = std::uint64_t;
  static constexpr std::size_t kBytesPerRecord = 80;

  // The database as one slice has it. A slice sees the records of those before its horizon. In a run that
  // must repeat, those are the slices that are sure to have ended.
  class Access {
   public:
    Access() = default;
    Access(std::shared_ptr<WindowDatabase> database, std::uint64_t slice, std::uint64_t horizon)
        : database_(std::move(database)), slice_(slice), horizon_(horizon) {}

    std::optional<Cost> read(Key key) const;
    // The value of the earliest slice stands. Returns false if `read` would have given one.
    bool write(Key key, Cost value);
    bool claim(Key key) { return write(key, 0); }
    std::size_t writes() const { return writes_; }

   private:
    std::shared_ptr<WindowDatabase> database_;
    std::uint64_t slice_ = 0;
    std::uint64_t horizon_ = 0;
    std::size_t writes_ = 0;
  };

 private:
  struct Record {
    std::uint64_t slice;
    Cost value;
  };
  // TBB's own allocator is opaque to jemalloc and the sanitizers.
  using Records = tbb::concurrent_hash_map<Key, Record, tbb::tbb_hash_compare<Key>,
                                           std::allocator<std::pair<const Key, Record>>>;

  Records records_;
};

}  // namespace bdpo2
