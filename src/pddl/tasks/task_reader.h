#pragma once

#include "pddl/lifted_task.h"
#include "pddl/source.h"

namespace bdpo2::pddl {

// The readers throw Error (bad_input, unsupported).
LiftedTask read_task(const Source& domain, const Source& problem, Warnings& warnings);

bool is_sas(const Source& source);
LiftedTask read_sas_task(const Source& source, Warnings& warnings);

}  // namespace bdpo2::pddl
