#include "api/old_steps.h"

#include <algorithm>
#include <tuple>

#include "task/grounder.h"

namespace bdpo2::api {

OldSteps::OldSteps(std::span<const pddl::PlanStep> known, std::size_t unknown_count,
                   const std::function<std::vector<pddl::SchemaId>(pddl::SchemaId)>& alike)
    : known_(known), unknown_count_(unknown_count) {
  std::map<pddl::SchemaId, std::vector<pddl::SchemaId>> namesakes;
  for (const pddl::PlanStep& step : known_) {
    if (const StepKind kind = kind_of(step.schema, step.arguments); kind != kNewKind) {
      ++counts_[kind];
      continue;
    }
    const auto [own, is_new] = namesakes.try_emplace(step.schema);
    if (is_new) own->second = alike(step.schema);
    for (const pddl::SchemaId namesake : own->second) {
      StepsOfSchema& steps = by_schema_
                                 .try_emplace({namesake, step.arguments.size()},
                                              StepsOfSchema{pddl::Relation(step.arguments.size()), {}})
                                 .first->second;
      if (steps.arguments.insert(step.arguments))
        steps.kinds.push_back(static_cast<StepKind>(counts_.size()));
    }
    counts_.push_back(1);
  }
}

StepKind OldSteps::kind_of(pddl::SchemaId schema, pddl::Tuple arguments) const {
  const auto steps = by_schema_.find({schema, arguments.size()});
  const auto row = steps == by_schema_.end() ? std::nullopt : steps->second.arguments.find(arguments);
  return row ? steps->second.kinds[*row] : kNewKind;
}

pddl::LiftedPlan OldSteps::distinct() const {
  pddl::LiftedPlan steps;
  for (const auto& [schema, own] : by_schema_) {
    for (pddl::Relation::Row row = 0; row < own.kinds.size(); ++row)
      steps.push_back({schema.first, {own.arguments[row].begin(), own.arguments[row].end()}});
  }
  std::ranges::sort(steps, {},
                    [](const pddl::PlanStep& step) { return std::tie(step.schema, step.arguments); });
  return steps;
}

std::size_t OldSteps::changes_to(std::span<const pddl::PlanStep> steps) const {
  if (std::ranges::equal(steps, known_)) return unknown_count_;
  std::vector<std::int32_t> left = counts_;
  std::size_t changes = known_.size() + unknown_count_;
  for (const pddl::PlanStep& step : steps) {
    const StepKind kind = kind_of(step.schema, step.arguments);
    kind != kNewKind&& left[kind]-- > 0 ? --changes : ++changes;
  }
  return changes;
}

OldPlan OldSteps::in_terms_of(const Grounding& grounding) const {
  OldPlan old{{}, unknown_count_, {}, std::vector<std::int32_t>(counts_.size())};
  old.kinds.reserve(grounding.task.action_count());
  for (ActionId action = 0; action < grounding.task.action_count(); ++action)
    old.kinds.push_back(kind_of(grounding.action_schemas[action], grounding.action_arguments[action]));
  const auto actions_of = Rows<ActionId>::grouped(counts_.size(), [&](auto emit) {
    for (ActionId action = 0; action < old.kinds.size(); ++action) {
      if (old.kinds[action] != kNewKind) emit(old.kinds[action], action);
    }
  });
  for (const pddl::PlanStep& step : known_) {
    const StepKind kind = kind_of(step.schema, step.arguments);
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
