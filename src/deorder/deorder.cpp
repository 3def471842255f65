#include "deorder/deorder.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "deorder/level.h"
#include "deorder/validity.h"

namespace bdpo2 {
namespace {

// A level takes memory and time that are at least quadratic in its size. A plan up to this long is one level;
// a longer one is cut into stretches that together cost about as much.
constexpr std::size_t kLongestLevel = 4096;
constexpr std::size_t kShortestStretch = 128;

// Debug builds check plans up to this long by Theorem 2, which takes at least quadratic time.
[[maybe_unused]] constexpr std::size_t kLongestAudit = 256;

constexpr Node kNoSupplier = kGoalStep;

// Where each stretch ends. Every other stretch is a single step, so that few orderings join two stretches.
std::vector<Step> stretch_ends(std::size_t step_count, Deordering mode) {
  std::vector<Step> ends;
  for (std::size_t end = 0; end < step_count;) {
    const bool single = mode == Deordering::none || ends.size() % 2 == 1;
    end += single ? 1 : std::max(kShortestStretch, kLongestLevel * kLongestLevel / step_count);
    ends.push_back(static_cast<Step>(std::min(end, step_count)));
  }
  return ends;
}

// By stretch, last first: the facts that it adds and that are needed after it.
Rows<Demand> stretch_outputs(const Footprints& footprints, std::span<const Step> ends,
                             std::size_t fact_count) {
  constexpr Step kUnneeded = 0;
  std::vector<Step> needed_by(fact_count, kUnneeded);  // The last consumer before the next producer.
  for (const Fact fact : footprints.goal) needed_by[fact] = kGoalStep;
  Rows<Demand> outputs;
  for (std::size_t stretch = ends.size(); stretch-- > 0;) {
    for (Step step = ends[stretch]; step-- > (stretch == 0 ? 0 : ends[stretch - 1]);) {
      for (const Fact fact : footprints.adds[step]) {
        if (needed_by[fact] >= ends[stretch]) outputs.push({fact, false});
        needed_by[fact] = kUnneeded;
      }
      for (const Fact fact : footprints.preconditions[step])
        needed_by[fact] = std::max(needed_by[fact], step);
    }
    outputs.close_row();
  }
  return outputs;
}

class Deorderer {
 public:
  Deorderer(BlockPlan& plan, Deordering mode, Budget& budget)
      : plan_(plan),
        mode_(mode),
        context_(plan.footprints, plan.footprints.fact_count, budget),
        suppliers_(plan.footprints.fact_count, kNoSupplier) {
    for_each_bit(plan.footprints.initial, [&](Fact fact) { suppliers_[fact] = kInitialStep; });
  }

  void run() {
    const std::size_t step_count = plan_.actions.size();
    const std::vector<Step> ends = stretch_ends(step_count, mode_);
    const Rows<Demand> outputs = stretch_outputs(plan_.footprints, ends, suppliers_.size());
    for (std::size_t stretch = 0; stretch < ends.size(); ++stretch) {
      deorder_stretch(stretch == 0 ? 0 : ends[stretch - 1], ends[stretch],
                      outputs[ends.size() - 1 - stretch]);
      while (!pending_.empty()) deorder_next_block();
    }
    for (const Fact fact : plan_.footprints.goal) plan_.links.push_back({suppliers_[fact], fact, kGoalStep});
    trace_links_to_steps();
    number_blocks();
    if (step_count > 1) {
      const std::size_t pairs = step_count * (step_count - 1) / 2;
      plan_.flex = static_cast<double>(pairs - ordered_pairs_) / static_cast<double>(pairs);
    }
  }

 private:
  static std::uint64_t key(Node block, Fact fact) { return std::uint64_t{block} << 32 | fact; }

  void deorder_stretch(Step begin, Step end, std::span<const Demand> outputs) {
    std::vector<Node> steps(end - begin);
    std::iota(steps.begin(), steps.end(), begin);
    Terms terms{{}, {outputs.begin(), outputs.end()}};
    context_.sum.assign(plan_.footprints, begin, end);
    for (const Fact fact : context_.sum.touched()) {
      if (suppliers_[fact] != kNoSupplier) terms.inputs.push_back({fact, suppliers_[fact]});
      if (context_.sum.deletes(fact) || context_.sum.hides(fact)) suppliers_[fact] = kNoSupplier;
    }
    const Level level(context_, steps, terms, mode_);
    for (const Supply& supply : level.deliveries()) suppliers_[supply.fact] = supply.supplier;
    follow_last_stretch(level.order());
    ordered_pairs_ += std::uint64_t{begin} * steps.size();
    record(level);
  }

  void follow_last_stretch(const SiblingOrder& order) {
    std::vector<Node> sinks;
    for (Position position = 0; position < order.size(); ++position) {
      const Node node = order[position].node;
      plan_.unit_nodes.push_back(node);
      if (order.successors(position).empty()) sinks.push_back(node);
      if (!order.predecessors(position).empty()) continue;
      for (const Node sink : last_sinks_) {
        plan_.orderings.push_back({sink, node});
        plan_.reasons.add_row({{ReasonKind::input_order, kNoFact}});
      }
    }
    last_sinks_ = std::move(sinks);
  }

  void deorder_next_block() {
    const auto [block, terms] = std::move(pending_.back());
    pending_.pop_back();
    const Level level(context_, context_.tree.children_of(block), terms, mode_);
    context_.tree.set_children(block, level.nodes());
    for (const Supply& supply : level.deliveries()) responsible_[key(block, supply.fact)] = supply.supplier;
    record(level);
  }

  void record(const Level& level) {
    const SiblingOrder& order = level.order();
    ordered_pairs_ += order.ordered_pairs();
    for (Position position = 0; position < order.size(); ++position) {
      const Node node = order[position].node;
      for (const Position next : order.successors(position)) {
        plan_.orderings.push_back({node, order[next].node});
        plan_.reasons.add_row(level.reasons(position, next));
      }
      if (context_.tree.is_step(node)) {
        for (const Supply& input : level.inputs_of(position))
          plan_.links.push_back({input.supplier, input.fact, node});
      } else {
        pending_.emplace_back(node, Terms{level.inputs_of(position), level.outputs_of(position)});
      }
    }
  }

  void trace_links_to_steps() {
    for (CausalLink& link : plan_.links) {
      while (link.producer != kInitialStep && !context_.tree.is_step(link.producer)) {
        link.producer = responsible_.at(key(link.producer, link.fact));
      }
    }
  }

  // Deordering inside a block makes blocks that are younger than it, but a BlockPlan lists inner ones first.
  void number_blocks() {
    const BlockTree& tree = context_.tree;
    std::vector<Node> outer_first;
    const auto list_blocks = [&](const std::vector<Node>& nodes) {
      std::copy_if(nodes.rbegin(), nodes.rend(), std::back_inserter(outer_first),
                   [&](Node node) { return !tree.is_step(node); });
    };
    list_blocks(plan_.unit_nodes);
    for (std::size_t done = 0; done < outer_first.size();) list_blocks(tree.children_of(outer_first[done++]));

    std::vector<Node> renamed(tree.node_count());
    std::iota(renamed.begin(), renamed.end(), 0);
    for (auto block = outer_first.rbegin(); block != outer_first.rend(); ++block) {
      renamed[*block] = plan_.node_of_block(plan_.block_children.size());
      for (const Node child : tree.children_of(*block)) plan_.block_children.push(renamed[child]);
      plan_.block_children.close_row();
    }
    for (Node& node : plan_.unit_nodes) node = renamed[node];
    for (Ordering& ordering : plan_.orderings) ordering = {renamed[ordering.before], renamed[ordering.after]};
  }

  BlockPlan& plan_;
  Deordering mode_;
  LevelContext context_;
  std::vector<Node> suppliers_;  // By fact: who guarantees it after the stretches so far.
  std::vector<Node> last_sinks_;
  std::vector<std::pair<Node, Terms>> pending_;          // Blocks whose insides are still to be deordered.
  std::unordered_map<std::uint64_t, Node> responsible_;  // The child through which a block supplies a fact.
  std::uint64_t ordered_pairs_ = 0;
};

void describe_units(BlockPlan& plan) {
  constexpr Unit kInner = std::numeric_limits<Unit>::max();
  std::vector<Unit> unit_of_node(plan.node_count(), kInner);
  plan.unit_of_step.resize(plan.actions.size());
  for (Unit unit = 0; unit < plan.unit_nodes.size(); ++unit) {
    unit_of_node[plan.unit_nodes[unit]] = unit;
    plan.unit_steps.add_row(steps_of(plan, plan.unit_nodes[unit]));
    for (const Step step : plan.unit_steps[unit]) plan.unit_of_step[step] = unit;
  }
  plan.successors = Rows<Unit>::grouped(plan.unit_nodes.size(), [&](auto emit) {
    for (const Ordering& ordering : plan.orderings) {
      if (unit_of_node[ordering.before] != kInner)
        emit(unit_of_node[ordering.before], unit_of_node[ordering.after]);
    }
  });
  plan.predecessors = inverted(plan.successors, plan.unit_nodes.size());
}

}  // namespace

BlockPlan deorder_plan(const GroundTask& task, std::span<const ActionId> plan, Deordering mode,
                       Budget& budget) {
  BlockPlan result;
  result.actions.assign(plan.begin(), plan.end());
  result.footprints = footprints_of(task, plan);
  Deorderer(result, mode, budget).run();
  describe_units(result);
  assert(plan.size() > kLongestAudit || is_valid(result));
  return result;
}

}  // namespace bdpo2
