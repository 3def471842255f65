#pragma once

#include "task/grounder.h"

namespace bdpo2::grounding {

// A thread takes 2^kChunkBits actions at a time, or about as much other work: some 50 to 200 microseconds.
constexpr unsigned kChunkBits = 10;

// As `ground`, with chunks of another size. That may change the order of the actions.
std::optional<Grounding> ground_in_chunks(const pddl::LiftedTask& task,
                                          const std::optional<pddl::LiftedPlan>& plan,
                                          const GroundingOptions& options, unsigned chunk_bits);

}  // namespace bdpo2::grounding
