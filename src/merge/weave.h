// The quick way for edits into a plan: many at once, with one replay.
#pragma once

#include <span>
#include <vector>

#include "merge/edit.h"

namespace bdpo2 {

struct Woven {
  SnapshotPtr plan;              // Valid, and no dearer than the old one.
  std::vector<EditPtr> taken;    // They are in it.
  std::vector<EditPtr> waiting;  // They overlap one that came first, or their steps are not there.
  std::vector<EditPtr> failed;   // The plan was not valid with them.
};

// An edit that saves nothing goes in only if the steps that it removes are all as they were. One that saves
// cost replaces whatever now stands in their places, if that still saves something.
Woven weave(const SnapshotPtr& plan, std::span<const EditPtr> edits, Simulator& simulator, Budget& budget);

}  // namespace bdpo2
