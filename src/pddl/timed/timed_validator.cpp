#include "pddl/timed/timed_validator.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "pddl/printer.h"
#include "pddl/text.h"
#include "support/sort_unique.h"

namespace bdpo2::pddl {
namespace {

class TimedValidator {
 public:
  TimedValidator(const TimedTask& task, const TimedPlan& plan, PointReplay& replay, bool lists_all = false)
      : task_(task),
        plan_(plan),
        replay_(replay),
        lists_all_(lists_all),
        is_running_(plan.steps.size()),
        has_failed_(plan.steps.size() + 1),
        costs_(plan.steps.size()) {}

  // To the end and the goal, unless `until` is given.
  TimedVerdict run(const std::optional<Number>& until) {
    check_form();
    if (failures.empty()) replay(until);
    if (!failures.empty()) return {failures.front(), {}, {}};
    Number cost = task_.time_weight * plan_.makespan();
    for (const Number& share : costs_) cost = cost + share;
    return {{}, cost, std::move(costs_)};
  }

  std::vector<TimedFailure> failures;

 private:
  struct Mark {
    Number time;
    Point point;
  };
  struct History {
    // The latest access of each kind by a step, and the latest by a timed literal.
    std::array<std::optional<Mark>, static_cast<std::size_t>(Access::assign) + 1> by_steps;
    std::optional<std::pair<Mark, Access>> by_literal;
    std::vector<std::size_t> watchers;  // Steps whose invariant mentions it. Some may have ended.
  };

  std::string name_of(std::size_t index) const {
    const PlanStep& step = plan_.steps[index];
    return fmt::format("step {} {}", index + 1,
                       format_call(task_.points, task_.points.schemas[step.schema].name, step.arguments));
  }

  std::string describe(Point point) const {
    if (point.kind == Point::Kind::literals) return "a timed literal";
    if (!plan_.times[point.index].duration) return name_of(point.index);
    return fmt::format("the {} of {}", point.kind == Point::Kind::end ? "end" : "start",
                       name_of(point.index));
  }

  bool is_over() const { return !lists_all_ && !failures.empty(); }

  void fail(std::optional<std::size_t> step, const Number& time, const std::string& lead, PointFault fault) {
    if (has_failed_[step.value_or(plan_.steps.size())]) return;
    has_failed_[step.value_or(plan_.steps.size())] = true;
    failures.push_back({step, time, fmt::format("at time {}, {}{}", time.text(), lead, fault.cause),
                        std::move(fault.conditions)});
  }

  void check_form() {
    if (plan_.times.size() != plan_.steps.size())
      failures.push_back(
          {0, 0, "the plan has no times: expected steps such as 0.000: (action object) [2.000]", {}});
    for (std::size_t step = 0; step < plan_.times.size() && !is_over(); ++step) {
      const StepTime& time = plan_.times[step];
      const auto wrong = [&](const char* cause) { fail(step, time.start, name_of(step) + ": ", {cause}); };
      if (time.start.sign() < 0) wrong("no step may start before 0");
      if (task_.action(plan_.steps[step].schema).is_durative != time.duration.has_value())
        wrong(time.duration ? "the action has no duration" : "a duration such as [2.000] is missing");
      if (time.duration && time.duration->sign() < 0) wrong("its duration is negative");
    }
  }

  void replay(const std::optional<Number>& until) {
    const Number makespan = plan_.makespan();
    Number now = makespan;
    for (const Happening& happening : happenings_of(task_, plan_)) {
      if (is_over() || (until && happening.time > *until)) return;
      if (!until && happening.time > makespan) check_goal(std::exchange(now, happening.time), makespan);
      apply(happening);
    }
    if (!until && !is_over()) check_goal(now, makespan);
  }

  void check_goal(const Number& now, const Number& makespan) {
    PointFault fault = replay_.check_goal();
    if (!fault) return;
    fault.cause += now > makespan ? " after a timed literal"
                   : plan_.steps.empty()
                       ? ", and no steps were found in the plan file"
                       : " at the end of the plan, after " + counted(plan_.steps.size(), "step");
    fail({}, now, {}, std::move(fault));
  }

  void apply(Point point, const Number& time) {
    Touches touches = replay_.touches(point);
    history_.resize(replay_.inspector().variable_count());
    for (const Touch touch : touches) {
      if (touch.access != Access::read) wake_watchers(history_[touch.variable]);
    }
    combine(touches);
    note({time, point}, touches);
    if (PointFault fault = replay_.check_conditions(point))
      fail(point.index, time, describe(point) + ": ", std::move(fault));
    const Number before = weighed_sum(touches);
    if (PointFault fault = replay_.apply(point))
      fail(point.index, time, describe(point) + ": ", std::move(fault));
    if (point.kind == Point::Kind::literals) return;
    costs_[point.index] = costs_[point.index] + weighed_sum(touches) - before;
    is_running_[point.index] = point.kind == Point::Kind::start && plan_.times[point.index].duration;
    if (is_running_[point.index]) watch(point);
  }

  // Points that do not interfere have the same outcome in any order, so they can be applied one by one.
  void apply(const Happening& happening) {
    unchecked_.clear();
    for (const Point point : happening.points) {
      if (!is_over()) apply(point, happening.time);
    }
    sort_unique(unchecked_);
    for (const std::size_t step : unchecked_) {
      if (!is_running_[step] || has_failed_[step] || is_over()) continue;
      if (PointFault fault = replay_.check_invariant(step))
        fail(step, happening.time, fmt::format("during {}: ", name_of(step)), std::move(fault));
    }
  }

  void watch(Point start) {
    Touches reads;
    StepInspector& inspector = replay_.inspect(start);
    inspector.add_reads(Phase::over_all, reads);
    history_.resize(inspector.variable_count());
    for (const Touch read : reads) history_[read.variable].watchers.push_back(start.index);
    unchecked_.push_back(start.index);
  }

  void wake_watchers(History& history) {
    std::erase_if(history.watchers, [&](std::size_t step) { return !is_running_[step]; });
    unchecked_.insert(unchecked_.end(), history.watchers.begin(), history.watchers.end());
  }

  void note(const Mark& mark, const Touches& touches) {
    const Number too_late = mark.time - separation();
    const bool is_literal = mark.point.kind == Point::Kind::literals;
    for (const Touch touch : touches) {
      const auto clashes = [&](const Mark& other, Access access) {
        return (access != touch.access || access == Access::assign) && other.time > too_late;
      };
      History& history = history_[touch.variable];
      for (std::size_t access = 0; access < history.by_steps.size(); ++access) {
        const std::optional<Mark>& other = history.by_steps[access];
        if (other && clashes(*other, static_cast<Access>(access))) clash(*other, mark, touch.variable);
      }
      if (const auto& other = history.by_literal;
          !is_literal && other && clashes(other->first, other->second))
        clash(other->first, mark, touch.variable);
      if (is_literal) {
        history.by_literal = {mark, touch.access};
      } else {
        history.by_steps[static_cast<std::size_t>(touch.access)] = mark;
      }
    }
  }

  void clash(const Mark& first, const Mark& second, StateVariable variable) {
    const Point blamed = second.point.kind == Point::Kind::literals ? first.point : second.point;
    fail(blamed.index, second.time, {},
         {fmt::format("{} interferes on {} with {} at time {}; they must be at least {} apart",
                      describe(second.point), replay_.inspector().name_of(variable), describe(first.point),
                      first.time.text(), separation().text())});
  }

  // The part of the metric that the touched fluents make up.
  Number weighed_sum(const Touches& touches) {
    Number sum;
    if (task_.weights.empty()) return sum;
    const StepInspector& inspector = replay_.inspector();
    for (const Touch touch : touches) {
      const auto weights = task_.weights.find(inspector.symbol_of(touch.variable));
      if (!inspector.is_fluent(touch.variable) || weights == task_.weights.end()) continue;
      const auto weight = weights->second.find(inspector.arguments_of(touch.variable));
      if (weight == weights->second.end()) continue;
      sum = sum + weight->second * replay_.state().function(weights->first).values.at(weight->first);
    }
    return sum;
  }

  const TimedTask& task_;
  const TimedPlan& plan_;
  PointReplay& replay_;
  bool lists_all_;
  std::vector<History> history_;  // By variable.
  std::vector<bool> is_running_;
  std::vector<bool> has_failed_;        // By step, and then the goal.
  std::vector<std::size_t> unchecked_;  // Steps whose invariant this happening may have broken.
  std::vector<Number> costs_;
};

}  // namespace

TimedVerdict validate(const TimedTask& task, const TimedPlan& plan) {
  PointReplay replay(task, plan);
  return TimedValidator(task, plan, replay).run({});
}

std::vector<TimedFailure> list_failures(const TimedTask& task, const TimedPlan& plan) {
  PointReplay replay(task, plan);
  TimedValidator validator(task, plan, replay, true);
  validator.run({});
  return std::move(validator.failures);
}

TimedVerdict replay_to_last_start(const TimedTask& task, const TimedPlan& plan, PointReplay& replay) {
  return TimedValidator(task, plan, replay).run(plan.times.empty() ? Number(-1) : plan.times.back().start);
}

}  // namespace bdpo2::pddl
