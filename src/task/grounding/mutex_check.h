// Proves, by induction over the ground actions, that no reachable state holds two atoms of a group. Whatever
// guesses the groups, they are sound because they pass through here.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "task/grounding/draft.h"
#include "task/grounding/effort.h"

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

  Verdict check(Tuple group, bool wants_hint);
  Tuple adders(AtomId atom) const { return adders_[atom]; }
  // False once the guessing has had its share of the grounding's work.
  bool has_time() const { return effort_.spent() < work_limit_; }

 private:
  enum class Balance { kept, kept_by_clearing, too_heavy, unbalanced };

  bool is_member(Formula formula) const {
    return formula < member_in_.size() && member_in_[formula] == round_;
  }
  Literal held_member(Tuple conjuncts, Literal held) const;
  bool implies(Formula condition, Literal given, Formula other) const;
  bool exclude(Formula first, Formula second, Literal held) const;
  bool is_deleted(Literal member, Formula condition) const;
  bool clears_others(std::uint32_t action, const Change& add, Tuple group) const;
  Balance balance_of(std::uint32_t action, const Change& add, Literal required, Tuple group) const;
  std::optional<Hint> hint_for(std::uint32_t action, const Change& add) const;
  bool check_action(std::uint32_t action, Tuple group, bool wants_hint, Verdict& verdict);

  const Draft& draft_;
  const Atoms& atoms_;
  Effort& effort_;
  std::uint64_t work_limit_;
  Rows<std::uint32_t> adders_;
  std::uint32_t round_ = 0;
  std::vector<std::uint32_t> member_in_;   // By literal.
  std::vector<std::uint32_t> checked_in_;  // By action.
  std::vector<Change> adds_;               // Of members, by the action being checked.
  std::vector<Change> deletes_;
};

}  // namespace bdpo2::grounding
