#include "fuzzing.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace bdpo2::pddl;
  static const LiftedTask task = [] {
    const Source source = read_source(BDPO2_SAMPLES "/post.pddl");
    Warnings warnings;
    return read_task(source, source, warnings);
  }();
  return fuzz(data, size, [](const Source& source, Warnings& warnings) {
    const PlanFile plan = read_plan(task, source, warnings);
    validate(task, plan.steps);
    // What was read must survive being written.
    Source written{"written", ""};
    for (const PlanStep& step : plan.steps) written.text += format_step(task, step) + "\n";
    if (read_plan(task, written, warnings).steps != plan.steps) std::abort();
  });
}
