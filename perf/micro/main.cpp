#include <benchmark/benchmark.h>

#include <cstdio>
#include <exception>

#include "benchmarks.h"

namespace {

constexpr int kExitUsage = 2;

void print_usage() {
  std::puts("usage: bdpo2-perf DOMAIN PROBLEM PLAN [options]\nSee docs/benchmarking.md. The options:");
  benchmark::PrintDefaultHelp();
}

}  // namespace

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv, print_usage);
  if (argc != 4) {
    print_usage();
    return kExitUsage;
  }
  const bdpo2::perf::Workload workload({argv[1], argv[2], argv[3]});
  bdpo2::perf::register_components(workload);
  bdpo2::perf::register_whole_run(workload);
  const std::size_t matched = benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return matched > 0 ? 0 : kExitUsage;
} catch (const std::exception& error) {
  std::fprintf(stderr, "bdpo2-perf: %s\n", error.what());
  return kExitUsage;
}
