#pragma once

#include <mutex>
#include <vector>

#include "search/beam_style.h"
#include "walk/neighbourhood.h"
#include "walk/time_share.h"

namespace bdpo2 {

// Re-solves a random window within a fixed effort. It learns which growth, restriction and search pay, and
// for each search how large a window it can still solve. A solution of equal cost is a move too: it is by
// drifting over such plans that the walk leaves most local optima.
class WindowMoves final : public Neighbourhood {
 public:
  WindowMoves(const GroundTask& task, Ticks effort);

  MoveResult attempt(const FootholdPtr& from, Walker& walker, Budget& budget) override;

 private:
  struct Choice {
    TimeShare::Pull growth;
    TimeShare::Pull method;
    TimeShare::Pull style;
    double size;
  };

  Choice choose();
  void learn(const Choice& choice, Ticks ticks, double gain, bool was_easy, std::size_t plan_size);

  Ticks effort_;
  std::vector<BeamStyle> beam_styles_;

  std::mutex mutex_;
  TimeShare growths_;
  TimeShare methods_;
  TimeShare styles_;
  std::vector<double> sizes_;  // By method.
};

}  // namespace bdpo2
