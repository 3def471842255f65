#include "search/heuristics/batch_ff.h"

#include <algorithm>
#include <utility>

#include "search/heuristics/fact_colours.h"
#include "search/shared_indexes.h"

namespace bdpo2 {
namespace {

using Kind = SharedIndexes::Kind;

// Sorting costs about as much as a batch.
constexpr std::uint64_t kBatchesPerOrder = 32;

Lanes all_lanes(std::uint16_t value) {
  Lanes lanes{};
  lanes.lane.fill(value);
  return lanes;
}

}  // namespace

BatchFf::BatchFf(const GroundTask& task, Weighting weighting, Budget& budget, SharedIndexes* shared)
    : task_(task),
      budget_(budget),
      weights_(action_weights(task, weighting, kLargestLaneWeight)),
      relaxation_(relaxation_of(task, budget, shared)),
      trie_(SharedIndexes::get(
          shared, weighting == Weighting::unit ? Kind::achievers_by_steps : Kind::achievers_by_cost, budget,
          [&](Budget& payer) { return std::make_shared<AchieverTrie>(*relaxation_, weights_, payer); })),
      colours_(colours_of(*relaxation_, task.goal, budget, shared)),
      distances_(relaxation_->fact_count),
      supporters_(relaxation_->fact_count),
      sums_(AchieverTrie::kDeepest + 1),
      in_all_(task.state_words()),
      wanted_(relaxation_->fact_count),
      action_lanes_(task.action_count()) {
  for (Fact fact = 0; fact < task.fact_count; ++fact) {
    if (trie_->first_node[fact] < trie_->first_node[fact + 1]) order_.push_back(fact);
  }
}

std::span<const BatchFf::Estimate> BatchFf::evaluate(std::span<const Word> states, std::size_t count,
                                                     bool focused) {
  load(states, count);
  settle();
  if (batches_++ % kBatchesPerOrder == 0) reorder();
  const LaneMask alive = measure_goals() & ((1 << count) - 1);
  want_goals(alive, focused);
  extract(alive);
  return {estimates_.data(), count};
}

std::array<std::uint32_t, kLanes> BatchFf::shapes() const {
  std::array<std::uint32_t, kLanes> sums{};
  for (std::size_t fact = 0; fact < distances_.size(); ++fact) {
    const Lanes distance = distances_[fact];
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const auto scrambled = static_cast<std::uint16_t>(distance.lane[lane] * 0x9e37U + (*colours_)[fact]);
      sums[lane] +=
          static_cast<std::uint16_t>(static_cast<std::uint16_t>(scrambled ^ (scrambled >> 7)) * 0x85ebU);
    }
  }
  budget_.spend(charge::kBatchShapeFact(distances_.size()));
  return sums;
}

// Lanes past `count` repeat the last state, which makes no extra work.
void BatchFf::load(std::span<const Word> states, std::size_t count) {
  const std::size_t words = in_all_.size();
  std::fill(distances_.begin(), distances_.end() - 1, all_lanes(kFarLane));
  std::copy_n(states.begin(), words, in_all_.begin());
  for (std::size_t lane = 1; lane < count; ++lane) {
    for (std::size_t word = 0; word < words; ++word) in_all_[word] &= states[lane * words + word];
  }
  for_each_bit(in_all_, [&](Fact fact) { distances_[fact] = {}; });
  Ticks ticks = charge::kBatchLoad() + charge::kBatchLoadFact(distances_.size());
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const Word* state = states.data() + std::min(lane, count - 1) * words;
    for (std::size_t word = 0; word < words; ++word, ticks += charge::kBatchLoadWord()) {
      for (Word own = state[word] & ~in_all_[word]; own != 0;
           own &= own - 1, ticks += charge::kBatchLoadOwnFact()) {
        distances_[word * kWordBits + std::countr_zero(own)].lane[lane] = 0;
      }
    }
  }
  active_.clear();
  for (const Fact fact : order_) {
    if (!test_bit(in_all_, fact)) active_.push_back(fact);
  }
  budget_.spend(ticks);
}

// Going back and forth lets distances flow against the order too.
void BatchFf::settle() {
  for (bool changed = true; changed && !budget_.stopped();) {
    const SweepResult result = sweep(*trie_, active_, distances_.data(), supporters_.data(), sums_.data());
    budget_.spend(charge::kBatchSweepNode(result.nodes_visited) + charge::kBatchSweepFact(active_.size()));
    changed = result.changed;
    std::reverse(active_.begin(), active_.end());
  }
}

void BatchFf::reorder() {
  std::stable_sort(order_.begin(), order_.end(), [&](Fact first, Fact second) {
    return distances_[first].lane[0] < distances_[second].lane[0];
  });
  budget_.spend(charge::kBatchReorderFact(order_.size()));
}

// Returns the lanes that are not dead ends.
LaneMask BatchFf::measure_goals() {
  std::array<std::uint32_t, kLanes> sum{};
  std::array<std::uint32_t, kLanes> left{};
  Lanes farthest{};
  Lanes nearest_less_one = all_lanes(kFarLane);  // Less one, so that true goals wrap around and drop out.
  for (const Fact fact : task_.goal) {
    if (test_bit(in_all_, fact)) continue;
    const Lanes distance = distances_[fact];
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      sum[lane] += distance.lane[lane];
      left[lane] += distance.lane[lane] != 0;
      farthest.lane[lane] = std::max(farthest.lane[lane], distance.lane[lane]);
      nearest_less_one.lane[lane] =
          std::min<std::uint16_t>(nearest_less_one.lane[lane], distance.lane[lane] - 1);
    }
  }
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    estimates_[lane] = {farthest.lane[lane] >= kFarLane, 0, sum[lane], left[lane],
                        left[lane] == 0 ? 0U : nearest_less_one.lane[lane] + 1U};
  }
  budget_.spend(charge::kBatchGoal(task_.goal.size()));
  return ~lanes_equal_to(farthest, kFarLane);
}

void BatchFf::want(Fact fact, LaneMask lanes) {
  lanes &= ~wanted_[fact];
  if (lanes == 0) return;
  lanes &= ~lanes_equal_to(distances_[fact], 0);
  if (lanes == 0) return;
  wanted_[fact] |= lanes;
  subgoals_.push_back({fact, lanes});
}

// In a trie so large that offsets wrap, this may be another achiever than the best, or none.
std::uint32_t BatchFf::supporting_operator(Fact fact, std::uint16_t offset) const {
  const std::uint32_t index = trie_->first_node[fact] + offset;
  return index < trie_->first_node[fact + 1] ? trie_->nodes[index].op : AchieverTrie::kNoOperator;
}

void BatchFf::want_goals(LaneMask alive, bool focused) {
  subgoals_.clear();
  for (const Fact fact : task_.goal) {
    if (test_bit(in_all_, fact)) continue;
    LaneMask lanes = alive;
    if (focused) {
      Lanes too_far{};
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const std::uint32_t nearest = estimates_[lane].nearest_goal;
        too_far.lane[lane] = distances_[fact].lane[lane] > nearest + nearest / 4 ? 1 : 0;
      }
      lanes &= lanes_equal_to(too_far, 0);
    }
    want(fact, lanes);
  }
}

void BatchFf::extract(LaneMask alive) {
  Ticks ticks = 0;
  for (std::size_t next = 0; next < subgoals_.size(); ++next) {
    const Fact fact = subgoals_[next].fact;
    for (LaneMask rest = subgoals_[next].lanes; rest != 0; ticks += charge::kBatchSupporter()) {
      const std::uint16_t offset = supporters_[fact].lane[std::countr_zero(rest)];
      const LaneMask lanes = rest & lanes_equal_to(supporters_[fact], offset);
      rest &= ~lanes;
      const std::uint32_t op = supporting_operator(fact, offset);
      if (op == AchieverTrie::kNoOperator) continue;
      for (const Fact needed : relaxation_->preconditions[op]) want(needed, lanes);
      const ActionId action = relaxation_->actions[op];
      if (action == kNoAction) continue;
      if (action_lanes_[action] == 0) used_actions_.push_back(action);
      action_lanes_[action] |= lanes;
    }
  }
  std::uint32_t shared_weight = 0;
  for (const ActionId action : used_actions_) {
    const LaneMask lanes = std::exchange(action_lanes_[action], 0);
    if (lanes == alive) {
      shared_weight += weights_[action];
      continue;
    }
    for (LaneMask rest = lanes; rest != 0; rest &= rest - 1, ticks += charge::kBatchRelaxedStep()) {
      estimates_[std::countr_zero(rest)].relaxed_plan += weights_[action];
    }
  }
  for (Estimate& estimate : estimates_) estimate.relaxed_plan += shared_weight;
  used_actions_.clear();
  for (const Subgoal& subgoal : subgoals_) wanted_[subgoal.fact] = 0;
  budget_.spend(ticks);
}

}  // namespace bdpo2
