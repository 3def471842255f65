// Where windows come from. docs/architecture.md shows how to add a source.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "window/window.h"

namespace bdpo2 {

// How an attempt on a window ended.
enum class Verdict {
  failed,       // It spent its budget, ran out of memory or was faulty.
  interrupted,  // It was told to stop, which says nothing of the window or the subplanner.
  optimal,      // No cheaper replacement exists.
  improved,
};

struct WindowRequest {
  SnapshotPtr snapshot;  // To cut the window from.
  SnapshotPtr newest;    // The same plan, with the edits that have been merged since.
  std::size_t size;      // Of a window that the subplanner is likely to solve: from 1 to the plan's.
  std::size_t subplanner;
  // The asking worker's own.
  Random& random;
  Budget& budget;
  Simulator& simulator;
  std::function<SubproblemCompiler&()> compiler;
};

struct Proposal {
  SnapshotPtr snapshot;
  Window window;
  std::string_view strategy = {};  // Its name in the statistics, if that is not the source's.
  std::function<void(Verdict)> on_verdict = {};
};

// Many threads call it at once. It may decline, if it has no window for now.
using WindowSource = std::function<std::optional<Proposal>(const WindowRequest&)>;

struct NamedSource {
  std::string_view name;  // In the statistics.
  WindowSource propose;
};

NamedSource whole_plan_source();

// The sources that share the time of the `windows` move.
std::vector<NamedSource> grown_window_sources(const GroundTask& task);

// The window of `steps`, which are sorted and not empty, and of all that must come between them.
Proposal window_around(std::span<const Step> steps, const WindowRequest& request);

}  // namespace bdpo2
