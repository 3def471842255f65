#include "search/resequencing/resequence.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <tuple>
#include <unordered_map>

#include "search/planners/action_elimination.h"
#include "search/resequencing/job_sequence.h"
#include "search/resequencing/preparation.h"
#include "task/seen_facts.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

using Job = JobSequence::Job;
using Place = JobSequence::Place;

// Temperatures, as shares of what a setup costs on average. Each attempt draws its first one.
constexpr double kHottestStart = 0.6;
constexpr double kColdestStart = 0.1;
constexpr double kFinalTemperature = 0.05;
constexpr std::size_t kNearJobs = 10;
constexpr std::size_t kMostJobsCompared = 4096;
constexpr std::size_t kMostStandIns = 32;

constexpr double kStayChance = 0.3;
constexpr double kPreparationChance = 0.5;

class Resequencer {
 public:
  Resequencer(Search& search, SetupDistances& distances, std::span<const ActionId> plan)
      : task_(search.task),
        setups_(distances.setups),
        budget_(search.budget),
        random_(search.random),
        jobs_(search, distances, plan),
        seen_(facts_seen_in(task_, plan)) {
    unite(seen_, search.start);
  }

  GroundPlan anneal() {
    std::vector<Job> best = jobs_.order();
    Cost least = jobs_.cost();
    budget_.renew(std::max(budget_.left(), budget_.spent()));
    const auto duration = static_cast<double>(budget_.left());
    const double scale = mean_setup();
    const double start = kColdestStart * std::pow(kHottestStart / kColdestStart, random_.fraction());
    while (jobs_.size() > 1 && scale > 0 && !budget_.exhausted()) {
      const double temperature =
          scale * kFinalTemperature *
          std::pow(start / kFinalTemperature, static_cast<double>(budget_.left()) / duration);
      budget_.count_expansion();
      for (unsigned trial = 0; trial < 16; ++trial) {
        const auto most_rise = static_cast<Cost>(-temperature * std::log(1 - random_.fraction()));
        const bool has_changed = trial % 4 == 0 ? try_exchange(most_rise) : try_substitute(most_rise);
        if (!has_changed || jobs_.cost() > least) continue;
        least = jobs_.cost();
        best = jobs_.order();
      }
    }
    return jobs_.plan_of(best);
  }

 private:
  double mean_setup() const {
    Cost sum = 0;
    std::size_t count = 0;
    for (const Job job : jobs_.order()) {
      for (const JobSequence::Use& use : jobs_.uses_of(job)) {
        sum += use.setup_cost;
        count += use.setup_cost > 0 ? 1 : 0;
      }
    }
    return static_cast<double>(sum) / static_cast<double>(std::max<std::size_t>(count, 1));
  }

  // The jobs that could follow this one most cheaply.
  const std::vector<Job>& near(Job job) {
    near_.resize(std::max<std::size_t>(near_.size(), job + 1));
    if (!near_[job].empty()) return near_[job];
    for (const JobSequence::Use& use : jobs_.uses_of(job)) {
      const Setups::Variable variable = setups_.variables[use.needed];
      const auto places = jobs_.places_using(variable);
      std::vector<std::pair<double, Job>> others;
      for (std::size_t index = 0; index < std::min(places.size(), kMostJobsCompared); ++index) {
        const Place place = places.size() > kMostJobsCompared ? random_.pick(places) : places[index];
        const Cost cost = jobs_.paths().least_cost(use.left, jobs_.use_at(place, variable).needed);
        others.emplace_back(static_cast<double>(cost) + random_.fraction(), jobs_.order()[place]);
      }
      const auto last = others.begin() + static_cast<std::ptrdiff_t>(std::min(others.size(), kNearJobs));
      std::partial_sort(others.begin(), last, others.end());
      std::for_each(others.begin(), last, [&](const auto& other) { near_[job].push_back(other.second); });
      budget_.spend(charge::kJobCompared(others.size()));
    }
    if (near_[job].empty()) near_[job].push_back(job);
    return near_[job];
  }

  // A cut before a job that might follow the one before `cut`.
  Place cut_to_join(Place cut) {
    if (cut == 0 || random_.chance(0.1)) return random_.below(jobs_.size());
    return jobs_.place_of(random_.pick(near(jobs_.order()[cut - 1])));
  }

  // Up to a few jobs away, and now and then many.
  Place cut_beside(Place cut) {
    const Place distance = 1 + random_.below(std::size_t{1} << random_.below(6));
    return random_.chance(0.5) ? std::min(cut + distance, jobs_.size() - 1) : cut - std::min(cut, distance);
  }

  // Three cuts make two stretches, which trade places. The goal stays last.
  bool try_exchange(Cost most_rise) {
    budget_.spend(charge::kJobExchange());
    std::array<Place, 3> cuts{random_.below(jobs_.size())};
    cuts[1] = cut_to_join(cuts[0]);
    cuts[2] = random_.chance(0.5) ? cut_to_join(cuts[1]) : cut_beside(cuts[random_.below(2)]);
    std::sort(cuts.begin(), cuts.end());
    return cuts[0] < cuts[1] && cuts[1] < cuts[2] && jobs_.exchange(cuts[0], cuts[1], cuts[2], most_rise);
  }

  // The jobs that give this fact and need nothing but setups and facts that the plan has at some time.
  const std::vector<Job>& stand_ins(Fact fact) {
    const auto [entry, is_new] = stand_ins_.try_emplace(fact);
    if (!is_new) return entry->second;
    const auto is_at_hand = [&](Fact need) {
      return setups_.variables[need] != Setups::kNone || test_bit(seen_, need);
    };
    std::vector<ActionId> actions;
    std::ranges::copy_if(setups_.achievers[fact], std::back_inserter(actions), [&](ActionId action) {
      const auto needs = task_.preconditions[action];
      return std::ranges::all_of(needs, is_at_hand) &&
             std::ranges::any_of(needs, [&](Fact need) { return setups_.is_value(need); });
    });
    budget_.spend(charge::kJobCompared(setups_.achievers[fact].size()));
    random_.shuffle(actions);
    actions.resize(actions.size() > 1 ? std::min(actions.size(), kMostStandIns) : 0);
    for (const ActionId& action : actions) entry->second.push_back(jobs_.add_job({}, {&action, 1}));
    return entry->second;
  }

  // Another way to do a job, such as by another machine.
  bool try_substitute(Cost most_rise) {
    budget_.spend(charge::kJobExchange());
    const Place old_place = random_.below(jobs_.size() - 1);
    const auto steps = jobs_.steps_of(jobs_.order()[old_place]);
    if (steps.size() != 1 || task_.adds[steps[0]].empty()) return false;
    const Fact fact = random_.pick(task_.adds[steps[0]]);
    if (fact >= task_.first_negation || stand_ins(fact).empty()) return false;
    const Job job = random_.pick(stand_ins(fact));
    return jobs_.substitute(old_place, job, find_place(job, old_place), most_rise);
  }

  // Neighbours along a route cost about the same, so it closes in on a good place by ever shorter strides.
  Place find_place(Job job, Place old_place) {
    const auto places = jobs_.places_using(setups_.variables[random_.pick(jobs_.uses_of(job)).needed]);
    if (places.empty() || random_.chance(kStayChance)) return old_place;
    const auto behind = [&](std::size_t index) { return std::min(places[index] + 1, jobs_.size() - 1); };
    std::size_t best = random_.below(places.size());
    Cost least = jobs_.least_detour(job, behind(best), old_place);
    for (std::size_t stride = (places.size() + 1) / 2; stride > 0; stride /= 2) {
      for (const std::size_t index : {best - stride, best + stride}) {
        const Cost detour =
            index < places.size() ? jobs_.least_detour(job, behind(index), old_place) : kNoWay;
        if (detour < least) std::tie(least, best) = std::pair(detour, index);
      }
    }
    return jobs_.least_detour(job, places[0], old_place) < least ? places[0] : behind(best);
  }

  const GroundTask& task_;
  const Setups& setups_;
  Budget& budget_;
  Random& random_;
  JobSequence jobs_;
  State seen_;
  std::vector<std::vector<Job>> near_;                    // By job, filled on first use.
  std::unordered_map<Fact, std::vector<Job>> stand_ins_;  // Likewise.
};

}  // namespace

void resequence(Search& search, SetupDistances& distances) {
  GroundPlan plan;
  const bool is_whole = std::ranges::equal(search.start, search.task.initial) &&
                        std::ranges::equal(search.goal, search.task.goal);
  if (is_whole && search.random.chance(kPreparationChance)) plan = draw_preparation(search, distances.setups);
  const bool is_prepared = !plan.empty();
  plan.insert(plan.end(), search.known.begin(), search.known.end());
  plan = Resequencer(search, distances, plan).anneal();
  State state(search.start.begin(), search.start.end());
  if (!Simulator(search.task).run(state, plan) || !holds(state, search.goal)) return;
  search.budget.renew(search.budget.spent());
  if (is_prepared) eliminate_actions(search.task, plan, search.budget);
  search.report(std::move(plan));
}

}  // namespace bdpo2
