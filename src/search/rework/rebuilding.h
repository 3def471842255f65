#pragma once

#include <optional>
#include <vector>

#include "search/rework/changes.h"

namespace bdpo2::rework {

// Ruin and recreate: takes out all that serves a few goals, and puts each goal back where it costs least.
// These change the workshop's jobs, and change them back unless the strain is then at most `most_strain`.
class Rebuilding {
 public:
  Rebuilding(Workshop& shop, Placer& placer, Changes& changes)
      : shop_(shop), placer_(placer), changes_(changes), jobs_(shop.jobs), random_(shop.random) {}

  // Goals that are served one after another, or could be by the same means.
  std::optional<Judgement> rebuild_related(double most_strain);
  // All the goals that use one thing, such as a server or a truck. They must then do without it.
  std::optional<Judgement> rebuild_without(double most_strain);

 private:
  struct Errand {
    Chain chain;
    Place first = 0;  // The earliest place for it.
    Place home = 0;
    bool is_goal = false;
  };

  void take_out(Place place);
  Place rival_of(Place place);
  ActionId draw_investment();
  std::optional<Judgement> rebuild(double most_strain, ActionId investment);
  bool put_back(const Errand& errand, double most_strain);

  Workshop& shop_;
  Placer& placer_;
  Changes& changes_;
  JobList& jobs_;
  Random& random_;
  std::vector<Errand> errands_;
  GroundPlan old_plan_;
  GroundPlan best_plan_;
};

}  // namespace bdpo2::rework
