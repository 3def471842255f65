#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "search/space/precondition_trie.h"
#include "support/random.h"

namespace bdpo2 {

class SharedIndexes;

// Finds a state's applicable actions. Either order of a trie's tests can be ten times as fast as the other,
// so a search that runs long enough tries both and keeps the faster.
class SuccessorGenerator {
 public:
  SuccessorGenerator(const GroundTask& task, Budget& budget, SharedIndexes* shared = nullptr);

  // Counts as an expansion. The list is in no order, and lasts until the next call.
  std::span<const ActionId> expand(StateView state);
  // Counts as one too, but gives only one of the actions, at random: kNoAction if there is none.
  ActionId draw(StateView state, Random& random);

 private:
  std::shared_ptr<const PreconditionTrie> trie_in(PreconditionTrie::Order order);
  std::span<const ActionId> find(StateView state);
  void charge_for_applying(std::size_t count);
  void try_rival(StateView state);

  const GroundTask& task_;
  Budget& budget_;
  SharedIndexes* shared_;
  std::vector<ActionId> applicable_;
  std::vector<std::uint32_t> scratch_;
  Charge facts_of_action_;
  Charge effects_of_action_;
  std::shared_ptr<const PreconditionTrie> trie_;
  std::shared_ptr<const PreconditionTrie> rival_;
  Ticks walked_ = 0;
  Ticks trial_start_ = 0;  // The value of `walked_` at which the rival is built.
  Ticks rival_walked_ = 0;
  std::size_t trial_states_ = 0;
};

}  // namespace bdpo2
