#include "optimise/rounds.h"

#include <algorithm>
#include <cmath>

#include "support/random.h"

namespace bdpo2 {
namespace {

// Each of these doubles with every level. The first takes up to a second, and the last some fifteen.
constexpr std::uint64_t kFirstWholeWork = 60'000'000;
constexpr unsigned kLastLevel = 4;
constexpr double kFirstPartActions = 60'000;
// Grounding is serial, so a worker's part of a round is several times as long.
constexpr Ticks kFirstRoundTicks = 800 * kTicksPerMillisecond;
constexpr Ticks kRoundTicksPerStep = 50'000;

}  // namespace

GroundingOptions Rounds::grounding_options() const {
  GroundingOptions options;
  const unsigned level = std::min(level_, kLastLevel);
  options.whole_work = is_new_level_ && level_ <= kLastLevel && level % 2 == 0 ? kFirstWholeWork << level : 0;
  options.part_actions = std::ldexp(kFirstPartActions, static_cast<int>(level));
  options.seed = mix(settings_.seed) + round_;
  return options;
}

Settings Rounds::settings_for(const Grounding& grounding) const {
  Settings settings = settings_;
  settings.seed += mix(round_) - mix(0);
  settings.work_limit -= std::min(settings.work_limit, total_.work);
  if (grounding.complete) return settings;
  const double growth = level_ <= kLastLevel ? 1 << level_ : (1 << kLastLevel) * (level_ - kLastLevel);
  settings.ticks_per_worker = static_cast<Ticks>(growth * static_cast<double>(kFirstRoundTicks)) +
                              kRoundTicksPerStep * grounding.plan.size();
  return settings;
}

RunProgress Rounds::with_earlier(const RunProgress& progress) const {
  const RunProgress& earlier = total_.progress;
  return {progress.lower_bound, earlier.attempts + progress.attempts,
          earlier.expansions + progress.expansions, earlier.restarts + progress.restarts};
}

const RunOutcome& Rounds::close(const RunOutcome& outcome, Cost saving) {
  ++round_;
  is_new_level_ = 8 * saving * rounds_at_level_ <= saved_at_level_ && (saving == 0 || rounds_at_level_ > 0);
  saved_at_level_ += saving;
  ++rounds_at_level_;
  if (is_new_level_) {
    ++level_;
    saved_at_level_ = rounds_at_level_ = 0;
  }

  total_.end = outcome.end;
  total_.progress = with_earlier(outcome.progress);
  total_.work += outcome.work;
  EditTally& edits = total_.edits;
  edits = {edits.landed + outcome.edits.landed, edits.rebased + outcome.edits.rebased,
           edits.overtaken + outcome.edits.overtaken, edits.lost + outcome.edits.lost};
  for (const auto& [name, tally] : outcome.subplanners) total_.subplanners[name] += tally;
  for (const auto& [name, tally] : outcome.strategies) total_.strategies[name] += tally;
  total_.busy_seconds.resize(std::max(total_.busy_seconds.size(), outcome.busy_seconds.size()));
  for (std::size_t worker = 0; worker < outcome.busy_seconds.size(); ++worker) {
    total_.busy_seconds[worker] += outcome.busy_seconds[worker];
  }
  total_.serial_seconds += outcome.serial_seconds;
  for (const std::string& fault : outcome.faults) {
    if (std::find(total_.faults.begin(), total_.faults.end(), fault) == total_.faults.end())
      total_.faults.push_back(fault);
  }
  return total_;
}

}  // namespace bdpo2
