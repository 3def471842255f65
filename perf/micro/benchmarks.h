#pragma once

#include "workload.h"

namespace bdpo2::perf {

// Each registers its benchmarks with Google Benchmark. The workload must outlive their run.
void register_components(const Workload& workload);
void register_whole_run(const Workload& workload);

}  // namespace bdpo2::perf
