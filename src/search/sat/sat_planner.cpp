#include "search/sat/sat_planner.h"

#include <algorithm>
#include <cadical.hpp>
#include <cstdint>
#include <span>
#include <utility>

#include "support/charges.h"

namespace bdpo2 {
namespace {

// With room for the copy that its garbage collector makes.
constexpr std::size_t kBytesPerSolverVariable = 320;
constexpr std::size_t kBytesPerSolverClause = 160;
constexpr std::size_t kBytesPerSolverLiteral = 8;
// It cannot pause while it collects or frees its clauses, which for these takes a few tenths of a second.
constexpr std::size_t kMostFormulaLiterals = 12'000'000;
constexpr std::size_t kLeastHorizonThatFits = 4;
constexpr std::size_t kBytesPerEncodedLiteral = 24;

constexpr int kSatisfiable = 10;
constexpr int kUnsatisfiable = 20;

// The first time round, a horizon has this many times the effort that it takes to state.
constexpr Ticks kEffortPerStating = 3;
constexpr Ticks kLeastHorizonEffort = 10 * kTicksPerMillisecond;
// A horizon just above the least is far harder than a generous one (Rintanen, 2004).
constexpr std::size_t kHorizonsPerRound = 3;

// Charges the solver's work, and is where its search pauses.
class SolverWatch final : public CaDiCaL::Terminator, public CaDiCaL::Learner {
 public:
  struct Interruption {};

  SolverWatch(Budget& budget, std::size_t variables)
      : budget_(budget), claim_(budget), variables_(variables) {}

  bool claim(std::size_t bytes) { return claim_.cover(bytes_ += bytes); }
  void allow(Ticks effort) { end_ = budget_.spent() + effort; }

  bool terminate() override {
    budget_.spend(charge::kSolverPoll());
    return budget_.exhausted() || budget_.spent() >= end_;
  }

  // It does not tell when it forgets a clause, so each is paid for to the end.
  bool learning(int size) override {
    budget_.count_expansion();
    budget_.spend(charge::kSolverConflict() + charge::kSolverConflictVariable(variables_));
    claim(kBytesPerSolverClause + kBytesPerSolverLiteral * static_cast<std::size_t>(size));
    // It asks whether to stop only before a decision, and seconds of conflicts may pass without one.
    if (budget_.exhausted()) throw Interruption();
    return false;
  }
  void learn(int /*literal*/) override {}

 private:
  Budget& budget_;
  MemoryClaim claim_;
  std::size_t variables_;
  std::size_t bytes_ = 0;
  Ticks end_ = kUnlimited;
};

std::size_t literals_per_step(const StepEncoding& encoding) {
  return encoding.state_clauses.size() + encoding.step_clauses.size();
}

std::size_t variables_for(const StepEncoding& encoding, std::size_t horizon) {
  return static_cast<std::size_t>(encoding.stride) * (horizon + 1);
}

std::size_t formula_bytes(const StepEncoding& encoding, std::size_t horizon) {
  return kBytesPerSolverVariable * variables_for(encoding, horizon) +
         (horizon + 1) * (kBytesPerSolverClause * encoding.clause_count +
                          kBytesPerSolverLiteral * literals_per_step(encoding));
}

int at_step(const StepEncoding& encoding, int literal, std::size_t step) {
  const int shift = encoding.stride * static_cast<int>(step);
  return literal > 0 ? literal + shift : literal < 0 ? literal - shift : 0;
}

// Returns false if the budget runs out.
bool state_formula(const GroundTask& task, const StepEncoding& encoding, std::size_t horizon,
                   CaDiCaL::Solver& solver, Budget& budget) {
  const auto add = [&](std::span<const int> clauses, std::size_t step) {
    return std::ranges::all_of(clauses, [&](int literal) {
      solver.add(at_step(encoding, literal, step));
      budget.spend(charge::kSolverLiteral());
      return literal != 0 || !budget.exhausted();
    });
  };
  for (Fact fact = 0; fact < task.first_derived; ++fact) {
    solver.add(test_bit(task.initial, fact) ? encoding.literals[fact] : -encoding.literals[fact]);
    solver.add(0);
  }
  for (std::size_t step = 0; step <= horizon; ++step) {
    budget.spend(charge::kSolverVariable(static_cast<std::uint64_t>(encoding.stride)));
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
  SolverWatch watch(budget, variables_for(encoding, horizon));
  if (!watch.claim(formula_bytes(encoding, horizon))) return {};
  CaDiCaL::Solver solver;
  solver.set("quiet", 1);
  solver.set("seed", static_cast<int>(random.below(1 << 30)));
  solver.set("terminateint", 0);
  // Nearly all variables of a plan are false.
  solver.set("phase", 0);
  solver.set("lucky", 0);
  // Its simplifications and local search seldom pay here, and seldom look at the terminator.
  solver.set("inprocessing", 0);
  solver.set("walk", 0);
  solver.set("shrink", 0);
  solver.set("stabilizeonly", random.chance(0.5) ? 1 : 0);
  solver.reserve(static_cast<int>(variables_for(encoding, horizon)));
  if (!state_formula(task, encoding, horizon, solver, budget)) return {};
  solver.connect_terminator(&watch);
  solver.connect_learner(&watch);
  watch.allow(effort);
  int answer = 0;
  try {
    answer = solver.solve();
  } catch (const SolverWatch::Interruption&) {
    return {};
  }
  if (answer != kSatisfiable) return {std::nullopt, answer == kUnsatisfiable};
  GroundPlan plan;
  for (std::size_t step = 0; step < horizon; ++step) {
    for (std::size_t place = 0; place < encoding.actions.size(); ++place) {
      if (solver.val(at_step(encoding, encoding.first_action + static_cast<int>(place), step)) > 0)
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
