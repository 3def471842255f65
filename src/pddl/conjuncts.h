#pragma once

#include <span>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

inline std::span<const Condition> conjuncts_of(const Condition& condition) {
  return condition.kind == Condition::Kind::conjunction ? std::span(condition.parts)
                                                        : std::span(&condition, 1);
}

}  // namespace bdpo2::pddl
