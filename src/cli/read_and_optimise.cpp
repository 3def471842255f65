#include "cli/read_and_optimise.h"

#include <algorithm>

#include "api/deadline.h"
#include "cli/inputs.h"
#include "cli/outputs.h"

namespace bdpo2::cli {

Result read_and_optimise(const Arguments& arguments, const Stopwatch& process_clock,
                         const Callbacks& callbacks, const std::stop_token& stop) {
  const Inputs inputs = read_inputs(arguments.files, callbacks.on_warning);
  check_inputs_are_safe(arguments, inputs.plan.has_value());

  Options options = arguments.options;
  for (const std::string& file : arguments.other_plans) {
    options.also.push_back(read_plan(inputs.task, file, callbacks.on_warning));
  }

  const double reading_seconds = process_clock.seconds();
  if (options.time_limit)
    options.time_limit = api::Seconds(std::max(0.0, options.time_limit->count() - reading_seconds));
  Callbacks shifted = callbacks;
  shifted.on_plan = [&](Solution solution) {
    solution.seconds += reading_seconds;
    callbacks.on_plan(solution);
  };
  shifted.on_progress = [&](Statistics statistics) {
    statistics.setup_seconds += reading_seconds;
    callbacks.on_progress(statistics);
  };
  Result result = inputs.plan ? optimise(*inputs.plan, options, shifted, stop)
                              : optimise(inputs.task, options, shifted, stop);
  result.best.seconds += reading_seconds;
  result.statistics.setup_seconds += reading_seconds;
  return result;
}

}  // namespace bdpo2::cli
