#include "api/old_steps.h"

#include <algorithm>
#include <tuple>

#include "task/grounder.h"

namespace bdpo2::api {

OldSteps::OldSteps(std::span<const pddl::PlanStep> known, std::size_t unknown_count,
                   const std::function<std::vector<pddl::SchemaId>(pddl::SchemaId)>& alike)
    : known_(known), unknown_count_(unknown_count) {
  std::u32string key;
  for (const pddl::PlanStep& step : known_) {
    if (const StepKind kind = kind_of(step.schema, step.arguments, key); kind != kNewKind) {
      ++counts_[kind];
      continue;
    }
    for (const pddl::SchemaId namesake : alike(step.schema)) {
      key.front() = namesake;
      kinds_.emplace(key, static_cast<StepKind>(counts_.size()));
    }
    counts_.push_back(1);
  }
}

StepKind OldSteps::kind_of(pddl::SchemaId schema, std::span<const pddl::ObjectId> arguments,
                           std::u32string& key) const {
  key.assign(1, schema);
  for (const pddl::ObjectId object : arguments) key.push_back(object);
  const auto found = kinds_.find(key);
  return found == kinds_.end() ? kNewKind : found->second;
}

pddl::LiftedPlan OldSteps::distinct() const {
  pddl::LiftedPlan steps;
  for (const auto& [key, kind] : kinds_) steps.push_back({key.front(), {key.begin() + 1, key.end()}});
  std::ranges::sort(steps, {},
                    [](const pddl::PlanStep& step) { return std::tie(step.schema, step.arguments); });
  return steps;
}

std::size_t OldSteps::changes_to(std::span<const pddl::PlanStep> steps) const {
  std::vector<std::int32_t> left = counts_;
  std::size_t changes = known_.size() + unknown_count_;
  std::u32string key;
  for (const pddl::PlanStep& step : steps) {
    const StepKind kind = kind_of(step.schema, step.arguments, key);
    kind != kNewKind&& left[kind]-- > 0 ? --changes : ++changes;
  }
  return changes;
}

OldPlan OldSteps::in_terms_of(const Grounding& grounding) const {
  OldPlan old{{}, unknown_count_, {}, std::vector<std::int32_t>(counts_.size())};
  std::u32string key;
  old.kinds.reserve(grounding.task.action_count());
  for (ActionId action = 0; action < grounding.task.action_count(); ++action)
    old.kinds.push_back(kind_of(grounding.action_schemas[action], grounding.action_arguments[action], key));
  const auto actions_of = Rows<ActionId>::grouped(counts_.size(), [&](auto emit) {
    for (ActionId action = 0; action < old.kinds.size(); ++action) {
      if (old.kinds[action] != kNewKind) emit(old.kinds[action], action);
    }
  });
  for (const pddl::PlanStep& step : known_) {
    const StepKind kind = kind_of(step.schema, step.arguments, key);
    const std::span<const ActionId> actions = actions_of[kind];
    if (actions.empty()) {
      ++old.lost;
      continue;
    }
    const auto own = std::ranges::find(actions, step.schema,
                                       [&](ActionId action) { return grounding.action_schemas[action]; });
    old.steps.push_back(own == actions.end() ? actions.front() : *own);
    ++old.counts[kind];
  }
  return old;
}

}  // namespace bdpo2::api
