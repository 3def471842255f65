#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <stop_token>

#include "support/budget.h"

namespace bdpo2 {

// The read-only indexes of one task. On a large task they take longer to build than a narrow beam takes to
// run, so all its searches share them. Each is built by the first thread to ask, and no search is charged
// with that. Thread-safe.
class SharedIndexes {
 public:
  enum class Kind { trie, selective_trie, relaxation, colours, achievers_by_steps, achievers_by_cost };

  SharedIndexes(MemoryPool& memory, const std::stop_token& stop, bool is_reversed = false)
      : reversed_(is_reversed ? nullptr : std::make_unique<SharedIndexes>(memory, stop, true)) {
    while (entries_.size() < kKinds) entries_.emplace_back(Budget(kUnlimited, memory, stop));
  }

  // Those of the reversed task.
  SharedIndexes* reversed() const { return reversed_.get(); }

  // The index that `make` builds on the budget that it is given. With no `shared`, or no room in it, the
  // index is the caller's own, and built on its budget.
  template <typename Make>
  static auto get(SharedIndexes* shared, Kind kind, Budget& own, const Make& make) {
    using Index = const typename decltype(make(own))::element_type;
    // That one depends on the initial state, which differs from one reversed task to the next.
    if (shared != nullptr && (shared->reversed_ || kind != Kind::selective_trie)) {
      Entry& entry = shared->entries_[static_cast<std::size_t>(kind)];
      std::call_once(entry.built, [&] {
        entry.index = make(entry.budget);
        if (entry.budget.out_of_memory()) entry.index = nullptr;
      });
      if (entry.index) return std::static_pointer_cast<Index>(entry.index);
    }
    return std::shared_ptr<Index>(make(own));
  }

 private:
  static constexpr std::size_t kKinds = static_cast<std::size_t>(Kind::achievers_by_cost) + 1;

  struct Entry {
    explicit Entry(Budget lasting) : budget(std::move(lasting)) {}
    Budget budget;
    std::once_flag built;
    std::shared_ptr<const void> index;
  };

  std::deque<Entry> entries_;
  std::unique_ptr<SharedIndexes> reversed_;
};

}  // namespace bdpo2
