#include "task/grounding/forgotten_values.h"

#include <fmt/format.h>

#include "pddl/printer.h"

namespace bdpo2::grounding {

constexpr std::size_t kMostForgottenValues = 5;

void ForgottenValues::note(const pddl::Expression& expression, std::span<const pddl::ObjectId> binding) {
  if (!cause_.empty() || actions_.size() > kMostForgottenValues) return;
  const pddl::Valuation valuation{task_.functions, binding};
  if (!valuation.value(expression)) cause_ = describe_undefined(task_, expression, valuation);
}

void ForgottenValues::blame(pddl::SchemaId schema, std::span<const pddl::ObjectId> arguments) {
  if (!cause_.empty())
    actions_.try_emplace(cause_, format_call(task_, task_.schemas[schema].name, arguments));
}

void ForgottenValues::add(const ForgottenValues& later) {
  for (const auto& entry : later.actions_) {
    if (actions_.size() <= kMostForgottenValues) actions_.insert(entry);
  }
}

std::string ForgottenValues::remark() const {
  std::string text;
  std::size_t count = 0;
  for (const auto& [cause, action] : actions_) {
    if (++count > kMostForgottenValues) return text + "; and more";
    text += fmt::format("{}{}, which stands in the way of {}", count > 1 ? "; " : "", cause, action);
  }
  return text;
}

}  // namespace bdpo2::grounding
