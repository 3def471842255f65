#include "task/grounding/mutex_check.h"

#include <algorithm>
#include <atomic>
#include <unordered_set>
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

// Some of the actions that add a member of a group.
struct Stretch {
  std::uint32_t group = 0;
  Tuple adders;
};

// Goes through one chunk of stretches.
class Inspector {
 public:
  using Hint = MutexCheck::Hint;
  using Verdict = MutexCheck::Verdict;
  struct Finding {
    std::uint32_t group;
    Verdict verdict;
    bool is_final;  // The group's later adders do not count.
    std::uint64_t work = 0;
  };

  Inspector(const Draft& draft, Tuple stamps, std::uint64_t allowance, Effort& effort)
      : draft_(draft), stamps_(stamps), effort_(effort), work_limit_(effort.spent() + allowance) {}

  std::vector<Finding> run(std::span<const Stretch> stretches, std::span<const Tuple> groups,
                           std::uint32_t first_stamp, bool wants_hints) {
    std::vector<Finding> findings;
    // The adders to come, which are fetched ahead.
    std::size_t ahead_stretch = 0;
    std::size_t ahead = 0;
    const auto fetch_next = [&] {
      if (ahead_stretch == stretches.size()) return;
      draft_.prefetch(stretches[ahead_stretch].adders[ahead]);
      if (++ahead < stretches[ahead_stretch].adders.size()) return;
      ahead = 0;
      ++ahead_stretch;
    };
    for (std::size_t count = 0; count < Draft::kPrefetchDistance; ++count) fetch_next();
    for (const auto& [group, adders] : stretches) {
      if (findings.empty() || findings.back().group != group) {
        findings.push_back({group, {groups[group].size() > 1, std::nullopt}, false});
        stamp_ = first_stamp + group;
        if (!checked_.empty()) checked_ = std::unordered_set<std::uint32_t>();
      }
      Finding& finding = findings.back();
      const std::uint64_t before = effort_.spent();
      for (std::size_t at = 0; at < adders.size() && !finding.is_final; ++at) {
        fetch_next();
        const bool is_late = effort_.spent() >= work_limit_;
        if (is_late) finding.verdict = {};
        finding.is_final = is_late || !check_action(adders[at], groups[group], wants_hints, finding.verdict);
      }
      finding.work += effort_.spent() - before;
    }
    return findings;
  }

 private:
  enum class Balance { kept, kept_by_clearing, too_heavy, unbalanced };

  bool is_member(Formula formula) const { return formula < stamps_.size() && stamps_[formula] == stamp_; }

  // The member that holds, given `held` and the conjuncts: kTrue if none is known, kFalse if two would have
  // to.
  Literal held_member(Tuple conjuncts, Literal held) const {
    for (const Formula conjunct : conjuncts) {
      if (is_member(conjunct) && conjunct != held) held = held == kTrue ? conjunct : kFalse;
    }
    return held;
  }

  bool implies(Formula condition, Literal given, Formula other) const {
    const Tuple known = draft_.formulas.conjuncts(condition);
    const Tuple needed = draft_.formulas.conjuncts(other);
    return std::all_of(needed.begin(), needed.end(),
                       [&](Formula f) { return f == given || contains(known, f); });
  }

  bool exclude(Formula first, Formula second, Literal held) const {
    const Tuple known = draft_.formulas.conjuncts(first);
    const Tuple others = draft_.formulas.conjuncts(second);
    return held_member(others, held) == kFalse ||
           std::any_of(others.begin(), others.end(), [&](Formula other) {
             return draft_.formulas.is_literal(other) && contains(known, opposite(other));
           });
  }

  bool is_deleted(Literal member, Formula condition) const {
    effort_.spend(deletes_.size());
    return std::any_of(deletes_.begin(), deletes_.end(), [&](const Change& change) {
      return change.literal == opposite(member) && implies(condition, member, change.condition);
    });
  }

  bool clears_others(std::uint32_t action, const Change& add, Tuple group) const {
    const auto changes = draft_.changes(action);
    return std::all_of(group.begin(), group.end(), [&](AtomId atom) {
      effort_.spend(1);
      return positive(atom) == add.literal ||
             std::binary_search(changes.begin(), changes.end(), Change{kTrue, negative(atom)}) ||
             std::binary_search(changes.begin(), changes.end(), Change{add.condition, negative(atom)}) ||
             contains(draft_.preconditions(action), negative(atom)) ||
             contains(draft_.formulas.conjuncts(add.condition), negative(atom)) ||
             is_deleted(positive(atom), add.condition);
    });
  }

  Balance balance_of(std::uint32_t action, const Change& add, Literal required, Tuple group) const {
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

  std::optional<Hint> hint_for(std::uint32_t action, const Change& add) const {
    Hint hint{atom_of(add.literal), {}};
    effort_.spend(draft_.changes(action).size());
    for (const Change& change : draft_.changes(action)) {
      const Literal before = opposite(change.literal);
      if (is_negative(before) ||
          !implies(add.condition, kTrue, change.condition == before ? kTrue : change.condition)) {
        continue;
      }
      if (contains(draft_.preconditions(action), before) ||
          contains(draft_.formulas.conjuncts(add.condition), before)) {
        hint.consumed.push_back(atom_of(before));
      }
    }
    if (hint.consumed.empty()) return std::nullopt;
    return hint;
  }

  // False once there is nothing more to learn about the group. An action that is too heavy does not end the
  // search for a hint: in a larger group its precondition may hold two members, and so be impossible.
  bool check_action(std::uint32_t action, Tuple group, bool wants_hint, Verdict& verdict) {
    if (!checked_.empty() && checked_.contains(action)) return true;
    effort_.spend(draft_.preconditions(action).size() + draft_.changes(action).size());
    const Literal required = held_member(draft_.preconditions(action), kTrue);
    adds_.clear();
    deletes_.clear();
    for (const Change& change : draft_.changes(action)) {
      if (is_member(positive(atom_of(change.literal))))
        (is_negative(change.literal) ? deletes_ : adds_).push_back(change);
    }
    if (adds_.size() > 1) checked_.insert(action);
    for (const Change& add : adds_) {
      const Balance balance = balance_of(action, add, required, group);
      if (balance == Balance::kept) continue;
      if (balance != Balance::too_heavy && wants_hint && !verdict.hint) verdict.hint = hint_for(action, add);
      verdict.holds = verdict.holds && balance == Balance::kept_by_clearing;
      if (balance == Balance::unbalanced) return false;
    }
    return verdict.holds || (wants_hint && !verdict.hint);
  }

  const Draft& draft_;
  Tuple stamps_;
  Effort& effort_;
  std::uint64_t work_limit_;
  std::uint32_t stamp_ = 0;
  std::unordered_set<std::uint32_t>
      checked_;               // Only actions that add several members, as those come up again.
  std::vector<Change> adds_;  // Of members, by the action being checked.
  std::vector<Change> deletes_;
};

}  // namespace

MutexCheck::MutexCheck(const Draft& draft, const Atoms& atoms, Effort& effort)
    : draft_(draft),
      atoms_(atoms),
      effort_(effort),
      adders_(draft, atoms.size(), effort,
              [&](std::uint32_t action, const auto& emit) {
                for (const Change& change : draft.changes(action)) {
                  if (!is_negative(change.literal)) emit(atom_of(change.literal), action);
                }
              }),
      work_limit_(effort.spent() + std::min(kBaseWork + kWorkPerItem * draft.item_count(), kMaxWork)),
      stamps_(draft.formulas.first_compound()) {}

void MutexCheck::allow_some_more() {
  work_limit_ = std::max(work_limit_, effort_.spent() + kBaseWork + draft_.item_count());
}

std::vector<MutexCheck::Verdict> MutexCheck::check(std::span<const Tuple> groups, bool wants_hints) {
  const std::uint32_t first_stamp = std::exchange(next_stamp_, next_stamp_ + groups.size());
  const std::size_t chunk_size = 2 * effort_.scattered_chunk_size();
  std::vector<Verdict> verdicts(groups.size());
  Rows<Stretch> chunks;
  std::size_t filled = 0;
  for (std::uint32_t group = 0; group < groups.size(); ++group) {
    effort_.spend(groups[group].size());
    if (std::ranges::count_if(groups[group], [&](AtomId atom) { return atoms_[atom].initial; }) > 1) continue;
    verdicts[group].holds = groups[group].size() > 1;
    for (const AtomId atom : groups[group]) {
      stamps_[positive(atom)] = first_stamp + group;
      for (Tuple left = adders_[atom]; !left.empty();) {
        const std::size_t taken = std::min(left.size(), chunk_size - filled);
        chunks.push({group, left.first(taken)});
        left = left.subspan(taken);
        filled = (filled + taken) % chunk_size;
        if (filled == 0) chunks.close_row();
      }
    }
  }
  if (filled > 0) chunks.close_row();

  // A chunk cannot know what the others spend, so it may take twice its share of the work that is left.
  const std::uint64_t allowance =
      2 * (work_limit_ - std::min(work_limit_, effort_.spent())) / std::max<std::size_t>(chunks.size(), 2);
  std::vector<std::vector<Inspector::Finding>> by_chunk(chunks.size());
  // By group: a chunk from which on it need not be checked, or 0.
  std::vector<std::atomic<std::size_t>> ends(groups.size());
  effort_.share(chunks.size(), [&](std::size_t chunk, Effort& own) {
    const std::size_t end = ends[chunks[chunk].back().group];
    if (end != 0 && end <= chunk) return;
    by_chunk[chunk] =
        Inspector(draft_, stamps_, allowance, own).run(chunks[chunk], groups, first_stamp, wants_hints);
    if (const auto& last = by_chunk[chunk].back(); last.is_final) ends[last.group] = chunk + 1;
  });
  std::uint32_t settled = kNone;
  for (std::vector<Inspector::Finding>& findings : by_chunk) {
    for (auto& [group, found, is_final, work] : findings) {
      // Whether this was looked at is up to timing, so its work does not count either.
      if (group == settled) {
        work_limit_ += work;
        continue;
      }
      verdicts[group].holds = verdicts[group].holds && found.holds;
      if (!verdicts[group].hint) verdicts[group].hint = std::move(found.hint);
      if (is_final) settled = group;
    }
  }
  return verdicts;
}

}  // namespace bdpo2::grounding
