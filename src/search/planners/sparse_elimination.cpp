#include "search/planners/sparse_elimination.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <queue>
#include <utility>
#include <vector>

#include "search/space/hash_index.h"
#include "support/random.h"
#include "task/footprints.h"
#include "task/numbers/numbers.h"
#include "task/simulator.h"

namespace bdpo2 {
namespace {

constexpr std::uint32_t kNoTouch = ~std::uint32_t{0};

// A plan as lists of the steps that touch each fact. A trial follows those lists in the plan's order, and
// keeps the set of facts whose value differs from the plan's own.
class SparseEliminator {
 public:
  // `rows` is a task or footprints, and `plan` names a row for each step.
  template <typename Strips>
  SparseEliminator(const Strips& rows, const GroundPlan& plan)
      : is_goal_(words_for(rows.fact_count)),
        differs_(words_for(rows.fact_count)),
        last_adder_(rows.fact_count),
        is_dropped_(plan.size()) {
    for (const Fact fact : rows.goal) set_bit(is_goal_, fact);
    std::vector<std::uint32_t> latest(rows.fact_count, kNoTouch);
    for (std::uint32_t step = 0; step < plan.size(); ++step) {
      first_touch_.push_back(static_cast<std::uint32_t>(touches_.size()));
      const auto touch = [&](Fact fact) -> Touch& {
        const std::uint32_t last = latest[fact];
        if (last != kNoTouch && touches_[last].step == step) return touches_[last];
        latest[fact] = static_cast<std::uint32_t>(touches_.size());
        if (last != kNoTouch) touches_[last].next = latest[fact];
        const bool was_true = last == kNoTouch ? test_bit(rows.initial, fact) : touches_[last].after();
        touches_.push_back({.step = step, .fact = fact, .before = was_true});
        return touches_.back();
      };
      for (const Fact fact : rows.preconditions[plan[step]]) touch(fact).needs = true;
      for (const Fact fact : rows.deletes[plan[step]]) touch(fact).deletes = true;
      for (const Fact fact : rows.adds[plan[step]]) {
        touch(fact).adds = true;
        last_adder_[fact] = step;
      }
    }
    first_touch_.push_back(static_cast<std::uint32_t>(touches_.size()));
  }

  std::size_t touch_count() const { return touches_.size(); }
  bool is_dropped(std::size_t step) const { return is_dropped_[step]; }

  // Drops the step and those that then fail, if the goal still holds.
  void try_without(std::uint32_t first, Budget& budget) {
    bool holds = visit(first, true);
    std::size_t visits = 1;
    for (std::uint32_t last = first; holds && !agenda_.empty(); ++visits) {
      const std::uint32_t step = agenda_.top();
      agenda_.pop();
      if (std::exchange(last, step) != step) holds = visit(step, false);
    }
    budget.spend(charge::kSparseEliminationStep(visits));
    if (holds) {
      for (Touch* touch : flipped_) touch->before = !touch->before;
      for (const std::uint32_t step : dropping_) is_dropped_[step] = true;
    }
    for (const Fact fact : changed_) clear_bit(differs_, fact);
    while (!agenda_.empty()) agenda_.pop();
    changed_.clear();
    flipped_.clear();
    dropping_.clear();
  }

 private:
  struct Touch {
    std::uint32_t step;
    Fact fact;
    std::uint32_t next = kNoTouch;  // Of the same fact.
    bool before;                    // The fact's value.
    bool needs = false;
    bool adds = false;
    bool deletes = false;

    bool after() const { return adds || (before && !deletes); }
  };

  // Returns false once a goal is lost for good.
  bool visit(std::uint32_t step, bool must_drop) {
    const auto touches = std::span(touches_).first(first_touch_[step + 1]).subspan(first_touch_[step]);
    const bool drops = must_drop || std::any_of(touches.begin(), touches.end(), [&](const Touch& touch) {
                         return touch.needs && test_bit(differs_, touch.fact);
                       });
    if (drops) dropping_.push_back(step);
    for (Touch& touch : touches) {
      const bool differed = test_bit(differs_, touch.fact);
      if (differed) flipped_.push_back(&touch);
      const bool before = touch.before != differed;
      const bool after = drops ? before : touch.adds || (before && !touch.deletes);
      if (after == touch.after()) {
        clear_bit(differs_, touch.fact);
        continue;
      }
      set_bit(differs_, touch.fact);
      changed_.push_back(touch.fact);
      while (touch.next != kNoTouch && is_dropped_[touches_[touch.next].step]) {
        touch.next = touches_[touch.next].next;
      }
      const bool is_final = touch.next == kNoTouch || last_adder_[touch.fact] <= step;
      if (!after && is_final && test_bit(is_goal_, touch.fact)) return false;
      if (touch.next != kNoTouch) agenda_.push(touches_[touch.next].step);
    }
    return true;
  }

  std::vector<Touch> touches_;
  std::vector<std::uint32_t> first_touch_;  // By step.
  State is_goal_;
  State differs_;
  std::vector<std::uint32_t> last_adder_;  // By fact. It may have been dropped since.
  std::vector<bool> is_dropped_;

  // Of the current trial.
  std::priority_queue<std::uint32_t, std::vector<std::uint32_t>, std::greater<>> agenda_;
  std::vector<Fact> changed_;
  std::vector<Touch*> flipped_;
  std::vector<std::uint32_t> dropping_;
};

SparseEliminator eliminator_for(const GroundTask& task, const GroundPlan& plan) {
  if (task.is_strips()) return {task, plan};
  GroundPlan steps(plan.size());
  std::iota(steps.begin(), steps.end(), 0);
  return {footprints_of(task, plan), steps};
}

}  // namespace

// States are compared by their hash, so the result is checked.
void remove_loops(const GroundTask& task, GroundPlan& plan, Budget& budget) {
  Simulator simulator(task);
  State state = task.initial;
  State hashed = state;  // What `hash` stands for.
  std::uint64_t hash = 0;
  // Derived facts follow from the rest, and are left out.
  const auto rehash = [&](std::span<const Fact> facts) {
    for (const Fact fact : facts) {
      if (test_bit(hashed, fact) == test_bit(state, fact)) continue;
      hash ^= mix(fact + 1);
      test_bit(state, fact) ? set_bit(hashed, fact) : clear_bit(hashed, fact);
    }
  };
  const auto rehash_values = [&](ActionId action) {
    const auto hash_of = [](Fluent fluent, Fraction value) {
      return mix(mix(mix(fluent + 1) + static_cast<Word>(value.numerator())) +
                 static_cast<Word>(value.denominator()));
    };
    for (const Update& update : task.numbers->updates[action]) {
      if (update.target == kStepCost) continue;
      const Fraction value = task.numbers->value(state, update.target);
      hash ^=
          hash_of(update.target, task.numbers->value(hashed, update.target)) ^ hash_of(update.target, value);
      task.numbers->set_value(hashed, update.target, value);
    }
  };
  HashIndex index(budget);
  std::vector<std::pair<std::uint64_t, std::size_t>> visits;  // A state's hash, and the steps before it.
  std::vector<std::uint64_t> path;                            // The hashes of the states along `kept`.
  GroundPlan kept;
  const auto arrive = [&] {
    const auto [id, is_new] =
        index.insert(hash, [&](std::uint32_t other) { return visits[other].first == hash; });
    if (is_new) visits.emplace_back(hash, path.size());
    std::size_t& steps = visits[id].second;
    if (steps >= path.size() || path[steps] != hash) steps = path.size();
    kept.resize(steps);
    path.resize(steps);
    path.push_back(hash);
  };
  arrive();
  for (const ActionId action : plan) {
    simulator.apply(state, action);
    rehash(task.deletes[action]);
    rehash(task.adds[action]);
    for (std::uint32_t effect = task.effects.begin_of(action); effect < task.effects.end_of(action);
         ++effect) {
      rehash(task.effects.deletes[effect]);
      rehash(task.effects.adds[effect]);
    }
    if (task.numbers) rehash_values(action);
    kept.push_back(action);
    arrive();
  }
  budget.spend(charge::kSparseEliminationStep(plan.size()) + charge::kApplyAxiom(simulator.settling_work()));
  if (kept.size() < plan.size() && simulator.solves(kept)) plan = std::move(kept);
}

void eliminate_sparsely(const GroundTask& task, GroundPlan& plan, Budget& budget) {
  SparseEliminator eliminator = eliminator_for(task, plan);
  if (!task.is_strips()) budget.spend(charge::kEliminationStep(eliminator.touch_count()));
  budget.spend(charge::kSparseEliminationStep(plan.size()) + charge::kSparseEliminationFact(task.fact_count));
  GroundPlan kept;
  for (std::uint32_t step = 0; step < plan.size(); ++step) {
    if (!eliminator.is_dropped(step) && !budget.exhausted()) eliminator.try_without(step, budget);
    if (!eliminator.is_dropped(step)) kept.push_back(plan[step]);
  }
  plan = std::move(kept);
}

}  // namespace bdpo2
