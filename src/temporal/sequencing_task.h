// A timed task for the engine, which knows only sequences. See docs/architecture.md.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "task/grounder.h"
#include "temporal/compilation.h"
#include "temporal/makespan.h"

namespace bdpo2::temporal {

class SequencingTask {
 public:
  struct Given {
    pddl::TimedPlan kept;
    std::vector<pddl::TimedPlan> plans;  // Each begins with the kept steps. They need not be valid.
  };

  // The task must outlive it. Throws Error: invalid_plan if the kept steps cannot be carried out, or
  // unsupported.
  SequencingTask(const pddl::TimedTask& task, const Given& given);

  const pddl::LiftedTask& classical() const { return compilation_.task; }
  // For the given plans. Even that of a valid plan may be invalid, if it rests on how durations were rounded
  // or on steps that need each other at one instant.
  const std::vector<pddl::LiftedPlan>& sequences() const { return sequences_; }
  bool may_need_overlap() const { return roles_.has_split_actions(); }
  // With no given plan, every action can be taken whole. In this variant of the task it must be, so that no
  // search for a first plan goes astray among sequences that have no schedule.
  pddl::LiftedTask without_overlap() const;
  // The schemas whose steps stand for the same ones of a plan as this one's do, itself included.
  std::vector<pddl::SchemaId> forms_like(pddl::SchemaId schema) const;

  // Gives a grounding of `classical()`, or of a variant with further idle schemas, its objective and the
  // costs that stand in for it. Returns null if a stop was requested. Throws std::bad_alloc.
  std::shared_ptr<const Makespan> add_objective(Grounding& grounding, std::size_t most_bytes,
                                                const std::stop_token& stop) const;
  // With the kept steps. Nothing if the sequence has no schedule.
  std::optional<pddl::TimedPlan> schedule_of(const pddl::LiftedPlan& sequence) const;

 private:
  void compile(const Given& given, const std::vector<bool>& splits_entangled,
               std::vector<bool>& is_entangled);

  const pddl::TimedTask& task_;
  Roles roles_;
  Compilation compilation_;
  std::vector<pddl::LiftedPlan> sequences_;
};

}  // namespace bdpo2::temporal
