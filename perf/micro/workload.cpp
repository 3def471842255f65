#include "workload.h"

#include <stdexcept>
#include <utility>

#include "api/internals.h"
#include "api/resources.h"

namespace bdpo2::perf {

Grounding set_up(const TaskFiles& files) {
  const Task task = Task::from_files(files.domain, files.problem);
  const Plan plan = Plan::from_file(task, files.plan);
  validated_cost(plan);
  return ground(Internals::lifted(task), Internals::lifted(plan)).value();
}

Options with_workers(unsigned workers) {
  Options options;
  options.threads = workers;
  return options;
}

RunOutcome run_for(api::Seconds time, const Grounding& grounding, const Settings& settings,
                   const RunListener& listener) {
  std::stop_source stop;
  const api::Deadline deadline(stop, time);
  Workers workers(settings.threads);
  RunOutcome outcome =
      run_optimiser(grounding, true, settings, workers, kSearchMemory, listener, stop.get_token());
  if (!outcome.faults.empty()) throw std::runtime_error(outcome.faults.front());
  return outcome;
}

Workload::Workload(TaskFiles task_files)
    : files(std::move(task_files)), grounding(set_up(files)), set_up_peak_bytes(api::peak_resident_bytes()) {}

}  // namespace bdpo2::perf
