#include "search/rework/changes.h"

#include <algorithm>

#include "support/charges.h"
#include "task/numbers/numbers.h"

namespace bdpo2::rework {
namespace {

constexpr Place kLongestString = 15;
constexpr Place kFurthestShift = 127;
constexpr Place kFurthestNeighbour = 40;
constexpr std::size_t kLongestChain = 6;

}  // namespace

bool Changes::is_spare_setup(Place place) const {
  const JobList::Job& job = jobs_[place];
  return shop_.roles.is_setup[job.action] && job.key != kNoFact && !shop_.roles.is_errand[job.key];
}

const std::vector<Place>& Changes::critical() {
  if (critical_version_ == jobs_.version() || shop_.objective == nullptr) return critical_;
  critical_version_ = jobs_.version();
  critical_.clear();
  shop_.budget.spend(charge::kJudgedStep(2 * jobs_.plan().size()));
  for (const std::size_t step : shop_.objective->critical_steps(jobs_.plan())) {
    const Place place = jobs_.place_of_step(step);
    if (place < jobs_.goal_place() && (critical_.empty() || critical_.back() != place))
      critical_.push_back(place);
  }
  return critical_;
}

Place Changes::draw_job() {
  const bool is_aimed = shop_.objective != nullptr && random_.chance(0.5) && !critical().empty();
  return is_aimed ? random_.pick(critical_) : random_.below(jobs_.goal_place());
}

const std::vector<Place>& Changes::draw_string(Place first, Place most) {
  const Place length = random_.chance(0.3) ? 1 : shop_.draw_length(most);
  const bool keeps_to_track = jobs_[first].track != kNoFact && random_.chance(0.8);
  string_.assign(1, first);
  for (Place place = first + 1;
       string_.size() < length && place < std::min(string_.back() + kFurthestNeighbour, jobs_.goal_place());
       ++place) {
    if (!keeps_to_track || jobs_[place].track == jobs_[first].track) string_.push_back(place);
  }
  return string_;
}

Place Changes::draw_nearby(Place place, Place most) {
  const Place distance = shop_.draw_length(std::min(most, jobs_.size()));
  return random_.chance(0.5) ? std::min(place + distance, jobs_.goal_place() - 1)
                             : place - std::min(place, distance);
}

Place Changes::draw_on_same_track(Place place) {
  constexpr unsigned kDraws = 4;
  Place other = place;
  for (unsigned draw = 0; draw < kDraws && (other == place || jobs_[other].track != jobs_[place].track);
       ++draw)
    other = draw_nearby(place, kFurthestShift);
  return other;
}

bool Changes::shift_nearby() {
  draw_string(draw_job(), kLongestString);
  const Place distance = shop_.draw_length(std::min(kFurthestShift, jobs_.size()));
  const Place to = random_.chance(0.5) ? std::min(string_.back() + 1 + distance, jobs_.goal_place())
                                       : string_.front() - std::min(string_.front(), distance);
  for (const Place place : string_) trial_.move(place, to);
  return true;
}

bool Changes::shift_to_fit() {
  draw_string(draw_job(), kLongestString);
  const Place home = string_.front();
  for (const Place place : string_) trial_.drop(place);
  if (random_.chance(0.2)) std::ranges::reverse(string_);
  const Place to = placer_.place_string(jobs_[string_.front()].action, jobs_[string_.back()].action,
                                        {0, jobs_.goal_place()}, home);
  for (const Place place : string_) trial_.move(place, to);
  return true;
}

bool Changes::exchange() {
  const Place most = random_.chance(0.6) ? 1 : kLongestString;
  other_string_ = draw_string(draw_job(), most);
  const Place other = random_.chance(0.5) ? draw_on_same_track(other_string_.front())
                                          : draw_nearby(other_string_.front(), kFurthestShift);
  draw_string(other, most);
  if (string_.front() <= other_string_.back() && other_string_.front() <= string_.back()) return false;
  for (const Place place : string_) trial_.move(place, other_string_.front());
  for (const Place place : other_string_) trial_.move(place, string_.front());
  return true;
}

bool Changes::reverse() {
  draw_string(draw_job(), 4 * kLongestString + 3);
  for (std::size_t index = 0; index < string_.size(); ++index)
    trial_.move(string_[index], string_[string_.size() - 1 - index]);
  return string_.size() > 1;
}

// Two jobs that follow each other on the critical path change their order (Nowicki and Smutnicki, 1996).
bool Changes::overtake() {
  if (critical().size() < 2) return false;
  const std::size_t index = random_.below(critical_.size() - 1);
  const Place first = critical_[index];
  const Place second = critical_[std::min<std::size_t>(index + shop_.draw_length(3), critical_.size() - 1)];
  random_.chance(0.5) ? trial_.move(first, second + 1) : trial_.move(second, first);
  return true;
}

bool Changes::sort_some() {
  const Place first = draw_job();
  return sort_nearest_first(first,
                            std::min(first + 2 + shop_.draw_length(kLongestString), jobs_.goal_place()), 1);
}

bool Changes::sort_nearest_first(Place first, Place end, double noise) {
  constexpr std::size_t kMostCompared = 256;
  // In mean steps, for each piece of work that is left half done.
  constexpr double kClutterPrice = 0.05;
  const Roles& roles = shop_.roles;
  World& world = shop_.world;
  const auto is_vital = [&](Place place) {
    return jobs_[place].key != kNoFact && roles.is_errand[jobs_[place].key];
  };
  string_.clear();
  for (Place place = first; place < end; ++place) {
    trial_.drop(place);
    if (shop_.mender.is_eager ? is_vital(place) : !is_spare_setup(place)) string_.push_back(place);
  }
  trial_.refresh(first, end);
  world.start_at(jobs_.state_before(first), 0);
  while (!string_.empty()) {
    world.forget_marks();
    const World::Mark mark = world.mark();
    std::size_t best = 0;
    double least = kNever;
    for (std::size_t index = 0; index < std::min(string_.size(), kMostCompared) && least > 0; ++index) {
      const Price own_price = roles.prices[jobs_[string_[index]].action];
      shop_.mender.most_cost = least == kNever || shop_.task.costs_vary
                                   ? kMaxCost
                                   : mark.cost + static_cast<Cost>(least + own_price);
      if (trial_.try_next(string_[index])) {
        double price = 0;
        for (const ActionId step : std::span(world.steps()).subspan(mark.steps))
          price += roles.prices[step] + kClutterPrice * roles.mean_price * roles.begins[step];
        const ActionId own = jobs_[string_[index]].action;
        if (!roles.arrives[own] && price > 0)
          price -= roles.prices[own] + kClutterPrice * roles.mean_price * roles.begins[own];
        price *= 1 + noise * random_.fraction();
        if (price < least) std::tie(least, best) = std::pair(price, index);
      }
      world.undo(mark);
      if (shop_.budget.exhausted()) return false;
    }
    shop_.mender.most_cost = kMaxCost;
    // What is left may have been done on the way.
    if (least == kNever) return std::ranges::none_of(string_, is_vital);
    if (!trial_.try_next(string_[best])) return false;
    trial_.move(string_[best], first);
    string_.erase(string_.begin() + static_cast<std::ptrdiff_t>(best));
  }
  return true;
}

Reach Changes::draw_chain(Place place) {
  const std::size_t most = random_.chance(0.7) ? 2 : kLongestChain;
  string_.assign(1, place);
  Place before = placer_.previous_link(place);
  Place after = placer_.next_link(place);
  while (string_.size() < most && (before != kNoPlace || after != kNoPlace)) {
    if (after == kNoPlace || (before != kNoPlace && random_.chance(0.5))) {
      string_.insert(string_.begin(), before);
      before = placer_.previous_link(before);
    } else {
      string_.push_back(after);
      after = placer_.next_link(after);
    }
  }
  chain_.clear();
  for (const Place link : string_) {
    chain_.push_back(jobs_[link].action);
    trial_.drop(link);
  }
  return {before == kNoPlace ? 0 : before + 1, std::min(after, jobs_.goal_place())};
}

bool Changes::relocate_chain() {
  const Reach reach = draw_chain(draw_job());
  // Perhaps it can do without a change of hands.
  if (chain_.size() > 3 && random_.chance(0.3)) chain_.erase(chain_.begin() + 1, chain_.end() - 1);
  return placer_.place(chain_, reach, string_.front(), true);
}

// Some chains of one track go to another, and keep their places. Or two tracks trade chains.
bool Changes::hand_over() {
  const auto track_of = [&](ActionId action) { return shop_.roles.track_of(shop_.roles.stops[action]); };
  const auto hand_to = [&](Place place, Fact track) {
    if (trial_.is_dropped(place)) return kNoFact;
    const Reach reach = draw_chain(place);
    const Fact key = shop_.roles.keys[chain_.back()];
    const std::size_t count = key == kNoFact ? 0 : shop_.variants.of(key).size();
    bool is_varied = false;
    for (std::size_t index = 0, offset = random_.below(count); index < count && !is_varied; ++index) {
      const auto twins = shop_.variants.of(key)[(offset + index) % count];
      const bool suits =
          track == kNoFact ? std::ranges::count(twins, chain_.back()) == 0 : track_of(twins.front()) == track;
      is_varied = suits && placer_.vary(chain_, twins.front(), reach.first, varied_);
    }
    if (!is_varied) varied_ = chain_;
    for (std::size_t index = 0; index < varied_.size(); ++index)
      trial_.insert({string_[index], varied_[index], shop_.roles.keys[varied_[index]]});
    return is_varied ? track_of(varied_.back()) : kNoFact;
  };
  other_string_ = draw_string(draw_job(), kLongestString);
  const Place first = other_string_.front();
  const Fact track = hand_to(first, kNoFact);
  if (varied_ == chain_) return false;
  if (track == kNoFact) return true;
  for (const Place place : other_string_) hand_to(place, track);
  if (jobs_[first].track == kNoFact || random_.chance(0.5)) return true;
  const Place end =
      std::min(other_string_.back() + shop_.draw_length(kLongestString) + 1, jobs_.goal_place());
  for (Place place = first - std::min(first, shop_.draw_length(kLongestString) - 1); place < end; ++place) {
    if (jobs_[place].track == track) hand_to(place, jobs_[first].track);
  }
  return true;
}

ActionId Changes::variant_like(Fact key, ActionId model) {
  constexpr std::size_t kMostCompared = 64;
  const Roles& roles = shop_.roles;
  const Rows<ActionId>& variants = shop_.variants.of(key);
  const auto likeness = [&](ActionId action) {
    auto count = std::ranges::count_if(shop_.task.preconditions[action],
                                       [&](Fact fact) { return roles.needs(model, fact); });
    if (roles.stops[action] != kNoFact &&
        roles.track_of(roles.stops[action]) == roles.track_of(roles.stops[model]))
      ++count;
    if (!shop_.task.numbers) return count;
    for (const Update& update : shop_.task.numbers->updates[action])
      count += std::ranges::count(shop_.task.numbers->updates[model], update.target, &Update::target);
    return count;
  };
  ActionId best = kNoAction;
  std::ptrdiff_t most = -1;
  const std::size_t compared = std::min(variants.size(), kMostCompared);
  for (std::size_t index = 0, offset = random_.below(variants.size()); index < compared; ++index) {
    const ActionId action = variants[(offset + index) % variants.size()].front();
    if (const std::ptrdiff_t count = likeness(action); count > most)
      std::tie(most, best) = std::pair(count, action);
  }
  shop_.budget.spend(charge::kReworkGap(compared));
  return best;
}

// A job takes another's machine, person or truck. That one often gets the first one's in return.
bool Changes::trade_means() {
  const Place first = draw_job();
  const Place second =
      random_.chance(0.5) ? draw_nearby(first, kFurthestShift) : random_.below(jobs_.goal_place());
  const bool changes_place = random_.chance(0.5);
  const auto take_means = [&](Place place, Place other) {
    if (jobs_[place].key == kNoFact || trial_.is_dropped(place)) return false;
    const Reach reach = draw_chain(place);
    const Fact key = shop_.roles.keys[chain_.back()];
    if (key == kNoFact || shop_.variants.of(key).size() < 2) return false;
    const ActionId like = variant_like(key, jobs_[other].action);
    if (!placer_.vary(chain_, like, reach.first, varied_)) return false;
    for (std::size_t index = 0; index < varied_.size(); ++index) {
      const Place to = changes_place && varied_.size() == 1 ? other : string_[index];
      trial_.insert({to, varied_[index], shop_.roles.keys[varied_[index]]});
    }
    return like != chain_.back();
  };
  return take_means(first, second) && (random_.chance(0.3) || take_means(second, first));
}

// One job takes another's means early on, and so pushes it out. Or a few jobs choose theirs again.
bool Changes::reassign_some() {
  const Place place = draw_job();
  const Fact key = jobs_[place].key;
  if (key == kNoFact || shop_.variants.of(key).size() < 2) return false;
  const Rows<ActionId>& variants = shop_.variants.of(key);
  trial_.drop(place);
  // Of a few variants, the one whose setups the plan has anyway.
  ActionId best = kNoAction;
  Price least = kNever;
  for (Place draws = shop_.draw_length(15); draws > 0; --draws) {
    const ActionId action = variants[random_.below(variants.size())].front();
    Price price = action == jobs_[place].action ? kNever : shop_.roles.prices[action];
    for (const Fact fact : shop_.task.preconditions[action])
      price += shop_.roles.is_service[fact] != 0 ? shop_.mender.guess(jobs_.last_state(), fact) : 0;
    if (price < least) std::tie(least, best) = std::pair(price, action);
  }
  if (best == kNoAction) return false;
  trial_.allow_upsets(1);
  trial_.insert({random_.chance(0.3) ? place : random_.below(place + 1), best, key});
  return true;
}

bool Changes::leave_out() {
  constexpr unsigned kDraws = 8;
  const auto is_spare = [&](Place place) {
    return jobs_[place].key == kNoFact || !shop_.roles.is_errand[jobs_[place].key];
  };
  Place place = draw_job();
  for (unsigned draw = 0; draw < kDraws && (!is_spare(place) || (draw < kDraws / 2 &&
                                                                 !shop_.roles.is_setup[jobs_[place].action]));
       ++draw)
    place = draw_job();
  if (!is_spare(place)) return false;
  random_.chance(0.5) ? trial_.drop(place) : static_cast<void>(draw_chain(place));
  return true;
}

bool Changes::renew_setups() {
  const Place first = random_.below(jobs_.size());
  const Place end = std::min(first + shop_.draw_length(kFurthestShift), jobs_.size());
  trial_.refresh(first, end);
  for (Place place = first; place < std::min(end, jobs_.goal_place()); ++place) {
    if (is_spare_setup(place)) trial_.drop(place);
  }
  trial_.allow_upsets(1);
  shop_.mender.noise = random_.chance(0.5) ? 0 : 0.3F;
  return true;
}

// Any step that the plan lacks, in case it pays for itself: opening a door, or an order that earns something.
bool Changes::add_step() {
  constexpr unsigned kDraws = 16;
  const Roles& roles = shop_.roles;
  const auto is_new = [&](ActionId action) {
    const Fact key = roles.keys[action];
    if (key == kNoFact) return true;
    return !test_bit(jobs_.last_state(), key) &&
           (shop_.objective != nullptr || roles.track_of(key) == kNoFact);
  };
  ActionId action = random_.below(shop_.task.action_count());
  for (unsigned draw = 0; draw < kDraws && !is_new(action); ++draw)
    action = random_.below(shop_.task.action_count());
  const Place to = placer_.place_string(action, action, {0, random_.below(jobs_.size())}, kNoPlace);
  trial_.insert({to, action, roles.keys[action]});
  if (roles.keys[action] != kNoFact && random_.chance(0.5))
    trial_.refresh(to, std::min(to + kFurthestShift, jobs_.size()));
  return true;
}

}  // namespace bdpo2::rework
