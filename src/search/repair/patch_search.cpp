#include "search/repair/patch_search.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "support/charges.h"

namespace bdpo2 {
namespace {

// A node with this many more changes than the best one is worth in all is unlikely to take them back.
constexpr Price kChangesPastBest = 4;
// After a find, a search goes on until it has done this many times the work that the find took, but for no
// more than twice its effort.
constexpr Ticks kWorkPerFind = 3;

}  // namespace

Cost PatchSearch::Node::g() const {
  constexpr Cost kSpan = Cost{1} << 36;
  return 4 * kSpan * changes + std::clamp(cost, -kSpan, kSpan);
}

PatchSearch::PatchSearch(Search& search, const Closeness& closeness, Debts& debts)
    : task_(search.task),
      closeness_(closeness),
      debts_(debts),
      budget_(search.budget),
      random_(search.random),
      simulator_(task_),
      successors_(task_, budget_, search.indexes),
      nodes_(budget_),
      stored_flips_(budget_),
      open_(budget_),
      ledger_(closeness.old()) {}

PatchSearch::Finds PatchSearch::run(std::span<const ActionId> plan, const Request& request) {
  plan_ = plan;
  request_ = request;
  start();
  const Ticks first = budget_.spent();
  for (Ticks limit = request.effort; !open_.empty() && budget_.spent() - first < limit;) {
    if (budget_.exhausted()) break;
    const Entry entry = open_.pop();
    const NodeId id = entry.id;
    if (closed_->has(nodes_[id].key(), nodes_[id].g() - 1)) continue;
    const Price value = nodes_[best_].value();
    const Ticks before = budget_.spent();
    enter(id);
    const bool expands = nodes_[id].is_assessed || assess(entry);
    if (expands) expand(id);
    if (expands && request.distance == nullptr) {
      plain_ticks_ += budget_.spent() - before;
      ++plain_expansions_;
    }
    if (nodes_[best_].value() == value) continue;
    const Ticks taken = budget_.spent() - first;
    limit = std::clamp(kWorkPerFind * taken, request.effort / 4, 2 * request.effort);
  }
  Finds finds;
  if (best_ != 0) finds.better = plan_of(best_);
  if (best_valid_ != 0 && best_valid_ != best_) finds.valid = plan_of(best_valid_);
  return finds;
}

void PatchSearch::start() {
  nodes_.clear();
  stored_flips_.clear();
  closed_.emplace(budget_);
  open_.clear();
  best_ = best_valid_ = current_ = 0;
  state_ = task_.initial;
  simulator_.run(state_, plan_.first(request_.begin));
  ledger_.count(plan_);
  budget_.spend(charge::kPatchStepPassed(plan_.size() + request_.begin) +
                charge::kApplyAxiom(task_.settling_size() * request_.begin));
  const Node root{.position = static_cast<std::uint32_t>(request_.begin), .debts = debts_.total()};
  is_news(root);
  nodes_.push_back(root);
  open_.push({0, root.position, 0, 0});
}

// Goes by way of the last ancestor that the present node and the node's parent share.
void PatchSearch::enter(NodeId id) {
  if (id == 0) return;
  std::size_t passed = 0;
  for (NodeId from = current_, to = nodes_[id].parent; from != to; ++passed) {
    const bool is_leaving = nodes_[from].depth >= nodes_[to].depth;
    NodeId& deeper = is_leaving ? from : to;
    cross(nodes_[deeper], is_leaving ? -1 : 1);
    deeper = nodes_[deeper].parent;
  }
  budget_.spend(charge::kPatchStepPassed(passed));
  Node& node = nodes_[id];
  node.first_flip = static_cast<std::uint32_t>(stored_flips_.size());
  if (node.turn != Turn::skip && find_flips(node.action)) stored_flips_.append(flips_);
  node.end_flip = static_cast<std::uint32_t>(stored_flips_.size());
  cross(node, 1);
  current_ = id;
}

void PatchSearch::cross(const Node& node, int sign) {
  toggle({stored_flips_.data() + node.first_flip, stored_flips_.data() + node.end_flip});
  if (node.turn != Turn::follow) ledger_.enter(node.action, node.turn == Turn::insert ? sign : -sign);
}

void PatchSearch::toggle(std::span<const Flip> flips) {
  for (const Flip& flip : flips) state_[flip.word] ^= flip.bits;
}

// Returns false if the step is refused.
bool PatchSearch::find_flips(ActionId action) {
  flips_.clear();
  if (task_.is_strips()) {
    const auto flip = [&](Fact fact) {
      flips_.push_back({static_cast<std::uint32_t>(fact / kWordBits), Word{1} << fact % kWordBits});
    };
    for (const Fact fact : task_.deletes[action]) {
      if (test_bit(state_, fact)) flip(fact);
    }
    for (const Fact fact : task_.adds[action]) {
      if (!test_bit(state_, fact)) flip(fact);
    }
    return true;
  }
  child_ = state_;
  budget_.spend(charge::kPatchWord(state_.size()));
  if (!simulator_.apply(child_, action)) return false;
  for (std::uint32_t word = 0; word < state_.size(); ++word) {
    if (child_[word] != state_[word]) flips_.push_back({word, child_[word] ^ state_[word]});
  }
  return true;
}

std::uint64_t PatchSearch::hash_of_flips() const {
  std::uint64_t hash = 0;
  for (const Flip& flip : flips_) {
    for (Word rest = flip.bits; rest != 0; rest &= rest - 1)
      hash ^= mix(flip.word * kWordBits + std::countr_zero(rest));
  }
  return hash;
}

PatchSearch::Node PatchSearch::child_of(NodeId id, Turn turn, ActionId action) const {
  Node child = nodes_[id];
  child.parent = id;
  ++child.depth;
  child.action = action;
  child.turn = turn;
  if (turn != Turn::insert) ++child.position;
  if (turn != Turn::skip) child.hash ^= hash_of_flips();
  if (turn == Turn::follow) return child;
  const int sign = turn == Turn::insert ? 1 : -1;
  child.changes += ledger_.effect_of(action, sign);
  child.cost = std::clamp(child.cost + sign * closeness_.least_cost(action), -kMaxCost, kMaxCost);
  return child;
}

// Of the node that has been entered. Returns false if it owes more than was thought, and so waits again.
bool PatchSearch::assess(Entry entry) {
  Node& node = nodes_[entry.id];
  const Price assumed =
      std::exchange(node.debts, debts_.after_insertion(node.debts, node.position, state_, {}));
  node.is_assessed = true;
  consider(entry.id);
  if (node.debts <= assumed) return true;
  entry.priority += static_cast<float>(weigh(node.debts - assumed));
  open_.push(entry);
  return false;
}

void PatchSearch::expand(NodeId id) {
  const std::size_t position = nodes_[id].position;
  const Price debts = nodes_[id].debts;
  DebtDistance* const guide = debts > 0 ? request_.distance : nullptr;
  const Cost distance = guide != nullptr ? guide->evaluate(state_, debts_.owed(position, state_)) : 0;
  const ActionId next = position < plan_.size() ? plan_[position] : kNoAction;
  if (next != kNoAction) {
    if (simulator_.applicable(state_, next) && find_flips(next)) {
      if (const Node child = child_of(id, Turn::follow, next); is_news(child)) add(child, distance);
    }
    if (Node child = child_of(id, Turn::skip, next); is_news(child)) {
      child.debts = debts_.after_skip(debts, position, state_);
      add(child, distance);
    }
  }
  for (const ActionId action : successors_.expand(state_)) {
    if (action == next || !find_flips(action)) continue;
    Node child = child_of(id, Turn::insert, action);
    if (!is_news(child)) continue;
    child.is_assessed = debts_.is_worth_a_look(flips_);
    if (child.is_assessed) {
      toggle(flips_);
      child.debts = debts_.after_insertion(debts, position, state_, flips_);
      toggle(flips_);
    }
    add(child, distance - (guide != nullptr && guide->is_helpful(action) ? 1 : 0));
    if (budget_.exhausted()) return;
  }
}

bool PatchSearch::is_news(const Node& node) {
  budget_.spend(charge::kPatchChild());
  return (nodes_.empty() || kChangePrice * (node.changes - kChangesPastBest) <= nodes_[best_].value()) &&
         closed_->record(node.key(), node.g());
}

void PatchSearch::add(const Node& node, Cost distance) {
  const auto id = static_cast<NodeId>(nodes_.size());
  nodes_.push_back(node);
  if (node.is_assessed) consider(id);
  if (node.position > request_.end) return;
  const double priority = node.changes + weigh(node.debts) +
                          request_.distance_weight * static_cast<double>(node.debts > 0 ? distance : 0);
  open_.push({static_cast<float>(priority), node.position, static_cast<std::uint32_t>(random_.next()), id});
}

// Debts far past the plan's own may be understated.
void PatchSearch::consider(NodeId id) {
  const Node& node = nodes_[id];
  if (node.debts <= debts_.total() + debts_.usual_price() && node.beats(nodes_[best_])) best_ = id;
  if (node.debts == 0 && (nodes_[best_valid_].debts > 0 || node.beats(nodes_[best_valid_]))) best_valid_ = id;
}

GroundPlan PatchSearch::plan_of(NodeId id) const {
  const std::span<const ActionId> rest = plan_.subspan(nodes_[id].position);
  GroundPlan plan(plan_.begin(), plan_.begin() + static_cast<std::ptrdiff_t>(request_.begin));
  for (; id != 0; id = nodes_[id].parent) {
    if (nodes_[id].turn != Turn::skip) plan.push_back(nodes_[id].action);
  }
  std::reverse(plan.begin() + static_cast<std::ptrdiff_t>(request_.begin), plan.end());
  plan.insert(plan.end(), rest.begin(), rest.end());
  return plan;
}

}  // namespace bdpo2
