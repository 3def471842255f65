// Blocks are deordered from the outside in. Each set of siblings is a level: a small plan of its own, which
// may rely on its inputs and must deliver its outputs. Whatever it does within those terms, the levels around
// it stay valid.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "bdpo2/options.h"
#include "deorder/block_tree.h"
#include "deorder/sibling_order.h"

namespace bdpo2 {

struct Supply {
  Fact fact;
  Node supplier;  // May be kInitialStep.
};

struct Demand {
  Fact fact;
  bool only_protects;  // No step takes the fact from this level, but a link that passes by must not lose it.
};

struct Terms {
  std::vector<Supply> inputs;
  std::vector<Demand> outputs;
};

// What the levels of one plan share.
struct LevelContext {
  LevelContext(const Footprints& plan_footprints, std::size_t fact_count, Budget& effort)
      : footprints(plan_footprints),
        tree(plan_footprints.size()),
        budget(effort),
        sum(fact_count),
        local_facts(fact_count, kNoFact) {}

  const Footprints& footprints;
  BlockTree tree;
  Budget& budget;
  EffectSum sum;
  std::vector<Fact> local_facts;  // By fact of the task: its number in the one level that is alive.
};

// Inside, facts are numbered densely, so that a small level is cheap. Its interface speaks of the task's
// facts.
class Level {
 public:
  Level(LevelContext& context, std::span<const Node> nodes, const Terms& terms, Deordering mode);
  Level(const Level&) = delete;
  Level& operator=(const Level&) = delete;
  ~Level();

  const SiblingOrder& order() const { return order_; }
  std::vector<Node> nodes() const;
  // Sorted. `before` must be an immediate predecessor of `after`.
  std::vector<Reason> reasons(Position before, Position after) const;
  std::vector<Supply> inputs_of(Position position) const;
  std::vector<Demand> outputs_of(Position position) const;
  // Who supplies each output of the level itself.
  std::vector<Supply> deliveries() const;

 private:
  struct FactInfo {
    Fact original;
    Node outside_supplier = kInitialStep;
    bool only_protects = false;
  };
  enum class Supplies { nothing, protection, step };

  Fact localise(Fact fact);
  std::size_t load(std::span<const Node> nodes, const Terms& terms);
  Supply supply_of(const Link& link) const;
  Supplies what_supplies(Position producer, Fact fact) const;
  bool could_interrupt(Position position, Fact fact) const;

  LevelContext& context_;
  std::vector<FactInfo> facts_;
  std::deque<Sibling> siblings_;
  Contract contract_;
  SiblingOrder order_;
};

}  // namespace bdpo2
