// Small random timed tasks, as data that is written out as PDDL, and a plain simulation of the rules on that
// data.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "support/random.h"

namespace bdpo2::toy {

// Times and values count ten-thousandths.
constexpr long kUnit = 10'000;
constexpr long kGap = 10;
enum When { kStart, kAll, kEnd };

// Symbols 0 to 3 are predicates, and 4 and 5 functions. Each takes one of two parameters, or the object o0.
struct Name {
  int symbol = 0;
  int term = 0;

  std::string text() const {
    return "(s" + std::to_string(symbol) + std::array{" ?x)", " ?y)", " o0)"}[term];
  }
};

// An atom has this truth. A fluent is at least, or else at most, the bound.
struct Test {
  Name name;
  bool sign = true;
  long bound = 0;

  std::string text() const {
    if (name.symbol < 4) return sign ? name.text() : "(not " + name.text() + ")";
    return (sign ? "(>= " : "(<= ") + name.text() + " " + std::to_string(bound) + ")";
  }
};

struct Need {
  When when = kStart;
  std::vector<Test> any;
};

struct Change {
  enum Kind { add, remove, increase, assign, gain_duration };
  When when = kStart;
  Kind kind = add;
  Name name;
  long amount = 0;
  std::optional<Need> guard;
};

struct Action {
  bool is_durative = true;
  long least = 1;
  long most = 1;
  std::optional<Name> third_of;  // The duration is then a third of this.
  std::vector<Need> needs;
  std::vector<Change> changes;
};

struct Step {
  std::size_t action = 0;
  std::array<int, 3> objects{};
  long start = 0;
  long duration = 0;
};

using Variable = std::pair<int, int>;
using State = std::map<Variable, long>;

struct Literal {
  long time = 0;
  Variable atom;
  bool truth = true;
};

struct Toy {
  std::vector<Action> actions;
  State initial;
  std::vector<Literal> literals;
  State goal;
};

inline Toy random_toy(Random& random) {
  const auto below = [&](unsigned count) { return static_cast<int>(random.below(count)); };
  // Symbol 3 is often left to timed literals, and symbol 5 to loans.
  const int changed_predicates = 3 + below(2);
  const unsigned changed_functions = 1 + random.below(2);
  const auto test = [&] { return Test{{below(6), below(3)}, random.chance(0.7), 1 + below(2)}; };
  Toy toy;
  toy.actions.resize(4);
  for (Action& action : toy.actions) {
    action.is_durative = random.chance(0.85);
    action.least = 1 + below(3);
    action.most = action.least + (random.chance(0.2) ? 2 : 0);
    if (random.chance(0.15)) action.third_of = {4, below(3)};
    const auto when = [&](bool is_effect) {
      return action.is_durative ? static_cast<When>(is_effect ? 2 * below(2) : below(3)) : kStart;
    };
    for (int count = below(3); count > 0; --count) {
      action.needs.push_back({when(false), {test()}});
      if (random.chance(0.15)) action.needs.back().any.push_back(test());
    }
    for (int count = 1 + below(3); count > 0; --count) {
      Change change{
          when(true), static_cast<Change::Kind>(below(2)), {below(changed_predicates), below(3)}, 0, {}};
      if (random.chance(0.3)) {
        change = {change.when,
                  static_cast<Change::Kind>(2 + below(action.is_durative ? 3 : 2)),
                  {4 + below(changed_functions), below(3)},
                  below(4) - 1,
                  {}};
      }
      if (random.chance(0.15)) change.guard = {change.when == kEnd ? when(false) : kStart, {test()}};
      action.changes.push_back(change);
    }
    if (!action.is_durative || random.chance(0.5)) continue;
    const Name lent{random.chance(0.6) ? 5 : below(3), below(3)};
    const long amount = random.chance(0.8) ? -1 : 1;
    const bool is_atom = lent.symbol < 4;
    action.changes.push_back({kStart, is_atom ? Change::add : Change::increase, lent, amount, {}});
    action.changes.push_back({kEnd, is_atom ? Change::remove : Change::increase, lent, -amount, {}});
  }
  for (int symbol = 0; symbol < 6; ++symbol) {
    for (const int object : {0, 1})
      toy.initial[{symbol, object}] = symbol < 4 ? below(3) > 0 : (1 + below(2)) * kUnit;
  }
  for (int count = std::max(below(6) - 2, 0), time = 0; count > 0; --count)
    toy.literals.push_back(
        {(time += 1 + below(3)) * kUnit, {random.chance(0.7) ? 3 : below(3), below(2)}, random.chance(0.5)});
  return toy;
}

inline std::string text_of(const Action& action) {
  const auto timed = [&](When when, const std::string& text) {
    return action.is_durative ? std::array{"(at start ", "(over all ", "(at end "}[when] + text + ")" : text;
  };
  const auto need_text = [&](const Need& need) {
    return timed(need.when, need.any.size() == 1 ? need.any[0].text()
                                                 : "(or " + need.any[0].text() + need.any[1].text() + ")");
  };
  std::string text = " :parameters (?x ?y)";
  const std::string least = std::to_string(action.least);
  if (action.is_durative) {
    text += " :duration " +
            (action.third_of ? "(= ?duration (/ " + action.third_of->text() + " 3))"
             : action.least == action.most
                 ? "(= ?duration " + least + ")"
                 : "(and (>= ?duration " + least + ") (<= ?duration " + std::to_string(action.most) + "))");
  }
  text += action.is_durative ? "\n  :condition (and " : "\n  :precondition (and ";
  for (const Need& need : action.needs) text += need_text(need);
  text += ")\n  :effect (and ";
  for (const Change& change : action.changes) {
    const std::string name = change.name.text();
    const std::string effect =
        timed(change.when,
              std::array{name, "(not " + name + ")", fmt::format("(increase {} {})", name, change.amount),
                         fmt::format("(assign {} {})", name, change.amount),
                         "(increase " + name + " ?duration)"}[change.kind]);
    text += change.guard ? "(when " + need_text(*change.guard) + effect + ")" : effect;
  }
  return text + "))\n";
}

inline std::string text_of(const Toy& toy) {
  std::string text =
      "(define (domain d) (:constants o0 o1) (:predicates (s0 ?x) (s1 ?x) (s2 ?x) (s3 ?x)) (:functions (s4 "
      "?x) (s5 ?x))\n";
  for (std::size_t index = 0; index < toy.actions.size(); ++index) {
    text += (toy.actions[index].is_durative ? "(:durative-action a" : "(:action a") + std::to_string(index) +
            text_of(toy.actions[index]);
  }
  const auto fact = [](Variable variable, long value) {
    const std::string name =
        "(s" + std::to_string(variable.first) + " o" + std::to_string(variable.second) + ")";
    if (variable.first >= 4) return "(= " + name + " " + std::to_string(value / kUnit) + ")";
    return value != 0 ? name : "(not " + name + ")";
  };
  text +=
      "(:durative-action unused :duration () :condition (at start (or))))\n(define (problem p) (:domain d) "
      "(:init ";
  for (const auto& [variable, value] : toy.initial) text += fact(variable, value);
  for (const Literal& literal : toy.literals)
    text +=
        "(at " + std::to_string(literal.time / kUnit) + " " + fact(literal.atom, literal.truth ? 1 : 0) + ")";
  text += ") (:goal (and ";
  for (const auto& [variable, value] : toy.goal) text += fact(variable, value);
  return text + ")))";
}

inline std::string text_of(const Toy& toy, const std::vector<Step>& plan) {
  const auto time = [](long ticks) { return std::to_string(ticks) + "e-4"; };
  std::string text;
  for (const Step& step : plan) {
    text += time(step.start) + ": (a" + std::to_string(step.action) + " o" + std::to_string(step.objects[0]) +
            " o" + std::to_string(step.objects[1]) +
            (toy.actions[step.action].is_durative ? ") [" + time(step.duration) + "]\n" : ")\n");
  }
  return text;
}

// It looks at every pair of points, and at every running step after every time.
class Simulation {
 public:
  Simulation(const Toy& toy, const std::vector<Step>& plan) : toy_(toy), plan_(plan), state_(toy.initial) {}

  // The last state of a valid plan.
  std::optional<State> run() {
    std::set<long> times;
    long last = 0;
    for (const Step& step : plan_) {
      times.insert({step.start, step.start + step.duration});
      last = std::max(last, step.start + step.duration);
    }
    for (const Literal& literal : toy_.literals) times.insert(literal.time);
    const auto meets_goal = [&] {
      return std::includes(state_.begin(), state_.end(), toy_.goal.begin(), toy_.goal.end());
    };
    for (const long time : times) {
      if (time > last && !meets_goal()) return {};
      happen(time);
    }
    for (const Point& first : points_) {
      for (const Point& second : points_)
        is_valid_ = is_valid_ && (&first == &second || !clash(first, second));
    }
    return is_valid_ && meets_goal() ? std::optional(state_) : std::nullopt;
  }

 private:
  struct Point {
    long time = 0;
    bool is_literal = false;
    std::set<Variable> reads;
    std::map<Variable, std::set<Change::Kind>> writes;
  };

  static bool clash(const Point& writer, const Point& other) {
    if (std::abs(writer.time - other.time) >= kGap || (writer.is_literal && other.is_literal)) return false;
    return std::ranges::any_of(writer.writes, [&](const auto& write) {
      const auto same = other.writes.find(write.first);
      const bool commutes =
          same == other.writes.end() || (same->second == write.second && write.second.size() == 1 &&
                                         !write.second.contains(Change::assign));
      return other.reads.contains(write.first) || !commutes;
    });
  }

  static Variable variable(const Name& name, const Step& step) {
    return {name.symbol, step.objects[name.term]};
  }

  bool holds(const Need& need, const Step& step, Point& point) {
    bool any = false;
    for (const Test& test : need.any) {
      point.reads.insert(variable(test.name, step));
      const long value = state_[variable(test.name, step)];
      any |= test.name.symbol < 4 ? (value != 0) == test.sign
             : test.sign          ? value >= test.bound * kUnit
                                  : value <= test.bound * kUnit;
    }
    return any;
  }

  void test(const Step& step, When when, Point& point) {
    const Action& action = toy_.actions[step.action];
    for (const Need& need : action.needs) is_valid_ &= need.when != when || holds(need, step, point);
    for (const Change& change : action.changes) {
      if (change.guard && change.guard->when == when && !holds(*change.guard, step, point))
        ruled_out_.emplace(&step, &change);
    }
    if (when != kStart || !action.is_durative) return;
    if (action.third_of) point.reads.insert(variable(*action.third_of, step));
    is_valid_ &=
        action.third_of ? std::abs(3 * step.duration - state_[variable(*action.third_of, step)]) < 3 * kGap
        : action.least == action.most
            ? std::abs(step.duration - action.least * kUnit) < kGap
            : step.duration >= action.least * kUnit - kGap && step.duration <= action.most * kUnit + kGap;
  }

  void perform(const Step& step, When when, long time, State& next) {
    Point& point = points_.emplace_back(Point{time, false, {}, {}});
    test(step, when, point);
    for (const Change& change : toy_.actions[step.action].changes) {
      if (change.when != when || ruled_out_.contains({&step, &change})) continue;
      const Change::Kind kind = change.kind == Change::gain_duration ? Change::increase : change.kind;
      std::set<Change::Kind>& kinds = point.writes[variable(change.name, step)];
      is_valid_ &= kinds.empty() || (kind != Change::assign && !kinds.contains(Change::assign));
      kinds.insert(kind);
      long& value = next[variable(change.name, step)];
      const long amount = change.kind == Change::gain_duration ? step.duration : change.amount * kUnit;
      value = kind == Change::increase ? value + amount
              : kind == Change::assign ? amount
                                       : static_cast<long>(kinds.contains(Change::add));
    }
  }

  void happen(long time) {
    State next = state_;
    for (const Step& step : plan_) {
      if (step.start == time) perform(step, kStart, time, next);
      if (step.start + step.duration == time && toy_.actions[step.action].is_durative)
        perform(step, kEnd, time, next);
    }
    for (const Literal& literal : toy_.literals) {
      if (literal.time != time) continue;
      points_.push_back({time, true, {}, {{literal.atom, {literal.truth ? Change::add : Change::remove}}}});
      next[literal.atom] = literal.truth ? 1 : 0;
    }
    state_ = next;
    Point between;
    for (const Step& step : plan_) {
      if (step.start <= time && time < step.start + step.duration) test(step, kAll, between);
    }
  }

  const Toy& toy_;
  const std::vector<Step>& plan_;
  State state_;
  std::vector<Point> points_;
  std::set<std::pair<const Step*, const Change*>> ruled_out_;
  bool is_valid_ = true;
};

}  // namespace bdpo2::toy
