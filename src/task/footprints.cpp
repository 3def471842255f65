#include "task/footprints.h"

#include <algorithm>
#include <optional>

#include "support/sort_unique.h"
#include "task/implications.h"
#include "task/numbers/phases.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

// A derivation is worth cutting short once it has this many facts, and at an axiom with no more than these.
constexpr std::size_t kLongDerivation = 64;
constexpr std::size_t kShortBody = 8;

// Replays a plan, and records the basic facts on which each step relied.
class Recorder {
 public:
  explicit Recorder(const GroundTask& task)
      : task_(task),
        simulator_(task),
        state_(task.initial),
        pinned_in_round_(task.fact_count),
        axioms_by_head_(Rows<std::uint32_t>::grouped(task.fact_count - task.first_derived, [&](auto emit) {
          for (std::uint32_t axiom = 0; axiom < task.axioms.size(); ++axiom) {
            emit(task.axioms.heads[axiom] - task.first_derived, axiom);
          }
        })) {
    simulator_.settle(state_);
  }

  NumericUses take_numeric_uses() { return std::move(uses_); }

  void record_step(ActionId action, Footprints& footprints) {
    const ConditionalEffects& effects = task_.effects;
    pin_all(task_.preconditions[action]);
    adds_.assign(task_.adds[action].begin(), task_.adds[action].end());
    deletes_.assign(task_.deletes[action].begin(), task_.deletes[action].end());
    idle_.clear();
    for (std::uint32_t effect = effects.begin_of(action); effect < effects.end_of(action); ++effect) {
      if (!holds(state_, effects.conditions[effect])) {
        idle_.push_back(effect);
        continue;
      }
      pin_all(effects.conditions[effect]);
      adds_.insert(adds_.end(), effects.adds[effect].begin(), effects.adds[effect].end());
      deletes_.insert(deletes_.end(), effects.deletes[effect].begin(), effects.deletes[effect].end());
    }
    resolve_conflicts();
    for (const std::uint32_t effect : idle_) {
      if (could_harm(effect)) pin(blocker(effects.conditions[effect], {}));
    }
    if (task_.numbers) record_updates(action);
    footprints.preconditions.add_row(finish_round());
    footprints.adds.add_row(adds_);
    footprints.deletes.add_row(deletes_);
    simulator_.apply(state_, action);
  }

  void record_goal(Footprints& footprints) {
    pin_all(task_.goal);
    footprints.goal = finish_round();
  }

 private:
  void record_updates(ActionId action) {
    for (const Update& update : task_.numbers->updates[action]) {
      if (update.condition != kNoFact) pin(update.condition);
      if (update.fires_in(state_)) uses_.note_update(*task_.numbers, update, state_);
    }
  }

  void resolve_conflicts() {
    sort_unique(adds_);
    sort_unique(deletes_);
    std::erase_if(deletes_, [&](Fact fact) {
      return fact < task_.first_negation && std::ranges::binary_search(adds_, fact);
    });
    std::erase_if(adds_, [&](Fact fact) { return std::ranges::binary_search(deletes_, fact); });
  }

  // Whether firing could make a fact false that the step now leaves alone.
  bool could_harm(std::uint32_t effect) const {
    const auto deletes = task_.effects.deletes[effect];
    return std::any_of(deletes.begin(), deletes.end(), [&](Fact fact) {
      return !std::ranges::binary_search(deletes_, fact) &&
             !(fact < task_.first_negation && std::ranges::binary_search(adds_, fact));
    });
  }

  // A fact whose present value makes the condition fail; one that is already pinned costs nothing more.
  Fact blocker(std::span<const Fact> positive, std::span<const Fact> negative) const {
    Fact first = kNoFact;
    for (const bool wanted : {true, false}) {
      for (const Fact fact : wanted ? positive : negative) {
        if (test_bit(state_, fact) == wanted) continue;
        if (pinned_in_round_[true_side(fact)] == round_) return fact;
        first = std::min(first, fact);
      }
    }
    return first;
  }

  Fact true_side(Fact fact) const {
    return fact >= task_.first_derived || test_bit(state_, fact) ? fact : task_.opposites[fact];
  }

  // Demands that `fact` keeps its present value, true or false.
  void pin(Fact fact) {
    fact = true_side(fact);
    if (pinned_in_round_[fact] == round_) return;
    pinned_in_round_[fact] = round_;
    (fact < task_.first_derived ? needed_ : unexplained_).push_back(fact);
  }

  void pin_all(std::span<const Fact> facts) {
    for (const Fact fact : facts) pin(fact);
  }

  // Without the derived facts that the others vouch for, or a chain of rules would be listed for every step.
  void pin_body(std::span<const Fact> body) {
    for (const Fact fact : body) {
      const auto vouches = [&](Fact other) {
        return other < task_.first_derived && implications_->implies(other, fact);
      };
      const bool may_go = implications_ && fact >= task_.first_derived && body.size() <= kShortBody;
      if (!may_go || std::ranges::none_of(body, vouches)) pin(fact);
    }
  }

  // A true derived fact rests on its derivation. False ones may block each other's axioms in a cycle: then
  // none of them can be the first to be derived.
  void explain(Fact fact) {
    if (task_.is_comparison(fact)) return uses_.note_test(*task_.numbers, fact - task_.first_derived, state_);
    const Axioms& axioms = task_.axioms;
    if (test_bit(state_, fact)) {
      pin_body(axioms.bodies[simulator_.deriving_axiom(fact)]);
      pin_all(axioms.negated_bodies[simulator_.deriving_axiom(fact)]);
      return;
    }
    for (const std::uint32_t axiom : axioms_by_head_[fact - task_.first_derived]) {
      pin(blocker(axioms.bodies[axiom], axioms.negated_bodies[axiom]));
    }
  }

  const std::vector<Fact>& finish_round() {
    std::size_t explained = 0;
    for (; !unexplained_.empty(); ++explained) {
      const Fact fact = unexplained_.back();
      unexplained_.pop_back();
      explain(fact);
    }
    if (explained >= kLongDerivation) long_work_ += explained;
    if (!implications_ && long_work_ > task_.action_count() + task_.axioms.size())
      implications_.emplace(task_);
    if (task_.numbers) uses_.close_step();
    ++round_;
    finished_.swap(needed_);
    needed_.clear();
    std::sort(finished_.begin(), finished_.end());
    return finished_;
  }

  const GroundTask& task_;
  Simulator simulator_;
  State state_;
  std::uint32_t round_ = 1;
  std::vector<std::uint32_t> pinned_in_round_;
  Rows<std::uint32_t> axioms_by_head_;
  std::vector<Fact> needed_;
  std::vector<Fact> unexplained_;
  std::vector<Fact> finished_;
  std::vector<Fact> adds_;
  std::vector<Fact> deletes_;
  std::vector<std::uint32_t> idle_;
  std::size_t long_work_ = 0;
  std::optional<Implications> implications_;  // Made once long derivations have cost as much.
  NumericUses uses_;
};

}  // namespace

Footprints footprints_of(const GroundTask& task, std::span<const ActionId> plan) {
  Footprints footprints;
  footprints.fact_count = task.fact_count;
  footprints.initial.assign(task.facts_of(task.initial).begin(), task.facts_of(task.initial).end());
  if (task.is_strips()) {
    for (const ActionId action : plan) {
      footprints.preconditions.add_row(task.preconditions[action]);
      footprints.adds.add_row(task.adds[action]);
      footprints.deletes.add_row(task.deletes[action]);
    }
    footprints.goal = task.goal;
    return footprints;
  }
  Recorder recorder(task);
  for (const ActionId action : plan) recorder.record_step(action, footprints);
  recorder.record_goal(footprints);
  if (task.numbers) add_phases(*task.numbers, recorder.take_numeric_uses(), footprints);
  return footprints;
}

}  // namespace bdpo2
