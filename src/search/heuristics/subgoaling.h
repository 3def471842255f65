// What a relaxed plan knows of numbers. A comparison is a subgoal like any fact, but its achiever must be
// repeated until it closes the gap (Scala, Haslum and Thiébaux, 2016). A balanced plan also adds up what its
// steps use and make, and takes more steps where that falls short.
//
// It only guides a search, so it works in floating point. Which operator can achieve what is decided exactly.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "search/heuristics/relaxation.h"
#include "task/numbers/numbers.h"

namespace bdpo2 {

// Appends, as sorted facts, the comparisons that some of the action's updates may make true. They must be all
// that have one condition, sorted by target.
void add_achieved_comparisons(const GroundTask& task, ActionId action, std::span<const Update* const> updates,
                              std::vector<Fact>& facts);

class Subgoaling {
 public:
  Subgoaling(const GroundTask& task, const Relaxation& relaxation, Budget& budget);

  void start(StateView state);

  // How many steps the operator needs to make true a comparison that is false: the fact at `place` of its
  // adds.
  std::uint32_t repetitions(std::uint32_t op, std::size_t place);
  // Of two achievers that are as good, the one that disturbs less is the better guess.
  bool disturbs_less(std::uint32_t op, std::uint32_t other) const;

  // Notes that the relaxed plan has the operator achieve the comparison.
  void pursue(Fact comparison, std::uint32_t op);
  std::span<const Trend> pursued_trends() const { return pursued_; }
  // The actions that cause a pursued trend, applicable or not, some more than once.
  void add_helpful_actions(std::vector<ActionId>& actions);

  // The rest is for balancing.
  void add_steps(std::uint32_t op, std::uint32_t count, bool is_repair);
  // The comparison must hold at the end or, if `op` uses it up, before the last of the steps that do so.
  void watch(Fact comparison, std::optional<std::uint32_t> op);

  struct Repair {
    Fact comparison;
    std::uint32_t op;
    std::uint32_t count;
    bool is_possible;  // Otherwise `op` is what uses the comparison up, `count` times too often.
  };
  // `price(op, count)` is what more steps add to the plan; infinite for an operator that is out of reach.
  std::optional<Repair> next_repair(const std::function<double(std::uint32_t, std::uint32_t)>& price);

 private:
  struct Achiever {
    std::uint32_t op;
    std::uint32_t item;  // Among all adds.
  };
  struct Watch {
    bool is_watched = false;
    bool is_queued = false;
    double allowance = 0;
    std::optional<std::uint32_t> consumer;
  };

  std::uint32_t first_item(std::uint32_t op) const {
    return static_cast<std::uint32_t>(relaxation_.adds[op].data() - relaxation_.adds.items().data());
  }
  const Comparison& comparison_of(Fact fact) const {
    return numbers_.comparisons[fact - task_.first_derived];
  }
  template <typename Visit>
  void for_each_update(std::uint32_t op, const Visit& visit) const;
  // May leave out those that cannot change the sum.
  template <typename Visit>
  void for_each_update(std::uint32_t op, const Sum& sum, const Visit& visit) const;
  double evaluate(const Sum& sum, const std::vector<double>& values);
  double fixed_gain(std::uint32_t op, const Sum& sum) const;
  double present_gain(std::uint32_t op, const Sum& sum);
  double repeated_gain(const Achiever& achiever, const Sum& sum);
  double gain_per_boost(std::uint32_t op, const Sum& sum) const;
  void pursue_trend(Trend trend);
  std::optional<Repair> best_repair(Fact fact, double shortage,
                                    const std::function<double(std::uint32_t, std::uint32_t)>& price);

  const GroundTask& task_;
  const Numbers& numbers_;
  const Relaxation& relaxation_;
  Budget& budget_;
  std::vector<double> fixed_gains_;  // By item of the adds; NaN where the gain depends on the state.
  std::vector<double> strides_;      // By fluent: its largest fixed step.
  Rows<Achiever> achievers_;         // By comparison.
  Rows<ActionId> causes_;            // By trend.
  Rows<const Update*> by_target_;    // By action, if it has many updates.

  std::vector<double> values_;
  std::vector<double> trial_;  // The same, except during `present_gain`.
  std::vector<double> gaps_;   // By comparison that is false.
  std::vector<Trend> pursued_;
  std::vector<std::uint8_t> is_pursued_;

  std::vector<double> balance_;               // The values after the relaxed plan.
  std::vector<std::uint8_t> is_repaired_by_;  // By trend. No repair goes against an earlier one.
  std::vector<Watch> watches_;
  std::vector<Fact> watched_;
  std::vector<Fact> queue_;
  std::size_t next_in_queue_ = 0;
  std::size_t repairs_ = 0;
};

}  // namespace bdpo2
