#include "window/ranking.h"

#include <algorithm>

namespace bdpo2 {
namespace {

// Links that have their `inner` end in the window and their `outer` end outside it, for each step in it.
double crossing_links(const RankingInput& input, Step CausalLink::*inner, Step CausalLink::*outer) {
  std::vector<Word> inside(words_for(input.plan.actions.size()));
  for (const Step step : input.window.inside) set_bit(inside, step);
  const auto is_inside = [&](Step step) { return step < kInitialStep && test_bit(inside, step); };
  const auto links = std::count_if(
      input.plan.links.begin(), input.plan.links.end(),
      [&](const CausalLink& link) { return is_inside(link.*inner) && !is_inside(link.*outer); });
  return static_cast<double>(links) / static_cast<double>(input.window.inside.size());
}

double outgoing_links(const RankingInput& input) {
  return crossing_links(input, &CausalLink::producer, &CausalLink::consumer);
}

double incoming_links(const RankingInput& input) {
  return crossing_links(input, &CausalLink::consumer, &CausalLink::producer);
}

double bound_gap(const RankingInput& input) {
  return -static_cast<double>(input.gap);
}

// The pairs of steps that the window's linearisation and the input plan order differently.
double disagreement(const RankingInput& input) {
  const std::size_t length = input.plan.actions.size();
  std::vector<std::uint32_t> placed(length + 1);  // A Fenwick tree over the input plan, read backwards.
  std::uint64_t pairs = 0;
  for (const auto* part : {&input.window.before, &input.window.inside, &input.window.after}) {
    for (const Step step : *part) {
      for (std::size_t node = length - step; node > 0; node &= node - 1) pairs += placed[node];
      for (std::size_t node = length - step; node <= length; node += node & -node) ++placed[node];
    }
  }
  return static_cast<double>(pairs);
}

double chance(const RankingInput& input) {
  return input.random.fraction();
}

}  // namespace

std::span<const RankingPolicy> ranking_policies() {
  static constexpr RankingPolicy kPolicies[] = {
      {"outgoing", outgoing_links},   {"incoming", incoming_links}, {"gap", bound_gap},
      {"disagreement", disagreement}, {"random", chance},
  };
  return kPolicies;
}

}  // namespace bdpo2
