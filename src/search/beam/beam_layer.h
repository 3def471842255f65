#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "search/space/claimed_vector.h"
#include "task/ground_task.h"

namespace bdpo2 {

// A step of a path through a beam, and where the step before it is kept.
struct Trace {
  std::uint32_t previous;
  ActionId action;
};

struct BeamPath {
  Cost g;
  std::uint64_t weight;
  Trace last;
  std::uint32_t goals_left = 0;
  std::uint32_t position = 0;  // In the plan that guides the beam.
  bool is_stale = false;
  std::uint64_t key = 0;  // States that share it count as one.
};

// The best states offered for one layer of a beam. Each has room for a set of subgoals beside it.
class BeamLayer {
 public:
  struct Candidate {
    double score;
    BeamPath path;
    std::uint32_t slot;
    bool is_spare_copy = false;  // Another strand of the beam has offered the state with a better score.
    bool operator<(const Candidate& other) const { return score < other.score; }
  };

  BeamLayer(std::size_t words, Budget& budget) : words_(words), candidates_(budget), arena_(budget) {}

  void reset(std::size_t width) {
    width_ = width;
    overflowed_ = false;
    candidates_.clear();
  }

  bool would_take(double score) {
    if (candidates_.size() < width_) return true;
    overflowed_ = true;
    return score < candidates_[0].score;
  }

  // The slot that the state gets, which may be that of the worst one so far. Its subgoals start empty.
  std::optional<std::uint32_t> offer(double score, const BeamPath& path, StateView state) {
    auto slot = static_cast<std::uint32_t>(candidates_.size());
    if (!would_take(score)) return std::nullopt;
    if (candidates_.size() == width_) {
      slot = candidates_[0].slot;
      std::pop_heap(candidates_.begin(), candidates_.end());
      candidates_.pop_back();
    }
    candidates_.push_back({score, path, slot});
    std::push_heap(candidates_.begin(), candidates_.end());
    arena_.resize(std::max(arena_.size(), 2 * words_ * candidates_.size()));
    std::fill_n(std::copy(state.begin(), state.end(), arena_.data() + 2 * words_ * slot), words_, 0);
    return slot;
  }

  // Takes a state of another layer, with its subgoals. There must be room.
  void adopt(const Candidate& candidate, const BeamLayer& other) {
    const auto slot = static_cast<std::uint32_t>(candidates_.size());
    candidates_.push_back({candidate.score, candidate.path, slot});
    arena_.resize(std::max(arena_.size(), 2 * words_ * candidates_.size()));
    std::copy_n(other.state(candidate.slot).data(), 2 * words_, arena_.data() + 2 * words_ * slot);
  }

  std::span<const Candidate> candidates() const { return {candidates_.data(), candidates_.size()}; }

  // Ends the offers.
  std::span<const Candidate> best_first() {
    std::sort(candidates_.begin(), candidates_.end());
    return candidates();
  }

  void rescore(std::size_t index, double score) { candidates_[index].score = score; }
  void mark_as_spare_copy(std::size_t index) { candidates_[index].is_spare_copy = true; }

  std::size_t size() const { return candidates_.size(); }
  bool overflowed() const { return overflowed_; }
  StateView state(std::uint32_t slot) const { return {arena_.data() + 2 * words_ * slot, words_}; }
  std::span<Word> subgoals(std::uint32_t slot) { return {arena_.data() + (2 * slot + 1) * words_, words_}; }

 private:
  std::size_t words_;
  std::size_t width_ = 0;
  bool overflowed_ = false;
  ClaimedVector<Candidate> candidates_;  // A heap with the worst on top.
  ClaimedVector<Word> arena_;
};

}  // namespace bdpo2
