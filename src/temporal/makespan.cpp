#include "temporal/makespan.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "temporal/scheduler.h"

namespace bdpo2::temporal {
namespace {

// Strain is mostly a soft maximum of the times at which the goals are reached, so that it falls when any
// agent that is late gets faster. A little of it is the work, so that it falls when others do.
constexpr double kShareOfGoals = 0.5;
constexpr int kSquarings = 2;
constexpr double kShareOfWork = 0.02;
constexpr double kStrainPerLateness = 3;

double soft_maximum(std::span<const Time> times, Time makespan) {
  if (times.empty() || makespan == 0) return static_cast<double>(makespan);
  const double scale = 1 / static_cast<double>(makespan);
  double sum = 0;
  for (const Time time : times) {
    double power = static_cast<double>(time) * scale;
    for (int squaring = 0; squaring < kSquarings; ++squaring) power *= power;
    sum += power;
  }
  double mean = sum / static_cast<double>(times.size());
  for (int squaring = 0; squaring < kSquarings; ++squaring) mean = std::sqrt(mean);
  return mean / scale;
}

Cost to_cost(double units) {
  return std::llround(std::clamp(units, 0.0, static_cast<double>(kUnscheduledCost - 1)));
}

}  // namespace

Makespan::Makespan(const pddl::TimedTask& task, const Compilation& compilation, Timetable table)
    : table_(std::move(table)),
      cost_decimals_(std::max(table_.decimals, task.points.cost_decimals)),
      counts_ticks_(task.costs_makespan()),
      per_unit_(pddl::Number::power_of_ten(cost_decimals_).approximately()),
      per_tick_(task.time_weight.approximately() * per_unit_ / table_.ticks_per_unit) {
  for (const auto& [function, weights] : task.weights) {
    const auto value_in = [&, id = function](const pddl::LiftedTask& state, const auto& arguments) {
      return state.functions[id].values.at(arguments);
    };
    for (const auto& [arguments, weight] : weights)
      past_metric_ += (weight * (value_in(compilation.task, arguments) - value_in(task.points, arguments)))
                          .approximately();
  }
}

Judgement Makespan::judge(std::span<const ActionId> plan) const {
  const Schedule& times = schedule(table_, plan);
  const auto makespan = static_cast<double>(times.makespan);
  const double rest = per_unit_ * (past_metric_ + times.metric);
  const double pressure = (1 - kShareOfGoals) * makespan +
                          kShareOfGoals * soft_maximum(times.goal_times, times.makespan) +
                          kShareOfWork * times.work;
  const double lateness = kStrainPerLateness * static_cast<double>(times.lateness);
  const double strain = per_tick_ * pressure + std::max(per_tick_, 1.0) * lateness + rest;
  const double cost = per_tick_ * makespan + rest;
  if (times.lateness > 0 || !(cost > -1)) return {kUnscheduledCost + to_cost(strain), strain};
  return {counts_ticks_ ? times.makespan : to_cost(cost), strain};
}

// Backwards from the steps that end last, or that are late: a step is critical if it raised a slot to just
// the time that a critical one had to wait for.
std::vector<std::size_t> Makespan::critical_steps(std::span<const ActionId> plan) const {
  const Schedule& times = schedule(table_, plan);
  if (per_tick_ == 0 && times.lateness == 0) return {};
  constexpr std::size_t kBuckets = 256;
  std::array<std::pair<std::uint32_t, Time>, kBuckets> awaited;  // Losing a few to collisions does no harm.
  awaited.fill({kNone, 0});
  std::vector<Time> borrowed_at;
  std::vector<std::size_t> critical;
  for (std::size_t at = plan.size(); at-- > 0;) {
    const Entry& entry = table_.entries[plan[at]];
    const auto [start, end] = times.times[at];
    const auto has_raised = [&](TieRow row, Time time) {
      return std::ranges::any_of(table_.ties_of(plan[at], row), [&](Tie tie) {
        return awaited[tie.slot % kBuckets] == std::pair(tie.slot, time + tie.gap);
      });
    };
    const bool borrows = entry.extras != kNone && !table_.extras[entry.extras].loans.empty();
    const auto makes_room = [&, own = end](Time other) {
      return other >= own && other <= own + 2 * table_.separation;
    };
    const bool is_last =
        times.lateness > 0 ? at == times.late_step : end == times.makespan && entry.part != Part::literals;
    if (!is_last && !has_raised(kStartRaises, start) && !has_raised(kEndRaises, end) &&
        !(borrows && std::ranges::any_of(borrowed_at, makes_room)))
      continue;
    critical.push_back(at);
    if (borrows) borrowed_at.push_back(start);
    for (const auto& [row, time] : {std::pair(kStartWaits, start), std::pair(kEndWaits, end)}) {
      for (const Tie tie : table_.ties_of(plan[at], row))
        awaited[tie.slot % kBuckets] = {tie.slot, time - tie.gap};
    }
  }
  std::ranges::reverse(critical);
  return critical;
}

// Where the state matters, it is as if the step were the first.
Cost Makespan::stand_in(ActionId action) const {
  const Entry& entry = table_.entries[action];
  Time duration = entry.part == Part::whole || entry.part == Part::start ? entry.least : 0;
  double metric = 0;
  if (entry.extras != kNone) {
    const Extras& extras = table_.extras[entry.extras];
    const auto value_of = [&](Formula formula) { return evaluate(table_.code, formula, table_.values); };
    for (const Formula limit : extras.lower_limits)
      duration = std::max({duration, table_.duration_of(value_of(limit), 0), table_.mean_duration / 2});
    for (const Stage& stage : extras.stages) {
      for (const Change& change : stage.changes) {
        const double amount = change.weight * value_of(change.amount);
        if (!change.assigns && amount > 0) metric += amount;
      }
    }
  }
  constexpr double kDearest = static_cast<double>(kMaxCost) / 1e6;
  const double cost = per_tick_ * static_cast<double>(duration + table_.separation) + per_unit_ * metric;
  return std::llround(std::clamp(cost, 1.0, kDearest));
}

}  // namespace bdpo2::temporal
