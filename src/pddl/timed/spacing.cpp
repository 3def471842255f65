#include "pddl/timed/spacing.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "pddl/conditions.h"
#include "pddl/timed/slack.h"
#include "pddl/timed/timed_validator.h"

namespace bdpo2::pddl {
namespace {

// What C++ streams print, and so PlanSys2.
constexpr int kStreamDigits = 6;
// What LPG prints of a duration.
constexpr int kFewDecimals = 2;

bool is_multiple(const Number& number, const Number& unit) {
  return (number / unit).floor() * unit == number;
}

Number last_stream_digit(const Number& number) {
  return Number::power_of_ten(number.sign() == 0 ? -kStreamDigits : number.whole_digits() - kStreamDigits);
}

// Puts the points of one happening in an order that is likely to work: what makes a literal true comes before
// what needs it, and that before what makes it false.
class TieBreaker {
 public:
  TieBreaker(const TimedTask& task, const TimedPlan& plan, PointReplay& replay,
             const std::vector<Point>& points)
      : points_(points), followers_(points.size()), waits_for_(points.size()) {
    std::map<std::size_t, std::size_t> starts;
    for (std::size_t at = 0; at < points.size(); ++at) {
      const Point point = points[at];
      StepInspector& inspector = replay.inspect(point);
      Touches writes;
      inspector.add_possible_writes(point.phase(), writes);
      for (const Touch write : writes) {
        if (write.access == Access::add || write.access == Access::remove)
          uses_[{write.variable, write.access == Access::add}].makers.push_back(at);
      }
      if (point.kind == Point::Kind::literals) continue;
      if (const auto [start, is_first] = starts.try_emplace(point.index, at); !is_first)
        order(start->second, at);
      note_needs(task.schema(plan.steps[point.index].schema, point.phase()).precondition, inspector, at);
    }
  }

  std::vector<Point> sorted() {
    for (const auto& [literal, use] : uses_) {
      const auto opposite = uses_.find({literal.first, !literal.second});
      for (const std::size_t user : use.users) {
        for (const std::size_t maker : use.makers) order(maker, user);
        if (opposite == uses_.end()) continue;
        for (const std::size_t breaker : opposite->second.makers) order(user, breaker);
      }
    }
    std::set<std::size_t> ready;
    std::set<std::size_t> blocked;
    for (std::size_t at = 0; at < points_.size(); ++at) (waits_for_[at] == 0 ? ready : blocked).insert(at);
    std::vector<Point> result;
    while (result.size() < points_.size()) {
      std::set<std::size_t>& pool = ready.empty() ? blocked : ready;
      const std::size_t next = pool.extract(pool.begin()).value();
      result.push_back(points_[next]);
      for (const std::size_t follower : followers_[next]) {
        if (--waits_for_[follower] == 0 && blocked.erase(follower) > 0) ready.insert(follower);
      }
    }
    return result;
  }

 private:
  // Far more than a plan that can be spaced out has.
  static constexpr std::size_t kMostOrderings = 1'000'000;

  struct Use {
    std::vector<std::size_t> makers;
    std::vector<std::size_t> users;
  };

  void note_needs(const Condition& condition, StepInspector& inspector, std::size_t at) {
    if (condition.kind == Condition::Kind::atom)
      uses_[{inspector.variable(condition.atom), !condition.negated}].users.push_back(at);
    if (condition.kind != Condition::Kind::conjunction) return;
    for (const Condition& part : condition.parts) note_needs(part, inspector, at);
  }

  void order(std::size_t first, std::size_t second) {
    if (first == second || ++orderings_ > kMostOrderings) return;
    followers_[first].push_back(second);
    ++waits_for_[second];
  }

  const std::vector<Point>& points_;
  std::map<std::pair<StateVariable, bool>, Use> uses_;
  std::vector<std::vector<std::size_t>> followers_;
  std::vector<std::size_t> waits_for_;
  std::size_t orderings_ = 0;
};

enum class Durations { as_streamed, with_few_decimals, to_make_exact };

// One try, for which times that are no further apart than `blur` count as one.
class Spacer {
 public:
  Spacer(const TimedTask& task, TimedPlan plan, Number blur, Durations durations)
      : task_(task), plan_(std::move(plan)), blur_(std::move(blur)), durations_(durations) {}

  std::optional<TimedPlan> run() {
    const Network network = network_of(task_, plan_, happenings(), replay_, [&](Point point) {
      if (point.kind == Point::Kind::start) restore_duration(point.index);
    });
    const Slack slack(task_, plan_, network);
    const auto times = slack.put_off((separation() + blur_) * static_cast<std::int64_t>(network.size()));
    if (!times) return {};
    if (TimedPlan later = retimed(plan_, *times); validate(task_, later).valid()) return later;
    if (task_.literals.empty()) return {};
    // It may have been pushed past a deadline.
    Number pushed = separation() + blur_;
    for (std::size_t step = 0; step < plan_.steps.size(); ++step)
      pushed = std::max(pushed, (*times)[2 * step] - plan_.times[step].start + separation() + blur_);
    TimedPlan earlier = retimed(plan_, slack.earliest(*times, pushed));
    return validate(task_, earlier).valid() ? std::optional(std::move(earlier)) : std::nullopt;
  }

  bool has_restored_durations() const { return has_restored_; }

 private:
  std::vector<Happening> happenings() {
    std::vector<Happening> merged;
    Number last;
    for (const Happening& next : happenings_of(task_, plan_)) {
      if (next.time - std::exchange(last, next.time) > blur_ || merged.empty())
        merged.push_back({next.time, {}});
      merged.back().points.insert(merged.back().points.end(), next.points.begin(), next.points.end());
    }
    for (Happening& happening : merged) {
      std::vector<Point>& points = happening.points;
      if (points.size() == 1) continue;
      std::stable_partition(points.begin(), points.end(), [&](Point point) {
        return point.kind == Point::Kind::end && plan_.times[point.index].start < happening.time;
      });
      points = TieBreaker(task_, plan_, replay_, points).sorted();
    }
    return merged;
  }

  void restore_duration(std::size_t step) {
    std::optional<Number>& printed = plan_.times[step].duration;
    if (!printed) return;
    Number unit = durations_ == Durations::with_few_decimals ? Number::power_of_ten(-kFewDecimals) : 0;
    if (is_multiple(*printed, last_stream_digit(*printed)))
      unit = std::max(unit, last_stream_digit(*printed));
    for (const DurationLimit& limit : task_.action(plan_.steps[step].schema).limits) {
      const std::optional<Number> bound = replay_.value(step, limit.bound);
      if (!bound || limit.phase != Phase::start) continue;
      const Number excess = *printed - *bound;
      const bool is_out = limit.kind == Comparison::Kind::equal ||
                          (limit.kind < Comparison::Kind::equal) == (excess.sign() > 0);
      if (is_out && durations_ == Durations::to_make_exact) printed = bound;
      if (!is_out || durations_ == Durations::to_make_exact || excess * excess.sign() < separation() ||
          excess * excess.sign() > unit / 2)
        continue;
      printed = (*bound / separation()).nearest_whole() * separation();
      has_restored_ = true;
    }
  }

  const TimedTask& task_;
  TimedPlan plan_;
  PointReplay replay_{task_, plan_};
  Number blur_;
  Durations durations_;
  bool has_restored_ = false;
};

}  // namespace

std::optional<TimedPlan> spaced_out(const TimedTask& task, const TimedPlan& plan) {
  if (plan.times.size() != plan.steps.size()) return {};
  const Number hundredth = Number::power_of_ten(-kFewDecimals);
  bool has_few_decimals = true;
  bool is_from_stream = true;
  for (std::size_t step = 0; step < plan.steps.size(); ++step) {
    const auto& [start, duration] = plan.times[step];
    if (start.sign() < 0 || task.action(plan.steps[step].schema).is_durative != duration.has_value())
      return {};
    if (duration && duration->sign() < 0) return {};
    has_few_decimals = has_few_decimals && is_multiple(duration.value_or(0), hundredth);
    is_from_stream = is_from_stream && is_multiple(start, last_stream_digit(start));
  }
  const Durations durations = has_few_decimals ? Durations::with_few_decimals : Durations::as_streamed;
  Spacer exact(task, plan, 0, durations);
  if (std::optional<TimedPlan> spaced = exact.run()) return spaced;
  // Rounding may have put an end after a start that came after it. Each of three numbers is off by half a
  // unit.
  Number unit = exact.has_restored_durations() && has_few_decimals ? hundredth : 0;
  if (is_from_stream) unit = std::max(unit, last_stream_digit(plan.makespan()));
  return Spacer(task, plan, std::max(unit * 3 / 2, separation() / 2), durations).run();
}

std::optional<TimedPlan> with_exact_durations(const TimedTask& task, const TimedPlan& plan) {
  return Spacer(task, plan, 0, Durations::to_make_exact).run();
}

}  // namespace bdpo2::pddl
