#include "optimise/pool.h"

#include <algorithm>
#include <utility>

#include "task/seen_facts.h"

namespace bdpo2 {
namespace {

constexpr std::size_t kMostRetiredPeers = 6;

std::shared_ptr<const Peer> peer_of(const Snapshot& plan) {
  return std::make_shared<const Peer>(
      Peer{plan.plan(), plan.cost(), facts_seen_in(plan.task(), plan.plan())});
}

}  // namespace

void Pool::set_leader(TrajectoryPtr leader) {
  std::erase(challengers_, leader);
  if (leader_) retire(*leader_);
  if (leader) leader->is_retired = false;
  leader_.swap(leader);
}

TrajectoryPtr Pool::challenger_of(const Bandit& bandit, std::size_t arm) {
  std::erase_if(challengers_, [&](const TrajectoryPtr& challenger) {
    if (challenger->is_out_of_patience()) retire(*challenger);
    return challenger->is_retired;
  });
  for (const TrajectoryPtr& challenger : challengers_) {
    const auto& sponsor = challenger->challenge.sponsor;
    if (sponsor && sponsor->bandit == &bandit && sponsor->arm == arm) return challenger;
  }
  return nullptr;
}

void Pool::add_given(const Snapshot& plan) {
  peers_.insert(peers_.begin(), peer_of(plan));
  ++given_;
}

// A plan with the same facts as a peer has nothing new to offer.
void Pool::retire(Trajectory& trajectory) {
  trajectory.is_retired = true;
  std::shared_ptr<const Peer> peer = peer_of(*trajectory.newest);
  if (std::any_of(peers_.begin(), peers_.end(), [&](auto& other) { return other->facts == peer->facts; }))
    return;
  const auto place = std::find_if(peers_.begin() + static_cast<std::ptrdiff_t>(given_), peers_.end(),
                                  [&](auto& other) { return other->cost >= peer->cost; });
  peers_.insert(place, std::move(peer));
  peers_.resize(std::min(peers_.size(), given_ + kMostRetiredPeers));
}

}  // namespace bdpo2
