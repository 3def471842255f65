#include "window/action_selector.h"

#include <algorithm>
#include <array>

#include "task/numbers/bounds.h"

namespace bdpo2 {
namespace {

// Each worker keeps this much between selections. More is claimed from the pool, and freed afterwards.
constexpr std::size_t kKeptScratchBytes = std::size_t{1} << 20;

}  // namespace

ActionSelector::ActionSelector(const GroundTask& task)
    : task_(&task), index_(std::make_shared<ActionIndex>(task)), firing_of_effect_(task.effects.size()) {}

bool ActionSelector::select(StateView start, std::span<const Fact> goal, Cost bound,
                            const Restriction& restriction, Budget& budget,
                            std::span<const Comparison> bounds) {
  start_ = task_->facts_of(start);
  restriction_ = restriction;
  bound_ = bound;
  // Most facts are only ever handled a word at a time.
  ticks_ = charge::kSelection() + charge::kSelectionFact(task_->fact_count / 8 + goal.size());
  const Fluent fluent_count = task_->numbers ? task_->numbers->fluent_count : 0;
  for_each_bit(recorded_, [&](Fact fact) { records_[fact] = {}; });
  records_.resize(fact_of(trend_of(fluent_count, false)));
  read_fluents_.assign(words_for(fluent_count), 0);
  open_bounds_.clear();
  for (State* facts : {&recorded_, &reached_, &deleted_, &irreplaceable_})
    facts->assign(words_for(records_.size()), 0);
  links_.clear();
  firings_.clear();
  kept_actions_.clear();
  kept_facts_.clear();

  MemoryClaim claim(budget);
  const bool explored = explore_forward(claim, budget);
  for (const Comparison& each : bounds) {
    const Numbers& numbers = *task_->numbers;
    const bool is_safe = each.accepts(numbers.evaluate(each.sum, start)) && !each.if_undefined &&
                         (!may_fall(each.sum) || each.accepts(least_value(numbers, each.sum)));
    if (!is_safe) open_bounds_.push_back(&each);
  }
  if (explored) explore_backward(goal, budget);
  for (const Firing& firing : firings_) {
    if (firing.kept) kept_actions_.push_back(firing.action);
  }
  for_each_bit(recorded_, [&](Fact fact) {
    if (fact < task_->fact_count && records_[fact].to_goal < kInfiniteCost) kept_facts_.push_back(fact);
  });
  if (scratch_bytes() > kKeptScratchBytes) {
    links_ = std::vector<Link>();
    firings_ = std::vector<Firing>();
  }
  budget.spend(ticks_);
  return explored && !budget.stopped();
}

// h^max from the start. A rule waits on one missing fact at a time, so it costs nothing until it is nearly
// ready.
bool ActionSelector::explore_forward(MemoryClaim& claim, Budget& budget) {
  queue_.clear();
  const Ticks most_ticks = ticks_ + budget.left();
  triggers_.assign(start_.begin(), start_.end());
  for (std::size_t word = 0; word < triggers_.size(); ++word) {
    const Word frozen = restriction_.frozen.empty() ? 0 : restriction_.frozen[word];
    triggers_[word] &= index_->has_readers[word] | (index_->has_consumers[word] & ~frozen);
  }
  for_each_bit(triggers_, [&](Fact fact) { queue_.push(0, fact); });
  std::copy(start_.begin(), start_.end(), reached_.begin());
  for (const ActionId action : index_->unconditional) try_action(action, 0);
  const auto first_axiom = static_cast<Rule>(task_->action_count() + task_->effects.size());
  for (Rule axiom = 0; axiom < task_->axioms.size(); ++axiom) try_rule(first_axiom + axiom, 0);

  while (!queue_.empty() && !budget.stopped()) {
    const auto [now, fact] = queue_.pop();
    if (now > records_[fact].from_start) continue;
    set_bit(reached_, fact);
    if (fact >= task_->fact_count) {
      give_comparisons(fact - task_->fact_count, now);
      continue;
    }
    for (const ActionId action : index_->readers[fact]) try_action(action, now);
    if (restriction_.frozen.empty() || !test_bit(restriction_.frozen, fact)) {
      for (const ActionId action : index_->consumers[fact]) try_action(action, now);
    }
    for (std::uint32_t link = records_[fact].first_waiting; link != kEnd; link = links_[link].next) {
      try_rule(links_[link].item, now);
    }
    ticks_ += charge::kSelectionFactReached();
    if (ticks_ > most_ticks) return false;
    if (scratch_bytes() > kKeptScratchBytes && !claim.cover(2 * scratch_bytes())) return false;
  }
  return true;
}

inline bool ActionSelector::must_wait(Rule rule, std::span<const Fact> needs) {
  for (const Fact fact : needs) {
    if (test_bit(reached_, fact)) continue;
    set_bit(recorded_, fact);
    links_.push_back({rule, records_[fact].first_waiting});
    records_[fact].first_waiting = static_cast<std::uint32_t>(links_.size() - 1);
    return true;
  }
  return false;
}

inline void ActionSelector::try_action(ActionId action, Cost now) {
  const GroundTask& task = *task_;
  ticks_ += charge::kSelectionActionTried();
  if (!restriction_.familiar.empty() && !holds(restriction_.familiar, task.adds[action])) return;
  if (!restriction_.only_subjects && !restriction_.frozen.empty() &&
      holds_any(restriction_.frozen, task.deletes[action]))
    return;
  if (!restriction_.frozen_fluents.empty() && changes_frozen_fluents(action)) return;
  if (!must_wait(action, task.preconditions[action])) fire_action(action, now);
}

void ActionSelector::try_rule(Rule rule, Cost now) {
  const GroundTask& task = *task_;
  ticks_ += charge::kSelectionRuleTried();
  if (rule < task.action_count()) {
    if (!must_wait(rule, task.preconditions[rule])) fire_action(rule, now);
    return;
  }
  const std::size_t effect = rule - task.action_count();
  const std::size_t axiom = effect - task.effects.size();
  const bool is_effect = effect < task.effects.size();
  if (must_wait(rule, is_effect ? task.effects.conditions[effect] : task.axioms.bodies[axiom])) return;
  if (!is_effect) return give({&task.axioms.heads[axiom], 1}, kEnd, now);
  const Cost cost = now + task.costs[index_->action_of_effect[effect]];
  if (cost > bound_) return;
  give(task.effects.adds[effect], firing_of_effect_[effect], cost);
  for (const Fact fact : task.effects.deletes[effect]) set_bit(deleted_, fact);
}

void ActionSelector::fire_action(ActionId action, Cost now) {
  const GroundTask& task = *task_;
  const Cost cost = now + task.costs[action];
  if (cost > bound_) return;
  const auto firing = static_cast<std::uint32_t>(firings_.size());
  firings_.push_back({action, false, cost});
  give(task.adds[action], firing, cost);
  for (const Fact fact : task.deletes[action]) set_bit(deleted_, fact);
  if (task.numbers) {
    for (const Update& update : task.numbers->updates[action])
      for_each_trend(update, [&](Trend trend) { give(std::array{fact_of(trend)}, firing, cost); });
  }
  for (std::uint32_t effect = task.effects.begin_of(action); effect < task.effects.end_of(action); ++effect) {
    firing_of_effect_[effect] = firing;
    try_rule(static_cast<Rule>(task.action_count() + effect), now);
  }
  ticks_ += charge::kSelectionActionFired();
}

inline void ActionSelector::give(std::span<const Fact> adds, std::uint32_t firing, Cost cost) {
  for (const Fact fact : adds) {
    set_bit(recorded_, fact);
    FactRecord& record = records_[fact];
    if (firing != kEnd) {
      links_.push_back({firing, record.first_achiever});
      record.first_achiever = static_cast<std::uint32_t>(links_.size() - 1);
    }
    if (cost < record.from_start && !test_bit(reached_, fact)) {
      record.from_start = cost;
      queue_.push(cost, fact);
    }
  }
}

// A step that a plan needs starts a chain of causal links to the goal. It is kept if the cheapest way to it
// and the cheapest such chain fit in the bound together.
void ActionSelector::explore_backward(std::span<const Fact> goal, Budget& budget) {
  queue_.clear();
  for (const Fact fact : goal) {
    if (fact < task_->first_derived && records_[fact].first_achiever == kEnd) set_bit(irreplaceable_, fact);
    need(fact, 0);
  }
  for (const Comparison* bound : open_bounds_) need_to_raise(bound->sum);
  while (!queue_.empty() && !budget.stopped()) {
    const auto [to_goal, fact] = queue_.pop();
    if (to_goal > records_[fact].to_goal) continue;
    for (std::uint32_t link = records_[fact].first_achiever; link != kEnd; link = links_[link].next) {
      Firing& firing = firings_[links_[link].item];
      if (!firing.kept && firing.cost_so_far + to_goal <= bound_) keep(firing, to_goal);
      ticks_ += charge::kSelectionAchiever();
    }
    if (fact >= task_->fact_count) continue;
    if (task_->is_comparison(fact))
      need_to_raise(task_->numbers->comparisons[fact - task_->first_derived].sum);
    for (const std::uint32_t axiom : index_->axioms_of_head[fact]) {
      if (!can_hold(task_->axioms.bodies[axiom])) continue;
      need_both_ways(task_->axioms.bodies[axiom]);
      need_both_ways(task_->axioms.negated_bodies[axiom]);
    }
  }
}

void ActionSelector::keep(Firing& firing, Cost to_goal) {
  const GroundTask& task = *task_;
  const ActionId action = firing.action;
  ticks_ += charge::kSelectionActionKept();
  if (holds_any(irreplaceable_, task.deletes[action])) return;
  firing.kept = true;
  // Chains through conditions and axioms are not priced, so in such tasks none is.
  const Cost before = task.is_strips() ? to_goal + task.costs[action] : 0;
  for (const Fact fact : task.preconditions[action]) need(fact, before);
  if (task.numbers) {
    for (const Update& update : task.numbers->updates[action]) {
      if (update.condition != kNoFact) need_both_ways({&update.condition, 1});
      need_exactly(update.amount);
    }
  }
  for (std::uint32_t effect = task.effects.begin_of(action); effect < task.effects.end_of(action); ++effect) {
    if (can_hold(task.effects.conditions[effect])) need_both_ways(task.effects.conditions[effect]);
    ticks_ += charge::kSelectionEffectKept();
  }
}

inline bool ActionSelector::is_constant(Fact fact) const {
  if (fact < task_->first_derived) return test_bit(start_, fact) && !test_bit(deleted_, fact);
  return task_->is_comparison(fact) && test_bit(start_, fact) &&
         !may_fall(task_->numbers->comparisons[fact - task_->first_derived].sum);
}

inline void ActionSelector::need(Fact fact, Cost to_goal) {
  if (to_goal >= records_[fact].to_goal || !can_hold(fact) || is_constant(fact)) return;
  set_bit(recorded_, fact);
  records_[fact].to_goal = to_goal;
  queue_.push(to_goal, fact);
}

// A plan may have to make a condition false as well as true.
void ActionSelector::need_both_ways(std::span<const Fact> facts) {
  for (const Fact fact : facts) {
    need(fact, 0);
    if (fact < task_->opposites.size() && task_->opposites[fact] != kNoFact) need(task_->opposites[fact], 0);
    if (task_->is_comparison(fact) && can_hold(fact))
      need_exactly(task_->numbers->comparisons[fact - task_->first_derived].sum);
  }
}

bool ActionSelector::changes_frozen_fluents(ActionId action) const {
  bool changes_frozen = false;
  bool changes_more = !task_->adds[action].empty() || !task_->deletes[action].empty() ||
                      task_->effects.begin_of(action) < task_->effects.end_of(action);
  for (const Update& update : task_->numbers->updates[action]) {
    if (update.target == kStepCost) continue;
    (test_bit(restriction_.frozen_fluents, update.target) ? changes_frozen : changes_more) = true;
  }
  return changes_frozen && !(restriction_.only_subjects && changes_more);
}

void ActionSelector::give_comparisons(Trend trend, Cost now) {
  const Numbers& numbers = *task_->numbers;
  for (const std::uint32_t reader : numbers.readers[trend / 2]) {
    numbers.for_each_raising_trend(numbers.comparisons[reader].sum, [&](Trend raising) {
      if (raising == trend) give(std::array{task_->first_derived + reader}, kEnd, now);
    });
    ticks_ += charge::kSelectionRuleTried();
  }
}

bool ActionSelector::may_fall(const Sum& sum) const {
  bool found = false;
  task_->numbers->for_each_raising_trend(sum, [&](Trend trend) { found |= can_hold(fact_of(trend ^ 1)); });
  return found;
}

void ActionSelector::need_to_raise(const Sum& sum) {
  task_->numbers->for_each_raising_trend(sum, [&](Trend trend) {
    set_bit(read_fluents_, trend / 2);
    need(fact_of(trend), 0);
  });
}

void ActionSelector::need_exactly(const Sum& sum) {
  task_->numbers->for_each_fluent(sum, [&](Fluent fluent) {
    set_bit(read_fluents_, fluent);
    for (const bool rises : {false, true}) need(fact_of(trend_of(fluent, rises)), 0);
  });
}

}  // namespace bdpo2
