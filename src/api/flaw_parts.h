#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "api/searched_task.h"
#include "optimise/workers.h"
#include "support/charge.h"

namespace bdpo2::api {

// Grounds a task for which there is only a broken plan. If the task is large, it starts with parts: the
// plan's own steps, and all actions over some objects around its flaws. The parts grow, and then comes the
// whole task.
class FlawParts {
 public:
  FlawParts(const SearchedTask& task, const OldSteps& old) : task_(task), old_(old) {}

  // Empty if a stop was requested. Throws Error (no_plan) once nothing is left to try.
  std::optional<Grounding> next(GroundingOptions options, Workers& workers);
  // How long one worker should search the last part.
  Ticks patience() const;

 private:
  bool is_large() const;
  std::vector<pddl::ObjectId> objects_at_flaws() const;
  std::vector<pddl::ObjectId> draw_objects(double actions, std::uint64_t seed);
  std::optional<Grounding> ground_part(double actions, const GroundingOptions& options);

  const SearchedTask& task_;
  const OldSteps& old_;
  std::size_t tried_ = 0;
  std::optional<std::vector<pddl::ObjectId>> at_flaws_;
};

}  // namespace bdpo2::api
