#include "walk/move_kinds.h"

#include "walk/fresh_starts.h"
#include "walk/plan_moves.h"
#include "walk/window_moves.h"

namespace bdpo2 {
namespace {

constexpr Ticks kMs = kTicksPerMillisecond;

MoveKind windows(Ticks effort, double share) {
  return {"windows", share, effort, 0, [effort](const Grounding& grounding, Budget&) {
            return std::make_unique<WindowMoves>(grounding.task, effort);
          }};
}

auto for_any_task(std::unique_ptr<Neighbourhood> (*make)()) {
  return [make](const Grounding&, Budget&) { return make(); };
}

std::unique_ptr<Neighbourhood> make_fresh_starts(const Grounding& grounding, Budget& /*budget*/) {
  return std::make_unique<FreshStarts>(grounding.task);
}

}  // namespace

// The shares are rough, since most of the time goes by merit. Small windows make most of the savings on most
// tasks; fresh starts divide theirs among nine styles; and where routes apply at all, nothing else comes near
// them.
std::vector<MoveKind> move_kinds() {
  return {
      {.name = "routes", .share = 12, .first_ticks = kMs, .make = make_route_moves},
      {.name = "pngs", .share = 0.6, .first_ticks = kMs / 32, .make = for_any_task(make_pngs_moves)},
      windows(kMs / 16, 0.7),
      windows(kMs / 3, 1),
      windows(3 * kMs, 1),
      windows(30 * kMs, 0.8),
      windows(300 * kMs, 0.5),
      windows(3000 * kMs, 0.3),
      {.name = "shuffles", .share = 0.3, .first_ticks = kMs, .make = for_any_task(make_shuffle_moves)},
      {.name = "fresh-starts",
       .share = 2,
       .first_ticks = 20 * kMs,
       .first_ticks_per_action = 600,
       .make = make_fresh_starts},
      {.name = "lama",
       .share = 0.5,
       .first_ticks = 30 * kMs,
       .first_ticks_per_action = 2000,
       .make = for_any_task(make_lama_moves)},
      {.name = "astar", .share = 0.4, .first_ticks_per_action = 800, .make = for_any_task(make_astar_moves)},
  };
}

}  // namespace bdpo2
