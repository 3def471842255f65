#include "window/window_source.h"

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
      BDPO2_SOURCE("round-trip", round_trip_windows),
  };
}

Window window_around(std::span<const Step> steps, const WindowRequest& request) {
  return request.snapshot.graph().window_around(steps, request.random, request.budget);
}

}  // namespace bdpo2
