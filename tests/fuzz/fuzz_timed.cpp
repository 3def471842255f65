// The input is a timed plan.
#include "fuzzing.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace bdpo2::pddl;
  static const TimedTask task = [] {
    const Source source = read_source(BDPO2_SAMPLES "/bakery.pddl");
    Warnings warnings;
    return std::get<TimedTask>(read_any_task(source, source, warnings));
  }();
  static const StepResolver names(task.points);
  return fuzz(data, size, [](const Source& source, Warnings& warnings) {
    const PlanFile file = read_timed_plan(task, names, source, warnings, true);
    const TimedPlan plan{file.steps, file.times};
    if (list_failures(task, plan).empty() != validate(task, plan).valid()) std::abort();
    spaced_out(task, plan);
    for (const PlanFile& other : file.others) {
      if (!other.times.empty() && !validate(task, {other.steps, other.times}).valid()) std::abort();
    }
    // What was read must survive being written.
    const PlanFile again = read_timed_plan(task, names, {"written", format_plan(task, plan)}, warnings);
    if (TimedPlan{again.steps, again.times} != plan) std::abort();
  });
}
