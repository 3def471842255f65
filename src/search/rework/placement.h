#pragma once

#include <vector>

#include "search/rework/workshop.h"

namespace bdpo2::rework {

// Jobs of which each gives the next what it needs, such as loading a parcel and unloading it.
using Chain = GroundPlan;

// The places [first, last].
struct Reach {
  Place first = 0;
  Place last = 0;
};

// Finds who should do a chain and when, by guessing at detours. The trial's dropped jobs are taken to be
// gone.
class Placer {
 public:
  explicit Placer(Workshop& shop) : shop_(shop), roles_(shop.roles), jobs_(shop.jobs) {}

  // The job that needs this one's key, and the one whose key this needs. Or else kNoPlace.
  Place next_link(Place place) const;
  Place previous_link(Place place) const;

  // The same chain by other means, such as another truck. False if the variant of its last job has none.
  bool vary(const Chain& chain, ActionId last, Place first, Chain& varied);
  // Inserts the chain or a variant of it in the trial. `home` is where its first job was.
  bool place(const Chain& chain, Reach reach, Place home, bool must_move);
  // A good place for jobs that stay together, and of which these are the first and the last.
  Place place_string(ActionId first, ActionId last, Reach reach, Place home);

  Fact banned_track = kNoFact;  // No variant that stops there is used.

 private:
  // Of doing the job at each place within reach. `from` is the value of its track at the first, if that is
  // known.
  void price_places(ActionId action, ActionId last, ActionId old, Reach reach, Fact from,
                    std::vector<Price>& prices);
  Price price_at(ActionId action, ActionId old, Place place);
  Price plan_places(const Chain& varied, const Chain& old, Reach reach, Place home,
                    std::vector<Place>& places);
  Reach narrowed(Reach reach, Place centre, bool may_be_small);
  void draw_tastes(bool is_bold);

  Workshop& shop_;
  const Roles& roles_;
  const JobList& jobs_;
  Price noise_ = 0;
  Price haste_ = 0;                         // The price of each place between two jobs of a chain.
  std::vector<std::vector<Price>> prices_;  // By job of the chain.
  std::vector<std::vector<Price>> rests_;   // The least for the later jobs, from each place on.
  Chain varied_;
  Chain best_;
  std::vector<Place> places_;
  std::vector<Place> best_places_;
};

}  // namespace bdpo2::rework
