#include "api/allowance.h"

#include <fmt/format.h>

#include <algorithm>

#include "api/resources.h"
#include "improvers/option_names.h"

namespace bdpo2::api {

Allowance::Allowance(const Options& options, Notifier& notifier, Statistics& statistics)
    : options_(options), notifier_(notifier), statistics_(statistics) {
  statistics.threads = options.threads;
}

std::size_t Allowance::working_memory() {
  const bool must_repeat = should_repeat(options_);
  const WorkingMemory memory = api::working_memory(options_.memory_limit, resident_bytes(), must_repeat);
  if (must_repeat && !memory.repeats) {
    notifier_.warn(
        "over half of the memory limit is in use before the search, so this run may not repeat exactly");
  }
  return memory.bytes;
}

void Allowance::hire_workers(std::size_t memory, std::size_t task_bytes) {
  const unsigned fitting = std::min(options_.threads, threads_that_fit(memory, task_bytes));
  // Before the task is grounded, the number may yet fall.
  if (fitting < options_.threads && task_bytes > 0) {
    notifier_.warn(
        fmt::format("the memory limit has room for only {} of the {} threads", fitting, options_.threads));
  }
  if (!workers_ || workers_->size() > fitting) {
    workers_.emplace(fitting);
    if (workers_->size() < fitting)
      notifier_.warn(fmt::format("the system gave only {} of the {} threads", workers_->size(), fitting));
  }
  statistics_.threads = workers_->size();
}

void Allowance::warn_if_machine_is_short() {
  if (spare_bytes() < 0) notifier_.warn("the machine is short of memory, so large searches are given up");
}

}  // namespace bdpo2::api
