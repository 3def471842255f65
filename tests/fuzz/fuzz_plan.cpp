#include <algorithm>

#include "fuzzing.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace bdpo2::pddl;
  static const LiftedTask task = [] {
    const Source source = read_source(BDPO2_SAMPLES "/post.pddl");
    Warnings warnings;
    return read_task(source, source, warnings);
  }();
  // A count of five digits may rightly take very long.
  if (std::search_n(data, data + size, 5, 0,
                    [](std::uint8_t byte, int) { return is_digit(static_cast<char>(byte)); }) != data + size)
    return -1;
  return fuzz(data, size, [](const Source& source, Warnings& warnings) {
    const PlanFile plan = read_plan(task, source, warnings);
    validate(task, plan.steps);
    for (const PlanFile& other : plan.others) {
      if (!validate(task, other.steps).valid) std::abort();
    }
    // What was read must survive being written.
    const Source written{"written", format_plan(task, plan.steps)};
    if (read_plan(task, written, warnings).steps != plan.steps) std::abort();
    // Under a heading it is no longer plain, and must still be the same plan.
    const Source logged{"logged", "Plan found:\n" + written.text};
    if (!plan.steps.empty() && read_plan(task, logged, warnings).steps != plan.steps) std::abort();
  });
}
