#pragma once

#include <unordered_map>
#include <vector>

#include "search/rework/roles.h"

namespace bdpo2::rework {

// The ways of doing a job. A variant is a set of twins: actions with one key, done by the same means in the
// same place. Twins differ in what other jobs pass on, such as how full the truck is. Made on first use.
class Variants {
 public:
  Variants(const Roles& roles, Budget& budget) : roles_(roles), budget_(budget) {}

  // A row a variant, in the order of their stops.
  const Rows<ActionId>& of(Fact key);
  // The action is one of them.
  std::span<const ActionId> twins_of(const ActionId& action);

 private:
  const Roles& roles_;
  Budget& budget_;
  MemoryClaim claim_{budget_};
  std::unordered_map<Fact, Rows<ActionId>> by_key_;
  std::unordered_map<ActionId, std::span<const ActionId>> twins_;
  std::size_t bytes_ = 0;
};

}  // namespace bdpo2::rework
