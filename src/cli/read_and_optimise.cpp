#include "cli/read_and_optimise.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "api/deadline.h"
#include "api/internals.h"
#include "api/ranking.h"
#include "bdpo2/error.h"
#include "cli/inputs.h"
#include "cli/overlaps.h"
#include "cli/plan_file.h"

namespace bdpo2::cli {
namespace {

// What the progress and the statistics say has found the plan that was in the output.
constexpr const char* kEarlierRun = "earlier-run";

struct GivenPlans {
  std::vector<Plan> plans;
  std::vector<std::string> files;  // By plan.
};

// The valid plan that the output file holds, unless that file is one of the inputs.
// Throws Error (bad_input) if it holds several, since only one could be written back.
std::optional<Plan> earlier_plan(const std::string& output, const Task& task, const GivenPlans& given) {
  if (output.empty() || OutputFile(output).is_stream()) return std::nullopt;
  const auto input =
      std::ranges::find_if(given.files, [&](const std::string& file) { return is_input_file(output, file); });
  const bool is_input = input != given.files.end();
  std::optional<Plan> plan = is_input ? given.plans[static_cast<std::size_t>(input - given.files.begin())]
                                      : valid_plan_in(output, task);
  if (plan && plan->plans_in_source() > 1) {
    throw Error(Error::Kind::bad_input,
                fmt::format("--output {} would overwrite {} plans with one; name another file", output,
                            plan->plans_in_source()));
  }
  return is_input ? std::nullopt : std::move(plan);
}

bool may_repair(const Options& options) {
  return options.repair || options.closest;
}

Error with_hint_at_repair(const Error& error) {
  return {error.kind(), fmt::format("{}\nWith --repair or --closest, such a plan is mended.", error.what())};
}

Inputs read_task_and_plan(const Arguments& arguments, const Callbacks& callbacks) {
  const bool repairs = may_repair(arguments.options);
  try {
    Inputs inputs = read_inputs(arguments.files, repairs ? UnknownSteps::keep : UnknownSteps::refuse,
                                callbacks.on_warning);
    if (inputs.plan) inputs.plan = with_gaps_mended(*inputs.plan, callbacks.on_warning);
    return inputs;
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::invalid_plan || repairs) throw;
    throw with_hint_at_repair(error);
  }
}

Result optimise_inputs(const Inputs& inputs, const Arguments& arguments, const Stopwatch& process_clock,
                       const Callbacks& callbacks, const std::stop_token& stop) {
  if (!inputs.plan) protect_task_file(arguments, arguments.files.back());

  Options options = arguments.options;
  GivenPlans given;
  if (inputs.plan) given = {{*inputs.plan}, {arguments.files.back()}};
  for (const std::string& file : arguments.other_plans) {
    options.also.push_back(with_gaps_mended(
        read_plan(inputs.task, file, UnknownSteps::refuse, callbacks.on_warning), callbacks.on_warning));
    given.plans.push_back(options.also.back());
    given.files.push_back(file);
  }

  // Savings are counted from the inputs, so a better plan in the output is shown as their first improvement.
  std::optional<Plan> earlier = earlier_plan(arguments.output, inputs.task, given);
  std::optional<Solution> best_input;
  if (earlier) {
    const api::Ranking ranking(inputs.plan, options);
    if (may_repair(options) && !Internals::verdict_on(given.plans.front()).valid)
      given.plans.erase(given.plans.begin());
    if (const std::vector<Solution> sorted = ranking.sorted(given.plans); !sorted.empty())
      best_input = sorted.front();
    if (!ranking.admits(*earlier)) earlier.reset();
  }
  if (earlier) {
    options.also.push_back(*earlier);
    callbacks.on_warning(fmt::format("{} already holds a plan of cost {}, so that is one more candidate",
                                     arguments.output, validate(*earlier).cost.text()));
  }

  const double reading_seconds = process_clock.seconds();
  if (options.time_limit)
    options.time_limit = api::Seconds(std::max(0.0, options.time_limit->count() - reading_seconds));
  Callbacks shifted = callbacks;
  bool is_first = true;
  shifted.on_plan = [&](Solution solution) {
    solution.seconds += reading_seconds;
    if (std::exchange(is_first, false) && earlier &&
        (!best_input || !Internals::is_same(best_input->plan, solution.plan))) {
      solution.strategy = kEarlierRun;
      if (best_input)
        callbacks.on_plan(
            {best_input->plan, best_input->cost, solution.seconds, {}, {}, best_input->changes});
    }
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

}  // namespace

Result read_and_optimise(const Arguments& arguments, const Stopwatch& process_clock,
                         std::promise<Inputs>& read, const Callbacks& callbacks,
                         const std::stop_token& stop) {
  const Inputs inputs = read_task_and_plan(arguments, callbacks);
  read.set_value(inputs);
  try {
    return optimise_inputs(inputs, arguments, process_clock, callbacks, stop);
  } catch (const Error& error) {
    // It may be about a further plan or a step to keep, which no repair would mend.
    if (error.kind() != Error::Kind::invalid_plan || !inputs.plan ||
        Internals::verdict_on(*inputs.plan).reason != error.what())
      throw;
    throw with_hint_at_repair(error);
  }
}

}  // namespace bdpo2::cli
