#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "support/random.h"
#include "walk/step_graph.h"

namespace bdpo2 {

// How a random window spreads from its first step.
enum class Growth {
  interval,  // To its neighbours in the plan.
  thread,    // To the nearest steps that touch what its steps change.
  rival,     // Also to steps that touch other ways of doing what its steps do.
};

struct NamedGrowth {
  Growth growth;
  std::string_view name;
};
constexpr std::array<NamedGrowth, 3> kGrowths = {
    {{Growth::interval, "interval"}, {Growth::thread, "thread"}, {Growth::rival, "rival"}}};

// Draws random windows of a wanted size, which never run out.
class WindowGrower {
 public:
  explicit WindowGrower(const GroundTask& task);

  // A closure of about `size` steps.
  std::vector<Step> grow(const StepGraph& graph, Growth growth, std::size_t size, Random& random,
                         Budget& budget) const;

 private:
  Fact fact_of_rival(Fact added, Random& random) const;

  const GroundTask& task_;
  Rows<ActionId> achievers_;
};

}  // namespace bdpo2
