#include "deorder/merge.h"

#include <algorithm>
#include <deque>
#include <numeric>

#include "deorder/ordering_graph.h"
#include "deorder/splice.h"

namespace bdpo2 {
namespace {

void append_units(GroundPlan& actions, const BlockPlan& plan, std::span<const Unit> units) {
  for (const Unit unit : units) {
    for (const Step step : plan.unit_steps[unit]) actions.push_back(plan.actions[step]);
  }
}

// The plan of Theorem 7: one window replaced, in its own linearisation.
struct SingleReplacement {
  SingleReplacement(const BlockPlan& plan, const Replacement& replacement)
      : new_steps(replacement.actions.size()) {
    append_units(actions, plan, replacement.window.before);
    std::iota(new_steps.begin(), new_steps.end(), static_cast<Step>(actions.size()));
    actions.insert(actions.end(), replacement.actions.begin(), replacement.actions.end());
    append_units(actions, plan, replacement.window.after);
  }

  GroundPlan actions;
  std::vector<Step> new_steps;
};

Cost saving_of(const GroundTask& task, const BlockPlan& plan, const Replacement& replacement) {
  GroundPlan replaced;
  append_units(replaced, plan, replacement.window.inside);
  return task.cost_of(replaced) - task.cost_of(replacement.actions);
}

// The current plan of Algorithm 3. It is held as a valid sequence, whose deordering gives its links and
// order.
class MergedPlan {
 public:
  MergedPlan(const GroundTask& task, const BlockPlan& plan)
      : task_(task),
        plan_(plan),
        sum_(task.fact_count),
        scanner_(task.fact_count),
        replaced_(plan.unit_steps.size()) {
    for_each_bit(task.initial, [&](Fact fact) { contract_.initial.push_back(fact); });
    contract_.goal = plan.footprints.goal;
    for (Unit unit = 0; unit < plan.unit_steps.size(); ++unit) {
      sum_.assign(plan.footprints, plan.unit_steps[unit]);
      sequence_.push_back(&blocks_.emplace_back(Block{sum_.total(), unit, nullptr}));
    }
  }

  bool replace_if_possible(const Replacement& replacement) {
    const std::vector<Unit>& inside = replacement.window.inside;
    if (inside.empty() ||
        std::any_of(inside.begin(), inside.end(), [&](Unit unit) { return replaced_[unit]; })) {
      return false;
    }
    const SingleReplacement single(plan_, replacement);
    sum_.assign(footprints_of(task_, single.actions), single.new_steps);
    const Splice splice = splice_in(blocks_.emplace_back(Block{sum_.total(), inside.front(), &replacement}));
    const std::optional<std::vector<Position>> order = repair(splice, contract_, scanner_);
    if (!order) return false;
    sequence_.clear();
    for (const Position position : *order) sequence_.push_back(splice.blocks[position]);
    for (const Unit unit : inside) replaced_[unit] = true;
    return true;
  }

  GroundPlan actions() const {
    GroundPlan result;
    for (Position position = 0; position < sequence_.size(); ++position) {
      const Block& block = block_at(position);
      if (block.replacement == nullptr) {
        append_units(result, plan_, {&block.unit, 1});
      } else {
        result.insert(result.end(), block.replacement->actions.begin(), block.replacement->actions.end());
      }
    }
    return result;
  }

 private:
  struct Block : Effects {
    Unit unit;  // For a replacement, the first that it replaced.
    const Replacement* replacement;
  };

  const Block& block_at(Position position) const { return static_cast<const Block&>(*sequence_[position]); }

  // The current blocks, as the window's linearisation would have them.
  std::vector<Position> wished_order(const Window& window, std::span<const Position> position_of_unit) const {
    std::vector<Position> wish;
    for (const std::vector<Unit>* part : {&window.before, &window.inside, &window.after}) {
      for (const Unit unit : *part) {
        if (position_of_unit[unit] != kNoPosition) wish.push_back(position_of_unit[unit]);
      }
    }
    return wish;
  }

  Splice splice_in(const Block& newcomer) {
    const Window& window = newcomer.replacement->window;
    std::vector<Position> position_of_unit(replaced_.size(), kNoPosition);
    for (Position position = 0; position < sequence_.size(); ++position)
      position_of_unit[block_at(position).unit] = position;
    std::vector<bool> in_window(sequence_.size());
    for (const Unit unit : window.inside) in_window[position_of_unit[unit]] = true;

    std::vector<Link> links;
    std::vector<Edge> orderings;
    scanner_.scan(sequence_, contract_, links,
                  [&](Position before, Position after) { orderings.emplace_back(before, after); });

    Splice splice;
    std::vector<Position> moved_to(sequence_.size());
    std::size_t still_to_come = window.inside.size();
    for (const Position position : topological_order(wished_order(window, position_of_unit), orderings)) {
      moved_to[position] = static_cast<Position>(splice.blocks.size());
      if (!in_window[position]) {
        splice.blocks.push_back(sequence_[position]);
      } else if (--still_to_come == 0) {
        splice.newcomer = moved_to[position];
        splice.blocks.push_back(&newcomer);
      }
    }
    const auto inside = [&](Position position) { return position != kOutside && in_window[position]; };
    for (const Link& link : links) {
      if (!inside(link.consumer) || inside(link.producer)) continue;
      splice.window_inputs.push_back(
          {link.producer == kOutside ? kOutside : moved_to[link.producer], link.fact, splice.newcomer});
    }
    return splice;
  }

  const GroundTask& task_;
  const BlockPlan& plan_;
  EffectSum sum_;
  LinkScanner scanner_;
  Contract contract_;
  std::deque<Block> blocks_;
  std::vector<const Effects*> sequence_;  // Each is a Block.
  std::vector<bool> replaced_;            // By unit.
};

}  // namespace

Merged merge(const GroundTask& task, const BlockPlan& plan, std::span<const Replacement> replacements) {
  std::vector<Cost> savings;
  std::vector<std::size_t> best_first;
  for (const Replacement& replacement : replacements) {
    savings.push_back(saving_of(task, plan, replacement));
    if (savings.back() >= 0) best_first.push_back(savings.size() - 1);
  }
  if (best_first.empty()) return {actions_of(plan, linearise(plan)), {}};
  std::stable_sort(best_first.begin(), best_first.end(),
                   [&](std::size_t a, std::size_t b) { return savings[a] > savings[b]; });
  Merged single{SingleReplacement(plan, replacements[best_first.front()]).actions, {best_first.front()}};
  if (best_first.size() == 1) return single;

  MergedPlan current(task, plan);
  Merged merged;
  for (const std::size_t index : best_first) {
    if (current.replace_if_possible(replacements[index])) merged.used.push_back(index);
  }
  merged.plan = current.actions();
  // The rules are greedy and see only footprints, so they can miss the order that the best window comes with.
  return merged.used.empty() || task.cost_of(single.plan) < task.cost_of(merged.plan) ? single : merged;
}

}  // namespace bdpo2
