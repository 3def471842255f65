#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "search/space/claimed_vector.h"
#include "search/space/hash_index.h"
#include "support/random.h"
#include "task/ground_task.h"

namespace bdpo2 {

// A cheap form of width-two novelty (Lipovetzky and Geffner, 2012): for each fact that a step added, the
// facts that held beside it then. States are compared only with those of the same rank, such as
// the number of goals left.
class PairNovelty {
 public:
  PairNovelty(std::size_t words, Budget& budget)
      : words_(words), budget_(budget), index_(budget), keys_(budget), companions_(budget) {}

  // Whether one of `added` has never been recorded beside some fact of `state`.
  bool is_novel(StateView state, std::span<const Fact> added, std::uint32_t rank) const {
    for (const Fact fact : added) {
      budget_.spend(charge::kNoveltyTest() + charge::kNoveltyTestWord(words_));
      const std::uint64_t key = key_of(fact, rank);
      const std::uint32_t row = index_.find(key, [&](std::uint32_t other) { return keys_[other] == key; });
      if (row == HashIndex::kAbsent || !is_subset(state, {&companions_[row * words_], words_})) return true;
    }
    return false;
  }

  // Returns the state's novelty: 1 for a new fact, 2 for a new pair, or else 3.
  std::uint32_t record(StateView state, std::span<const Fact> added, std::uint32_t rank) {
    std::uint32_t novelty = 3;
    for (const Fact fact : added) {
      budget_.spend(charge::kNoveltyRecord() + charge::kNoveltyRecordWord(words_));
      const std::uint64_t key = key_of(fact, rank);
      const auto [row, is_new] = index_.insert(key, [&](std::uint32_t other) { return keys_[other] == key; });
      if (is_new) {
        keys_.push_back(key);
        companions_.resize(companions_.size() + words_);
      }
      const std::span<Word> companions(&companions_[row * words_], words_);
      if (is_subset(state, companions)) continue;
      novelty = std::min(novelty, is_new ? 1U : 2U);
      unite(companions, state);
    }
    return novelty;
  }

 private:
  static std::uint64_t key_of(Fact fact, std::uint32_t rank) { return mix(std::uint64_t{rank} << 32 | fact); }

  std::size_t words_;
  Budget& budget_;
  HashIndex index_;
  ClaimedVector<std::uint64_t> keys_;
  ClaimedVector<Word> companions_;
};

}  // namespace bdpo2
