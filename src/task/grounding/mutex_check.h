// Proves, by induction over the ground actions, that no reachable state holds two atoms of a group. Whatever
// guesses the groups, they are sound because they pass through here.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "task/grounding/chunks.h"

namespace bdpo2::grounding {

class MutexCheck {
 public:
  // An action adds a member without using one up, but uses up `consumed`, so one of those may be missing.
  struct Hint {
    AtomId added = 0;
    std::vector<AtomId> consumed;
  };
  struct Verdict {
    bool holds = false;
    std::optional<Hint> hint;
  };

  // The draft must be simplified.
  MutexCheck(const Draft& draft, const Atoms& atoms, Effort& effort);

  // The groups must be disjoint. Their adders are checked in chunks, side by side.
  std::vector<Verdict> check(std::span<const Tuple> groups, bool wants_hints);
  bool holds(Tuple group) { return check({&group, 1}, false).front().holds; }
  Tuple adders(AtomId atom) const { return adders_[atom]; }
  // False once the guessing has had its share of the grounding's work.
  bool has_time() const { return effort_.spent() < work_limit_; }
  // For guesses of another kind, which the earlier ones must not starve.
  void allow_some_more();

 private:
  const Draft& draft_;
  const Atoms& atoms_;
  Effort& effort_;
  DraftIndex<std::uint32_t> adders_;
  std::uint64_t work_limit_;
  // Each group that is checked gets the next stamp.
  std::uint32_t next_stamp_ = 1;
  std::vector<std::uint32_t> stamps_;  // By literal: that of its last group.
};

}  // namespace bdpo2::grounding
