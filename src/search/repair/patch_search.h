#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "search/repair/closeness.h"
#include "search/repair/debt_distance.h"
#include "search/repair/debts.h"
#include "search/space/closed_list.h"
#include "search/space/open_list.h"
#include "search/space/successor_generator.h"
#include "search/subplanner.h"

namespace bdpo2 {

// A best-first search along a plan, whose nodes are a position in it and a state. Following the plan is free.
// Skipping a step or putting one in makes a change, or takes one back. The rest of the plan completes every
// node, so each is a candidate, valued by its changes and by what that rest owes.
//
// A node keeps only the bits that its step turns over, so a long plan with large states takes little memory.
class PatchSearch {
 public:
  struct Request {
    std::size_t begin = 0;  // The steps before it must apply.
    std::size_t end = 0;    // The last position at which the plan is edited.
    Ticks effort = 0;
    double debt_weight = 1;            // In changes, for one usual debt.
    DebtDistance* distance = nullptr;  // Optional.
    double distance_weight = 0;
  };
  struct Finds {
    std::optional<GroundPlan> better;  // In changes and debts together, or else in cost.
    std::optional<GroundPlan> valid;   // The closest that owes nothing, if that is another.
  };

  PatchSearch(Search& search, const Closeness& closeness, Debts& debts);

  // `debts` must have taken the plan.
  Finds run(std::span<const ActionId> plan, const Request& request);
  // So far, and without relaxed plans. It differs a thousandfold between tasks.
  Ticks ticks_per_expansion() const { return plain_ticks_ / plain_expansions_; }

 private:
  using NodeId = std::uint32_t;
  enum class Turn : std::uint8_t { follow, insert, skip };

  struct Node {
    NodeId parent = 0;
    std::uint32_t depth = 0;
    ActionId action = kNoAction;
    Turn turn = Turn::follow;
    bool is_assessed = true;  // Until then, its debts are those of its parent.
    std::uint32_t position = 0;
    std::int32_t changes = 0;  // These two, beyond those of the plan.
    Cost cost = 0;
    Price debts = 0;
    std::uint64_t hash = 0;        // Of the state.
    std::uint32_t first_flip = 0;  // Set when it is expanded.
    std::uint32_t end_flip = 0;

    Price value() const { return kChangePrice * changes + debts; }
    std::uint64_t key() const { return hash ^ mix(~std::uint64_t{position}); }
    Cost g() const;
    bool beats(const Node& other) const {
      return std::tuple(value(), debts, cost) < std::tuple(other.value(), other.debts, other.cost);
    }
  };

  struct Entry {
    float priority;
    std::uint32_t position;
    std::uint32_t lot;
    NodeId id;
    bool operator<(const Entry& other) const {
      return std::tie(priority, other.position, lot) < std::tie(other.priority, position, other.lot);
    }
  };

  void start();
  void enter(NodeId id);
  void cross(const Node& node, int sign);
  bool assess(Entry entry);
  void expand(NodeId id);
  Node child_of(NodeId id, Turn turn, ActionId action) const;
  bool find_flips(ActionId action);
  std::uint64_t hash_of_flips() const;
  void toggle(std::span<const Flip> flips);
  bool is_news(const Node& node);
  void add(const Node& node, Cost distance);
  void consider(NodeId id);
  double weigh(Price debts) const {
    return request_.debt_weight * static_cast<double>(debts) / static_cast<double>(debts_.usual_price());
  }
  GroundPlan plan_of(NodeId id) const;

  const GroundTask& task_;
  const Closeness& closeness_;
  Debts& debts_;
  Budget& budget_;
  Random& random_;
  Simulator simulator_;
  SuccessorGenerator successors_;

  std::span<const ActionId> plan_;
  Request request_;
  ClaimedVector<Node> nodes_;
  ClaimedVector<Flip> stored_flips_;
  std::optional<ClosedList> closed_;
  OpenList<Entry> open_;
  NodeId best_ = 0;
  NodeId best_valid_ = 0;
  Ticks plain_ticks_ = 2000;
  std::uint64_t plain_expansions_ = 1;

  NodeId current_ = 0;  // The state and the ledger are its own.
  State state_;
  Ledger ledger_;
  State child_;
  std::vector<Flip> flips_;
};

}  // namespace bdpo2
