#pragma once

#include <vector>

#include "search/rework/changes.h"

namespace bdpo2::rework {

// A batch is the jobs of one track that follow a setup, such as the samples of one run of a machine. These
// changes move jobs to another batch of the same setup. What a job builds on goes before that setup.
class Batching {
 public:
  Batching(Workshop& shop, Placer& placer, Changes& changes)
      : shop_(shop), placer_(placer), changes_(changes), jobs_(shop.jobs), random_(shop.random) {}

  // A whole batch, to one other or to several.
  bool dissolve();
  // One job, from a small batch to one that is at least as large. That saves nothing until the small one is
  // empty.
  bool consolidate();
  // Two jobs, each to the other's batch.
  bool trade();

 private:
  // Its first job, or kNoPlace.
  Place draw_batch();
  void list_batch(Place first, std::vector<Place>& members);
  // The first jobs of other batches of its setup.
  bool list_hosts(Place first);
  void move(Place member, Place first, Place host);

  Workshop& shop_;
  Placer& placer_;
  Changes& changes_;
  const JobList& jobs_;
  Random& random_;
  std::vector<Place> members_;
  std::vector<Place> others_;
  std::vector<Place> hosts_;
};

}  // namespace bdpo2::rework
