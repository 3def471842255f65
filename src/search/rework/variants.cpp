#include "search/rework/variants.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "support/charges.h"
#include "support/random.h"

namespace bdpo2::rework {

const Rows<ActionId>& Variants::of(Fact key) {
  const auto [entry, is_new] = by_key_.try_emplace(key);
  Rows<ActionId>& variants = entry->second;
  if (!is_new) return variants;
  std::vector<std::pair<std::uint64_t, ActionId>> actions;
  for (const Achiever achiever : roles_.achievers[key]) {
    if (achiever.effect != Achiever::kAlways) continue;
    std::uint64_t means = 0;
    for (const Fact fact : roles_.task.preconditions[achiever.action]) {
      const bool is_source = fact == roles_.stops[achiever.action] && roles_.shifts(achiever.action);
      const bool is_passed_on = is_source || (roles_.is_service[fact] == 0 && roles_.is_private[fact] == 0 &&
                                              roles_.track_of(fact) != kNoFact);
      means += is_passed_on ? mix(~std::uint64_t{roles_.tracks[fact]}) : mix(fact);
    }
    actions.emplace_back(means, achiever.action);
  }
  std::ranges::sort(
      actions, {}, [&](auto each) { return std::tuple(each.first, roles_.stops[each.second], each.second); });
  for (std::size_t index = 0; index < actions.size(); ++index) {
    variants.push(actions[index].second);
    if (index + 1 == actions.size() || actions[index + 1].first != actions[index].first) variants.close_row();
  }
  budget_.spend(charge::kReworkGrouped(actions.size() + 1));
  claim_.cover(bytes_ += variants.bytes() + sizeof(*entry));
  return variants;
}

std::span<const ActionId> Variants::twins_of(const ActionId& action) {
  if (roles_.keys[action] == kNoFact) return {&action, 1};
  const auto [entry, is_new] = twins_.try_emplace(action);
  if (!is_new) return entry->second;
  const Rows<ActionId>& variants = of(roles_.keys[action]);
  for (std::size_t variant = 0; variant < variants.size(); ++variant) {
    if (std::ranges::count(variants[variant], action) > 0) entry->second = variants[variant];
  }
  budget_.spend(charge::kReworkTwin(variants.size()) + charge::kReworkGrouped());
  claim_.cover(bytes_ += 2 * sizeof(*entry));
  return entry->second;
}

}  // namespace bdpo2::rework
