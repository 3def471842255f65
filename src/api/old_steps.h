#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "bdpo2/task.h"
#include "pddl/lifted_task.h"
#include "search/repair/closeness.h"

namespace bdpo2 {

struct Grounding;

namespace api {

// The steps of a given plan after the first `kept`, as a multiset.
class OldSteps {
 public:
  // None of the kept steps may be unknown.
  OldSteps(const Plan& plan, std::size_t kept);

  // Those that are actions of the task, in order.
  std::span<const pddl::PlanStep> known() const { return known_; }
  std::size_t unknown_count() const { return unknown_count_; }
  // Each once, and once more for each other action of its name.
  pddl::LiftedPlan distinct() const;

  // Of the steps that a plan has after the kept ones.
  std::size_t changes_to(std::span<const pddl::PlanStep> steps) const;
  OldPlan in_terms_of(const Grounding& grounding) const;

 private:
  // `key` is scratch space.
  StepKind kind_of(pddl::SchemaId schema, std::span<const pddl::ObjectId> arguments,
                   std::u32string& key) const;

  Plan plan_;
  std::span<const pddl::PlanStep> known_;
  std::size_t unknown_count_;
  std::unordered_map<std::u32string, StepKind> kinds_;  // By schema and arguments.
  std::vector<std::int32_t> counts_;                    // By kind.
};

}  // namespace api
}  // namespace bdpo2
