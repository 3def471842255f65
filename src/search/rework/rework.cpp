#include "search/rework/rework.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "search/rework/repertoire.h"
#include "support/charges.h"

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
constexpr Ticks kLeastTicksPerJob = 100'000;  // Of one cooling among several.
constexpr Ticks kMostCoolings = 63;
constexpr double kKickChance = 0.7;
constexpr Ticks kReplaysBetweenReports = 10;
constexpr unsigned kChangesPerRound = 16;
constexpr Ticks kTicksBetweenReports = 2 * kTicksPerMillisecond;

class Annealer {
 public:
  Annealer(Search& search, Ways& ways) : search_(search), shop_(search, ways) {}

  bool start_from(std::span<const ActionId> plan) { return shop_.jobs.assign(plan); }
  bool start_from_proposal(std::span<const ActionId> steps) { return shop_.follow(steps); }

  // It sorts the jobs that reach goals, and then all jobs. False unless one of those is worth annealing.
  bool start_from_nearest_first() {
    constexpr double kNearEnough = 1.15;
    Budget& budget = search_.budget;
    const Ticks effort = budget.left();
    const double noise = search_.random.fraction() * search_.random.fraction() / 4;
    for (const bool is_eager : {true, false}) {
      budget.renew(effort);
      if (!start_from(search_.known)) return false;
      shop_.trial.begin();
      shop_.trial.allow_upsets(2);
      shop_.mender.is_eager = is_eager;
      if (!repertoire_.changes.sort_nearest_first(0, shop_.jobs.goal_place(), noise)) continue;
      budget.renew(effort);
      const auto judgement = shop_.judge_trial(kNearEnough * static_cast<double>(search_.bound()));
      if (judgement && shop_.trial.commit()) accept(*judgement);
      if (best_.cost < search_.bound()) report();
      const auto is_errand = [&](ActionId step) {
        return shop_.roles.is_setup[step] || shop_.roles.is_errand[shop_.roles.keys[step]];
      };
      if (std::ranges::all_of(search_.known, is_errand)) break;
    }
    budget.renew(effort / 2);
    return !best_plan_.empty() && start_from(best_plan_);
  }

  // Once, and from the coldest start.
  void polish() {
    begin();
    cool(0, search_.budget.left());
    report();
  }

  // Some plans need one long cooling, and others many tries with other servers or trucks.
  void explore() {
    Budget& budget = search_.budget;
    Random& random = search_.random;
    begin();
    const Ticks most =
        std::min<Ticks>(budget.left() / (kLeastTicksPerJob * shop_.jobs.size()), kMostCoolings);
    const Place coolings = most < 2 || random.chance(0.5) ? 1 : shop_.draw_length(static_cast<Place>(most));
    for (Place left = coolings; left > 0 && can_go_on(); --left) {
      if (coolings > 1 && random.chance(kKickChance)) kick();
      cool(random.fraction(), budget.left() / left);
      if (left > 1 && now_.strain > best_.strain && shop_.jobs.assign(best_plan_)) accept(best_);
    }
    report();
  }

 private:
  bool can_go_on() { return shop_.jobs.size() > 1 && !search_.budget.exhausted(); }

  void begin() {
    accept(shop_.judge_jobs());
    has_news_ = !std::ranges::equal(best_plan_, search_.known);
    report();
    put_setups_last();
    measure_rises();
  }

  double degrees(Heat heat) const {
    return heat.share * rises_[static_cast<std::size_t>(heat.rises * static_cast<double>(rises_.size()))];
  }

  // `warmth` is from 0 for the coldest start to 1 for the hottest.
  void cool(double warmth, Ticks duration) {
    Budget& budget = search_.budget;
    const auto between = [](double low, double high, double share) {
      return low * std::pow(high / low, share);
    };
    const double start = between(degrees(kColdestStart), degrees(kHottestStart), warmth);
    const Ticks end = budget.spent() + duration;
    while (budget.spent() < end && can_go_on()) {
      const double left = static_cast<double>(end - budget.spent()) / static_cast<double>(duration);
      const double temperature = between(degrees(kEnd), start, left);
      budget.count_expansion();
      for (unsigned change = 0; change < kChangesPerRound && can_go_on(); ++change)
        try_change(now_.strain - temperature * std::log(1 - search_.random.fraction()));
      if (budget.spent() < next_report_) continue;
      next_report_ = budget.spent() + kTicksBetweenReports + kReplaysBetweenReports * replay_ticks();
      if (best_.cost + 1 < search_.bound()) report();
      repertoire_.forget_a_little();
    }
  }

  // Does without something, though that costs more at first.
  void kick() {
    constexpr unsigned kTries = 20;
    constexpr double kMostRise = 1.15;
    for (unsigned tries = 0; tries < kTries && can_go_on(); ++tries) {
      shop_.trial.begin();
      if (const auto judgement = repertoire_.rebuilding.rebuild_without(kMostRise * now_.strain))
        return accept(*judgement);
    }
  }

  // Setups for one job often stand among those for others.
  void put_setups_last() {
    shop_.trial.begin();
    for (Place place = 0; place < shop_.jobs.goal_place(); ++place) {
      if (repertoire_.changes.is_spare_setup(place)) shop_.trial.drop(place);
    }
    if (const auto judgement = shop_.judge_trial(now_.strain); judgement && shop_.trial.commit())
      accept(*judgement);
  }

  void measure_rises() {
    const Ticks end = search_.budget.spent() + search_.budget.left() / 8;
    while (rises_.size() < kRisesSampled && search_.budget.spent() < end && can_go_on()) {
      const auto judgement =
          repertoire_.try_small(search_.random.below(Repertoire::kSmallKinds), 2 * now_.strain);
      if (judgement && judgement->strain > now_.strain) rises_.push_back(judgement->strain - now_.strain);
      if (judgement && judgement->strain < now_.strain && shop_.trial.commit()) accept(*judgement);
    }
    std::ranges::sort(rises_);
    if (rises_.empty()) rises_.push_back(shop_.roles.mean_price);
  }

  void try_change(double most_strain) {
    if (const auto judgement = repertoire_.make_next(now_.strain, most_strain)) accept(*judgement);
  }

  void accept(const Judgement& judgement) {
    now_ = judgement;
    if (now_.cost > best_.cost || (now_.cost == best_.cost && now_.strain > best_.strain)) return;
    best_ = now_;
    best_plan_ = shop_.jobs.plan();
    has_news_ = true;
  }

  // With those that follow a report.
  Ticks replay_ticks() const {
    return charge::kReplayedStep(best_plan_.size()) +
           charge::kApplyAxiom(2 * search_.task.settling_size() * best_plan_.size());
  }

  void report() {
    if (!std::exchange(has_news_, false)) return;
    const GroundTask& task = search_.task;
    search_.budget.spend(replay_ticks());
    State state(search_.start.begin(), search_.start.end());
    if (Simulator(task).run(state, best_plan_) && holds(state, search_.goal)) search_.report(best_plan_);
  }

  Search& search_;
  Workshop shop_;
  Repertoire repertoire_{shop_};
  Judgement now_;
  Judgement best_{kInfiniteCost, std::numeric_limits<double>::infinity()};
  GroundPlan best_plan_;
  bool has_news_ = false;
  Ticks next_report_ = search_.budget.spent() + kTicksBetweenReports;
  std::vector<double> rises_;  // Of some changes to the first plan. Sorted.
};

}  // namespace

void anneal(Search& search, Ways& ways) {
  Annealer annealer(search, ways);
  if (annealer.start_from(search.known)) annealer.explore();
}

void rebuild(Search& search, Ways& ways) {
  Annealer annealer(search, ways);
  if (annealer.start_from_nearest_first()) annealer.polish();
}

void adopt(Search& search, Ways& ways, std::span<const ActionId> proposal) {
  Annealer annealer(search, ways);
  if (annealer.start_from_proposal(proposal)) annealer.polish();
}

}  // namespace bdpo2::rework
