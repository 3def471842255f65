#include "search/space/successor_generator.h"

#include <algorithm>

#include "search/shared_indexes.h"

namespace bdpo2 {
namespace {

// A rival is built once the walks have cost this many times as much as building the first trie.
constexpr Ticks kWalksPerSetUp = 4;
constexpr Ticks kSearchesPerRival = 4;
constexpr std::size_t kTrialStates = 256;

Charge per_action(Charge rate, std::size_t units, const GroundTask& task) {
  return rate.times(units, std::max<std::size_t>(task.action_count(), 1));
}

}  // namespace

SuccessorGenerator::SuccessorGenerator(const GroundTask& task, Budget& budget, SharedIndexes* shared)
    : task_(task),
      budget_(budget),
      shared_(shared),
      applicable_(task.action_count() + 1),
      facts_of_action_(
          per_action(charge::kApplyFact, task.adds.items().size() + task.deletes.items().size(), task)),
      effects_of_action_(per_action(charge::kApplyEffect, task.effects.size(), task)) {
  trie_ = trie_in(PreconditionTrie::Order::by_number);
  trial_start_ = std::max(kWalksPerSetUp * trie_->set_up_ticks(), kTicksPerMillisecond / 2);
  // Many searches share the cost of the rival.
  if (shared != nullptr && shared->reversed() != nullptr) trial_start_ /= kSearchesPerRival;
}

std::shared_ptr<const PreconditionTrie> SuccessorGenerator::trie_in(PreconditionTrie::Order order) {
  using Kind = SharedIndexes::Kind;
  const Kind kind = order == PreconditionTrie::Order::by_number ? Kind::trie : Kind::selective_trie;
  auto trie = SharedIndexes::get(shared_, kind, budget_, [&](Budget& budget) {
    return std::make_shared<PreconditionTrie>(task_, order, budget);
  });
  scratch_.resize(std::max(scratch_.size(), trie->node_count()));
  return trie;
}

void SuccessorGenerator::try_rival(StateView state) {
  if (trial_states_++ == 0) {
    rival_ = trie_in(PreconditionTrie::Order::selective_first);
    trial_start_ = walked_;
  }
  if (trial_states_ <= kTrialStates) {
    const Ticks ticks = rival_->find(state, applicable_, scratch_).ticks;
    rival_walked_ += ticks;
    budget_.spend(ticks);
    return;
  }
  if (rival_walked_ < walked_ - trial_start_) trie_.swap(rival_);
  rival_.reset();
  trial_start_ = kUnlimited;
}

std::span<const ActionId> SuccessorGenerator::find(StateView state) {
  if (walked_ >= trial_start_) try_rival(state);
  const auto [count, ticks] = trie_->find(state, applicable_, scratch_);
  walked_ += ticks;
  budget_.count_expansion();
  budget_.spend(charge::kExpansion() + ticks);
  return {applicable_.data(), count};
}

// Callers apply every action that they get, so the cost of that is charged here.
void SuccessorGenerator::charge_for_applying(std::size_t count) {
  budget_.spend(charge::kApply(count) + facts_of_action_(count) + effects_of_action_(count) +
                charge::kApplyAxiom(task_.settling_size() * count));
}

std::span<const ActionId> SuccessorGenerator::expand(StateView state) {
  const auto applicable = find(state);
  charge_for_applying(applicable.size());
  return applicable;
}

ActionId SuccessorGenerator::draw(StateView state, Random& random) {
  const auto applicable = find(state);
  if (applicable.empty()) return kNoAction;
  charge_for_applying(1);
  return random.pick(applicable);
}

}  // namespace bdpo2
