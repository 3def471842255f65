#pragma once

#include "merge/edit.h"

namespace bdpo2 {

// ReplaceIfPossible (section 3.5): `plan` with the edit in it, reordered so that the inserted steps get what
// they need and destroy nothing that is needed. Null if a step that it removes has changed, or if the rules
// find no order. They see only footprints, so the plan has to be checked.
SnapshotPtr replace_if_possible(const Snapshot& plan, const Edit& edit, Budget& budget);

}  // namespace bdpo2
