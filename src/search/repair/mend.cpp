#include "search/repair/mend.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "search/repair/patch_search.h"
#include "support/alignment.h"
#include "support/charges.h"

namespace bdpo2 {
namespace {

// A patch search starts with the effort for so many expansions, and as much as going through the plan takes.
constexpr Ticks kLeastExpansions = 30;
constexpr Ticks kPatchTicksPerStep = 100;
// Or with up to this part of the whole effort, so that a longer attempt is more thorough too.
constexpr double kPatchesPerAttempt = 300;
// Of so many searches at one effort, the last follows relaxed plans. It waits until the effort is that of a
// few of those, and then gets enough for a long patch.
constexpr unsigned kSearchesPerEffort = 4;
constexpr Ticks kRelaxedTicksPerAction = 15;
constexpr Ticks kRelaxedPlansAwaited = 2;
constexpr Ticks kLeastRelaxedPlans = 24;
// For each position of a window, with the searching around it.
constexpr Ticks kExpansionsPerPosition = 2;
constexpr std::size_t kMostDeferredSteps = 32;

double log_uniform(double least, double most, Random& random) {
  return least * std::pow(std::max(most / least, 1.0), random.fraction());
}

class LocalSearch {
 public:
  LocalSearch(Search& search, const Closeness& closeness, UnboundedTask& unbounded)
      : search_(search),
        task_(search.task),
        budget_(search.budget),
        random_(search.random),
        closeness_(closeness),
        unbounded_(unbounded),
        debts_(task_, budget_),
        patches_(search, closeness, debts_),
        ledger_(closeness.old()),
        whole_effort_(budget_.left()) {}

  // Returns whether it has found a valid plan.
  bool start_from_old(bool wants_any) {
    wants_any_ = wants_any;
    // The steps that a flaw makes inapplicable may be many, and leave few debts but hard ones.
    debts_.set_prices(kChangePrice);
    GroundPlan plan = closeness_.old().steps;
    GroundPlan applicable = reordered(plan);
    const Price value = value_of(applicable);
    if (debts_.count() == 0) offer(applicable);
    if (wants_any_ && has_plan_) return true;
    if (random_.chance(value < value_of(plan) ? 0.7 : 0.05)) plan = std::move(applicable);
    draw_prices();
    descend(std::move(plan), kUnlimited);
    return has_plan_;
  }

  void start_from(std::span<const ActionId> valid) { offer({valid.begin(), valid.end()}); }

  void keep_trying() {
    while (!budget_.exhausted() && !search_.is_settled()) {
      if (std::exchange(is_news_, false)) {
        hunks_ = differences(closeness_.old().steps, best_);
        budget_.spend(charge::kAlignedStep(best_.size()));
      }
      draw_prices();
      const auto patience = static_cast<Ticks>(log_uniform(static_cast<double>(8 * least_effort()),
                                                           static_cast<double>(whole_effort_) / 2, random_));
      if (hunks_.empty() || random_.chance(0.4)) {
        polish(patience);
      } else {
        descend(with_some_changes_undone(), patience);
      }
    }
  }

 private:
  bool is_done() const { return wants_any_ && (has_plan_ || budget_.expansions() > last_expansion_); }

  // A low price takes only short patches, until it has been raised. A high one gets to the long ones sooner.
  void draw_prices() {
    const double most = random_.chance(has_plan_ ? 0.4 : 0.1) ? 12 : 3.5;
    debts_.set_prices(static_cast<Price>(kChangePrice * log_uniform(1.6, most, random_)));
  }

  Ticks least_effort() const {
    return kLeastExpansions * patches_.ticks_per_expansion() +
           kPatchTicksPerStep * closeness_.old().steps.size();
  }
  Ticks ticks_per_position() const { return kExpansionsPerPosition * patches_.ticks_per_expansion(); }

  Price value_of(const GroundPlan& plan) {
    debts_.take(plan);
    ledger_.count(plan);
    return kChangePrice * ledger_.changes() + debts_.total();
  }

  // A step that cannot be applied waits until it can, or is dropped.
  GroundPlan reordered(const GroundPlan& plan) {
    Simulator simulator(task_);
    State state = task_.initial;
    GroundPlan result;
    GroundPlan waiting;
    for (const ActionId action : plan) {
      if (waiting.size() == kMostDeferredSteps) waiting.erase(waiting.begin());
      waiting.push_back(action);
      for (auto step = waiting.end() - 1; step != waiting.end();) {
        budget_.spend(charge::kDeferredStepTried());
        if (!simulator.applicable(state, *step) || !simulator.apply(state, *step)) {
          ++step;
          continue;
        }
        result.push_back(*step);
        waiting.erase(step);
        step = waiting.begin();
      }
    }
    return result;
  }

  // Plans with as many changes replace each other, whatever they cost: that is how the search drifts.
  void offer(const GroundPlan& plan) {
    ledger_.count(plan);
    if (has_plan_ && ledger_.changes() > best_changes_) return;
    has_plan_ = is_news_ = true;
    best_changes_ = ledger_.changes();
    best_ = plan;
    search_.report(plan);
  }

  void descend(GroundPlan plan, Ticks patience) {
    const Ticks start = budget_.spent();
    const auto least =
        static_cast<Ticks>(log_uniform(static_cast<double>(least_effort()),
                                       static_cast<double>(whole_effort_) / kPatchesPerAttempt, random_));
    Ticks effort = least;
    debts_.take(plan);
    std::size_t fewest = debts_.count();
    bool needed_distances = false;  // The next flaw is likely to be of the same sort.
    for (unsigned failures = 0; debts_.count() > 0;) {
      if (budget_.exhausted() || budget_.spent() - start > patience || is_done()) return;
      effort = std::max(effort, least_effort());
      const bool is_last = failures + 1 == kSearchesPerEffort;
      const bool wants_distances = is_last || std::exchange(needed_distances, false);
      PatchSearch::Finds finds =
          patches_.run(plan, around_flaw(plan.size(), effort, failures, wants_distances));
      if (finds.valid) offer(*finds.valid);
      const Price before = kChangePrice * changes_of(plan) + debts_.total();
      if (finds.better) plan = std::move(*finds.better);
      if (finds.better && value_of(plan) < before) {
        if (debts_.count() < fewest && !wants_distances) effort = std::max(least, effort / 2);
        needed_distances = wants_distances;
        fewest = std::min(fewest, debts_.count());
        failures = 0;
      } else if (is_last) {
        for (const Fact fact : debts_.first_flaw().facts) debts_.raise_price(fact);
        debts_.take(plan);
        effort = std::min(2 * effort, budget_.left());
        failures = 0;
      } else {
        ++failures;
      }
    }
    offer(plan);
  }

  std::int64_t changes_of(const GroundPlan& plan) {
    ledger_.count(plan);
    return ledger_.changes();
  }

  PatchSearch::Request request_for(Ticks effort, bool wants_distances) {
    PatchSearch::Request request{.effort = effort, .debt_weight = log_uniform(0.3, 2, random_)};
    if (!wants_distances || effort < kRelaxedPlansAwaited * relaxed_ticks()) return request;
    if (!distance_)
      distance_.emplace(unbounded_.of(task_), relaxation_of(task_, budget_, search_.indexes), budget_);
    request.effort = std::max(2 * effort, kLeastRelaxedPlans * relaxed_ticks());
    request.distance = &*distance_;
    request.distance_weight = log_uniform(1, 4, random_);
    return request;
  }

  Ticks relaxed_ticks() const { return kRelaxedTicksPerAction * task_.action_count(); }

  std::size_t draw_radius(const PatchSearch::Request& request) {
    const Ticks each = ticks_per_position() + (request.distance != nullptr ? 4 * relaxed_ticks() : 0);
    return static_cast<std::size_t>(
               log_uniform(1, 2 + static_cast<double>(request.effort) / static_cast<double>(each), random_)) -
           1;
  }

  // A debt may be paid where it falls due, where it arises or anywhere between, or be avoided before that.
  PatchSearch::Request around_flaw(std::size_t steps, Ticks effort, unsigned failures, bool wants_distances) {
    const Debts::Flaw& flaw = debts_.first_flaw();
    PatchSearch::Request request = request_for(effort, wants_distances);
    std::size_t first = flaw.due;
    std::size_t last = flaw.due;
    const double lot = failures == 0 ? 0 : random_.fraction();
    if (failures == 1) {
      first = flaw.since;
    } else if (lot > 0.8) {
      first = last = flaw.since;
    } else if (lot > 0.5) {
      first = last = flaw.since + random_.below(flaw.due - flaw.since + 1);
    }
    request.begin = first - std::min(first, draw_radius(request));
    request.end = random_.chance(0.3) ? steps : last + 1 + draw_radius(request);
    // A sweep is of use only if it gets to its end.
    if (first < last) request.effort = std::min(8 * effort, effort + ticks_per_position() * (last - first));
    return request;
  }

  // Searches around one change of a valid plan.
  void polish(Ticks patience) {
    const GroundPlan plan = best_;
    const Hunk hunk = hunks_.empty() ? Hunk{0, 0, 0, plan.size()} : random_.pick(hunks_);
    PatchSearch::Request request = request_for(patience / 8, random_.chance(0.3));
    const std::size_t first = hunk.new_begin + random_.below(hunk.new_end - hunk.new_begin + 1);
    request.begin = first - std::min(first, draw_radius(request));
    request.end = random_.chance(0.5) ? plan.size() : hunk.new_end + draw_radius(request);
    debts_.take(plan);
    PatchSearch::Finds finds = patches_.run(plan, request);
    if (finds.valid) offer(*finds.valid);
    if (finds.better) descend(std::move(*finds.better), patience);
  }

  // One hunk, and often others near it or anywhere, since a patch may be in several places.
  GroundPlan with_some_changes_undone() {
    const GroundPlan& old = closeness_.old().steps;
    const std::size_t first = random_.below(hunks_.size());
    const auto count = static_cast<double>(hunks_.size());
    const bool is_run = random_.chance(0.5);
    const double more = log_uniform(1, count + 1, random_);
    const bool restores = random_.chance(0.7);
    GroundPlan plan;
    const auto append = [&](const GroundPlan& source, std::size_t begin, std::size_t end) {
      plan.insert(plan.end(), source.data() + begin, source.data() + end);
    };
    std::size_t done = 0;
    for (std::size_t index = 0; index < hunks_.size(); ++index) {
      const double away = std::abs(static_cast<double>(index) - static_cast<double>(first));
      if (index != first && !(is_run ? away < more / 2 : random_.chance((more - 1) / count))) continue;
      const Hunk& hunk = hunks_[index];
      append(best_, std::exchange(done, hunk.new_end), hunk.new_begin);
      if (restores || hunk.new_begin == hunk.new_end) append(old, hunk.old_begin, hunk.old_end);
    }
    append(best_, done, best_.size());
    return plan;
  }

  Search& search_;
  const GroundTask& task_;
  Budget& budget_;
  Random& random_;
  const Closeness& closeness_;
  UnboundedTask& unbounded_;
  Debts debts_;
  PatchSearch patches_;
  std::optional<DebtDistance> distance_;
  Ledger ledger_;
  const Ticks whole_effort_;
  // Its expansions are cheap, and would use up a small work limit before any other search had a turn.
  const std::uint64_t last_expansion_ = budget_.expansions() + budget_.expansions_left() / 3;
  bool wants_any_ = false;

  bool has_plan_ = false;
  GroundPlan best_;
  std::int64_t best_changes_ = 0;
  bool is_news_ = false;  // The hunks are not yet those of the best plan.
  std::vector<Hunk> hunks_;
};

}  // namespace

void mend(Search& search, const Closeness& closeness, UnboundedTask& unbounded) {
  search.was_easy = LocalSearch(search, closeness, unbounded).start_from_old(true);
}

// Now and then it starts afresh, as the known plan may have the wrong patches altogether.
void bring_closer(Search& search, const Closeness& closeness, UnboundedTask& unbounded) {
  LocalSearch local(search, closeness, unbounded);
  if (!search.random.chance(0.3)) {
    local.start_from(search.known);
  } else if (!local.start_from_old(false)) {
    return;
  }
  local.keep_trying();
}

}  // namespace bdpo2
