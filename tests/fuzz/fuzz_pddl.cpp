// The input holds both the domain and the problem.
#include "fuzzing.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace bdpo2::pddl;
  return fuzz(data, size, [](const Source& source, Warnings& warnings) {
    std::visit([](const auto& task) { exercise(task); }, read_any_task(source, source, warnings));
  });
}
