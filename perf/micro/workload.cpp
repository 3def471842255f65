#include "workload.h"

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

Workload::Workload(TaskFiles task_files)
    : files(std::move(task_files)), grounding(set_up(files)), set_up_peak_bytes(api::peak_resident_bytes()) {}

}  // namespace bdpo2::perf
