#pragma once

#include <memory>
#include <optional>

#include "support/random.h"
#include "task/simulator.h"
#include "walk/step_graph.h"
#include "walk/window_grower.h"
#include "window/subproblem.h"

namespace bdpo2 {

// A valid plan that a walk stands on.
struct Foothold {
  GroundPlan plan;
  Cost cost = 0;
};
using FootholdPtr = std::shared_ptr<const Foothold>;

FootholdPtr make_foothold(const GroundTask& task, GroundPlan plan);

// Which actions a window's subproblem may use. Each scope is narrower than the one before.
enum class Scope {
  whole,
  subjects,  // None that is about a bystander: a fact that is true before the window, and that it leaves
             // alone.
  touched,   // None that deletes a bystander.
  familiar,  // Nor any that adds a fact which the plan never has, but for a random half or quarter of those.
  tight,     // The same with an eighth of them or fewer.
};

// A window of a plan, ready to be solved again.
struct OpenWindow {
  GroundPlan before;
  GroundPlan inside;
  GroundPlan after;
  Subproblem subproblem;
};

// What one thread needs to walk over the plans of one task.
class Walker {
 public:
  Walker(const GroundTask& walked_task, const WindowGrower& grower, SubproblemCompiler& own_compiler,
         Random& own_random)
      : task(walked_task), compiler(own_compiler), random(own_random), grower_(grower) {}

  // Draws a window of about `size` steps from a plan that is not empty, and compiles it. Empty if that fails.
  std::optional<OpenWindow> open_window(const FootholdPtr& from, Growth growth, std::size_t size, Scope scope,
                                        Budget& budget);

  const GroundTask& task;
  SubproblemCompiler& compiler;
  Random& random;

 private:
  const WindowGrower& grower_;
  Simulator simulator_{task};
  FootholdPtr graphed_;
  std::optional<StepGraph> graph_;
};

}  // namespace bdpo2
