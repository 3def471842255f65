// Merge (Algorithm 3) is the only way from one snapshot to the next.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "merge/edit.h"

namespace bdpo2 {

// The latest savings that have gone into one plan, oldest first. Merge keeps it.
struct SavingLog {
  struct Entry {
    EditPtr edit;
    std::uint64_t version;  // Of the first snapshot that has it.
  };
  std::deque<Entry> entries;
  std::size_t steps = 0;
};

// Makes the edits, which may come from any earlier versions of `plan`, and sets the fate of each that saves
// cost. The result is valid, and no dearer than `plan` or than any edit's own plan. Time that is left in the
// budget goes to savings that do not fit as they are.
SnapshotPtr merge(SnapshotPtr plan, std::vector<EditPtr> edits, SavingLog& log, Simulator& simulator,
                  Budget& budget);

}  // namespace bdpo2
