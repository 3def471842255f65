#pragma once

#include <functional>
#include <memory>
#include <string_view>
#include <vector>

#include "task/grounder.h"
#include "walk/neighbourhood.h"

namespace bdpo2 {

struct MoveKind {
  std::string_view name;  // For --moves. Kinds that differ only in effort share it.
  double share;           // Of the time, before anything is known of the task.
  // It starts once its share would have paid for about this much, and this much for each action of the task.
  Ticks first_ticks = 0;
  Ticks first_ticks_per_action = 0;
  // Returns null if the kind does not suit the task.
  std::function<std::unique_ptr<Neighbourhood>(const Grounding&, Budget&)> make;
};

std::vector<MoveKind> move_kinds();

}  // namespace bdpo2
