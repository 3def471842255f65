#include "search/successor_generator.h"

#include <algorithm>
#include <numeric>

namespace bdpo2 {
namespace {

// Past this depth each action gets a chain of its own, which bounds the recursion.
constexpr std::size_t kDeepestSharing = 32;

// Callers apply every action that they get, so the cost of that is charged here.
Ticks ticks_to_apply(const GroundTask& task) {
  const std::size_t actions = std::max<std::size_t>(task.action_count(), 1);
  return 6 + 2 * (task.adds.items().size() + task.deletes.items().size()) / actions +
         8 * task.effects.size() / actions + 6 * task.axioms.size();
}

}  // namespace

SuccessorGenerator::SuccessorGenerator(const GroundTask& task, Budget& budget)
    : task_(task),
      budget_(budget),
      claim_(budget),
      root_facts_(task.state_words()),
      root_of_fact_(task.fact_count),
      apply_ticks_(ticks_to_apply(task)) {
  std::vector<std::uint64_t> entries(task.action_count());
  std::iota(entries.begin(), entries.end(), 0);
  actions_.reserve(entries.size());
  build(entries, 0);
  const auto end = static_cast<std::uint32_t>(nodes_.size());
  nodes_.push_back({kNoFact, end, static_cast<std::uint32_t>(actions_.size())});
  for (std::uint32_t root = 0; root < end; root = nodes_[root].next_sibling) {
    set_bit(root_facts_, nodes_[root].fact);
    root_of_fact_[nodes_[root].fact] = root;
  }
  claim_.cover(nodes_.capacity() * sizeof(Node) + actions_.size() * sizeof(ActionId));
  budget.spend(500 + 25 * task.preconditions.items().size());
}

void SuccessorGenerator::build(std::span<std::uint64_t> entries, std::size_t depth) {
  const auto open_node = [&](Fact fact) {
    nodes_.push_back({fact, 0, static_cast<std::uint32_t>(actions_.size())});
  };
  for (std::uint64_t& entry : entries) {
    const auto action = static_cast<ActionId>(entry);
    const auto facts = task_.preconditions[action];
    entry = (depth < facts.size() ? std::uint64_t{facts[depth] + 1} << 32 : 0) | action;
  }
  std::sort(entries.begin(), entries.end());
  for (std::size_t begin = 0, end = 0; begin < entries.size(); begin = end) {
    const std::uint64_t key = entries[end++] >> 32;
    const auto action = static_cast<ActionId>(entries[begin]);
    if (key == 0) {
      actions_.push_back(action);
      continue;
    }
    while (depth < kDeepestSharing && end < entries.size() && entries[end] >> 32 == key) ++end;
    const std::size_t first = nodes_.size();
    if (end - begin == 1) {
      for (const Fact fact : task_.preconditions[action].subspan(depth)) open_node(fact);
      actions_.push_back(action);
      for (std::size_t node = first + 1; node < nodes_.size(); ++node) {
        nodes_[node].next_sibling = static_cast<std::uint32_t>(nodes_.size());
      }
    } else {
      open_node(static_cast<Fact>(key - 1));
      build(entries.subspan(begin, end - begin), depth + 1);
    }
    nodes_[first].next_sibling = static_cast<std::uint32_t>(nodes_.size());
  }
}

std::span<const ActionId> SuccessorGenerator::expand(StateView state) {
  applicable_.assign(actions_.begin(), actions_.begin() + nodes_[0].first_action);
  Ticks visited = 0;
  for (std::size_t word = 0; word < root_facts_.size(); ++word) {
    for (Word roots = root_facts_[word] & state[word]; roots != 0; roots &= roots - 1) {
      std::uint32_t node = root_of_fact_[word * kWordBits + std::countr_zero(roots)];
      for (const std::uint32_t end = nodes_[node].next_sibling; node < end; ++visited) {
        if (!test_bit(state, nodes_[node].fact)) {
          node = nodes_[node].next_sibling;
          continue;
        }
        for (std::uint32_t index = nodes_[node].first_action; index < nodes_[node + 1].first_action;
             ++index) {
          applicable_.push_back(actions_[index]);
        }
        ++node;
      }
    }
  }
  budget_.count_expansion();
  budget_.spend(30 + root_facts_.size() + 4 * visited + apply_ticks_ * applicable_.size());
  return applicable_;
}

}  // namespace bdpo2
