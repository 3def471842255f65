// Bounds on input, far above what any IPC task needs. They keep a refusal quick and every recursion
// shallow. docs/input.md lists them; the bound on costs is kMaxCost.
#pragma once

#include <cstddef>

namespace bdpo2::pddl {

constexpr std::size_t kMaxFileBytes = std::size_t{256} << 20;
// Words and lists in a PDDL file, atoms of a predicate, and whatever a reader spells out.
constexpr std::size_t kMaxElements = 10'000'000;
constexpr std::size_t kMaxNesting = 1'000;
constexpr std::size_t kMaxVariablesInScope = 250;
constexpr std::size_t kMaxPlanSteps = 1'000'000;
// Words and marks in a plan file.
constexpr std::size_t kMaxPlanTokens = 50'000'000;
// In the numerator or the denominator of a number, as written or as computed.
constexpr long kMaxNumberDigits = 1'000;
// For one file; further warnings are dropped.
constexpr std::size_t kMaxWarnings = 10;

}  // namespace bdpo2::pddl
