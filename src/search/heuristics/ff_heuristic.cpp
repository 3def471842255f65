#include "search/heuristics/ff_heuristic.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "search/heuristics/subgoaling.h"
#include "support/sort_unique.h"

namespace bdpo2 {
namespace {

constexpr std::uint32_t kNoSupporter = ~std::uint32_t{0};
// h^add can grow exponentially; sums stop here, where two of them still fit.
constexpr std::uint32_t kFarthest = 1 << 30;

enum Mark : std::uint8_t { kInPlan = 1, kPreferred = 2 };

}  // namespace

FfHeuristic::FfHeuristic(const GroundTask& task, const Relaxation& relaxation,
                         std::vector<std::uint32_t> weights, Budget& budget, Balancing balancing)
    : task_(task),
      relaxation_(relaxation),
      weights_(std::move(weights)),
      budget_(budget),
      is_goal_(words_for(relaxation.fact_count)),
      distance_(relaxation.fact_count),
      supporter_(relaxation.fact_count),
      action_marks_(task.action_count()),
      balancing_(balancing) {
  aim_at(task.goal, {});
  fresh_progress_.reserve(relaxation.operator_count());
  for (std::uint32_t op = 0; op < relaxation.operator_count(); ++op) {
    const ActionId action = relaxation.actions[op];
    fresh_progress_.push_back({action == kNoAction ? 0 : weights_[action],
                               static_cast<std::uint32_t>(relaxation.preconditions[op].size())});
  }
  if (!task.numbers) return;
  subgoaling_ = std::make_unique<Subgoaling>(task, relaxation, budget);
  needed_repetitions_.assign(relaxation.fact_count, 1);
  repetitions_.resize(task.action_count());
}

FfHeuristic::~FfHeuristic() = default;

void FfHeuristic::aim_at(std::span<const Fact> goal, std::span<const Fact> in_reach) {
  goal_.assign(goal.begin(), goal.end());
  std::fill(is_goal_.begin(), is_goal_.end(), 0);
  for (const Fact fact : goal) set_bit(is_goal_, fact);
  for (const Fact fact : in_reach) set_bit(is_goal_, fact);
  goal_count_ = count_bits(is_goal_);
}

void FfHeuristic::reweigh(std::span<const std::uint32_t> weights) {
  weights_.assign(weights.begin(), weights.end());
  for (std::size_t op = 0; op < fresh_progress_.size(); ++op) {
    if (const ActionId action = relaxation_.actions[op]; action != kNoAction)
      fresh_progress_[op].distance = weights_[action];
  }
  budget_.spend(charge::kFfFactUser(fresh_progress_.size()));
}

// A forbidden operator waits for one precondition more than it has.
void FfHeuristic::forbid(ActionId action, bool is_forbidden) {
  const std::vector<ActionId>& actions = relaxation_.actions;
  auto op = static_cast<std::size_t>(std::ranges::lower_bound(actions, action) - actions.begin());
  for (; op < actions.size() && actions[op] == action; ++op) {
    const auto needs = static_cast<std::uint32_t>(relaxation_.preconditions[op].size());
    fresh_progress_[op].waiting = needs + (is_forbidden ? 1 : 0);
  }
}

Cost FfHeuristic::evaluate(StateView state) {
  if (!explore(state)) return kInfiniteCost;
  const Cost total = extract(goal_);
  if (subgoaling_) {
    subgoaling_->add_helpful_actions(preferred_);
    sort_unique(preferred_);
  }
  // A derived fact can look free here and still be false, since negated bodies are dropped.
  if (task_.axioms.size() > 0 || subgoaling_) {
    std::erase_if(preferred_, [&](ActionId action) { return !holds(state, task_.preconditions[action]); });
  }
  return total;
}

std::span<const std::uint32_t> FfHeuristic::pursued_trends() const {
  return subgoaling_->pursued_trends();
}

bool FfHeuristic::explore(StateView state) {
  if (subgoaling_) {
    subgoaling_->start(state);
    subgoals_.clear();
    for (const ActionId action : relaxed_plan_) repetitions_[action] = 0;
  }
  relaxed_plan_.clear();
  supports_.clear();
  preferred_.clear();
  return subgoaling_ ? spread<true>(state) : spread<false>(state);
}

inline void FfHeuristic::reach(Fact fact, std::uint32_t distance, std::uint32_t supporter) {
  distance_[fact] = distance;
  supporter_[fact] = supporter;
  queue_.push(distance, fact);
}

void FfHeuristic::reach_comparison(std::uint32_t op, std::size_t place) {
  const Fact fact = relaxation_.adds[op][place];
  const std::uint32_t count = subgoaling_->repetitions(op, place);
  const auto distance = static_cast<std::uint32_t>(std::min<std::uint64_t>(
      progress_[op].distance + std::uint64_t{count - 1} * weights_[relaxation_.actions[op]], kFarthest));
  if (distance < distance_[fact]) {
    reach(fact, distance, op);
  } else if (distance == distance_[fact] && subgoaling_->disturbs_less(op, supporter_[fact])) {
    supporter_[fact] = op;
  } else {
    return;
  }
  needed_repetitions_[fact] = count;
}

template <bool kIsNumeric>
bool FfHeuristic::spread(StateView state) {
  progress_ = fresh_progress_;
  std::fill(distance_.begin(), distance_.end(), kUnreached);
  queue_.clear();
  reach(relaxation_.always, 0, kNoSupporter);
  for_each_bit(task_.facts_of(state), [&](Fact fact) { reach(fact, 0, kNoSupporter); });

  Ticks ticks = charge::kFfEvaluation() + charge::kFfOperatorReset(progress_.size());
  std::size_t goals_left = goal_count_;
  // A repair may need an operator that is farther away than any goal.
  const bool needs_all = kIsNumeric && balancing_ == Balancing::on;
  while ((goals_left > 0 || needs_all) && !queue_.empty()) {
    const auto [key, fact] = queue_.pop();
    const auto distance = static_cast<std::uint32_t>(key);
    if (distance > distance_[fact]) continue;
    goals_left -= test_bit(is_goal_, fact);
    const auto users = relaxation_.users[fact];
    ticks += charge::kFfFact() + charge::kFfFactUser(users.size());
    for (const std::uint32_t op : users) {
      Progress& progress = progress_[op];
      progress.distance = std::min(progress.distance + distance, kFarthest);
      if (--progress.waiting > 0) continue;
      const std::uint32_t reached = progress.distance;
      const auto adds = relaxation_.adds[op];
      for (const Fact& added : adds) {
        if (kIsNumeric && task_.is_comparison(added)) {
          if (reached <= distance_[added])
            reach_comparison(op, static_cast<std::size_t>(&added - adds.data()));
        } else if (reached < distance_[added]) {
          reach(added, reached, op);
        }
      }
      ticks += charge::kFfOperatorFired();
    }
  }
  budget_.spend(ticks);
  return goals_left == 0;
}

Cost FfHeuristic::extract(std::span<const Fact> goals) {
  total_ = 0;
  pending_.assign(goals.begin(), goals.end());
  if (!subgoaling_) {
    support_pending<false>();
  } else {
    support_pending<true>();
    if (balancing_ == Balancing::on) {
      for (const Fact goal : goals) {
        if (task_.is_comparison(goal)) subgoaling_->watch(goal, std::nullopt);
      }
      balance();
    }
  }
  for (const ActionId action : relaxed_plan_) action_marks_[action] = 0;
  budget_.spend(charge::kFfRelaxedStep(relaxed_plan_.size()) + charge::kFfGoal(goal_.size()));
  return total_;
}

template <bool kIsNumeric>
void FfHeuristic::support_pending() {
  while (!pending_.empty()) {
    const Fact fact = pending_.back();
    pending_.pop_back();
    const std::uint32_t op = std::exchange(supporter_[fact], kNoSupporter);
    if (op == kNoSupporter) continue;
    supports_.push_back({fact, op});
    use<kIsNumeric>(op);
    if (!kIsNumeric || relaxation_.actions[op] == kNoAction) continue;
    subgoals_.push_back(fact);
    if (task_.is_comparison(fact)) subgoaling_->pursue(fact, op);
    const std::uint32_t count = repetitions_[relaxation_.actions[op]];
    if (needed_repetitions_[fact] > count) repeat(op, needed_repetitions_[fact] - count, false);
  }
}

template <bool kIsNumeric>
inline void FfHeuristic::use(std::uint32_t op) {
  bool ready = true;
  for (const Fact fact : relaxation_.preconditions[op]) {
    ready = ready && distance_[fact] == 0;
    if (supporter_[fact] != kNoSupporter) pending_.push_back(fact);
  }
  const ActionId action = relaxation_.actions[op];
  if (action == kNoAction) return;
  std::uint8_t& marks = action_marks_[action];
  if (marks == 0) {
    relaxed_plan_.push_back(action);
    if (!kIsNumeric) total_ += weights_[action];
    if (kIsNumeric && balancing_ == Balancing::on) {
      for (const Fact fact : task_.preconditions[action]) {
        if (task_.is_comparison(fact)) subgoaling_->watch(fact, op);
      }
    }
  }
  if (ready && (marks & kPreferred) == 0) preferred_.push_back(action);
  marks |= ready ? kInPlan | kPreferred : kInPlan;
}

void FfHeuristic::repeat(std::uint32_t op, std::uint32_t count, bool is_repair) {
  const ActionId action = relaxation_.actions[op];
  repetitions_[action] = std::min(repetitions_[action] + count, kFarthest);
  total_ += Cost{count} * weights_[action];
  if (balancing_ == Balancing::on) subgoaling_->add_steps(op, count, is_repair);
}

void FfHeuristic::balance() {
  const auto price = [this](std::uint32_t op, std::uint32_t count) {
    if (progress_[op].waiting > 0) return std::numeric_limits<double>::infinity();
    const ActionId action = relaxation_.actions[op];
    const double weight = weights_[action];
    return action_marks_[action] != 0 ? count * weight : progress_[op].distance + (count - 1) * weight;
  };
  while (const std::optional<Subgoaling::Repair> repair = subgoaling_->next_repair(price)) {
    if (!repair->is_possible) {
      total_ += Cost{repair->count} * weights_[relaxation_.actions[repair->op]];
      continue;
    }
    use<true>(repair->op);
    repeat(repair->op, repair->count, true);
    subgoaling_->pursue(repair->comparison, repair->op);
    support_pending<true>();
  }
}

}  // namespace bdpo2
