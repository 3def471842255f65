#pragma once

#include <array>
#include <vector>

#include "search/rework/placement.h"

namespace bdpo2::rework {

// The small changes to a list of jobs. Each sets up the workshop's trial, and returns false if it finds
// nothing to change. There must be a job beside the goal.
class Changes {
 public:
  Changes(Workshop& shop, Placer& placer)
      : shop_(shop), placer_(placer), jobs_(shop.jobs), trial_(shop.trial), random_(shop.random) {}

  // Often one that the cost hangs on.
  Place draw_job();
  // Up to that many jobs from `first` on, which follow each other on its track or in the list.
  const std::vector<Place>& draw_string(Place first, Place most);
  // A job that setups would do again if it were needed.
  bool is_spare_setup(Place place) const;

  bool shift_nearby();
  bool shift_to_fit();
  bool exchange();
  bool reverse();
  bool overtake();
  bool sort_some();
  // The jobs [first, end) go in a new order, in which each is the one that is cheapest to get ready for. An
  // eager mender is given only those that reach goals.
  bool sort_nearest_first(Place first, Place end, double noise);
  bool relocate_chain();
  bool hand_over();
  bool trade_means();
  bool reassign_some();
  bool leave_out();
  bool renew_setups();
  bool add_step();

 private:
  const std::vector<Place>& critical();
  Place draw_nearby(Place place, Place most);
  Place draw_on_same_track(Place place);
  // The variant of the key that has most in common with the model.
  ActionId variant_like(Fact key, ActionId model);
  // Some of the jobs that are linked to this one. They go to `string_` and `chain_`.
  Reach draw_chain(Place place);

  Workshop& shop_;
  Placer& placer_;
  const JobList& jobs_;
  Trial& trial_;
  Random& random_;
  std::vector<Place> string_;
  std::vector<Place> other_string_;
  Chain chain_;
  Chain varied_;
  std::vector<Place> critical_;
  std::uint64_t critical_version_ = 0;  // Of the jobs.
};

}  // namespace bdpo2::rework
