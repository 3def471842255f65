#include "api/totals.h"

#include <algorithm>

namespace bdpo2::api {
namespace {

std::map<std::string, Statistics::Contribution> contributions(const std::map<std::string, Tally>& tallies) {
  std::map<std::string, Statistics::Contribution> result;
  for (const auto& [name, tally] : tallies) result[name] = {tally.attempts, tally.improved, tally.seconds};
  return result;
}

}  // namespace

void enter_progress(const RunProgress& progress, Statistics& statistics) {
  statistics.attempts = progress.attempts;
  statistics.expansions = progress.expansions;
  statistics.restarts = progress.restarts;
}

void enter_totals(const RunOutcome& outcome, double seconds, Statistics& statistics) {
  statistics.subplanners = contributions(outcome.subplanners);
  statistics.strategies = contributions(outcome.strategies);
  const EditTally& edits = outcome.edits;
  statistics.edits = {edits.landed + edits.overtaken + edits.lost, edits.landed, edits.rebased,
                      edits.overtaken, edits.lost};
  statistics.busy_seconds = statistics.waiting_seconds = statistics.idle_seconds = {};
  for (const WorkerTime& time : outcome.workers) {
    statistics.busy_seconds.push_back(time.working);
    statistics.waiting_seconds.push_back(time.waiting);
    statistics.idle_seconds.push_back(std::max(seconds - time.working - time.waiting, 0.0));
  }
  statistics.serial_seconds = outcome.serial_seconds;
  statistics.faults = outcome.faults;
}

}  // namespace bdpo2::api
