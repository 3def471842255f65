#include "search/space/precondition_trie.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace bdpo2 {
namespace {

// Past this depth each action is checked by itself, which bounds the recursion.
constexpr std::size_t kDeepestSharing = 32;
// Checking this many actions costs about as much as a branch that the processor guesses wrong.
constexpr std::size_t kFewActions = 6;
// A fact is a switch if at least one action in this many needs it.
constexpr std::size_t kSwitchRarity = 16;

std::uint32_t word_of(Fact fact) {
  return fact / kWordBits;
}

Word bit_of(Fact fact) {
  return Word{1} << (fact % kWordBits);
}

Rows<Fact> selective_first(const GroundTask& task) {
  std::vector<std::size_t> priorities(task.fact_count);
  for (const Fact fact : task.preconditions.items()) ++priorities[fact];
  for (Fact fact = 0; fact < task.fact_count; ++fact) {
    // A reversed task has no initial state.
    const bool is_rare = task.initial.empty() || !test_bit(task.initial, fact);
    if (is_rare || priorities[fact] * kSwitchRarity >= task.action_count()) {
      priorities[fact] += task.action_count();
    }
  }
  Rows<Fact> ordered;
  ordered.reserve(task.action_count(), task.preconditions.items().size());
  std::vector<Fact> facts;
  for (ActionId action = 0; action < task.action_count(); ++action) {
    facts.assign(task.preconditions[action].begin(), task.preconditions[action].end());
    std::sort(facts.begin(), facts.end(), [&](Fact first, Fact second) {
      return std::pair(priorities[second], first) < std::pair(priorities[first], second);
    });
    ordered.add_row(facts);
  }
  return ordered;
}

}  // namespace

PreconditionTrie::PreconditionTrie(const GroundTask& task, Order order, Budget& budget)
    : claim_(budget), nodes_(1) {
  std::vector<std::uint64_t> entries(task.action_count());
  std::iota(entries.begin(), entries.end(), 0);
  checks_.reserve(2 * entries.size());
  if (order == Order::by_number) {
    build(0, entries, 0, task.preconditions);
  } else {
    build(0, entries, 0, selective_first(task));
    budget.spend(charge::kSuccessorSortedPrecondition(task.preconditions.items().size()));
  }
  claim_.cover(nodes_.capacity() * (sizeof(Node) + sizeof(std::uint32_t)) + forks_.capacity() * sizeof(Fork) +
               checks_.capacity() * sizeof(Check) + (task.action_count() + 1) * sizeof(ActionId));
  set_up_ticks_ =
      charge::kSuccessorSetUp() + charge::kSuccessorSetUpPrecondition(task.preconditions.items().size());
  budget.spend(set_up_ticks_);
}

void PreconditionTrie::add_checks(ActionId action, std::span<const Fact> facts) {
  Check check{0, facts.empty() ? 0 : word_of(facts.front()), kNoAction};
  for (const Fact fact : facts) {
    if (word_of(fact) != check.word) checks_.push_back(std::exchange(check, {0, word_of(fact), kNoAction}));
    check.facts |= bit_of(fact);
  }
  check.action = action;
  checks_.push_back(check);
}

void PreconditionTrie::build(std::uint32_t node, std::span<std::uint64_t> entries, std::size_t depth,
                             const Rows<Fact>& preconditions) {
  const bool is_leaf = entries.size() <= kFewActions || depth == kDeepestSharing;
  nodes_[node].first_check = static_cast<std::uint32_t>(checks_.size());
  std::size_t count = 0;
  for (const std::uint64_t entry : entries) {
    const auto action = static_cast<ActionId>(entry);
    const auto facts = preconditions[action];
    if (is_leaf || depth == facts.size()) {
      add_checks(action, facts.subspan(depth));
    } else {
      entries[count++] = std::uint64_t{facts[depth]} << 32 | action;
    }
  }
  nodes_[node].end_check = static_cast<std::uint32_t>(checks_.size());
  entries = entries.first(count);
  if (!std::is_sorted(entries.begin(), entries.end())) std::sort(entries.begin(), entries.end());

  const auto fact_at = [&](std::size_t index) { return static_cast<Fact>(entries[index] >> 32); };
  const auto first_child = static_cast<std::uint32_t>(nodes_.size());
  std::uint32_t child = first_child;
  nodes_[node].first_fork = static_cast<std::uint32_t>(forks_.size());
  for (std::size_t index = 0; index < count; ++index) {
    const Fact fact = fact_at(index);
    if (index > 0 && fact == fact_at(index - 1)) continue;
    if (index == 0 || word_of(fact) != forks_.back().word) forks_.push_back({0, word_of(fact), child});
    forks_.back().facts |= bit_of(fact);
    ++child;
  }
  nodes_[node].end_fork = static_cast<std::uint32_t>(forks_.size());
  nodes_.resize(child);
  child = first_child;
  for (std::size_t begin = 0, end = 0; begin < count; begin = end) {
    while (end < count && fact_at(end) == fact_at(begin)) ++end;
    build(child++, entries.subspan(begin, end - begin), depth + 1, preconditions);
  }
}

PreconditionTrie::Walk PreconditionTrie::find(StateView state, std::span<ActionId> list,
                                              std::span<std::uint32_t> scratch) const {
  // A task without facts has no word for its actions' empty checks to read.
  constexpr static Word kNoFacts = 0;
  const Word* const words = state.empty() ? &kNoFacts : state.data();
  std::uint32_t* const reached = scratch.data();
  reached[0] = 0;
  ActionId* const applicable = list.data();
  std::size_t reached_count = 1;
  std::size_t count = 0;
  std::size_t tests = 0;
  for (std::size_t next = 0; next < reached_count; ++next) {
    const Node node = nodes_[reached[next]];
    for (std::uint32_t index = node.first_fork; index < node.end_fork; ++index) {
      const Fork fork = forks_[index];
      for (Word rest = words[fork.word] & fork.facts; rest != 0; rest &= rest - 1) {
        reached[reached_count++] = fork.first_child + count_ones(fork.facts & (rest - 1) & ~rest);
      }
    }
    Word missing = 0;
    for (std::uint32_t index = node.first_check; index < node.end_check; ++index) {
      const Check check = checks_[index];
      const Word is_last = check.action != kNoAction;
      missing |= check.facts & ~words[check.word];
      applicable[count] = check.action;
      count += is_last & static_cast<Word>(missing == 0);
      missing &= is_last - 1;
    }
    tests += node.end_fork - node.first_fork + node.end_check - node.first_check;
  }
  return {count, charge::kExpansionNode(reached_count) + charge::kExpansionTest(tests)};
}

}  // namespace bdpo2
