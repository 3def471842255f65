#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "pddl/lifted_task.h"
#include "pddl/validation/relation.h"
#include "search/repair/closeness.h"

namespace bdpo2 {

struct Grounding;

namespace api {

// The steps of a given plan after the kept ones, as a multiset.
class OldSteps {
 public:
  // `known` must outlive it. `alike` gives the schemas whose steps count as those of one, itself included.
  OldSteps(std::span<const pddl::PlanStep> known, std::size_t unknown_count,
           const std::function<std::vector<pddl::SchemaId>(pddl::SchemaId)>& alike);

  // Those that are actions of the task, in order.
  std::span<const pddl::PlanStep> known() const { return known_; }
  std::size_t unknown_count() const { return unknown_count_; }
  // Each once, and once more for each other action of its name.
  pddl::LiftedPlan distinct() const;

  // Of the steps that a plan has after the kept ones.
  std::size_t changes_to(std::span<const pddl::PlanStep> steps) const;
  OldPlan in_terms_of(const Grounding& grounding) const;

 private:
  struct StepsOfSchema {
    pddl::Relation arguments;
    std::vector<StepKind> kinds;  // By row.
  };

  StepKind kind_of(pddl::SchemaId schema, pddl::Tuple arguments) const;

  std::span<const pddl::PlanStep> known_;
  std::size_t unknown_count_;
  std::map<std::pair<pddl::SchemaId, std::size_t>, StepsOfSchema> by_schema_;  // And number of arguments.
  std::vector<std::int32_t> counts_;                                           // By kind.
};

}  // namespace api
}  // namespace bdpo2
