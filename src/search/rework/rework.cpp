#include "search/rework/rework.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "search/rework/charges.h"
#include "search/rework/rebuilding.h"

namespace bdpo2::rework {
namespace {

// The temperature falls from somewhere between the hottest and the coldest start. Each is a share of the rise
// in strain that a share of all rises stay below.
struct Heat {
  double rises;
  double share;
};
constexpr Heat kHottestStart{0.2, 0.5};
constexpr Heat kColdestStart{0.03, 0.4};
constexpr Heat kEnd{0.03, 0.12};
constexpr std::size_t kRisesSampled = 200;
// The kinds of change share this much of the time evenly, and the rest by what they have lately saved.
constexpr double kEvenShare = 0.35;
constexpr double kMemory = 0.9;
constexpr unsigned kChangesPerRound = 16;
constexpr Ticks kTicksBetweenReports = 2 * kTicksPerMillisecond;

using SmallChange = bool (Changes::*)();
using LargeChange = std::optional<Judgement> (Rebuilding::*)(double);
constexpr std::array<SmallChange, 12> kSmallChanges{
    &Changes::shift_nearby, &Changes::shift_to_fit,   &Changes::exchange,  &Changes::reverse,
    &Changes::overtake,     &Changes::relocate_chain, &Changes::hand_over, &Changes::reassign_some,
    &Changes::leave_out,    &Changes::renew_setups,   &Changes::add_step,  &Changes::share_setup};
constexpr std::array<LargeChange, 2> kLargeChanges{&Rebuilding::rebuild_related,
                                                   &Rebuilding::rebuild_without};

class Annealer {
 public:
  Annealer(Search& search, Ways& ways) : search_(search), shop_(search, ways) {}

  void run() {
    Budget& budget = search_.budget;
    if (!shop_.jobs.assign(search_.known)) return;
    now_ = best_ = shop_.judge_jobs();
    put_setups_last();
    const std::vector<double> rises = measure_rises();
    const auto degrees = [&](Heat heat) {
      return heat.share * rises[static_cast<std::size_t>(heat.rises * static_cast<double>(rises.size()))];
    };
    const auto between = [](double low, double high, double share) {
      return low * std::pow(high / low, share);
    };
    const auto duration = static_cast<double>(budget.left());
    const double start = between(degrees(kColdestStart), degrees(kHottestStart), search_.random.fraction());
    Ticks next_report = budget.spent() + kTicksBetweenReports;
    while (can_go_on()) {
      const double temperature = between(degrees(kEnd), start, static_cast<double>(budget.left()) / duration);
      budget.count_expansion();
      for (unsigned change = 0; change < kChangesPerRound && can_go_on(); ++change)
        try_change(now_.strain - temperature * std::log(1 - search_.random.fraction()));
      if (budget.spent() < next_report) continue;
      next_report = budget.spent() + kTicksBetweenReports;
      if (best_.cost + 1 < search_.bound()) report();
      for (Kind& kind : kinds_) kind.gain *= kMemory;
    }
    report();
  }

 private:
  struct Kind {
    double gain = 0;   // For each tick, lately.
    double place = 0;  // In the queue: the lowest goes next.
    double share = 1;
  };

  bool can_go_on() { return shop_.jobs.size() > 1 && !search_.budget.exhausted(); }

  // Setups for one job often stand among those for others.
  void put_setups_last() {
    shop_.trial.begin();
    for (Place place = 0; place < shop_.jobs.goal_place(); ++place) {
      const JobList::Job& job = shop_.jobs[place];
      if (shop_.roles.is_setup[job.action] && job.key != kNoFact && !shop_.roles.is_errand[job.key])
        shop_.trial.drop(place);
    }
    if (const auto judgement = shop_.judge_trial(now_.strain); judgement && shop_.trial.commit())
      accept(*judgement);
  }

  // Sorted, and never empty.
  std::vector<double> measure_rises() {
    std::vector<double> rises;
    const Ticks end = search_.budget.spent() + search_.budget.left() / 8;
    while (rises.size() < kRisesSampled && search_.budget.spent() < end && can_go_on()) {
      search_.budget.spend(charge::kReworkMove());
      shop_.trial.begin();
      if (!(changes_.*search_.random.pick(kSmallChanges))()) continue;
      const auto judgement = shop_.judge_trial(2 * now_.strain);
      if (judgement && judgement->strain > now_.strain) rises.push_back(judgement->strain - now_.strain);
      if (judgement && judgement->strain < now_.strain && shop_.trial.commit()) accept(*judgement);
    }
    std::ranges::sort(rises);
    if (rises.empty()) rises.push_back(shop_.roles.mean_price);
    return rises;
  }

  void try_change(double most_strain) {
    Budget& budget = search_.budget;
    const Ticks before = budget.spent();
    budget.spend(charge::kReworkMove());
    const auto kind = std::ranges::min_element(kinds_, {}, &Kind::place);
    const auto index = static_cast<std::size_t>(kind - kinds_.begin());
    shop_.trial.begin();
    std::optional<Judgement> judgement;
    double effort = 1;
    if (index >= kSmallChanges.size()) {
      judgement = (rebuilding_.*kLargeChanges[index - kSmallChanges.size()])(most_strain);
    } else if ((changes_.*kSmallChanges[index])()) {
      judgement = shop_.judge_trial(most_strain);
      if (judgement && !shop_.trial.commit()) return;
    } else {
      effort = 16;
    }
    kind->place += effort * static_cast<double>(budget.spent() - before) / kind->share;
    if (!judgement) return;
    if (judgement->strain < now_.strain) reward(*kind, now_.strain - judgement->strain);
    accept(*judgement);
  }

  void reward(Kind& paid, double saving) {
    paid.gain += std::sqrt(saving) / paid.share;
    double total = 0;
    for (const Kind& kind : kinds_) total += kind.gain;
    for (Kind& kind : kinds_)
      kind.share = kEvenShare + (1 - kEvenShare) * static_cast<double>(kinds_.size()) * kind.gain / total;
  }

  void accept(const Judgement& judgement) {
    now_ = judgement;
    changes_.note_new_plan();
    if (now_.cost > best_.cost || (now_.cost == best_.cost && now_.strain > best_.strain)) return;
    best_ = now_;
    best_plan_ = shop_.jobs.plan();
    has_news_ = true;
  }

  void report() {
    if (!std::exchange(has_news_, false)) return;
    const GroundTask& task = search_.task;
    search_.budget.spend(charge::kReplayedStep(best_plan_.size()) +
                         charge::kApplyAxiom(4 * task.settling_size() * best_plan_.size()));
    State state(search_.start.begin(), search_.start.end());
    if (Simulator(task).run(state, best_plan_) && holds(state, search_.goal)) search_.report(best_plan_);
  }

  Search& search_;
  Workshop shop_;
  Placer placer_{shop_};
  Changes changes_{shop_, placer_};
  Rebuilding rebuilding_{shop_, placer_, changes_};
  std::array<Kind, kSmallChanges.size() + kLargeChanges.size()> kinds_;
  Judgement now_;
  Judgement best_;
  GroundPlan best_plan_;
  bool has_news_ = false;
};

}  // namespace

void anneal(Search& search, Ways& ways) {
  Annealer(search, ways).run();
}

}  // namespace bdpo2::rework
