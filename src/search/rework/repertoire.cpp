#include "search/rework/repertoire.h"

#include <algorithm>
#include <cmath>

#include "support/charges.h"

namespace bdpo2::rework {
namespace {

constexpr std::array kChanges{&Changes::shift_nearby,   &Changes::shift_to_fit, &Changes::exchange,
                              &Changes::reverse,        &Changes::overtake,     &Changes::sort_some,
                              &Changes::relocate_chain, &Changes::hand_over,    &Changes::trade_means,
                              &Changes::reassign_some,  &Changes::leave_out,    &Changes::renew_setups,
                              &Changes::add_step};
constexpr std::array kBatchings{&Batching::dissolve, &Batching::trade, &Batching::consolidate};
constexpr std::array kRebuildings{&Rebuilding::rebuild_related, &Rebuilding::rebuild_without};
static_assert(kChanges.size() + kBatchings.size() == Repertoire::kSmallKinds);
static_assert(Repertoire::kSmallKinds + kRebuildings.size() == Repertoire::kKinds);
constexpr std::size_t kConsolidation = Repertoire::kSmallKinds - 1;

// This much of the time is shared evenly.
constexpr double kEvenShare = 0.35;
constexpr double kMemory = 0.9;
// A kind that finds nothing to change is soon done, and would otherwise be tried far too often.
constexpr Ticks kTicksForNothing = 2000;

}  // namespace

bool Repertoire::set_up(std::size_t kind) {
  shop.budget.spend(charge::kReworkMove());
  shop.trial.begin();
  return kind < kChanges.size() ? (changes.*kChanges[kind])()
                                : (batching.*kBatchings[kind - kChanges.size()])();
}

std::optional<Judgement> Repertoire::try_small(std::size_t kind, double most_strain) {
  if (set_up(kind)) return shop.judge_trial(most_strain);
  records_[kind].place += kTicksForNothing / records_[kind].share;
  return std::nullopt;
}

std::optional<Judgement> Repertoire::make(std::size_t kind, double most_strain) {
  if (kind >= kSmallKinds) {
    shop.budget.spend(charge::kReworkMove());
    shop.trial.begin();
    return (rebuilding.*kRebuildings[kind - kSmallKinds])(most_strain);
  }
  const std::optional<Judgement> judgement = try_small(kind, most_strain);
  return judgement && shop.trial.commit() ? judgement : std::nullopt;
}

std::optional<Judgement> Repertoire::make_next(double strain, double most_strain) {
  const Ticks before = shop.budget.spent();
  const auto record = std::ranges::min_element(records_, {}, &Record::place);
  const auto kind = static_cast<std::size_t>(record - records_.begin());
  const std::optional<Judgement> judgement = make(kind, most_strain);
  record->place += static_cast<double>(shop.budget.spent() - before) / record->share;
  if (judgement && judgement->strain < strain) reward(*record, strain - judgement->strain);
  if (judgement && judgement->strain == strain && kind == kConsolidation && shop.costs_add_up())
    reward(*record, shop.roles.mean_price / 100);
  return judgement;
}

void Repertoire::reward(Record& paid, double saving) {
  paid.gain += std::sqrt(saving) / paid.share;
  double total = 0;
  for (const Record& record : records_) total += record.gain;
  for (Record& record : records_) record.share = kEvenShare + (1 - kEvenShare) * kKinds * record.gain / total;
}

void Repertoire::forget_a_little() {
  for (Record& record : records_) record.gain *= kMemory;
}

}  // namespace bdpo2::rework
