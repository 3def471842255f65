#pragma once

#include "optimise/engine.h"
#include "optimise/workers.h"

namespace bdpo2 {

// Runs the engine's slices on the workers until it has no more. The engine must be set for as many.
RunOutcome run_graph(Engine& engine, Workers& workers);

}  // namespace bdpo2
