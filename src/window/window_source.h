// Where windows come from. docs/architecture.md shows how to add a source.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "window/window.h"

namespace bdpo2 {

struct WindowRequest {
  const Snapshot& snapshot;  // To cut the window from.
  std::size_t size;          // Of a window that the subplanner is likely to solve: from 1 to the plan's.
  Random& random;
  Budget& budget;
};

// Many threads call it at once.
using WindowSource = std::function<Window(const WindowRequest&)>;

struct NamedSource {
  std::string_view name;  // In the statistics.
  WindowSource propose;
};

// The sources that share the time of the `windows` move.
std::vector<NamedSource> grown_window_sources(const GroundTask& task);

// The window of `steps`, which are sorted and not empty, and of all that must come between them.
Window window_around(std::span<const Step> steps, const WindowRequest& request);

}  // namespace bdpo2
