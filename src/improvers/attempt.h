#pragma once

#include <optional>

#include "improvers/toolkit.h"

namespace bdpo2 {

// How an attempt on a window ended.
enum class Verdict {
  failed,       // It spent its budget, ran out of memory or was faulty.
  interrupted,  // It was told to stop, which says nothing of the window or the subplanner.
  optimal,      // No cheaper replacement exists.
  improved,
};

// One try of one subplanner on one window, within a job. Its solutions go to the job's findings, each after
// it has been replayed.
class Attempt {
 public:
  struct Outcome {
    Verdict verdict = Verdict::failed;
    Cost cost = kInfiniteCost;  // Of the plan with the solution in it.
    bool was_easy = false;
    Ticks searched = 0;
    Ticks wanted = 0;
  };

  Attempt(Job& job, Workbench& bench, Toolkit& tools, const Move& move, SnapshotPtr snapshot, Window window);
  Attempt(const Attempt&) = delete;
  Attempt& operator=(const Attempt&) = delete;
  ~Attempt();

  const WindowProblem& problem() const { return problem_; }
  Outcome solve(const Method& method, const Subplanner& subplanner, Ticks effort, const Peers& peers = {});

  std::function<bool(Ticks)> asks_for;  // See Search.
  std::function<void(const Search&)> at_pause;

 private:
  void search(const Method& method, const Subplanner& subplanner, Ticks effort, const Peers& peers);
  Cost first_bound(Cost known) const;
  void take_proof(const Method& method, const Search& search);
  bool is_still_wanted(Search& search, Cost first_bound) const;
  void take_solution(const Search& search, const GroundPlan& plan);
  void note_cost(Cost cost);

  Job& job_;
  Workbench& bench_;
  Toolkit& tools_;
  const Move& move_;
  const GroundTask& task_;
  SnapshotPtr snapshot_;
  Window window_;
  WindowProblem problem_;
  const bool is_first_plan_ = bench_.news.best_cost == kInfiniteCost;  // Then any solution will do.
  std::optional<Subproblem> subproblem_;
  Ticks start_ = 0;
  Cost solution_cost_ = kInfiniteCost;  // Of the last that was handed in, as its search counts.
  Outcome outcome_;
};

inline Credit whole_plan_credit(const Method& method) {
  return {method.name, method.strategy.empty() ? "whole-plan" : method.strategy};
}

}  // namespace bdpo2
