#include "search/successor_generator.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace bdpo2 {
namespace {

// Past this depth each action is checked by itself, which bounds the recursion.
constexpr std::size_t kDeepestSharing = 32;
// Checking this many actions costs about as much as a branch that the processor guesses wrong.
constexpr std::size_t kFewActions = 6;

std::uint32_t word_of(Fact fact) {
  return fact / kWordBits;
}

Word bit_of(Fact fact) {
  return Word{1} << (fact % kWordBits);
}

Charge per_action(Charge rate, std::size_t units, const GroundTask& task) {
  return rate.times(units, std::max<std::size_t>(task.action_count(), 1));
}

}  // namespace

SuccessorGenerator::SuccessorGenerator(const GroundTask& task, Budget& budget)
    : task_(task),
      budget_(budget),
      claim_(budget),
      nodes_(1),
      applicable_(task.action_count() + 1),
      facts_of_action_(
          per_action(charge::kApplyFact, task.adds.items().size() + task.deletes.items().size(), task)),
      effects_of_action_(per_action(charge::kApplyEffect, task.effects.size(), task)) {
  std::vector<std::uint64_t> entries(task.action_count());
  std::iota(entries.begin(), entries.end(), 0);
  checks_.reserve(2 * entries.size());
  build(0, entries, 0);
  reached_.resize(nodes_.size());
  claim_.cover(nodes_.capacity() * (sizeof(Node) + sizeof(std::uint32_t)) + forks_.capacity() * sizeof(Fork) +
               checks_.capacity() * sizeof(Check) + applicable_.size() * sizeof(ActionId));
  budget.spend(charge::kSuccessorSetUp() +
               charge::kSuccessorSetUpPrecondition(task.preconditions.items().size()));
}

void SuccessorGenerator::add_checks(ActionId action, std::size_t depth) {
  const auto facts = task_.preconditions[action].subspan(depth);
  Check check{0, facts.empty() ? 0 : word_of(facts.front()), kNoAction};
  for (const Fact fact : facts) {
    if (word_of(fact) != check.word) checks_.push_back(std::exchange(check, {0, word_of(fact), kNoAction}));
    check.facts |= bit_of(fact);
  }
  check.action = action;
  checks_.push_back(check);
}

void SuccessorGenerator::build(std::uint32_t node, std::span<std::uint64_t> entries, std::size_t depth) {
  const bool is_leaf = entries.size() <= kFewActions || depth == kDeepestSharing;
  nodes_[node].first_check = static_cast<std::uint32_t>(checks_.size());
  std::size_t count = 0;
  for (const std::uint64_t entry : entries) {
    const auto action = static_cast<ActionId>(entry);
    const auto facts = task_.preconditions[action];
    if (is_leaf || depth == facts.size()) {
      add_checks(action, depth);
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
    build(child++, entries.subspan(begin, end - begin), depth + 1);
  }
}

std::span<const ActionId> SuccessorGenerator::expand(StateView state) {
  // A task without facts has no word for its actions' empty checks to read.
  constexpr static Word kNoFacts = 0;
  const Word* const words = state.empty() ? &kNoFacts : state.data();
  std::uint32_t* const reached = reached_.data();
  ActionId* const applicable = applicable_.data();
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
  budget_.count_expansion();
  budget_.spend(charge::kExpansion() + charge::kExpansionNode(reached_count) + charge::kExpansionTest(tests));
  // Callers apply every action that they get, so the cost of that is charged here.
  budget_.spend(charge::kApply(count) + facts_of_action_(count) + effects_of_action_(count) +
                charge::kApplyAxiom(task_.settling_size() * count));
  return {applicable, count};
}

}  // namespace bdpo2
