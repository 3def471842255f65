#pragma once

#include <deque>
#include <mutex>
#include <optional>
#include <vector>

#include "optimise/move_kind.h"
#include "optimise/window_database.h"
#include "window/window_source.h"

namespace bdpo2 {

// A kind of move in one run, with what it has learnt: which sources, methods and styles pay, and how large a
// window each method can still solve. Thread-safe.
class Move {
 public:
  struct Choice {
    const NamedSource* source = nullptr;
    const Method* method = nullptr;
    std::size_t method_index = 0;
    const Subplanner* subplanner = nullptr;
    std::size_t size = 0;
    std::vector<Bandit::Pull> pulls;
  };
  struct Outcome {
    std::optional<Cost> cost;  // Of the plan with the solution in it.
    bool improved = false;
    bool was_easy = false;
    bool gave_up_early = false;
    Ticks next_effort = 0;
  };
  enum class Prospect { poor, fair, promising };

  Move(MoveKind move_kind, std::vector<Method> methods, std::vector<NamedSource> sources,
       const GroundTask& task, WindowDatabase& database);

  // A race does not run a method again before it has heard how that did.
  bool awaits_result() { return kind.policy == BanditPolicy::race && method_bandit_.is_next_busy(); }
  Choice choose(std::size_t plan_size, Random& random);
  // What the attempt is filed under in the database. Attempts on the whole plan share one history.
  WindowDatabase::Key key_of(const Choice& choice, const WindowProblem& problem) const;
  // Of a fresh plan, before `learn` has heard of it.
  Prospect prospect_of(Cost cost, Cost leading_cost) const;
  // Of the fresh plans that it has made.
  Cost best_cost() const;
  void learn(const Choice& choice, const Outcome& outcome, std::size_t plan_size);

  const MoveKind kind;

 private:
  struct Record {
    double size;
    Cost best = kInfiniteCost;
    bool has_finished = false;
  };

  void update_race();

  const std::vector<Method> methods_;
  const std::vector<NamedSource> sources_;
  const WindowDatabase::Key key_ = mix(new_step_id());
  Bandit source_bandit_;
  Bandit method_bandit_;
  Bandit style_bandit_;

  mutable std::mutex mutex_;
  std::vector<Record> records_;  // By method.
  Cost best_ = kInfiniteCost;
};

}  // namespace bdpo2
