#include "window/window_source.h"

#include <algorithm>
#include <array>

// A line of the table below. It declares the source's function, so that a source needs no header.
#define BDPO2_SOURCE(name, make)              \
  [&] {                                       \
    WindowSource(make)(const GroundTask&);    \
    return NamedSource{(name), (make)(task)}; \
  }()

namespace bdpo2 {

std::vector<NamedSource> grown_window_sources(const GroundTask& task) {
  return {
      BDPO2_SOURCE("interval", interval_windows),
      BDPO2_SOURCE("thread", related_windows),
      BDPO2_SOURCE("rival", rival_windows),
  };
}

NamedSource whole_plan_source() {
  return {"whole-plan", [](const WindowRequest& request) {
            return Proposal{request.newest, whole_plan_window(*request.newest)};
          }};
}

Proposal window_around(std::span<const Step> steps, const WindowRequest& request) {
  // How far from a window steps are moved past it. The bound keeps its cost free of the plan's length.
  constexpr Step kLeastReach = 200;
  const StepGraph& graph = request.snapshot->graph(request.budget);
  const std::vector<Step> inside = graph.closure(steps, request.budget);
  const Step reach = std::max(kLeastReach, static_cast<Step>(4 * inside.size()));
  // Where the unordered steps go decides what the window may use and what it must leave.
  const std::array<Step, 4> pivots = {inside.front() - std::min(inside.front(), reach), inside.front(),
                                      inside.back(),
                                      std::min(inside.back() + reach, request.snapshot->size())};
  return {request.snapshot, graph.cut(inside, request.random.pick(pivots))};
}

}  // namespace bdpo2
