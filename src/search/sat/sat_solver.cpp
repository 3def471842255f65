#include "search/sat/sat_solver.h"

#include "support/charges.h"

namespace bdpo2 {
namespace {

// With room for the copy that its garbage collector makes.
constexpr std::size_t kBytesPerSolverVariable = 320;
constexpr std::size_t kBytesPerSolverClause = 160;
constexpr std::size_t kBytesPerSolverLiteral = 8;

constexpr int kSatisfiable = 10;
constexpr int kUnsatisfiable = 20;

}  // namespace

std::size_t SatSolver::bytes_for(std::size_t variables, std::size_t clauses, std::size_t literals) {
  return kBytesPerSolverVariable * variables + kBytesPerSolverClause * clauses +
         kBytesPerSolverLiteral * literals;
}

SatSolver::SatSolver(std::size_t variables, std::size_t bytes, Budget& budget, Random& random)
    : budget_(budget), variables_(variables), bytes_(bytes) {
  if (!claim_.cover(bytes)) return;
  solver_.set("quiet", 1);
  solver_.set("seed", static_cast<int>(random.below(1 << 30)));
  solver_.set("terminateint", 0);
  // Nearly all variables of a plan are false.
  solver_.set("phase", 0);
  solver_.set("lucky", 0);
  // Its simplifications and local search seldom pay here, and seldom look at the terminator.
  solver_.set("inprocessing", 0);
  solver_.set("walk", 0);
  solver_.set("shrink", 0);
  solver_.set("stabilizeonly", random.chance(0.5) ? 1 : 0);
  solver_.reserve(static_cast<int>(variables));
  solver_.connect_terminator(this);
  solver_.connect_learner(this);
  budget.spend(charge::kSolverVariable(variables));
}

void SatSolver::add(int literal) {
  solver_.add(literal);
  budget_.spend(charge::kSolverLiteral());
}

void SatSolver::add_clause(std::span<const int> literals) {
  if (!claim_.cover(bytes_ += bytes_for(0, 1, literals.size()))) return;
  for (const int literal : literals) add(literal);
  add(0);
}

SatSolver::Answer SatSolver::solve(Ticks effort) {
  if (budget_.exhausted()) return Answer::unknown;
  end_ = budget_.spent() + effort;
  try {
    const int answer = solver_.solve();
    return answer == kSatisfiable     ? Answer::satisfiable
           : answer == kUnsatisfiable ? Answer::unsatisfiable
                                      : Answer::unknown;
  } catch (const Interruption&) {
    return Answer::unknown;
  }
}

bool SatSolver::terminate() {
  budget_.spend(charge::kSolverPoll());
  return budget_.exhausted() || budget_.spent() >= end_;
}

// It does not tell when it forgets a clause, so each is paid for to the end.
bool SatSolver::learning(int size) {
  budget_.count_expansion();
  budget_.spend(charge::kSolverConflict() + charge::kSolverConflictVariable(variables_));
  claim_.cover(bytes_ += bytes_for(0, 1, static_cast<std::size_t>(size)));
  // It asks whether to stop only before a decision, and seconds of conflicts may pass without one.
  if (budget_.exhausted()) throw Interruption();
  return false;
}

}  // namespace bdpo2
