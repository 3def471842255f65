#pragma once

#include <mutex>
#include <utility>
#include <vector>

#include "search/beam.h"
#include "walk/window_moves.h"

namespace bdpo2 {

// Plans the whole task anew with a beam, for tasks whose smallest improvable window is the whole plan. The
// styles race: the cheaper a style's plans, the more time it gets, and with it a wider beam. A near miss gets
// a short walk of its own, which shows what it is really worth.
class FreshStarts final : public Neighbourhood {
 public:
  explicit FreshStarts(const GroundTask& task);

  MoveResult attempt(const FootholdPtr& from, Walker& walker, Budget& budget) override;

 private:
  struct Runner {
    BeamStyle style;
    Ticks effort;  // Of its next run.
    Ticks spent = 0;
    Cost best = kInfiniteCost;
    bool has_finished = false;  // Whether its last run had time to go all the way.
  };

  std::pair<Runner*, Ticks> next_run();
  // Returns the least cost that any runner had reached before.
  Cost record(Runner& runner, const BeamResult& result, Cost cost, Ticks effort, const Budget& budget);
  GroundPlan descend(GroundPlan plan, Ticks patience, Walker& walker, Budget& budget);

  WindowMoves quick_windows_;
  WindowMoves thorough_windows_;
  std::mutex mutex_;
  std::vector<Runner> runners_;
  Cost best_ = kInfiniteCost;
};

}  // namespace bdpo2
