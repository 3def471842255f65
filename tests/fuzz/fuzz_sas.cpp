#include "fuzzing.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace bdpo2::pddl;
  return fuzz(data, size, [](const Source& source, Warnings& warnings) {
    const LiftedTask task = read_sas_task(source, warnings);
    exercise(task);
    if (!task.schemas.empty()) read_plan(task, {"plan", format_step(task, {0, {}})}, warnings);
  });
}
