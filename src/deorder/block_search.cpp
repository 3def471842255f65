#include "deorder/block_search.h"

#include <algorithm>
#include <array>
#include <unordered_set>
#include <utility>

#include "deorder/resolve.h"

namespace bdpo2 {
namespace {

// Small blocks are tried first: a block is never undone, and a large one rules out many small ones.
constexpr std::size_t kFirstMemberLimit = 8;
constexpr std::size_t kMemberLimitGrowth = 4;

class BlockSearch {
 public:
  BlockSearch(SiblingOrder& order, std::deque<Sibling>& siblings, BlockTree& tree, WorkMeter& meter)
      : order_(order),
        siblings_(siblings),
        tree_(tree),
        meter_(meter),
        trial_(order.fact_count(), order.contract()),
        resolver_(order, meter) {}

  void run() {
    for (const bool strict : {true, false}) {
      check_internal_steps_ = strict;
      for (max_members_ = kFirstMemberLimit;; max_members_ *= kMemberLimitGrowth) {
        do {
          hit_limit_ = false;
        } while (sweep());
        if (!hit_limit_) break;
      }
    }
  }

 private:
  bool sweep() {
    bool changed = false;
    for (Position position = 0; position < order_.size() && !meter_.exhausted();) {
      if (break_ordering_at(position)) {
        changed = true;
        position = std::min(position, changed_from_);
      } else {
        ++position;
      }
    }
    return changed;
  }

  bool break_ordering_at(Position position) {
    const std::array<Position, 1> self{position};
    const std::span<const Position> successors = order_.successors(position);
    for (std::size_t index = 0; index < successors.size(); ++index) {
      if (break_orderings(self, successors.subspan(index, 1))) return true;
    }
    const std::span<const Position> predecessors = order_.predecessors(position);
    return (successors.size() > 1 && break_orderings(self, successors)) ||
           (predecessors.size() > 1 && break_orderings(predecessors, self));
  }

  bool break_orderings(std::span<const Position> firsts, std::span<const Position> seconds) {
    for (const Side side : {Side::second, Side::first}) {
      if (meter_.exhausted()) return false;
      bool choice = false;
      if (resolver_.resolve(firsts, seconds, side, max_members_)) {
        const bool between = resolver_.has_intermediates();
        if (adopt_if_better()) return true;
        choice = between;
        if (between && resolver_.absorb_intermediates(side) && adopt_if_better()) return true;
      }
      hit_limit_ |= resolver_.hit_limit();
      if (!choice && !resolver_.had_choice()) break;
    }
    return false;
  }

  // Whether a member with both a predecessor and a successor in the block has a basic ordering to the
  // outside.
  bool exposes_internal_step(const GrowingBlock& block) const {
    const auto inside = [&](Position position) { return block.contains(position); };
    return std::any_of(block.members().begin(), block.members().end(), [&](Position member) {
      const std::span<const Position> before = order_.predecessors(member);
      const std::span<const Position> after = order_.successors(member);
      return std::any_of(before.begin(), before.end(), inside) &&
             std::any_of(after.begin(), after.end(), inside) &&
             !(std::all_of(before.begin(), before.end(), inside) &&
               std::all_of(after.begin(), after.end(), inside));
    });
  }

  // Changes with the members, and with the amount of the plan that is ordered before them.
  std::uint64_t signature(const GrowingBlock& block) const {
    std::uint64_t sum = 0;
    for (const Position member : block.members()) {
      sum += mix(std::uint64_t{order_[member].node} << 32 | order_.steps_before(member));
    }
    return sum;
  }

  std::uint64_t ordered_pairs_within(const GrowingBlock& block) {
    std::uint64_t pairs = 0;
    for (const Position member : block.members()) {
      std::uint64_t steps = 0;
      const std::span<const Word> earlier = order_.earlier(member);
      for (std::size_t index = 0; index < words_for(member); ++index) {
        steps += order_.steps_in(index, earlier[index] & block.inside()[index]);
      }
      pairs += steps * order_[member].step_count;
    }
    meter_.count_words(block.members().size() * (order_.row_words() + block.members().size()));
    return pairs;
  }

  Sibling as_sibling(const GrowingBlock& block) const {
    Sibling sibling{block.sum().total(), order_[block.members().front()].node, 0};
    for (const Position member : block.members()) sibling.step_count += order_[member].step_count;
    return sibling;
  }

  // Fills `sequence_` with a linearisation in which the two blocks stand in for their members.
  void contract_blocks(const Sibling& first_sibling, const Sibling& second_sibling) {
    const GrowingBlock& first = resolver_.first();
    const GrowingBlock& second = resolver_.second();
    Position end = 0;
    for (const GrowingBlock* block : {&first, &second}) {
      end = std::max(end, *std::max_element(block->members().begin(), block->members().end()) + 1);
    }
    const auto append = [&](Position from, Position to, const auto& wanted) {
      for (Position position = from; position < to; ++position) {
        if (wanted(position)) sequence_.push_back(&order_[position]);
      }
    };
    const auto follows = [](const GrowingBlock& block, Position at) { return test_bit(block.onwards(), at); };
    changed_from_ = 0;
    while (!first.contains(changed_from_) && !second.contains(changed_from_)) ++changed_from_;
    sequence_.clear();
    append(0, end, [&](Position at) { return !follows(first, at) && !follows(second, at); });
    sequence_.push_back(&first_sibling);
    append(changed_from_, end,
           [&](Position at) { return follows(first, at) && !first.contains(at) && !follows(second, at); });
    sequence_.push_back(&second_sibling);
    append(changed_from_, end, [&](Position at) { return follows(second, at) && !second.contains(at); });
    append(end, order_.size(), [](Position) { return true; });
  }

  void add_to_tree(const GrowingBlock& block, Sibling& sibling) {
    if (block.members().size() == 1) return;
    std::vector<Node> children;
    for_each_bit(block.inside(), [&](Position member) { children.push_back(order_[member].node); });
    sibling.node = tree_.add_block(std::move(children));
  }

  bool adopt_if_better() {
    const GrowingBlock& first = resolver_.first();
    const GrowingBlock& second = resolver_.second();
    if (first.members().size() + second.members().size() == 2) return false;
    if (check_internal_steps_ && (exposes_internal_step(first) || exposes_internal_step(second)))
      return false;
    if (!tried_.insert(signature(first) + mix(signature(second))).second) return false;

    Sibling& first_sibling = siblings_.emplace_back(as_sibling(first));
    Sibling& second_sibling = siblings_.emplace_back(as_sibling(second));
    contract_blocks(first_sibling, second_sibling);
    trial_.build(sequence_, meter_);
    if (trial_.ordered_pairs() >= order_.ordered_pairs() ||
        trial_.ordered_pairs() + ordered_pairs_within(first) + ordered_pairs_within(second) >=
            order_.ordered_pairs()) {
      siblings_.resize(siblings_.size() - 2);
      return false;
    }
    add_to_tree(first, first_sibling);
    add_to_tree(second, second_sibling);
    std::swap(order_, trial_);
    order_.index(meter_);
    return true;
  }

  SiblingOrder& order_;
  std::deque<Sibling>& siblings_;
  BlockTree& tree_;
  WorkMeter& meter_;
  SiblingOrder trial_;
  Resolver resolver_;
  std::vector<const Sibling*> sequence_;
  std::unordered_set<std::uint64_t> tried_;
  Position changed_from_ = 0;
  std::size_t max_members_ = 0;
  bool check_internal_steps_ = true;
  bool hit_limit_ = false;
};

}  // namespace

void form_blocks(SiblingOrder& order, std::deque<Sibling>& siblings, BlockTree& tree, WorkMeter& meter) {
  if (order.size() > 2 && !meter.exhausted()) BlockSearch(order, siblings, tree, meter).run();
}

}  // namespace bdpo2
