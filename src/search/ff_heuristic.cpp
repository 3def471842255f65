#include "search/ff_heuristic.h"

#include <algorithm>
#include <utility>

namespace bdpo2 {
namespace {

constexpr std::uint32_t kUnreached = ~std::uint32_t{0};
constexpr std::uint32_t kNoSupporter = ~std::uint32_t{0};
// h^add can grow exponentially; sums stop here, where two of them still fit.
constexpr std::uint32_t kFarthest = 1 << 30;

enum Mark : std::uint8_t { kInPlan = 1, kPreferred = 2 };

}  // namespace

FfHeuristic::FfHeuristic(const GroundTask& task, const Relaxation& relaxation,
                         std::vector<std::uint32_t> weights, Budget& budget)
    : task_(task),
      relaxation_(relaxation),
      weights_(std::move(weights)),
      budget_(budget),
      is_goal_(words_for(relaxation.fact_count)),
      distance_(relaxation.fact_count),
      supporter_(relaxation.fact_count),
      action_marks_(task.action_count()) {
  for (const Fact fact : task.goal) set_bit(is_goal_, fact);
  fresh_progress_.reserve(relaxation.operator_count());
  for (std::uint32_t op = 0; op < relaxation.operator_count(); ++op) {
    const ActionId action = relaxation.actions[op];
    fresh_progress_.push_back({action == kNoAction ? 0 : weights_[action],
                               static_cast<std::uint32_t>(relaxation.preconditions[op].size())});
  }
}

Cost FfHeuristic::evaluate(StateView state) {
  relaxed_plan_.clear();
  preferred_.clear();
  return explore(state) ? extract(state) : kInfiniteCost;
}

bool FfHeuristic::explore(StateView state) {
  progress_ = fresh_progress_;
  std::fill(distance_.begin(), distance_.end(), kUnreached);
  queue_.clear();
  const auto reach = [&](Fact fact, std::uint32_t distance, std::uint32_t supporter) {
    distance_[fact] = distance;
    supporter_[fact] = supporter;
    queue_.push(distance, fact);
  };
  reach(relaxation_.always, 0, kNoSupporter);
  for_each_bit(state, [&](Fact fact) { reach(fact, 0, kNoSupporter); });

  Ticks ticks = charge::kFfEvaluation() + charge::kFfOperatorReset(progress_.size());
  std::size_t goals_left = task_.goal.size();
  while (goals_left > 0 && !queue_.empty()) {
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
      for (const Fact added : relaxation_.adds[op]) {
        if (reached < distance_[added]) reach(added, reached, op);
      }
      ticks += charge::kFfOperatorFired();
    }
  }
  budget_.spend(ticks);
  return goals_left == 0;
}

Cost FfHeuristic::extract(StateView state) {
  Cost total = 0;
  pending_ = task_.goal;
  while (!pending_.empty()) {
    const std::uint32_t op = std::exchange(supporter_[pending_.back()], kNoSupporter);
    pending_.pop_back();
    if (op == kNoSupporter) continue;
    bool ready = true;
    for (const Fact fact : relaxation_.preconditions[op]) {
      ready = ready && distance_[fact] == 0;
      if (supporter_[fact] != kNoSupporter) pending_.push_back(fact);
    }
    const ActionId action = relaxation_.actions[op];
    if (action == kNoAction) continue;
    std::uint8_t& marks = action_marks_[action];
    if (marks == 0) {
      total += weights_[action];
      relaxed_plan_.push_back(action);
    }
    if (ready && (marks & kPreferred) == 0) preferred_.push_back(action);
    marks |= ready ? kInPlan | kPreferred : kInPlan;
  }
  for (const ActionId action : relaxed_plan_) action_marks_[action] = 0;
  // A derived fact can look free here and still be false, since negated bodies are dropped.
  if (task_.axioms.size() > 0) {
    std::erase_if(preferred_, [&](ActionId action) { return !holds(state, task_.preconditions[action]); });
  }
  budget_.spend(charge::kFfRelaxedStep(relaxed_plan_.size()) + charge::kFfGoal(task_.goal.size()));
  return total;
}

}  // namespace bdpo2
