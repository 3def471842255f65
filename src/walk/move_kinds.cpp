#include "walk/move_kinds.h"

#include "walk/fresh_starts.h"
#include "walk/plan_moves.h"
#include "walk/window_moves.h"

namespace bdpo2 {
namespace {

using Moves = std::unique_ptr<Neighbourhood>;

constexpr Ticks kMs = kTicksPerMillisecond;

template <Ticks kEffort>
constexpr MoveKind windows(double share) {
  return {"windows", share, kEffort, 0, [](const Grounding& grounding, Budget&) -> Moves {
            return std::make_unique<WindowMoves>(grounding.task, kEffort);
          }};
}

template <Moves (*kMake)()>
Moves for_any_task(const Grounding& /*grounding*/, Budget& /*budget*/) {
  return kMake();
}

Moves make_fresh_starts(const Grounding& grounding, Budget& /*budget*/) {
  return std::make_unique<FreshStarts>(grounding.task);
}

// Where routes apply at all, nothing else comes near them.
constexpr MoveKind kMoveKinds[] = {
    {"routes", 12, 0, 0, make_route_moves},
    {"pngs", 0.6, 0, 0, for_any_task<make_pngs_moves>},
    windows<kMs / 16>(0.7),
    windows<kMs / 3>(1),
    windows<3 * kMs>(1),
    windows<30 * kMs>(0.8),
    windows<300 * kMs>(0.5),
    windows<3000 * kMs>(0.3),
    {"shuffles", 0.3, kMs, 0, for_any_task<make_shuffle_moves>},
    {"fresh-starts", 2, 20 * kMs, 600, make_fresh_starts},
    {"lama", 0.5, 30 * kMs, 2000, for_any_task<make_lama_moves>},
    {"astar", 0.4, 0, 800, for_any_task<make_astar_moves>},
};

}  // namespace

std::span<const MoveKind> move_kinds() {
  return kMoveKinds;
}

}  // namespace bdpo2
