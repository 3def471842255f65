#include "deorder/validity.h"

#include <algorithm>
#include <set>
#include <utility>

#include "deorder/bit_matrix.h"

namespace bdpo2 {
namespace {

constexpr Node kNoParent = kGoalStep;

class ValidityCheck {
 public:
  explicit ValidityCheck(const BlockPlan& plan)
      : plan_(plan),
        adders_(inverted(plan.footprints.adds, plan.footprints.fact_count)),
        deleters_(inverted(plan.footprints.deletes, plan.footprints.fact_count)),
        parents_(plan.node_count(), kNoParent) {
    members_.reset(plan.node_count());
    for (Node node = 0; node < plan.node_count(); ++node) {
      if (plan.is_step(node)) {
        set_bit(members_[node], node);
        continue;
      }
      for (const Node child : plan.children_of(node)) {
        parents_[child] = node;
        unite(members_[node], members_[child]);
      }
    }
  }

  bool run() {
    if (!close_orderings()) return false;
    std::set<std::pair<Step, Fact>> supported;
    for (const CausalLink& link : plan_.links) {
      if (is_safe(link)) supported.emplace(link.consumer, link.fact);
    }
    const auto all_supported = [&](Step consumer, std::span<const Fact> facts) {
      return std::all_of(facts.begin(), facts.end(), [&](Fact fact) {
        return supported.contains({consumer, fact});
      });
    };
    for (Step step = 0; step < plan_.actions.size(); ++step) {
      if (!all_supported(step, plan_.footprints.preconditions[step])) return false;
    }
    return all_supported(kGoalStep, plan_.footprints.goal);
  }

 private:
  // False unless each ordering joins siblings, in the order in which they are listed.
  bool close_orderings() {
    const auto predecessors = Rows<Node>::grouped(plan_.node_count(), [&](auto emit) {
      for (const Ordering& ordering : plan_.orderings) emit(ordering.after, ordering.before);
    });
    earlier_.reset(plan_.node_count());
    std::vector<bool> closed(plan_.node_count());
    const auto close = [&](Node node) {
      if (parents_[node] != kNoParent) unite(earlier_[node], earlier_[parents_[node]]);
      for (const Node before : predecessors[node]) {
        if (!closed[before] || parents_[before] != parents_[node]) return false;
        unite(earlier_[node], earlier_[before]);
        unite(earlier_[node], members_[before]);
      }
      closed[node] = true;
      return true;
    };
    bool sound = std::all_of(plan_.unit_nodes.begin(), plan_.unit_nodes.end(), close);
    for (std::size_t block = plan_.block_children.size(); sound && block-- > 0;) {
      sound = std::all_of(plan_.block_children[block].begin(), plan_.block_children[block].end(), close);
    }
    return sound;
  }

  bool precedes(Step first, Step second) const {
    if (first == kGoalStep || second == kInitialStep) return false;
    return first == kInitialStep || second == kGoalStep || test_bit(earlier_[second], first);
  }

  bool contains(Node node, Step step) const { return plan_.is_step(step) && test_bit(members_[node], step); }

  // Definition 5.
  bool deletes(Node block, Fact fact) const {
    return std::any_of(deleters_[fact].begin(), deleters_[fact].end(), [&](Step deleter) {
      return contains(block, deleter) &&
             std::none_of(adders_[fact].begin(), adders_[fact].end(),
                          [&](Step adder) { return contains(block, adder) && precedes(deleter, adder); });
    });
  }

  // Definition 6.
  bool is_protected(const CausalLink& link, Step threat) const {
    if (link.consumer != kGoalStep) {
      for (Node block = parents_[link.consumer]; block != kNoParent && !contains(block, threat);
           block = parents_[block]) {
        if (contains(block, link.producer)) return true;
      }
    }
    for (Node block = parents_[threat]; block != kNoParent; block = parents_[block]) {
      if (contains(block, link.producer) || contains(block, link.consumer)) break;
      if (!deletes(block, link.fact)) return true;
    }
    return false;
  }

  bool is_safe(const CausalLink& link) const {
    const std::span<const Step> adders = adders_[link.fact];
    const bool produced = link.producer == kInitialStep
                              ? test_bit(plan_.footprints.initial, link.fact)
                              : std::binary_search(adders.begin(), adders.end(), link.producer);
    return produced && precedes(link.producer, link.consumer) &&
           std::all_of(deleters_[link.fact].begin(), deleters_[link.fact].end(), [&](Step threat) {
             return threat == link.consumer || precedes(threat, link.producer) ||
                    precedes(link.consumer, threat) || is_protected(link, threat);
           });
  }

  const BlockPlan& plan_;
  Rows<Step> adders_;
  Rows<Step> deleters_;
  std::vector<Node> parents_;
  BitMatrix members_;  // By node: its steps.
  BitMatrix earlier_;  // By node: the steps that precede it.
};

}  // namespace

bool is_valid(const BlockPlan& plan) {
  return ValidityCheck(plan).run();
}

}  // namespace bdpo2
