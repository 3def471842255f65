#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "pddl/timed/step_inspector.h"
#include "pddl/validation/replay.h"

namespace bdpo2::pddl {

// The start or end of a step, or the timed literals of one time. An instantaneous step has only a start.
struct Point {
  enum class Kind { end, literals, start };
  Kind kind = Kind::start;
  std::size_t index = 0;  // In the plan's steps, or in the task's literals.

  Phase phase() const { return kind == Kind::end ? Phase::end : Phase::start; }
};

// Points that count as simultaneous, in an order in which to apply them.
struct Happening {
  Number time;
  std::vector<Point> points;
};

// By time. Within one, the order is that of Point::Kind, except that no step ends before it starts.
std::vector<Happening> happenings_of(const TimedTask& task, const TimedPlan& plan);

struct PointFault {
  std::string cause;                         // Empty if there is no fault.
  std::vector<std::string> conditions = {};  // All that are false.

  explicit operator bool() const { return !cause.empty(); }
};

// A state that points move forward from the initial one. It knows nothing of time but the steps' durations,
// which it reads from `plan` as it goes.
class PointReplay {
 public:
  PointReplay(const TimedTask& task, const TimedPlan& plan)
      : task_(task), plan_(plan), replay_(task.points), inspector_(task) {}

  Replay& state() { return replay_; }
  const StepInspector& inspector() const { return inspector_; }
  // It has entered the point.
  StepInspector& inspect(Point point);

  // All that the point would read and write now, not yet combined.
  Touches touches(Point point);
  std::optional<Number> value(std::size_t step, const Expression& expression);
  PointFault check_conditions(Point point);
  PointFault apply(Point point);
  // For a running step. It also notes which of its conditional effects can no longer fire.
  PointFault check_invariant(std::size_t step);
  PointFault check_goal();

  // What a running step remembers for its end (TimedAction::memories).
  std::vector<GroundAtom> memories_of(std::size_t step) const;

 private:
  PlanStep call_of(Point point) const;
  void enter(Point point);
  void leave(Point point);
  PointFault blame(const char* what, const Condition& condition, const std::vector<Variable>& variables);
  std::string check_limit(std::size_t step, const DurationLimit& limit);

  const TimedTask& task_;
  const TimedPlan& plan_;
  Replay replay_;
  StepInspector inspector_;
  std::unordered_map<const Effect*, Query> firings_;
  std::map<std::size_t, std::vector<GroundAtom>> memories_;  // By step.
};

}  // namespace bdpo2::pddl
