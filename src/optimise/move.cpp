#include "optimise/move.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bdpo2 {
namespace {

// Windows grow after a success and shrink after a failure, so they settle where a search succeeds half the
// time.
constexpr double kResizeStep = 1.08;
constexpr double kSmallestWindow = 3;
// In a race, a method whose best plan is a tenth dearer than the best gets about a third of the time.
constexpr double kKeenness = 12;
constexpr double kLeastShare = 0.06;
// A fresh plan is worth improving if it is this near to the best fresh plan and to the leader.
constexpr double kNearFresh = 1.1;
constexpr double kNearLeader = 1.4;
// A new best fresh plan this near to the leader suggests that more effort will beat it.
constexpr double kPromising = 1.25;

// Ten steps for a third of a millisecond, and twice as many for sixteen times the effort.
double first_size(Ticks effort) {
  return 10 * std::pow(3.0 * static_cast<double>(effort) / kTicksPerMillisecond, 0.25);
}

std::vector<Bandit::Prior> priors_of(const std::vector<Method>& methods, Ticks ticks) {
  std::vector<Bandit::Prior> priors(methods.size());
  std::transform(methods.begin(), methods.end(), priors.begin(), [&](const Method& method) {
    return Bandit::Prior{method.share, ticks};
  });
  return priors;
}

bool is_within(Cost cost, double factor, Cost other) {
  return static_cast<double>(cost) <= factor * static_cast<double>(other);
}

}  // namespace

// Methods that have styles have the same ones, so one bandit learns for them all.
Move::Move(MoveKind move_kind, std::vector<Method> methods, std::vector<NamedSource> sources,
           const GroundTask& task, WindowDatabase& database)
    : kind(std::move(move_kind)),
      methods_(std::move(methods)),
      sources_(std::move(sources)),
      source_bandit_(BanditPolicy::time_share, {sources_.size(), {1, kind.effort.first}}),
      method_bandit_(kind.policy, priors_of(methods_, kind.effort.at_first(task, 0))),
      style_bandit_(BanditPolicy::time_share, {methods_.front().styles.size(), {1, kind.effort.first}}),
      records_(methods_.size(), {first_size(kind.effort.first)}) {
  for (std::size_t method = 0; kind.windows == Windows::whole_plan && method < methods_.size(); ++method) {
    database.pin(WindowDatabase::key_of(key_, method));
  }
}

Move::Choice Move::choose(std::size_t plan_size, Random& random) {
  Choice choice;
  choice.pulls.reserve(4);
  const auto pick = [&](Bandit& bandit, std::size_t count) {
    return count == 1 ? 0 : choice.pulls.emplace_back(bandit.pull()).arm;
  };
  choice.source = &sources_[pick(source_bandit_, sources_.size())];
  choice.method_index = pick(method_bandit_, methods_.size());
  choice.method = &methods_[choice.method_index];
  choice.subplanner = &choice.method->styles[pick(style_bandit_, choice.method->styles.size())];

  double size = std::exp(random.fraction() - 0.5);
  {
    const std::lock_guard lock(mutex_);
    size *= records_[choice.method_index].size;
  }
  if (const Ticks per_step = choice.method->least_ticks_per_step; per_step > 0) {
    const auto most = static_cast<double>(std::min<Ticks>(plan_size, kind.effort.first / per_step));
    size *= std::pow(std::max(most / size, 1.0), random.fraction());
  }
  choice.size = std::min(static_cast<std::size_t>(size) + 1, plan_size);
  return choice;
}

WindowDatabase::Key Move::key_of(const Choice& choice, const WindowProblem& problem) const {
  WindowDatabase::Key key = kind.windows == Windows::ranked ? 0 : key_;
  if (kind.windows != Windows::whole_plan) key += WindowDatabase::content_of(problem.hash(), problem.cost);
  return WindowDatabase::key_of(key, choice.method_index);
}

Move::Prospect Move::prospect_of(Cost cost, Cost leading_cost) const {
  const std::lock_guard lock(mutex_);
  if (!is_within(cost, kNearFresh, best_) || !is_within(cost, kNearLeader, leading_cost))
    return Prospect::poor;
  return cost < best_ && is_within(cost, kPromising, leading_cost) ? Prospect::promising : Prospect::fair;
}

Cost Move::best_cost() const {
  const std::lock_guard lock(mutex_);
  return best_;
}

void Move::learn(const Choice& choice, const Outcome& outcome, std::size_t plan_size) {
  const std::lock_guard lock(mutex_);
  Record& record = records_[choice.method_index];
  if (!outcome.improved) {
    record.size *= outcome.was_easy ? kResizeStep : 1 / kResizeStep;
    record.size = std::max(std::min(record.size, static_cast<double>(plan_size)), kSmallestWindow);
  }
  if (kind.policy != BanditPolicy::race) return;
  record.has_finished = !outcome.gave_up_early;
  record.best = std::min(record.best, outcome.cost.value_or(kInfiniteCost));
  best_ = std::min(best_, record.best);
  method_bandit_.expect(choice.method_index, outcome.next_effort);
  update_race();
}

void Move::update_race() {
  for (std::size_t method = 0; method < records_.size(); ++method) {
    const Record& record = records_[method];
    const bool is_untried = !record.has_finished && record.best == kInfiniteCost;
    const double merit =
        std::pow(static_cast<double>(best_ + 1) / static_cast<double>(record.best + 1), kKeenness);
    method_bandit_.set_share(method, is_untried ? 1 : std::max(merit, kLeastShare));
  }
}

}  // namespace bdpo2
