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

TrajectoryPtr Pool::leader() const {
  const std::lock_guard lock(mutex_);
  return leader_;
}

void Pool::set_leader(TrajectoryPtr leader) {
  const std::lock_guard lock(mutex_);
  std::erase(challengers_, leader);
  if (leader_) retire(*leader_);
  if (leader) leader->is_retired = false;
  leader_.swap(leader);
}

void Pool::add_challenger(TrajectoryPtr challenger) {
  const std::lock_guard lock(mutex_);
  challengers_.push_back(std::move(challenger));
}

TrajectoryPtr Pool::challenger_of(const Bandit::Pull& turn) {
  const std::lock_guard lock(mutex_);
  std::erase_if(challengers_, [&](const TrajectoryPtr& challenger) {
    if (challenger->is_out_of_patience()) retire(*challenger);
    return challenger->is_retired.load();
  });
  for (const TrajectoryPtr& challenger : challengers_) {
    const Bandit::Pull& sponsor = challenger->challenge.sponsor;
    if (sponsor.bandit == turn.bandit && sponsor.arm == turn.arm) return challenger;
  }
  return nullptr;
}

void Pool::add_given(const Snapshot& plan) {
  const std::lock_guard lock(mutex_);
  peers_.insert(peers_.begin(), peer_of(plan));
  ++given_;
}

Peers Pool::peers() const {
  const std::lock_guard lock(mutex_);
  return peers_;
}

// A plan with the same facts as a peer has nothing new to offer.
void Pool::retire(Trajectory& trajectory) {
  trajectory.is_retired = true;
  std::shared_ptr<const Peer> peer = peer_of(*trajectory.newest());
  if (std::any_of(peers_.begin(), peers_.end(), [&](auto& other) { return other->facts == peer->facts; }))
    return;
  const auto place = std::find_if(peers_.begin() + static_cast<std::ptrdiff_t>(given_), peers_.end(),
                                  [&](auto& other) { return other->cost >= peer->cost; });
  peers_.insert(place, std::move(peer));
  peers_.resize(std::min(peers_.size(), given_ + kMostRetiredPeers));
}

}  // namespace bdpo2
