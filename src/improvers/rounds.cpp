#include "improvers/rounds.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/random.h"

namespace bdpo2 {
namespace {

// The work that may go into the whole task, by level. The first takes about a second at most.
constexpr unsigned kLastLevel = 4;
constexpr std::array<std::uint64_t, kLastLevel + 1> kWholeWork{90'000'000, 250'000'000, 0, 0, 1'000'000'000};
// With so many, the plan's own objects are quick to ground, and are tried in the second round.
constexpr unsigned kWorkersForEarlyTry = 8;
// Parts and rounds double with every level.
constexpr double kFirstPartActions = 60'000;
// For one worker: several times as long as the grounding.
constexpr Ticks kFirstRoundTicks = 600 * kTicksPerMillisecond;
constexpr Ticks kRoundTicksPerStep = 50'000;
// N workers get through a round N to this power times as fast. It is under 1, as grounding gains less.
constexpr double kRoundShortening = 0.9;
// A level ends with a round that saves this many times less than the earlier ones did.
constexpr double kFallInSavings = 8;
// Grounding expands nothing, but a work limit must end a run that does little else.
constexpr std::uint64_t kWorkPerRound = 20'000;
// Searches of the whole task may beat such a plan outright, so it gets only one round at the first level.
constexpr std::size_t kShortPlan = 500;

}  // namespace

GroundingOptions Rounds::grounding_options() const {
  GroundingOptions options;
  const unsigned level = std::min(level_, kLastLevel);
  options.whole_work = is_new_level_ && level_ <= kLastLevel ? kWholeWork[level] : 0;
  const bool is_early = round_ == 1 && settings_.threads >= kWorkersForEarlyTry;
  if ((is_new_level_ && level_ > 0) || is_early)
    options.plan_objects_work = std::max(kWholeWork[level], kWholeWork[1]);
  options.part_actions = std::ldexp(kFirstPartActions, static_cast<int>(level));
  options.seed = mix(settings_.seed) + round_;
  return options;
}

Settings Rounds::settings_for(const Grounding& grounding, unsigned workers) const {
  Settings settings = settings_;
  settings.threads = workers;
  settings.seed += mix(round_) - mix(0);
  settings.work_limit -= std::min(settings.work_limit, total_.work);
  if (grounding.complete) return settings;
  // A part has few of the actions that another long plan would need.
  if (grounding.plan.size() >= kShortPlan && !settings.fallback)
    std::erase_if(settings.moves, [](const Move& move) { return move.plans_anew; });
  const double growth = level_ <= kLastLevel ? 1 << level_ : (1 << kLastLevel) * (level_ - kLastLevel);
  const double alone = growth * static_cast<double>(kFirstRoundTicks) +
                       static_cast<double>(kRoundTicksPerStep * grounding.plan.size());
  settings.longest_quiet = static_cast<Ticks>(alone / std::pow(workers, kRoundShortening));
  return settings;
}

RunProgress Rounds::with_earlier(const RunProgress& progress) const {
  const RunProgress& earlier = total_.progress;
  return {progress.lower_bound, earlier.attempts + progress.attempts,
          earlier.expansions + progress.expansions, earlier.restarts + progress.restarts};
}

const RunOutcome& Rounds::close(const RunOutcome& outcome, Cost saving) {
  ++round_;
  const bool has_dried_up = saving == 0 || (rounds_at_level_ > 0 &&
                                            kFallInSavings * static_cast<double>(saving) * rounds_at_level_ <=
                                                static_cast<double>(saved_at_level_));
  // The first round of a later level may have been on the plan's own objects, which says little of others.
  is_new_level_ = (has_dried_up && (level_ == 0 || rounds_at_level_ > 0)) ||
                  (level_ == 0 && outcome.plan && outcome.plan->size() < kShortPlan);
  saved_at_level_ += saving;
  ++rounds_at_level_;
  if (is_new_level_) {
    ++level_;
    saved_at_level_ = 0;
    rounds_at_level_ = 0;
  }
  return add(outcome);
}

const RunOutcome& Rounds::add(const RunOutcome& outcome) {
  total_.end = outcome.end;
  total_.progress = with_earlier(outcome.progress);
  total_.work += outcome.work + kWorkPerRound;
  EditTally& edits = total_.edits;
  edits = {edits.landed + outcome.edits.landed, edits.rebased + outcome.edits.rebased,
           edits.overtaken + outcome.edits.overtaken, edits.lost + outcome.edits.lost};
  for (const auto& [name, tally] : outcome.subplanners) total_.subplanners[name] += tally;
  for (const auto& [name, tally] : outcome.strategies) total_.strategies[name] += tally;
  total_.workers.resize(outcome.workers.size());
  for (std::size_t worker = 0; worker < outcome.workers.size(); ++worker) {
    total_.workers[worker].working += outcome.workers[worker].working;
    total_.workers[worker].waiting += outcome.workers[worker].waiting;
  }
  total_.serial_seconds += outcome.serial_seconds;
  for (const std::string& fault : outcome.faults) {
    if (std::find(total_.faults.begin(), total_.faults.end(), fault) == total_.faults.end())
      total_.faults.push_back(fault);
  }
  return total_;
}

}  // namespace bdpo2
