#include "search/sat/sat_planner.h"

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>

#include "search/sat/sat_solver.h"
#include "support/charges.h"

namespace bdpo2 {
namespace {

// It cannot pause while it collects or frees its clauses, which for these takes a few tenths of a second.
constexpr std::size_t kMostFormulaLiterals = 12'000'000;
constexpr std::size_t kLeastHorizonThatFits = 4;
constexpr std::size_t kBytesPerEncodedLiteral = 24;

// The first time round, a horizon has this many times the effort that it takes to state.
constexpr Ticks kEffortPerStating = 3;
constexpr Ticks kLeastHorizonEffort = 10 * kTicksPerMillisecond;
// A horizon just above the least is far harder than a generous one (Rintanen, 2004).
constexpr std::size_t kHorizonsPerRound = 3;

std::size_t literals_per_step(const StepEncoding& encoding) {
  return encoding.state_clauses.size() + encoding.step_clauses.size();
}

std::size_t variables_for(const StepEncoding& encoding, std::size_t horizon) {
  return static_cast<std::size_t>(encoding.stride) * (horizon + 1);
}

std::size_t formula_bytes(const StepEncoding& encoding, std::size_t horizon) {
  return SatSolver::bytes_for(variables_for(encoding, horizon), (horizon + 1) * encoding.clause_count,
                              (horizon + 1) * literals_per_step(encoding));
}

int at_step(const StepEncoding& encoding, int literal, std::size_t step) {
  const int shift = encoding.stride * static_cast<int>(step);
  return literal > 0 ? literal + shift : literal < 0 ? literal - shift : 0;
}

// Returns false if the budget runs out.
bool state_formula(const GroundTask& task, const StepEncoding& encoding, std::size_t horizon,
                   SatSolver& solver, Budget& budget) {
  const auto add = [&](std::span<const int> clauses, std::size_t step) {
    return std::ranges::all_of(clauses, [&](int literal) {
      solver.add(at_step(encoding, literal, step));
      return literal != 0 || !budget.exhausted();
    });
  };
  for (Fact fact = 0; fact < task.first_derived; ++fact) {
    solver.add(test_bit(task.initial, fact) ? encoding.literals[fact] : -encoding.literals[fact]);
    solver.add(0);
  }
  for (std::size_t step = 0; step <= horizon; ++step) {
    if (!add(encoding.state_clauses, step) || (step < horizon && !add(encoding.step_clauses, step)))
      return false;
  }
  for (const Fact fact : task.goal) {
    solver.add(at_step(encoding, encoding.literals[fact], horizon));
    solver.add(0);
  }
  return true;
}

std::size_t next_horizon(std::size_t horizon) {
  return horizon + horizon / 2 + 1;
}

}  // namespace

HorizonResult solve_horizon(const GroundTask& task, const StepEncoding& encoding, std::size_t horizon,
                            Ticks effort, Budget& budget, Random& random) {
  SatSolver solver(variables_for(encoding, horizon), formula_bytes(encoding, horizon), budget, random);
  if (budget.out_of_memory() || !state_formula(task, encoding, horizon, solver, budget)) return {};
  const SatSolver::Answer answer = solver.solve(effort);
  if (answer != SatSolver::Answer::satisfiable)
    return {std::nullopt, answer == SatSolver::Answer::unsatisfiable};
  GroundPlan plan;
  for (std::size_t step = 0; step < horizon; ++step) {
    for (std::size_t place = 0; place < encoding.actions.size(); ++place) {
      if (solver.is_true(at_step(encoding, encoding.first_action + static_cast<int>(place), step)))
        plan.push_back(encoding.actions[place]);
    }
  }
  return {std::move(plan), false};
}

void plan_by_satisfiability(Search& search, const FirstPlanAids& aids) {
  Budget& budget = search.budget;
  const std::size_t memory = budget.memory_available() / 3;
  const std::size_t most_literals =
      std::min(kMostFormulaLiterals / kLeastHorizonThatFits, memory / kBytesPerEncodedLiteral);
  MemoryClaim claim(budget);
  std::optional<StepEncoding> encoding;
  if (claim.cover(std::min(most_literals * kBytesPerEncodedLiteral, 32 * search.task.bytes())))
    encoding = encode_step(search.task, aids, most_literals, budget);
  const auto fits = [&](std::size_t horizon) {
    return (literals_per_step(*encoding) + 1) * horizon <= kMostFormulaLiterals &&
           formula_bytes(*encoding, horizon) <= memory;
  };
  std::size_t least = 1;
  for (Ticks scale = 1; encoding && fits(least); scale *= 2) {
    std::size_t open = 0;
    for (std::size_t horizon = least; open < kHorizonsPerRound && fits(horizon);
         horizon = next_horizon(horizon)) {
      const Ticks stating = charge::kSolverLiteral(literals_per_step(*encoding) * horizon);
      const Ticks effort = scale * std::max(kEffortPerStating * stating, kLeastHorizonEffort);
      HorizonResult result = solve_horizon(search.task, *encoding, horizon, effort, budget, search.random);
      if (result.plan) return search.report(std::move(*result.plan));
      if (budget.exhausted()) return;
      open = result.is_refuted ? 0 : open + 1;
      if (result.is_refuted) least = next_horizon(horizon);
    }
  }
  if (!budget.exhausted()) search.wanted = kUnlimited;
}

}  // namespace bdpo2
