// Passes over a draft's actions that are shared among threads, with results that do not depend on how many.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "task/grounding/draft.h"

namespace bdpo2::grounding {

// Cuts a draft into runs of blocks, for work that needs a table of `table_size` entries for each run. There
// are enough to keep the threads busy, unless the tables would then outweigh the draft.
class BlockRuns {
 public:
  BlockRuns(const Draft& draft, std::size_t table_size, const Effort& effort)
      : blocks_(draft.blocks.size()),
        count_(std::max<std::size_t>(
            std::min({blocks_, std::size_t{2} * effort.threads() - 1, draft.item_count() / table_size}), 1)) {
  }

  std::size_t count() const { return count_; }
  std::size_t first_block(std::size_t run) const { return blocks_ * run / count_; }

 private:
  std::size_t blocks_;
  std::size_t count_;
};

// Like Rows::grouped, for the (row, item) pairs that `list(action, emit)` emits for each action.
template <typename Item>
class DraftIndex {
 public:
  template <typename List>
  DraftIndex(const Draft& draft, std::size_t row_count, Effort& effort, const List& list)
      : starts_(row_count + 1) {
    const BlockRuns runs(draft, row_count, effort);
    const auto list_run = [&](std::size_t run, Effort& own, const auto& emit) {
      for (std::size_t block = runs.first_block(run); block < runs.first_block(run + 1); ++block) {
        const std::uint32_t end = draft.first_action(block + 1);
        for (std::uint32_t action = draft.first_action(block); action < end; ++action) list(action, emit);
        own.spend(draft.blocks[block].origins.size() + draft.blocks[block].changes.items().size());
      }
    };
    // By run and row: first how many items there are, then where the next goes.
    std::vector<std::vector<std::uint32_t>> places(runs.count());
    effort.share(runs.count(), [&](std::size_t run, Effort& own) {
      places[run].resize(row_count);
      list_run(run, own, [counts = places[run].data()](std::size_t row, const Item&) { ++counts[row]; });
    });
    std::uint32_t total = 0;
    for (std::size_t row = 0; row < row_count; ++row) {
      for (std::vector<std::uint32_t>& of_run : places) total += std::exchange(of_run[row], total);
      starts_[row + 1] = total;
    }
    if (total == 0) return;
    items_ = std::make_unique_for_overwrite<Item[]>(total);
    effort.share(runs.count(), [&](std::size_t run, Effort& own) {
      list_run(run, own,
               [items = items_.get(), next = places[run].data()](std::size_t row, const Item& item) {
                 items[next[row]++] = item;
               });
    });
  }

  std::span<const Item> operator[](std::size_t row) const {
    return {items_.get() + starts_[row], items_.get() + starts_[row + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::unique_ptr<Item[]> items_;
};

// Calls `look(action, found, effort)` for the actions side by side, and then `take` for all that they found,
// in order.
template <typename Item, typename Look, typename Take>
void gather(const Draft& draft, Tuple actions, Effort& effort, const Look& look, const Take& take) {
  const std::size_t size = effort.scattered_chunk_size();
  std::vector<std::vector<Item>> by_chunk((actions.size() + size - 1) / size);
  effort.share(by_chunk.size(), [&](std::size_t chunk, Effort& own) {
    const std::size_t first = actions.size() * chunk / by_chunk.size();
    const std::size_t end = actions.size() * (chunk + 1) / by_chunk.size();
    std::vector<Item> found;
    for (std::size_t at = first; at < end; ++at) {
      if (at + Draft::kPrefetchDistance < end) draft.prefetch(actions[at + Draft::kPrefetchDistance]);
      look(actions[at], found, own);
    }
    by_chunk[chunk] = std::move(found);
  });
  for (const std::vector<Item>& found : by_chunk) std::for_each(found.begin(), found.end(), take);
}

}  // namespace bdpo2::grounding
