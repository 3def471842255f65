// The commands that look at a plan without changing it.
#include <fmt/format.h>

#include "api/internals.h"
#include "bdpo2/bdpo2.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/inputs.h"
#include "cli/output_file.h"
#include "pddl/text.h"
#include "report/dot.h"
#include "report/json.h"

namespace bdpo2::cli {
namespace {

void show_warning(const std::string& warning) {
  Console().warning(warning);
}

Plan read_given_plan(const Arguments& arguments, UnknownSteps unknown) {
  const Inputs inputs = read_inputs(arguments.files, unknown, show_warning);
  if (!inputs.plan) throw Error(Error::Kind::bad_input, "a PLAN file must follow DOMAIN and PROBLEM");
  return *inputs.plan;
}

// As it would stand in a problem's :init.
std::string state_text(const PlanState& state, std::size_t steps) {
  std::string text = fmt::format("; after {}, at cost {}\n", pddl::counted(steps, "step"), state.cost.text());
  for (const std::string& atom : state.atoms) text.append(atom).push_back('\n');
  for (const auto& [name, value] : state.values) text += fmt::format("(= {} {})\n", name, value.exact_text());
  return text;
}

// There is none past a step that fails.
std::optional<PlanState> state_to_show(const Plan& plan, const Validation& validation, std::size_t steps) {
  const std::optional<std::size_t> failed =
      validation.failures.empty() ? std::nullopt : validation.failures[0].step;
  // A timed step may fail only after the last of them has started.
  const bool is_later = failed && steps > 0 && steps <= plan.times().size() &&
                        validation.failures[0].time > plan.times()[steps - 1].start;
  if (!failed || *failed >= steps || is_later || steps > plan.size()) return state_after(plan, steps);
  Console().warning(fmt::format("step {} fails, so there is no state after step {}", *failed + 1, steps));
  return std::nullopt;
}

std::string verdict_text(const Validation& validation, std::size_t steps) {
  if (!validation.valid) return fmt::format("invalid: {}\n", validation.reason);
  const bool has_other_metric = validation.metric && validation.metric != validation.cost;
  return fmt::format("valid: cost {}, {}{}\n", validation.cost.text(), pddl::counted(steps, "step"),
                     has_other_metric ? ", metric " + validation.metric->text() : "");
}

}  // namespace

ExitCode validate_command(const Arguments& arguments) {
  try {
    const Plan plan = read_given_plan(arguments, UnknownSteps::keep);
    const Validation validation = validate(plan);
    const std::size_t steps = arguments.state_after.value_or(0);
    const std::optional<PlanState> state =
        arguments.state_after ? state_to_show(plan, validation, steps) : std::nullopt;
    print(arguments.json ? report::validation_json(validation, plan.size(), state)
                         : verdict_text(validation, plan.size()) + (state ? state_text(*state, steps) : ""));
    return validation.valid ? ExitCode::done : ExitCode::invalid_plan;
  } catch (const Error& error) {
    // Words that are no step of the task are found while reading, and are a verdict like any other.
    if (error.kind() != Error::Kind::invalid_plan) throw;
    print(arguments.json ? report::validation_json({false, {}, error.what()}, 0)
                         : fmt::format("invalid: {}\n", error.what()));
    return ExitCode::invalid_plan;
  }
}

ExitCode deorder_command(const Arguments& arguments) {
  const Plan plan = with_gaps_mended(read_given_plan(arguments, UnknownSteps::refuse), show_warning);
  const PartialOrder order = deorder(plan, arguments.options.deordering.value_or(Deordering::block));
  print(arguments.dot ? report::partial_order_dot(order) : report::partial_order_json(order));
  return ExitCode::done;
}

}  // namespace bdpo2::cli
