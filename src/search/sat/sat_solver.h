#pragma once

#include <cadical.hpp>
#include <cstddef>
#include <span>

#include "support/budget.h"
#include "support/random.h"

namespace bdpo2 {

// CaDiCaL on a budget, which it charges and in which it pauses. Literals are as in DIMACS.
class SatSolver final : private CaDiCaL::Terminator, private CaDiCaL::Learner {
 public:
  enum class Answer { unknown, satisfiable, unsatisfiable };

  static std::size_t bytes_for(std::size_t variables, std::size_t clauses, std::size_t literals);

  // `bytes` are for the formula. The budget is exhausted if they cannot be had.
  SatSolver(std::size_t variables, std::size_t bytes, Budget& budget, Random& random);

  // 0 ends a clause.
  void add(int literal);
  // It claims its own memory, so it may come on top of the formula's.
  void add_clause(std::span<const int> literals);

  // Once the budget is exhausted, the solver is of no more use.
  Answer solve(Ticks effort);
  bool is_true(int variable) { return solver_.val(variable) > 0; }

 private:
  struct Interruption {};

  bool terminate() override;
  bool learning(int size) override;
  void learn(int /*literal*/) override {}

  Budget& budget_;
  MemoryClaim claim_{budget_};
  std::size_t variables_;
  std::size_t bytes_;
  Ticks end_ = kUnlimited;
  CaDiCaL::Solver solver_;
};

}  // namespace bdpo2
