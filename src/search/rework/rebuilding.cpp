#include "search/rework/rebuilding.h"

#include <algorithm>
#include <limits>

#include "support/charges.h"

namespace bdpo2::rework {
namespace {

constexpr Place kLongestRuinedString = 7;
constexpr std::size_t kLongestErrand = 8;
constexpr std::size_t kMostErrands = 24;
constexpr Place kRivalsCompared = 200;
constexpr double kNoLimit = std::numeric_limits<double>::max();

}  // namespace

// With the jobs that lead up to it and those that go on from it.
void Rebuilding::take_out(Place place) {
  if (errands_.size() == kMostErrands || shop_.trial.is_dropped(place)) return;
  std::vector<Place> links{place};
  for (Place next = placer_.next_link(place); next != kNoPlace; next = placer_.next_link(next)) {
    if (links.size() == kLongestErrand || shop_.trial.is_dropped(next)) return;
    links.push_back(next);
  }
  Place before = placer_.previous_link(place);
  for (; before != kNoPlace && links.size() < kLongestErrand && !shop_.trial.is_dropped(before);
       before = placer_.previous_link(before)) {
    const Fact key = jobs_[before].key;
    if (shop_.roles.is_errand[key] && test_bit(jobs_.last_state(), key)) break;
    links.insert(links.begin(), before);
  }
  Errand errand{
      {}, before == kNoPlace ? 0 : before + 1, links.front(), shop_.trial.excuse(jobs_[links.back()].key)};
  for (const Place link : links) {
    errand.chain.push_back(jobs_[link].action);
    shop_.trial.drop(link);
  }
  // What a spare setup gave will be made again if it is needed.
  if (errand.is_goal || !shop_.roles.is_setup[errand.chain.back()]) errands_.push_back(std::move(errand));
}

// A job that uses what another way of doing this one would.
Place Rebuilding::rival_of(Place place) {
  const Roles& roles = shop_.roles;
  const Fact key = jobs_[place].key;
  ActionId action = jobs_[place].action;
  if (key != kNoFact) action = random_.pick(shop_.variants.of(key).items());
  const Fact stop = roles.spot_of(action);
  const Place first = place - std::min(place, kRivalsCompared / 2);
  const Place end = std::min(first + kRivalsCompared, jobs_.goal_place());
  Place best = place;
  Price most = -kNever;
  for (Place other = first; other < end; ++other) {
    if (shop_.trial.is_dropped(other)) continue;
    auto likeness = static_cast<Price>(1.5 * random_.fraction());
    const ActionId rival = jobs_[other].action;
    if (stop == kNoFact || (roles.is_service[stop] == 0 && !roles.arrives[action])) {
      for (const Fact fact : shop_.task.preconditions[action]) likeness += roles.needs(rival, fact) ? 1 : 0;
    } else {
      likeness -= jobs_[other].track == roles.tracks[stop]
                      ? shop_.mender.distance(roles.spot_of(rival), stop) / roles.mean_price
                      : kNever;
    }
    if (likeness > most) std::tie(most, best) = std::pair(likeness, other);
  }
  shop_.budget.spend(charge::kMendEdge(end - first));
  return best;
}

std::optional<Judgement> Rebuilding::rebuild_related(double most_strain) {
  errands_.clear();
  Place seed = changes_.draw_job();
  const bool is_chained = random_.chance(0.5);
  Place centre = seed;
  for (Place strings = 1 + shop_.draw_length(3); strings > 0; --strings) {
    const bool has_track = jobs_[centre].track != kNoFact;
    for (const Place place : changes_.draw_string(centre - std::min(centre, has_track ? random_.below(3) : 0),
                                                  has_track ? kLongestRuinedString : 1))
      take_out(place);
    take_out(centre);
    centre = rival_of(seed);
    if (is_chained) seed = centre;
  }
  return rebuild(most_strain, kNoAction);
}

// A setup that the plan lacks, and that another way of doing one of the errands needs.
ActionId Rebuilding::draw_investment() {
  constexpr unsigned kDraws = 8;
  const Roles& roles = shop_.roles;
  for (unsigned draw = 0; draw < kDraws && !errands_.empty(); ++draw) {
    const Fact key = roles.keys[errands_[random_.below(errands_.size())].chain.back()];
    if (key == kNoFact) continue;
    const auto needs = shop_.task.preconditions[random_.pick(shop_.variants.of(key).items())];
    const Fact need = needs.empty() ? kNoFact : random_.pick(needs);
    if (need >= shop_.task.first_negation || roles.is_service[need] == 0 || roles.track_of(need) != kNoFact ||
        test_bit(jobs_.last_state(), need))
      continue;
    return random_.pick(roles.achievers[need]).action;
  }
  return kNoAction;
}

std::optional<Judgement> Rebuilding::rebuild_without(double most_strain) {
  const Roles& roles = shop_.roles;
  errands_.clear();
  const Place seed = changes_.draw_job();
  const auto setups = jobs_.setups_of(seed);
  const Fact given = setups.empty() ? kNoFact : roles.keys[random_.pick(setups)];
  const bool is_track = given == kNoFact || roles.track_of(given) != kNoFact;
  if (is_track && jobs_[seed].track == kNoFact) return std::nullopt;
  // Whatever was made with its help goes too.
  std::vector<Fact> lost{given};
  const auto needs_lost = [&](ActionId action) {
    return std::ranges::any_of(lost, [&](Fact fact) { return roles.needs(action, fact); });
  };
  const Place end = std::min(seed + kRivalsCompared, jobs_.goal_place());
  for (Place place = is_track && random_.chance(0.5) ? seed - std::min(seed, kRivalsCompared) : seed;
       place < end; ++place) {
    for (const ActionId setup : is_track ? std::span<const ActionId>() : jobs_.setups_of(place)) {
      if (lost.size() < kMostErrands && needs_lost(setup)) lost.push_back(roles.keys[setup]);
    }
    if (is_track ? jobs_[place].track == jobs_[seed].track : needs_lost(jobs_[place].action)) take_out(place);
  }
  shop_.budget.spend(charge::kMendEdge(end - seed));
  const ActionId investment = !is_track && random_.chance(0.5) ? draw_investment() : kNoAction;
  if (investment != kNoAction) {
    for (Place more = shop_.draw_length(7) - 1; more > 0; --more) take_out(rival_of(seed));
  }
  is_track ? placer_.banned_track = jobs_[seed].track : shop_.mender.banned = given;
  const std::optional<Judgement> judgement = rebuild(most_strain, investment);
  placer_.banned_track = shop_.mender.banned = kNoFact;
  return judgement;
}

std::optional<Judgement> Rebuilding::rebuild(double most_strain, ActionId investment) {
  Trial& trial = shop_.trial;
  old_plan_ = jobs_.plan();
  trial.allow_upsets(2);
  if (investment != kNoAction) trial.insert({0, investment, shop_.roles.keys[investment]});
  // A goal seldom makes a plan cheaper, so no part of the plan may cost more than the whole.
  const double limit = shop_.objective == nullptr ? most_strain : kNoLimit;
  bool is_whole = !errands_.empty() && shop_.judge_trial(limit) && trial.commit();
  random_.shuffle(errands_);
  for (const Errand& errand : errands_) {
    if (errand.is_goal) trial.demand(shop_.roles.keys[errand.chain.back()]);
    is_whole = is_whole && put_back(errand, limit);
  }
  if (is_whole && jobs_.plan() != old_plan_) {
    if (const Judgement judgement = shop_.judge_jobs(); judgement.strain <= most_strain) return judgement;
  }
  if (jobs_.plan() != old_plan_) jobs_.assign(old_plan_);
  return std::nullopt;
}

// Guesses are good enough for costs that add up. Other costs are compared on a few replays.
bool Rebuilding::put_back(const Errand& errand, double most_strain) {
  const bool is_guessable = shop_.costs_add_up();
  const unsigned compared = is_guessable ? 1 : 4;
  constexpr unsigned kMostFailures = 3;
  const Place first =
      std::min(errand.first - std::min<Place>(errand.first, errands_.size()), jobs_.goal_place());
  best_plan_.clear();
  for (unsigned tries = 0; tries < compared || (best_plan_.empty() && tries < kMostFailures); ++tries) {
    shop_.trial.begin();
    shop_.trial.allow_upsets(1);
    if (!placer_.place(errand.chain, {first, jobs_.goal_place()}, errand.home, false)) continue;
    const std::optional<Judgement> judgement = shop_.judge_trial(most_strain);
    if (!judgement) continue;
    if (is_guessable) return shop_.trial.commit();
    most_strain = judgement->strain;
    best_plan_ = shop_.trial.plan();
  }
  return !best_plan_.empty() && jobs_.assign(best_plan_);
}

}  // namespace bdpo2::rework
