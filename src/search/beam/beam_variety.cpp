#include "search/beam/beam_variety.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace bdpo2 {
namespace {

constexpr std::size_t kMostTiers = 64;

}  // namespace

void BeamVariety::rescore(std::span<BeamLayer* const> offers) {
  if (guide_ != nullptr) {
    debtors_.assign(task_.fact_count, 0);
    free_of_debt_ = 0;
  } else {
    seen_.clear();
    seen_.resize(task_.state_words() * kMostTiers);
  }
  const bool may_have_copies = offers.size() > 1;
  if (may_have_copies) offered_.clear();
  using Head = std::pair<double, std::size_t>;  // The best score that a strand has left, and the strand.
  std::priority_queue<Head, std::vector<Head>, std::greater<>> heads;
  std::vector<std::size_t> taken(offers.size());
  const auto queue_next = [&](std::size_t strand) {
    if (taken[strand] < offers[strand]->size())
      heads.emplace(offers[strand]->candidates()[taken[strand]].score, strand);
  };
  std::size_t count = 0;
  for (std::size_t strand = 0; strand < offers.size(); ++strand) {
    count += offers[strand]->size();
    queue_next(strand);
  }
  for (std::size_t rank = 0; rank < count && !budget_.stopped(); ++rank) {
    const std::size_t strand = heads.top().second;
    heads.pop();
    BeamLayer& layer = *offers[strand];
    const std::size_t index = taken[strand]++;
    queue_next(strand);
    const BeamLayer::Candidate& candidate = layer.candidates()[index];
    if (may_have_copies && !offered_.record(candidate.path.key, candidate.path.g)) {
      layer.mark_as_spare_copy(index);
      continue;
    }
    const StateView state = layer.state(candidate.slot);
    const std::size_t tier =
        guide_ != nullptr ? tier_by_debts(state, candidate.path.position) : tier_by_facts(state);
    layer.rescore(index, static_cast<double>(tier * count + rank));
  }
}

// A tier takes each state that has a fact which it has not seen yet.
std::size_t BeamVariety::tier_by_facts(StateView state) {
  const auto seen_in = [&](std::size_t tier) {
    return std::span(seen_.data() + tier * state.size(), state.size());
  };
  // Each tier has seen all that the next one has, so the first that lacks a fact can be bisected for.
  std::size_t tier = 0;
  for (std::size_t step = kMostTiers / 2; step > 0; step /= 2) {
    if (is_subset(state, seen_in(tier + step - 1))) tier += step;
  }
  unite(seen_in(tier), state);
  return tier;
}

// The states that look best have left out a step that cannot be done without. So each debt gets its turn,
// and so does having none.
std::size_t BeamVariety::tier_by_debts(StateView state, std::uint32_t position) {
  std::size_t debts = 0;
  std::uint32_t rarest = ~std::uint32_t{0};
  guide_->for_each_debt(state, position, [&](Fact fact) {
    ++debts;
    rarest = std::min(rarest, debtors_[fact]++);
  });
  return debts == 0 ? free_of_debt_++ : debts * rarest;
}

}  // namespace bdpo2
