#include "deorder/block_search.h"

#include <algorithm>
#include <array>
#include <unordered_set>
#include <utility>

#include "deorder/resolve.h"
#include "support/random.h"

namespace bdpo2 {
namespace {

enum class Direction { forwards, backwards };

// Whether a member that has both a predecessor and a successor in the block has a basic ordering out of it.
bool exposes_internal_step(const SiblingOrder& order, const GrowingBlock& block) {
  const auto inside = [&](Position position) { return block.contains(position); };
  return std::any_of(block.members().begin(), block.members().end(), [&](Position member) {
    const std::span<const Position> before = order.predecessors(member);
    const std::span<const Position> after = order.successors(member);
    const auto before_inside = std::count_if(before.begin(), before.end(), inside);
    const auto after_inside = std::count_if(after.begin(), after.end(), inside);
    return before_inside > 0 && after_inside > 0 &&
           before_inside + after_inside < std::ssize(before) + std::ssize(after);
  });
}

// Changes with the members, and with how much of the plan precedes each of them.
std::uint64_t signature(const SiblingOrder& order, const GrowingBlock& block) {
  std::uint64_t sum = 0;
  for (const Position member : block.members()) {
    sum += mix(std::uint64_t{order[member].node} << 32 | order.steps_before(member));
  }
  return sum;
}

std::uint64_t ordered_pairs_within(const SiblingOrder& order, const GrowingBlock& block) {
  std::uint64_t pairs = 0;
  for (const Position member : block.members()) {
    std::uint64_t steps = 0;
    for (std::size_t index = 0; index < words_for(member); ++index) {
      steps += order.steps_in(index, order.earlier(member)[index] & block.inside()[index]);
    }
    pairs += steps * order[member].step_count;
  }
  return pairs;
}

class BlockSearch {
 public:
  BlockSearch(SiblingOrder& order, std::deque<Sibling>& siblings, BlockTree& tree, Budget& budget)
      : order_(order),
        siblings_(siblings),
        tree_(tree),
        budget_(budget),
        trial_(order.fact_count(), order.contract()),
        resolver_(order, budget) {}

  // Returns by how much the number of ordered pairs of steps has fallen.
  std::uint64_t run(Direction direction) {
    // Self-contained blocks get the first pick, as a block is never undone.
    for (const bool check : {true, false}) {
      check_internal_steps_ = check;
      while (sweep(direction)) {
      }
    }
    return gain_;
  }

 private:
  bool sweep(Direction direction) {
    const std::uint64_t old_gain = gain_;
    if (direction == Direction::forwards) {
      for (Position position = 0; position < order_.size() && !budget_.exhausted();) {
        position = break_orderings_at(position) ? changed_from_ : position + 1;
      }
    } else {
      for (Position end = order_.size(); end > 0 && !budget_.exhausted();
           end = std::min(end - 1, order_.size())) {
        break_orderings_at(end - 1);
      }
    }
    return gain_ != old_gain;
  }

  // Tries each ordering to a successor, then all of those at once, then all from the predecessors at once.
  bool break_orderings_at(Position position) {
    const std::array<Position, 1> self{position};
    const std::span<const Position> successors = order_.successors(position);
    const std::span<const Position> predecessors = order_.predecessors(position);
    for (std::size_t index = 0; index < successors.size(); ++index) {
      if (break_orderings(self, successors.subspan(index, 1))) return true;
    }
    return (successors.size() > 1 && break_orderings(self, successors)) ||
           (predecessors.size() > 1 && break_orderings(predecessors, self));
  }

  bool break_orderings(std::span<const Position> firsts, std::span<const Position> seconds) {
    const auto succeeds = [&](Prefer rule) {
      return !budget_.exhausted() && resolver_.resolve(firsts, seconds, rule) && is_worth_trying() &&
             adopt_if_better();
    };
    return succeeds(Prefer::rule_3) || (resolver_.had_choice() && succeeds(Prefer::rule_2));
  }

  bool is_worth_trying() {
    const GrowingBlock& first = resolver_.first();
    const GrowingBlock& second = resolver_.second();
    if (first.members().size() == 1 && second.members().size() == 1) return false;
    if (check_internal_steps_ &&
        (exposes_internal_step(order_, first) || exposes_internal_step(order_, second)))
      return false;
    return tried_.insert(signature(order_, first) + mix(signature(order_, second))).second;
  }

  // Deorders the siblings anew with the two blocks in place. That moves links and adds the orderings that the
  // blocks bring, and it is valid whatever Resolve found.
  bool adopt_if_better() {
    const GrowingBlock& first = resolver_.first();
    const GrowingBlock& second = resolver_.second();
    Sibling& first_sibling = siblings_.emplace_back(as_sibling(first));
    Sibling& second_sibling = siblings_.emplace_back(as_sibling(second));
    trial_.build(sequence_with(first_sibling, second_sibling), budget_);
    std::uint64_t pairs = trial_.ordered_pairs();
    for (const GrowingBlock* block : {&first, &second}) {
      if (pairs >= order_.ordered_pairs()) break;
      pairs += ordered_pairs_within(order_, *block);
      budget_.spend(charge::kDeorderFact(block->members().size() * order_.row_words()));
    }
    if (pairs >= order_.ordered_pairs()) {
      siblings_.resize(siblings_.size() - 2);
      return false;
    }
    gain_ += order_.ordered_pairs() - pairs;
    add_to_tree(first, first_sibling);
    add_to_tree(second, second_sibling);
    std::swap(order_, trial_);
    order_.index(budget_);
    return true;
  }

  Sibling as_sibling(const GrowingBlock& block) const {
    return {block.sum().total(), order_[block.members().front()].node, block.step_count()};
  }

  // A linearisation in which the two blocks stand in for their members, and few siblings have moved.
  std::span<const Sibling* const> sequence_with(const Sibling& first_sibling, const Sibling& second_sibling) {
    const GrowingBlock& first = resolver_.first();
    const GrowingBlock& second = resolver_.second();
    const auto is_member = [&](Position position) {
      return first.contains(position) || second.contains(position);
    };
    const auto follows = [&](Position position) {
      return test_bit(first.onwards(), position) || test_bit(second.onwards(), position);
    };
    changed_from_ = *std::min_element(first.members().begin(), first.members().end());
    const Position end = *std::max_element(second.members().begin(), second.members().end()) + 1;
    sequence_.clear();
    for (Position position = 0; position < end; ++position) {
      if (!follows(position)) sequence_.push_back(&order_[position]);
    }
    sequence_.insert(sequence_.end(), {&first_sibling, &second_sibling});
    for (Position position = changed_from_; position < order_.size(); ++position) {
      if (position >= end || (follows(position) && !is_member(position)))
        sequence_.push_back(&order_[position]);
    }
    return sequence_;
  }

  void add_to_tree(const GrowingBlock& block, Sibling& sibling) {
    if (block.members().size() == 1) return;
    std::vector<Node> children;
    for_each_bit(block.inside(), [&](Position member) { children.push_back(order_[member].node); });
    sibling.node = tree_.add_block(std::move(children));
  }

  SiblingOrder& order_;
  std::deque<Sibling>& siblings_;
  BlockTree& tree_;
  Budget& budget_;
  SiblingOrder trial_;
  Resolver resolver_;
  std::vector<const Sibling*> sequence_;
  std::unordered_set<std::uint64_t> tried_;  // Pairs of blocks: one is tried again only if its place changes.
  std::uint64_t gain_ = 0;
  Position changed_from_ = 0;
  bool check_internal_steps_ = true;
};

}  // namespace

void form_blocks(SiblingOrder& order, std::deque<Sibling>& siblings, BlockTree& tree, Budget& budget) {
  if (order.size() <= 2 || budget.exhausted()) return;
  // Early blocks rule out later ones, so the end from which the search starts can matter a lot.
  SiblingOrder other = order;
  const std::uint64_t gain = BlockSearch(order, siblings, tree, budget).run(Direction::forwards);
  if (gain > 0 && BlockSearch(other, siblings, tree, budget).run(Direction::backwards) > gain)
    order = std::move(other);
}

}  // namespace bdpo2
