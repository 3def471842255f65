#include "search/heuristics/mutexes.h"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "support/charges.h"

namespace bdpo2 {
namespace {

constexpr std::size_t kMostMutexBytes = std::size_t{64} << 20;
constexpr std::size_t kMemoryPerMutexTable = 4;
// The first pass takes at least about this many rows for each action.
constexpr std::size_t kRowsPerAction = 20;

// One pass: the least set of pairs that holds those it starts with and is closed under the actions, in one
// direction. It keeps within what the earlier passes have left.
class PairPass {
 public:
  PairPass(const GroundTask& task, const Mutexes* known, Budget& budget)
      : task_(task),
        known_(known),
        budget_(budget),
        pairs_(task.first_derived),
        facts_(pairs_.words()),
        kept_(pairs_.words()),
        kept_by_effect_(pairs_.words()),
        changed_at_(task.first_derived),
        visited_at_(task.action_count()),
        is_useless_(task.action_count(), true) {}

  // Both return false if the budget runs out.
  bool run_forwards() {
    for (Fact fact = 0; fact < task_.first_derived; ++fact) {
      if (test_bit(task_.initial, fact)) set_bit(kept_, fact);
    }
    return close([&](ActionId action) { progress(action); });
  }

  bool run_backwards() {
    for (Fact fact = 0; fact < task_.first_derived; ++fact) set_bit(kept_, fact);
    narrow(kept_, known_->on_plans, basic(task_.goal));
    if (!holds(kept_, basic(task_.goal))) std::ranges::fill(kept_, 0);
    return close([&](ActionId action) { regress(action); });
  }

  Mutexes result() && {
    const auto useless = static_cast<std::size_t>(std::ranges::count(is_useless_, true));
    return {std::move(pairs_), std::move(is_useless_), useless, known_ != nullptr && known_->knows_dead_ends};
  }

 private:
  std::span<const Fact> basic(std::span<const Fact> facts) const {
    while (!facts.empty() && facts.back() >= task_.first_derived) facts = facts.first(facts.size() - 1);
    return facts;
  }

  // Starts from all pairs of `kept_`.
  template <typename Visit>
  bool close(const Visit& visit) {
    for_each_bit(kept_, [&](Fact fact) { pair_with(fact, kept_); });
    for (std::uint64_t before = 0; before != clock_;) {
      before = clock_;
      for (ActionId action = 0; action < task_.action_count(); ++action) {
        budget_.spend(charge::kPairActionVisit());
        if (budget_.exhausted()) return false;
        if (known_ == nullptr || !known_->is_useless[action]) visit(action);
      }
    }
    return true;
  }

  void narrow(std::span<Word> set, const FactPairs& pairs, std::span<const Fact> facts) {
    for (const Fact fact : facts) {
      const std::span<const Word> row = pairs[fact];
      for (std::size_t word = 0; word < set.size(); ++word) set[word] &= row[word];
    }
    budget_.spend(charge::kPairRowWord(facts.size() * set.size()));
  }

  void pair_with(Fact fact, std::span<const Word> others) {
    const std::span<Word> row = pairs_[fact];
    const std::span<const Word> allowed = known_ != nullptr ? known_->on_plans[fact] : others;
    std::size_t found = 0;
    for_each_bit(
        row.size(), [&](std::size_t word) { return others[word] & allowed[word] & ~row[word]; },
        [&](Fact other) {
          set_bit(row, other);
          set_bit(pairs_[other], fact);
          changed_at_[other] = clock_ + 1;
          ++found;
        });
    budget_.spend(charge::kPairRowWord(2 * row.size()) + charge::kPairFound(found));
    if (found == 0) return;
    changed_at_[fact] = ++clock_;
    set_bit(facts_, fact);
  }

  // Whether the action may give something new, and `needs` can hold together. If so, `kept_` is what can hold
  // beside them.
  bool admits(ActionId action, std::span<const Fact> needs, bool reads_more) {
    if (!holds(facts_, needs)) return false;
    const std::uint64_t last = std::exchange(visited_at_[action], clock_);
    const auto has_changed = [&](Fact fact) { return changed_at_[fact] > last; };
    if (!reads_more && !needs.empty() && std::ranges::none_of(needs, has_changed)) return false;
    if (!std::ranges::all_of(needs, [&](Fact fact) { return holds(pairs_[fact], needs); })) return false;
    kept_ = facts_;
    narrow(kept_, pairs_, needs);
    is_useless_[action] = false;
    return true;
  }

  // Any effects that can fire are taken to fire together, and an effect may delete only for its own adds.
  void progress(ActionId action) {
    const ConditionalEffects& effects = task_.effects;
    const std::uint32_t first = effects.begin_of(action);
    const std::uint32_t end = effects.end_of(action);
    if (!admits(action, basic(task_.preconditions[action]), first < end)) return;
    gained_.assign(task_.adds[action].begin(), task_.adds[action].end());
    firing_.clear();
    for (std::uint32_t effect = first; effect < end; ++effect) {
      if (!holds(kept_, basic(effects.conditions[effect]))) continue;
      firing_.push_back(effect);
      gained_.insert(gained_.end(), effects.adds[effect].begin(), effects.adds[effect].end());
    }
    budget_.spend(charge::kPairActionVisit(end - first));
    for (const Fact fact : task_.deletes[action]) clear_bit(kept_, fact);
    for (const std::uint32_t effect : firing_) {
      kept_by_effect_ = kept_;
      narrow(kept_by_effect_, pairs_, basic(effects.conditions[effect]));
      for (const Fact fact : effects.deletes[effect]) clear_bit(kept_by_effect_, fact);
      for (const Fact fact : gained_) set_bit(kept_by_effect_, fact);
      budget_.spend(charge::kPairRowWord(kept_.size() + 2 * gained_.size()));
      for (const Fact fact : effects.adds[effect]) pair_with(fact, kept_by_effect_);
    }
    for (const Fact fact : gained_) set_bit(kept_, fact);
    for (const Fact fact : task_.adds[action]) pair_with(fact, kept_);
  }

  // Before the action, a fact that it may change could have been true if its precondition allows that. Any
  // other was as it is afterwards.
  void regress(ActionId action) {
    const ConditionalEffects& effects = task_.effects;
    const std::span<const Fact> needs = basic(task_.preconditions[action]);
    gained_.assign(task_.deletes[action].begin(), task_.deletes[action].end());
    for (std::uint32_t effect = effects.begin_of(action); effect < effects.end_of(action); ++effect)
      gained_.insert(gained_.end(), effects.deletes[effect].begin(), effects.deletes[effect].end());
    certain_.assign(needs.begin(), needs.end());
    certain_.insert(certain_.end(), task_.adds[action].begin(), task_.adds[action].end());
    std::erase_if(certain_, [&](Fact fact) { return std::ranges::find(gained_, fact) != gained_.end(); });
    budget_.spend(charge::kPairActionVisit() + charge::kPairRowWord(gained_.size() * certain_.size()));
    if (!admits(action, certain_, false)) return;

    gained_.insert(gained_.end(), task_.adds[action].begin(), task_.adds[action].end());
    for (std::uint32_t effect = effects.begin_of(action); effect < effects.end_of(action); ++effect)
      gained_.insert(gained_.end(), effects.adds[effect].begin(), effects.adds[effect].end());
    for (const Fact fact : gained_) set_bit(kept_, fact);
    narrow(kept_, known_->on_plans, needs);
    for (const Fact fact : gained_) {
      if (test_bit(kept_, fact)) pair_with(fact, kept_);
    }
  }

  const GroundTask& task_;
  const Mutexes* known_;
  Budget& budget_;
  FactPairs pairs_;
  std::vector<Word> facts_;  // Those that are in some pair.
  std::vector<Word> kept_;
  std::vector<Word> kept_by_effect_;
  std::uint64_t clock_ = 1;
  std::vector<std::uint64_t> changed_at_;  // By fact.
  std::vector<std::uint64_t> visited_at_;  // By action.
  std::vector<bool> is_useless_;
  std::vector<Fact> gained_;
  std::vector<Fact> certain_;
  std::vector<std::uint32_t> firing_;
};

}  // namespace

bool Mutexes::is_dead_end(const GroundTask& task, StateView state, ActionId action, Budget& budget) const {
  if (!knows_dead_ends) return false;
  budget.spend(charge::kNoveltyTestWord(task.adds[action].size() * state.size()));
  const std::size_t spare_bits = on_plans.words() * kWordBits - task.first_derived;
  return std::ranges::any_of(task.adds[action], [&](Fact fact) {
    if (!test_bit(state, fact)) return false;
    const std::span<const Word> row = on_plans[fact];
    const std::size_t last = row.size() - 1;
    return !is_subset(state.first(last), row) || ((state[last] & ~row[last]) << spare_bits) != 0;
  });
}

std::optional<Mutexes> find_mutexes(const GroundTask& task, Budget& budget) {
  std::optional<Mutexes> known;
  for (bool is_forwards = true;; is_forwards = !is_forwards) {
    PairPass pass(task, known ? &*known : nullptr, budget);
    if (!(is_forwards ? pass.run_forwards() : pass.run_backwards())) return known;
    Mutexes next = std::move(pass).result();
    if (known && next.on_plans == known->on_plans) {
      if (next.useless_actions == known->useless_actions) return known;
    } else if (!is_forwards) {
      next.knows_dead_ends = true;
    }
    known = std::move(next);
  }
}

std::optional<Mutexes> find_mutexes_within(const GroundTask& task, Ticks effort, Budget& budget,
                                           MemoryClaim& claim) {
  const std::size_t facts = task.first_derived;
  const std::size_t bytes = (2 * facts * words_for(facts) + facts + 2 * task.action_count()) * sizeof(Word);
  const Ticks least = charge::kPairActionVisit(kRowsPerAction * task.action_count()) +
                      charge::kPairRowWord(kRowsPerAction * task.action_count() * words_for(facts));
  if (task.numbers || least > effort ||
      bytes > std::min(kMostMutexBytes, claim.available() / kMemoryPerMutexTable) || !claim.cover(bytes))
    return std::nullopt;
  std::optional<Mutexes> found;
  budget.lend(effort, [&] { found = find_mutexes(task, budget); });
  return found;
}

}  // namespace bdpo2
