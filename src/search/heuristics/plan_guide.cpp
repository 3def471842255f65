#include "search/heuristics/plan_guide.h"

#include <algorithm>
#include <cmath>

#include "task/footprints.h"

namespace bdpo2 {
namespace {

// A step of mean cost weighs this much, and every step 1 more, so that free ones are not wasted.
constexpr double kMeanStep = 64;
// The typical price of a debt, in mean steps. A high one keeps a search close to the plan.
constexpr double kLeastPrice = 4;
constexpr double kGreatestPrice = 60;
// Each fact's price is up to this many times more or less, so that no two searches favour the same debts.
constexpr double kPriceSpread = 2.7;
// More debts than any state has.
constexpr std::int32_t kBeyondEnd = 1 << 30;
// Bands begin at whole bytes of positions.
constexpr std::uint32_t kByteBits = 8;
constexpr std::uint32_t kLeastLookBack = 4;

constexpr auto kLaneBits = [] {
  std::array<std::uint32_t, PlanGuide::kBand> bits{};
  for (std::uint32_t lane = 0; lane < bits.size(); ++lane) bits[lane] = 1U << lane;
  return bits;
}();

double draw_between(double least, double greatest, Random& random) {
  return least * std::pow(greatest / least, random.fraction());
}

}  // namespace

Ticks PlanGuide::set_up_ticks(const GroundTask& task, std::size_t steps) {
  return charge::kGuideStep(steps) + charge::kGuideStepWord(steps * task.fact_words()) +
         charge::kGuideFact(task.fact_count);
}

PlanGuide::PlanGuide(const GroundTask& task, std::span<const ActionId> plan, Random& random, Budget& budget)
    : words_(task.fact_words()),
      row_bytes_((plan.size() + kBand) / kByteBits + 1),
      weight_of_cost_(kMeanStep * static_cast<double>(plan.size()) /
                      static_cast<double>(std::max<Cost>(task.cost_of(plan), 1))),
      claim_(budget) {
  budget.spend(set_up_ticks(task, plan.size()));
  if (!claim_.cover((2 * kByteBits + 1) * row_bytes_ * words_ * sizeof(Word))) return;
  needs_.resize((plan.size() + 1) * words_);
  needs_in_band_.resize(row_bytes_ * words_);
  needed_at_.resize(row_bytes_ * task.fact_count);
  rest_.resize(plan.size() + 1);

  const Footprints footprints = footprints_of(task, plan);
  State needed(words_);
  for (const Fact fact : footprints.goal) set_bit(needed, fact);
  Cost cost = 0;
  for (std::size_t position = plan.size() + 1; position-- > 0;) {
    if (position < plan.size()) {
      regress(needed, footprints, static_cast<Step>(position));
      cost += task.costs[plan[position]];
    }
    rest_[position] = weigh(cost) + static_cast<double>(plan.size() - position);
    std::copy(needed.begin(), needed.end(), needs_.data() + position * words_);
    budget.spend(charge::kGuideWord(2 * count_bits(needed)));
    if (budget.exhausted()) return;
    const std::size_t byte = position / kByteBits;
    for_each_bit(needed,
                 [&](Fact fact) { needed_at_[fact * row_bytes_ + byte] |= 1U << position % kByteBits; });
    for (std::size_t band = byte - std::min<std::size_t>(byte, kBand / kByteBits - 1); band <= byte; ++band)
      unite({needs_in_band_.data() + band * words_, words_}, needed);
  }

  const double typical = kMeanStep * draw_between(kLeastPrice, kGreatestPrice, random);
  prices_.resize(task.fact_count);
  for (double& price : prices_) price = draw_between(typical / kPriceSpread, typical * kPriceSpread, random);
}

void PlanGuide::count(Band& band, Fact fact, std::int32_t change) const {
  const std::uint8_t* bytes = &needed_at_[fact * row_bytes_ + band.first / kByteBits];
  std::uint32_t positions = 0;
  for (std::uint32_t byte = 0; byte < kBand / kByteBits; ++byte)
    positions |= std::uint32_t{bytes[byte]} << byte * kByteBits;
  for (std::uint32_t lane = 0; lane < kBand; ++lane)
    band.debts[lane] += (positions & kLaneBits[lane]) != 0 ? change : 0;
}

PlanGuide::Band PlanGuide::band_around(StateView state, std::uint32_t position, Budget& budget) const {
  Band band{(position - std::min(position, kLeastLookBack)) / kByteBits * kByteBits};
  band.next = position + 1 - band.first;
  const Word* needed = needs_in_band_.data() + band.first / kByteBits * words_;
  for (std::size_t lane = rest_.size() - band.first; lane < kBand; ++lane) band.debts[lane] = kBeyondEnd;
  std::size_t facts = 0;
  for_each_bit(
      words_, [&](std::size_t word) { return needed[word] & ~state[word]; },
      [&](Fact fact) { count(band, fact, 1), ++facts; });
  budget.spend(charge::kGuideWord(words_) + charge::kGuideDebt(facts));
  return band;
}

PlanGuide::Reading PlanGuide::read(const Band& band, StateView parent, StateView child,
                                   Budget& budget) const {
  Band own = band;
  const Word* needed = needs_in_band_.data() + band.first / kByteBits * words_;
  std::size_t facts = 0;
  for_each_bit(
      words_, [&](std::size_t word) { return needed[word] & (parent[word] ^ child[word]); },
      [&](Fact fact) { count(own, fact, test_bit(child, fact) ? -1 : 1), ++facts; });
  std::int32_t fewest = kBeyondEnd;
  for (const std::int32_t debts : own.debts) fewest = std::min(fewest, debts);
  std::uint32_t lane = kBand - 1;
  while (own.debts[lane] > fewest) --lane;
  // A state that is as near to a far position as to the next has no reason to be taken for a short cut.
  if (fewest > 0 && lane > band.next) {
    lane = band.next;
    while (own.debts[lane] > fewest) ++lane;
  }
  Reading reading{band.first + lane, rest_[band.first + lane], fewest == 0};
  for_each_debt(child, reading.position, [&](Fact fact) { reading.estimate += prices_[fact]; });
  budget.spend(charge::kGuideReading() + charge::kGuideWord(2 * words_) + charge::kGuideDebt(facts));
  return reading;
}

}  // namespace bdpo2
