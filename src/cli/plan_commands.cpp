// The commands that look at a plan without changing it.
#include <fmt/format.h>

#include "bdpo2/bdpo2.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/inputs.h"
#include "cli/output_file.h"
#include "report/dot.h"
#include "report/json.h"

namespace bdpo2::cli {
namespace {

Plan read_plan(const Arguments& arguments) {
  const Inputs inputs =
      read_inputs(arguments.files, [](const std::string& warning) { Console().warning(warning); });
  if (!inputs.plan) throw Error(Error::Kind::bad_input, "a PLAN file must follow DOMAIN and PROBLEM");
  return *inputs.plan;
}

}  // namespace

ExitCode validate_command(const Arguments& arguments) {
  try {
    const Plan plan = read_plan(arguments);
    const Validation validation = validate(plan);
    if (!validation.valid) throw Error(Error::Kind::invalid_plan, validation.reason);
    print(arguments.json ? report::validation_json(validation, plan.size())
                         : fmt::format("valid: cost {}, {} step{}\n", validation.cost.text(), plan.size(),
                                       plan.size() == 1 ? "" : "s"));
    return ExitCode::done;
  } catch (const Error& error) {
    // A step that is no action of the task is found while reading, and is a verdict like any other.
    if (error.kind() != Error::Kind::invalid_plan) throw;
    print(arguments.json ? report::validation_json({false, {}, error.what()}, 0)
                         : fmt::format("invalid: {}\n", error.what()));
    return ExitCode::invalid_plan;
  }
}

ExitCode deorder_command(const Arguments& arguments) {
  const PartialOrder order =
      deorder(read_plan(arguments), arguments.options.deordering.value_or(Deordering::block));
  print(arguments.dot ? report::partial_order_dot(order) : report::partial_order_json(order));
  return ExitCode::done;
}

}  // namespace bdpo2::cli
