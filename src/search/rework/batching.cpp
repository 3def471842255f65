#include "search/rework/batching.h"

#include <algorithm>

#include "support/charges.h"

namespace bdpo2::rework {
namespace {

constexpr Place kWidestBatch = 60;
constexpr std::size_t kFurthestHost = 500;  // In steps.

}  // namespace

Place Batching::draw_batch() {
  Place first = changes_.draw_job();
  const Fact track = jobs_[first].track;
  const Place earliest = first - std::min(first, kWidestBatch);
  while (first > earliest && (jobs_[first].track != track || jobs_.setups_of(first).empty())) --first;
  return jobs_[first].track != track || jobs_.setups_of(first).empty() ? kNoPlace : first;
}

void Batching::list_batch(Place first, std::vector<Place>& members) {
  members.assign(1, first);
  Place place = first + 1;
  for (; place < std::min(first + kWidestBatch, jobs_.goal_place()); ++place) {
    if (jobs_[place].track != jobs_[first].track) continue;
    if (!jobs_.setups_of(place).empty()) break;
    // One that starts on new work is for a later batch.
    if (shop_.roles.begins[jobs_[place].action] <= 0) members.push_back(place);
  }
  shop_.budget.spend(charge::kReworkScannedJob(place - first));
}

bool Batching::list_hosts(Place first) {
  const std::size_t own = jobs_[first].first_step + jobs_.setups_of(first).size() - 1;
  const GroundPlan& plan = jobs_.plan();
  const std::size_t begin = own - std::min(own, kFurthestHost);
  const std::size_t end = std::min(own + kFurthestHost, plan.size());
  hosts_.clear();
  for (std::size_t step = begin; step < end; ++step) {
    if (plan[step] == plan[own] && step != own) hosts_.push_back(jobs_.place_of_step(step));
  }
  shop_.budget.spend(charge::kWorldWord(2 * (end - begin)));
  std::erase_if(hosts_, [&](Place host) { return host == first || host == jobs_.goal_place(); });
  return !hosts_.empty();
}

void Batching::move(Place member, Place first, Place host) {
  const Place link = placer_.previous_link(member);
  if (link != kNoPlace && link < first && jobs_[link].track == jobs_[member].track &&
      !shop_.trial.is_dropped(link))
    shop_.trial.move(link, host);
  shop_.trial.move(member, host + 1);
}

bool Batching::dissolve() {
  const Place first = draw_batch();
  if (first == kNoPlace || !list_hosts(first)) return false;
  list_batch(first, members_);
  const bool scatters = random_.chance(0.3);
  Place host = random_.pick(hosts_);
  for (const Place member : members_) {
    move(member, first, host);
    if (scatters) host = random_.pick(hosts_);
  }
  return true;
}

bool Batching::consolidate() {
  constexpr unsigned kDraws = 3;
  const Place first = draw_batch();
  if (first == kNoPlace || !list_hosts(first)) return false;
  hosts_.push_back(first);
  // Of all the batches of this setup, a small one gives and a larger one takes.
  Place giver = kNoPlace;
  for (unsigned draw = 0; draw < kDraws; ++draw) {
    const Place other = random_.pick(hosts_);
    list_batch(other, others_);
    if (giver != kNoPlace && others_.size() >= members_.size()) continue;
    giver = other;
    members_.swap(others_);
  }
  const Place host = random_.pick(hosts_);
  list_batch(host, others_);
  if (host == giver || others_.size() < members_.size()) return false;
  move(random_.pick(members_), giver, host);
  return true;
}

bool Batching::trade() {
  const Place first = draw_batch();
  if (first == kNoPlace || !list_hosts(first)) return false;
  const Place host = random_.pick(hosts_);
  list_batch(first, members_);
  list_batch(host, others_);
  move(random_.pick(members_), first, host);
  move(random_.pick(others_), host, first);
  return true;
}

}  // namespace bdpo2::rework
