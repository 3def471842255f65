#pragma once

#include <cstdint>

#include "improvers/optimiser.h"
#include "improvers/settings.h"

namespace bdpo2 {

// A task that cannot be grounded at once is improved in rounds, each on the actions around other objects.
// When rounds stop paying they get larger and longer, and the whole task is tried again with more work.
class Rounds {
 public:
  explicit Rounds(const Settings& settings) : settings_(settings) {}

  GroundingOptions grounding_options() const;
  // For the run on this round's grounding.
  Settings settings_for(const Grounding& grounding, unsigned workers) const;
  // Takes in a round's result, and returns it with the counts of the earlier rounds added.
  const RunOutcome& close(const RunOutcome& outcome, Cost saving);
  // The same for a round that had no plan to start from, which says nothing of how large the parts should be.
  const RunOutcome& add(const RunOutcome& outcome);
  RunProgress with_earlier(const RunProgress& progress) const;

 private:
  const Settings& settings_;
  RunOutcome total_;
  std::uint64_t round_ = 0;
  unsigned level_ = 0;
  bool is_new_level_ = true;
  Cost saved_at_level_ = 0;
  unsigned rounds_at_level_ = 0;
};

}  // namespace bdpo2
