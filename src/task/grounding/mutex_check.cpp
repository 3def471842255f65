#include "task/grounding/mutex_check.h"

#include <algorithm>
#include <utility>

namespace bdpo2::grounding {
namespace {

// The work allowed for all guesses: about a millisecond, plus some passes over the task, up to half a second.
constexpr std::uint64_t kMaxWork = 100'000'000;
constexpr std::uint64_t kBaseWork = 300'000;
constexpr std::uint64_t kWorkPerItem = 24;

bool contains(Tuple sorted, Formula formula) {
  return std::binary_search(sorted.begin(), sorted.end(), formula);
}

}  // namespace

MutexCheck::MutexCheck(const Draft& draft, const Atoms& atoms, Effort& effort)
    : draft_(draft),
      atoms_(atoms),
      effort_(effort),
      member_in_(draft.formulas.first_compound()),
      checked_in_(draft.actions.size()) {
  adders_ = Rows<std::uint32_t>::grouped(atoms.size(), [&](auto emit) {
    for (std::uint32_t action = 0; action < draft.actions.size(); ++action) {
      effort.spend(draft.changes[action].size());
      for (const Change& change : draft.changes[action]) {
        if (!is_negative(change.literal)) emit(atom_of(change.literal), action);
      }
    }
  });
  work_limit_ = effort.spent() + std::min(kBaseWork + kWorkPerItem * draft.item_count(), kMaxWork);
}

// The member that holds, given `held` and the conjuncts: kTrue if none is known, kFalse if two would have to.
Literal MutexCheck::held_member(Tuple conjuncts, Literal held) const {
  for (const Formula conjunct : conjuncts) {
    if (is_member(conjunct) && conjunct != held) held = held == kTrue ? conjunct : kFalse;
  }
  return held;
}

bool MutexCheck::implies(Formula condition, Literal given, Formula other) const {
  const Tuple known = draft_.formulas.conjuncts(condition);
  const Tuple needed = draft_.formulas.conjuncts(other);
  return std::all_of(needed.begin(), needed.end(),
                     [&](Formula f) { return f == given || contains(known, f); });
}

bool MutexCheck::exclude(Formula first, Formula second, Literal held) const {
  const Tuple known = draft_.formulas.conjuncts(first);
  const Tuple others = draft_.formulas.conjuncts(second);
  return held_member(others, held) == kFalse || std::any_of(others.begin(), others.end(), [&](Formula other) {
           return draft_.formulas.is_literal(other) && contains(known, opposite(other));
         });
}

bool MutexCheck::is_deleted(Literal member, Formula condition) const {
  effort_.spend(deletes_.size());
  return std::any_of(deletes_.begin(), deletes_.end(), [&](const Change& change) {
    return change.literal == opposite(member) && implies(condition, member, change.condition);
  });
}

bool MutexCheck::clears_others(std::uint32_t action, const Change& add, Tuple group) const {
  const auto changes = draft_.changes[action];
  return std::all_of(group.begin(), group.end(), [&](AtomId atom) {
    effort_.spend(1);
    return positive(atom) == add.literal ||
           std::binary_search(changes.begin(), changes.end(), Change{kTrue, negative(atom)}) ||
           std::binary_search(changes.begin(), changes.end(), Change{add.condition, negative(atom)}) ||
           contains(draft_.preconditions[action], negative(atom)) ||
           contains(draft_.formulas.conjuncts(add.condition), negative(atom)) ||
           is_deleted(positive(atom), add.condition);
  });
}

MutexCheck::Balance MutexCheck::balance_of(std::uint32_t action, const Change& add, Literal required,
                                           Tuple group) const {
  const Literal held = held_member(draft_.formulas.conjuncts(add.condition), required);
  if (held == kFalse) return Balance::kept;
  effort_.spend(adds_.size());
  for (const Change& other : adds_) {
    if (other.literal != add.literal && !exclude(add.condition, other.condition, held))
      return Balance::too_heavy;
  }
  if (held != kTrue)
    return held == add.literal || is_deleted(held, add.condition) ? Balance::kept : Balance::too_heavy;
  return clears_others(action, add, group) ? Balance::kept_by_clearing : Balance::unbalanced;
}

std::optional<MutexCheck::Hint> MutexCheck::hint_for(std::uint32_t action, const Change& add) const {
  Hint hint{atom_of(add.literal), {}};
  effort_.spend(draft_.changes[action].size());
  for (const Change& change : draft_.changes[action]) {
    const Literal before = opposite(change.literal);
    if (is_negative(before) ||
        !implies(add.condition, kTrue, change.condition == before ? kTrue : change.condition)) {
      continue;
    }
    if (contains(draft_.preconditions[action], before) ||
        contains(draft_.formulas.conjuncts(add.condition), before)) {
      hint.consumed.push_back(atom_of(before));
    }
  }
  if (hint.consumed.empty()) return std::nullopt;
  return hint;
}

// False once there is nothing more to learn about the group. An action that is too heavy does not end the
// search for a hint: in a larger group its precondition may hold two members, and so be impossible.
bool MutexCheck::check_action(std::uint32_t action, Tuple group, bool wants_hint, Verdict& verdict) {
  effort_.spend(draft_.preconditions[action].size() + draft_.changes[action].size());
  const Literal required = held_member(draft_.preconditions[action], kTrue);
  adds_.clear();
  deletes_.clear();
  for (const Change& change : draft_.changes[action]) {
    if (is_member(positive(atom_of(change.literal))))
      (is_negative(change.literal) ? deletes_ : adds_).push_back(change);
  }
  for (const Change& add : adds_) {
    const Balance balance = balance_of(action, add, required, group);
    if (balance == Balance::kept) continue;
    if (balance != Balance::too_heavy && wants_hint && !verdict.hint) verdict.hint = hint_for(action, add);
    verdict.holds = verdict.holds && balance == Balance::kept_by_clearing;
    if (balance == Balance::unbalanced) return false;
  }
  return verdict.holds || (wants_hint && !verdict.hint);
}

MutexCheck::Verdict MutexCheck::check(Tuple group, bool wants_hint) {
  effort_.spend(group.size());
  if (std::count_if(group.begin(), group.end(), [&](AtomId atom) { return atoms_[atom].initial; }) > 1)
    return {};
  ++round_;
  for (const AtomId atom : group) member_in_[positive(atom)] = round_;
  Verdict verdict{group.size() > 1, std::nullopt};
  for (const AtomId atom : group) {
    for (const std::uint32_t action : adders_[atom]) {
      if (std::exchange(checked_in_[action], round_) == round_) continue;
      if (!has_time()) return {};
      if (!check_action(action, group, wants_hint, verdict)) return verdict;
    }
  }
  return verdict;
}

}  // namespace bdpo2::grounding
