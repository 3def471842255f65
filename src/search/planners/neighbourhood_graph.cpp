#include "search/planners/neighbourhood_graph.h"

#include <algorithm>

#include "search/heuristics/relaxation.h"
#include "search/space/reversed_task.h"

namespace bdpo2 {
namespace {

// Every state that satisfies the goal is this one node.
constexpr StateId kGoalNode = 0;
constexpr StateId kInitialNode = 1;
constexpr std::uint64_t kGoalHash = 0;
// Keeps the distances of a local search within the queue's buckets.
constexpr Cost kLargestWeight = 64;

}  // namespace

NeighbourhoodGraph::NeighbourhoodGraph(const GroundTask& task, SuccessorGenerator& successors, Budget& budget,
                                       Random& random)
    : task_(task),
      successors_(successors),
      budget_(budget),
      random_(random),
      simulator_(task),
      words_(task.state_words()),
      fact_keys_(task.fact_count),
      is_goal_(words_),
      weights_(action_weights(task, Weighting::cost_plus_one, kLargestWeight)),
      index_(budget),
      nodes_(budget),
      edges_(budget),
      expansions_(budget),
      states_(budget),
      reversed_claim_(budget),
      arrivals_(budget) {
  for (std::uint64_t& key : fact_keys_) key = random.next();
  for (const Fact fact : task.goal) set_bit(is_goal_, fact);
  node_for(kGoalHash);
  budget.spend(charge::kGraphSetUp() + charge::kGraphSetUpFact(task.fact_count) +
               charge::kGraphSetUpAction(task.action_count()));
}

StateId NeighbourhoodGraph::node_for(std::uint64_t hash) {
  const auto [id, is_new] = index_.insert(hash, [&](StateId other) { return nodes_[other].hash == hash; });
  if (is_new) nodes_.push_back({hash});
  return id;
}

std::uint32_t NeighbourhoodGraph::goals_left_in(StateView state) const {
  std::uint32_t left = 0;
  for (std::size_t word = 0; word < words_; ++word) left += count_ones(is_goal_[word] & ~state[word]);
  return left;
}

std::uint64_t NeighbourhoodGraph::hash_of(StateView state) const {
  if (goals_left_in(state) == 0) return kGoalHash;
  std::uint64_t hash = ~kGoalHash;
  if (task_.numbers) return hash_state(state) | 1;
  for_each_bit(state, [&](Fact fact) { hash ^= fact_keys_[fact]; });
  return hash;
}

void NeighbourhoodGraph::expand(StateId id, StateView state) {
  const std::uint32_t goals_left = goals_left_in(state);
  const std::uint64_t hash = nodes_[id].hash;
  const auto actions = successors_.expand(state);
  child_hashes_.clear();
  for (const ActionId action : actions) {
    std::uint64_t child_hash = hash;
    if (task_.is_strips()) {
      std::uint32_t child_goals_left = goals_left;
      for (const Fact fact : task_.deletes[action]) {
        const Word changes = test_bit(state, fact);
        child_hash ^= fact_keys_[fact] & -changes;
        child_goals_left += changes & test_bit(is_goal_, fact);
      }
      for (const Fact fact : task_.adds[action]) {
        const Word changes = !test_bit(state, fact);
        child_hash ^= fact_keys_[fact] & -changes;
        child_goals_left -= changes & test_bit(is_goal_, fact);
      }
      if (child_goals_left == 0) child_hash = kGoalHash;
    } else {
      child_.assign(state.begin(), state.end());
      simulator_.apply(child_, action);
      child_hash = hash_of(child_);
      budget_.spend(charge::kGraphHashedFact(task_.fact_count));
    }
    index_.prefetch(child_hash);
    child_hashes_.push_back(child_hash);
  }
  const auto first_edge = static_cast<std::uint32_t>(edges_.size());
  for (std::size_t index = 0; index < actions.size(); ++index) {
    if (child_hashes_[index] != hash) edges_.push_back({node_for(child_hashes_[index]), actions[index]});
  }
  nodes_[id].expansion = static_cast<std::uint32_t>(expansions_.size());
  expansions_.push_back({first_edge, static_cast<std::uint32_t>(edges_.size())});
  states_.append(state);
  budget_.spend(charge::kGraphExpansion() + charge::kGraphExpansionWord(words_) +
                index_.lookup_charge()(actions.size()));
}

// Uniform-cost search, in which a state that an earlier one expanded counts towards the limit too.
void NeighbourhoodGraph::explore_from(StateId origin, std::size_t limit) {
  ++visit_;
  queue_.clear();
  arrivals_.clear();
  const auto visit = [&](StateId id, Cost distance) {
    nodes_[id].last_visit = visit_;
    const std::uint32_t expansion = nodes_[id].expansion;
    const Expansion edges = expansions_[expansion];
    for (std::uint32_t edge = edges.first_edge; edge < edges.end_edge; ++edge) {
      queue_.push(distance + weights_[edges_[edge].action], static_cast<std::uint32_t>(arrivals_.size()));
      arrivals_.push_back({expansion, edge});
    }
    budget_.spend(charge::kGraphVisit() + charge::kGraphVisitEdge(edges.end_edge - edges.first_edge));
  };
  visit(origin, 0);
  for (std::size_t visited = 1; visited < limit && !queue_.empty() && !budget_.exhausted();) {
    const auto [distance, index] = queue_.pop();
    const Arrival arrival = arrivals_[index];
    const Edge edge = edges_[arrival.edge];
    budget_.spend(index_.lookup_charge().times(1, 2)());
    if (edge.target == kGoalNode || nodes_[edge.target].last_visit == visit_) continue;
    if (nodes_[edge.target].expansion == kUnexpanded) {
      parent_.assign(state_of(arrival.expansion).begin(), state_of(arrival.expansion).end());
      simulator_.apply(parent_, edge.action);
      expand(edge.target, parent_);
    }
    visit(edge.target, distance);
    ++visited;
  }
}

// The same backwards, which doubles the length of the shortcuts that can be found. The states are then
// expanded forwards, so that the graph needs only one kind of edge.
void NeighbourhoodGraph::explore_towards(StateId origin, std::size_t limit) {
  ++visit_;
  queue_.clear();
  arrivals_.clear();
  const auto visit = [&](StateId id, Cost distance) {
    nodes_[id].last_visit = visit_;
    const std::uint32_t expansion = nodes_[id].expansion;
    for (const ActionId action : predecessors_->expand(state_of(expansion))) {
      if (holds_any(state_of(expansion), task_.deletes[action])) continue;
      queue_.push(distance + weights_[action], static_cast<std::uint32_t>(arrivals_.size()));
      arrivals_.push_back({expansion, action});
    }
  };
  visit(origin, 0);
  Simulator backwards(*reversed_);
  for (std::size_t visited = 1; visited < limit && !queue_.empty() && !budget_.exhausted();) {
    const auto [distance, index] = queue_.pop();
    const StateView later = state_of(arrivals_[index].expansion);
    parent_.assign(later.begin(), later.end());
    backwards.apply(parent_, arrivals_[index].edge);
    const StateId id = node_for(hash_of(parent_));
    budget_.spend(charge::kGraphPredecessor() + index_.lookup_charge()() +
                  charge::kGraphPredecessorFact(task_.fact_count));
    if (id == kGoalNode || nodes_[id].last_visit == visit_) continue;
    if (nodes_[id].expansion == kUnexpanded) expand(id, parent_);
    visit(id, distance);
    ++visited;
  }
}

bool NeighbourhoodGraph::grow_around(std::span<const ActionId> plan, std::size_t limit) {
  const std::size_t before = expansions_.size();
  if (!reversed_ && task_.is_strips() && edges_.size() > task_.action_count()) {
    predecessors_.emplace(reversed_.emplace(reversed(task_)), budget_);
    reversed_claim_.cover(reversed_->bytes());
    budget_.spend(charge::kGraphReversedAction(task_.action_count()));
  }
  std::vector<StateId> origins;
  State state = task_.initial;
  // The graph is of no use until it holds the whole plan. That may overrun the budget by a little, and is
  // given up as soon as it is clear that it would take more.
  constexpr double kLeastSample = 8;
  const Ticks start = budget_.spent();
  const auto allowance = static_cast<double>(budget_.left() + 20 * kTicksPerMillisecond);
  const auto is_too_slow = [&] {
    const double done = std::max(static_cast<double>(origins.size()), kLeastSample);
    return static_cast<double>(budget_.spent() - start) * static_cast<double>(plan.size()) / done > allowance;
  };
  for (const ActionId action : plan) {
    const StateId id = node_for(hash_of(state));
    if (id == kGoalNode || budget_.stopped() || budget_.out_of_memory()) break;
    if (nodes_[id].expansion == kUnexpanded && is_too_slow()) return false;
    if (nodes_[id].expansion == kUnexpanded) expand(id, state);
    origins.push_back(id);
    simulator_.apply(state, action);
    budget_.spend(charge::kGraphOrigin() + charge::kGraphOriginFact(task_.fact_count));
  }
  // If the budget ends this round early, the next attempt covers other parts of the plan.
  if (!origins.empty())
    std::rotate(origins.begin(), origins.begin() + random_.below(origins.size()), origins.end());
  for (std::size_t index = 0; index < origins.size() && !budget_.exhausted(); ++index) {
    explore_from(origins[index], limit);
    if (reversed_) explore_towards(origins[index], limit);
  }
  return expansions_.size() > before;
}

std::optional<GroundPlan> NeighbourhoodGraph::cheapest_plan() {
  if (nodes_.size() <= kInitialNode)
    return holds(task_.initial, task_.goal) ? std::optional(GroundPlan{}) : std::nullopt;
  // By expansion; the goal comes last.
  const auto goal = static_cast<std::uint32_t>(expansions_.size());
  ClaimedVector<SearchSpace::Node> ways(budget_);
  ways.resize(goal + 1);
  std::vector<bool> settled(goal + 1);
  ways[0].g = 0;
  queue_.clear();
  queue_.push(0, 0);
  while (!queue_.empty() && !settled[goal]) {
    const auto [g, from] = queue_.pop();
    if (settled[from]) continue;
    settled[from] = true;
    if (from == goal) break;
    if (budget_.stopped()) return std::nullopt;
    const Expansion edges = expansions_[from];
    for (std::uint32_t index = edges.first_edge; index < edges.end_edge; ++index) {
      const Edge edge = edges_[index];
      const std::uint32_t to = edge.target == kGoalNode ? goal : nodes_[edge.target].expansion;
      if (to == kUnexpanded || settled[to]) continue;
      const Cost reached = g + task_.cost_in(state_of(from), edge.action);
      if (reached > std::min(ways[to].g, kMaxCost) || (reached == ways[to].g && random_.chance(0.5)))
        continue;
      if (reached < ways[to].g) queue_.push(reached, to);
      ways[to] = {reached, from, edge.action};
    }
    budget_.spend(charge::kGraphPathNode() +
                  index_.lookup_charge().times(1, 4)(edges.end_edge - edges.first_edge));
  }
  if (!settled[goal]) return std::nullopt;
  GroundPlan plan;
  for (std::uint32_t at = goal; at != 0; at = ways[at].parent) plan.push_back(ways[at].action);
  std::reverse(plan.begin(), plan.end());
  return plan;
}

}  // namespace bdpo2
