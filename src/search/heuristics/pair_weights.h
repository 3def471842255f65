#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "support/budget.h"
#include "task/ground_task.h"

namespace bdpo2 {

// An estimate that can be learnt: the sum of a weight for each atom of a state, and for each pair of them.
// Threads may correct it at once. They then lose a correction now and again, which learning makes up for.
class PairWeights {
 public:
  // One thread's view of the weights, from one state.
  class Reader {
   public:
    Reader(PairWeights& weights, Budget& budget);

    // Returns the state's estimate.
    float stand_on(StateView state);
    // The estimate of another state. That is cheap if it is much like the one stood on.
    float near(StateView state);
    // Moves the estimate of the state stood on by `change`, and those of like states by less. Call
    // `stand_on` before reading again.
    void correct(float change);

   private:
    struct Change {
      Fact atom;
      float sign;
    };
    // What an atom adds to the estimate of the state stood on, or would add.
    struct Worth {
      std::uint64_t stand = 0;  // When it was summed.
      float value = 0;
    };

    float worth_of(Fact atom);

    PairWeights& weights_;
    Budget& budget_;
    State state_;
    std::vector<Fact> atoms_;
    float estimate_ = 0;
    std::uint64_t stand_ = 0;
    std::vector<Worth> worths_;  // By atom.
    std::vector<Change> changes_;
  };

  static std::size_t bytes_for(const GroundTask& task);
  static Ticks set_up_ticks(const GroundTask& task);

  // At first, a state's estimate is `per_goal` for each atom of the goal that it lacks. If the memory is
  // refused, the budget is exhausted and the weights must not be read.
  PairWeights(const GroundTask& task, float per_goal, Budget& budget);

 private:
  using Weight = std::atomic<float>;

  Weight* row(Fact atom) { return weights_.data() + std::size_t{atom} * atom_count_; }

  Fact atom_count_;
  State is_atom_;
  float base_ = 0;
  MemoryClaim claim_;
  std::vector<Weight> weights_;  // A symmetric matrix, with each atom's own weight on the diagonal.
};

}  // namespace bdpo2
