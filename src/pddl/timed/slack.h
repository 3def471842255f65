// Moves the points of a timed plan within its network.
#pragma once

#include <optional>
#include <vector>

#include "pddl/timed/network.h"

namespace bdpo2::pddl {

// Times are by node. Timed literals never move, and steps keep their durations.
class Slack {
 public:
  Slack(const TimedTask& task, const TimedPlan& plan, const Network& network);

  // The plan's times, each put off by the least that the links need. Links into timed literals may still be
  // broken. Nothing if a point would move by more than `most`, as those of a cycle do.
  std::optional<std::vector<Number>> put_off(const Number& most) const;
  // For all three, `times` must respect the links. The latest times make no step end after the last of them.
  std::vector<Number> earliest(std::vector<Number> times, const std::optional<Number>& most_shift = {}) const;
  // The step that ends last still ends at `makespan`, which is no later than it does now.
  std::vector<Number> earliest_lasting(std::vector<Number> times, const Number& makespan) const;
  std::vector<Number> latest(std::vector<Number> times) const;

 private:
  struct Arc {
    Network::Node other = 0;
    Number gap;
  };
  using Arcs = std::vector<std::vector<Arc>>;

  Network::Node last_point(const std::vector<Number>& times) const;
  void add_arc(Network::Node from, Network::Node to, const Number& gap);
  std::vector<Number> shifted(std::vector<Number> times, std::vector<Number> room, int direction) const;

  const Network& network_;
  std::vector<Number> given_;
  Arcs forwards_;
  Arcs backwards_;
};

// `plan` with the starts that `times` gives it.
TimedPlan retimed(TimedPlan plan, const std::vector<Number>& times);

}  // namespace bdpo2::pddl
