#include "search/rework/placement.h"

#include <algorithm>
#include <utility>

#include "support/charges.h"

namespace bdpo2::rework {
namespace {

// These keep the work for one goal from growing with the plan.
constexpr Place kFurthestLink = 250;
constexpr Place kWidestReach = 300;
constexpr std::size_t kMostVariantsPriced = 8;
constexpr unsigned kPlacesDrawn = 3;
// What it counts as, in mean steps, if a job has to wait or to push another out.
constexpr Price kObstacle = 6;

}  // namespace

Place Placer::next_link(Place place) const {
  const Fact key = jobs_[place].key;
  if (key == kNoFact || roles_.is_private[key] == 0) return kNoPlace;
  const Place end = std::min(place + kFurthestLink, jobs_.goal_place());
  Place next = place + 1;
  while (next < end && !roles_.needs(jobs_[next].action, key)) ++next;
  shop_.budget.spend(charge::kReworkTwin(next - place));
  return next < end ? next : kNoPlace;
}

Place Placer::previous_link(Place place) const {
  const Place first = place - std::min(place, kFurthestLink);
  Place nearest = kNoPlace;
  for (const Fact fact : roles_.task.preconditions[jobs_[place].action]) {
    if (roles_.is_private[fact] == 0) continue;
    Place after = place;
    while (after > first && jobs_[after - 1].key != fact) --after;
    shop_.budget.spend(charge::kWorldWord(4 * (place - after)));
    if (after > first && (nearest == kNoPlace || after > nearest)) nearest = after - 1;
  }
  return nearest;
}

// It goes backwards: each job's variant says what the one before has to give.
bool Placer::vary(const Chain& chain, ActionId last, Place first, Chain& varied) {
  const auto new_need = [&](ActionId action, ActionId old) {
    for (const Fact fact : roles_.task.preconditions[action]) {
      if (roles_.is_private[fact] != 0 && !roles_.needs(old, fact) &&
          !test_bit(jobs_.state_before(first), fact))
        return fact;
    }
    return kNoFact;
  };
  varied = chain;
  varied.back() = last;
  for (std::size_t index = chain.size() - 1; index > 0; --index) {
    const ActionId old = chain[index - 1];
    if (roles_.keys[old] != kNoFact && roles_.needs(varied[index], roles_.keys[old])) return true;
    const Fact key = new_need(varied[index], chain[index]);
    if (key == kNoFact) return false;
    const Rows<ActionId>& variants = shop_.variants.of(key);
    if (variants.empty()) return false;
    const std::size_t offset = shop_.random.below(variants.size());
    std::size_t tried = 0;
    do {
      varied[index - 1] = variants[(offset + tried) % variants.size()].front();
    } while (new_need(varied[index - 1], old) != kNoFact && ++tried < variants.size());
    shop_.budget.spend(charge::kMendEdge(tried + 1));
  }
  return new_need(varied.front(), chain.front()) == kNoFact;
}

// Without the walk to its stop. What the old job needed too is taken to hold, since the states are of a plan
// in which that may have used it up.
Price Placer::price_at(ActionId action, ActionId old, Place place) {
  const StateView state = jobs_.state_before(place);
  const auto is_met = [&](Fact fact) {
    if (roles_.is_service[fact] != 0 || roles_.is_private[fact] != 0 || shop_.world.holds_in(state, fact))
      return true;
    return fact < roles_.task.first_derived && roles_.track_of(fact) == kNoFact && roles_.needs(old, fact);
  };
  const auto is_ready = [&](ActionId twin) {
    return std::ranges::all_of(roles_.task.preconditions[twin], is_met);
  };
  const auto twins = shop_.variants.twins_of(action);
  const auto ready = std::ranges::find_if(twins, is_ready);
  shop_.budget.spend(charge::kReworkGap() + charge::kReworkTwin(ready - twins.begin()));
  Price price =
      ready == twins.end() ? roles_.prices[action] + kObstacle * roles_.mean_price : roles_.prices[*ready];
  for (const Fact fact : roles_.task.preconditions[action]) {
    if (roles_.is_service[fact] != 0 && fact != roles_.stops[action])
      price += shop_.mender.guess(state, fact);
  }
  return price;
}

void Placer::price_places(ActionId action, ActionId last, ActionId old, Reach reach, Fact from,
                          std::vector<Price>& prices) {
  Random& random = shop_.random;
  const auto blurred = [&](Price price) {
    return price + noise_ * static_cast<Price>(random.fraction()) * (price + roles_.mean_price);
  };
  prices.assign(reach.last - reach.first + 1, kNever);
  shop_.budget.spend(charge::kReworkScannedJob(prices.size()));
  const Fact stop = roles_.stops[action];
  if (stop == kNoFact) {
    for (unsigned draw = 0; draw < kPlacesDrawn; ++draw) {
      const auto offset =
          static_cast<Place>(draw == 0 && from == kNoFact ? prices.size() - 1 : random.below(prices.size()));
      prices[offset] = blurred(price_at(action, old, reach.first + offset));
    }
    return;
  }
  const Fact track = roles_.tracks[stop];
  const Fact end = roles_.track_of(roles_.stops[last]) == track ? roles_.end_of(last) : roles_.end_of(action);
  if (roles_.track_of(from) != track) from = shop_.ways.value_in(jobs_.state_before(reach.first), track);
  for (Place gap = reach.first; gap <= reach.last;) {
    Place next = gap;
    const Place furthest = std::min(reach.last + kPlacesDrawn * kPlacesDrawn, jobs_.goal_place());
    while (next < furthest && (jobs_[next].track != track || shop_.trial.is_dropped(next))) ++next;
    const Place gap_end = std::min(next, reach.last);
    Price price = roles_.arrives[action] ? 0 : price_at(action, old, gap_end);
    if (roles_.is_service[stop] != 0 || roles_.arrives[action]) {
      price += shop_.mender.distance(from, roles_.spot_of(action));
      if (next < furthest) {
        const Fact to = roles_.spot_of(jobs_[next].action);
        const Price direct = shop_.mender.distance(from, to);
        price += direct == kNever ? 0 : std::max(shop_.mender.distance(end, to) - direct, -price);
      }
    }
    std::fill(prices.begin() + (gap - reach.first), prices.begin() + (gap_end - reach.first + 1),
              price < kNever ? blurred(price) : kNever);
    if (next < furthest) from = roles_.end_of(jobs_[next].action);
    gap = gap_end + 1;
  }
}

// The places of the jobs, in order, at which their prices are least together.
Price Placer::plan_places(const Chain& varied, const Chain& old, Reach reach, Place home,
                          std::vector<Place>& places) {
  prices_.resize(std::max(prices_.size(), varied.size()));
  rests_.resize(prices_.size());
  const std::size_t width = reach.last - reach.first + 1;
  for (std::size_t index = varied.size(); index-- > 0;) {
    price_places(varied[index], varied[index], old[index], reach, kNoFact, prices_[index]);
    rests_[index].assign(width, 0);
    Price least = kNever;
    for (std::size_t offset = width; index + 1 < varied.size() && offset-- > 0;)
      rests_[index][offset] = least =
          std::min(least + haste_, prices_[index + 1][offset] + rests_[index + 1][offset]);
  }
  if (home >= reach.first && home <= reach.last) {
    const Price own = prices_[0][home - reach.first];
    std::ranges::replace(prices_[0], own, kNever);
  }
  places.clear();
  Price total = kNever;
  for (std::size_t index = 0, from = 0; index < varied.size(); ++index) {
    const auto price_of = [&](std::size_t offset) {
      return prices_[index][offset] + rests_[index][offset] +
             (index > 0 ? haste_ * static_cast<Price>(offset - from) : 0);
    };
    std::size_t best = from;
    Price least = price_of(from);
    std::size_t ties = 1;
    for (std::size_t offset = from + 1; offset < width; ++offset) {
      const Price price = price_of(offset);
      if (price < least) std::tie(best, least, ties) = std::tuple(offset, price, 0);
      if (price == least && offset == best + ties) ++ties;
    }
    if (index == 0) total = least;
    from = best + shop_.random.below(ties);
    places.push_back(reach.first + static_cast<Place>(from));
  }
  shop_.budget.spend(charge::kReworkScannedJob(width * varied.size()));
  return total;
}

Reach Placer::narrowed(Reach reach, Place centre, bool may_be_small) {
  if (centre < reach.first || centre > reach.last)
    centre = reach.first + shop_.random.below(reach.last - reach.first + 1);
  const Place half =
      kWidestReach / 2 >> (!may_be_small || shop_.random.chance(0.5) ? 0 : shop_.random.below(4));
  return {std::max(reach.first, centre - std::min(centre, half)), std::min(reach.last, centre + half)};
}

void Placer::draw_tastes(bool is_bold) {
  noise_ = (is_bold ? 4.0F : 0.5F) / static_cast<Price>(1U << shop_.random.below(6));
  haste_ = roles_.mean_price / static_cast<Price>(4U << shop_.random.below(8));
}

bool Placer::place(const Chain& chain, Reach reach, Place home, bool must_move) {
  Random& random = shop_.random;
  draw_tastes(must_move || !shop_.costs_add_up());
  const Reach whole = reach;
  reach = narrowed(reach, home, must_move || !shop_.costs_add_up());
  const Fact key = roles_.keys[chain.back()];
  const std::size_t count = key == kNoFact ? 0 : shop_.variants.of(key).size();
  const std::size_t priced =
      std::min(count, chain.size() == 1 && roles_.stops[chain.back()] == kNoFact ? 4 * kMostVariantsPriced
                                                                                 : kMostVariantsPriced);
  const std::size_t offset = random.below(count);
  const std::size_t wanted =
      !must_move ? priced : shop_.draw_length(static_cast<Place>(std::max<std::size_t>(priced, 1)));
  Price least = kNever;
  for (std::size_t index = 0, found = 0;
       index < std::max<std::size_t>(count, 1) && found < wanted + (count == 0 ? 1 : 0); ++index) {
    const auto twins =
        count == 0 ? std::span(chain).last(1) : shop_.variants.of(key)[(offset + index) % count];
    const bool is_own = std::ranges::count(twins, chain.back()) > 0;
    const Fact track = roles_.track_of(roles_.stops[twins.front()]);
    if ((track != kNoFact && track == banned_track) ||
        !vary(chain, is_own ? chain.back() : twins.front(), whole.first, varied_))
      continue;
    ++found;
    const Price price = plan_places(varied_, chain, reach, is_own && must_move ? home : kNoPlace, places_);
    if (!(price < least)) continue;
    least = price;
    best_.swap(varied_);
    best_places_.swap(places_);
  }
  if (least == kNever) return false;
  const bool rides_along = random.chance(0.3);
  const bool may_be_late = random.chance(0.5);
  for (std::size_t index = 0; index < best_.size(); ++index) {
    Wish wish{best_places_[index], best_[index], roles_.keys[best_[index]]};
    if (rides_along && index > 0 && index + 1 == best_.size()) {
      wish.due = std::max<Place>(may_be_late ? reach.last : wish.place, 1);
      wish.place = best_places_[index - 1];
    }
    shop_.trial.insert(wish);
  }
  return true;
}

Place Placer::place_string(ActionId first, ActionId last, Reach reach, Place home) {
  draw_tastes(true);
  reach = narrowed(reach, home, true);
  prices_.resize(std::max<std::size_t>(prices_.size(), 1));
  std::vector<Price>& prices = prices_.front();
  // With no track, the last place is no better than another.
  price_places(first, last, first, reach, roles_.stops[first] == kNoFact ? 0 : kNoFact, prices);
  if (home >= reach.first && home <= reach.last)
    std::ranges::replace(prices, Price{prices[home - reach.first]}, kNever);
  const auto best = std::ranges::min_element(prices);
  const auto ties = std::find_if(best, prices.end(), [&](Price price) { return price != *best; }) - best;
  return reach.first + static_cast<Place>(best - prices.begin()) +
         shop_.random.below(static_cast<std::size_t>(ties));
}

}  // namespace bdpo2::rework
