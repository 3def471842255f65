#include "cli/outputs.h"

#include <fmt/format.h>

#include <filesystem>

#include "api/deadline.h"
#include "bdpo2/error.h"
#include "bdpo2/partial_order.h"
#include "report/html.h"
#include "report/json.h"
#include "report/progress_text.h"

namespace bdpo2::cli {
namespace {

// The plan file is never much older than this, and a burst of improvements costs one write.
constexpr double kSaveSeconds = 0.05;
// The report's picture is made after the run has been told to end, so it must be quick.
constexpr api::Seconds kPictureTime{0.25};
constexpr std::size_t kMostStepsDrawn = 5000;

void refuse_if_same(const char* option, const std::string& output, const std::string& other,
                    const char* role) {
  if (same_file(output, other) && !OutputFile(output).is_stream()) {
    throw Error(Error::Kind::bad_input, fmt::format("{} {} would overwrite {}", option, output, role));
  }
}

std::optional<OutputFile> checked_output(const std::string& name) {
  if (name.empty()) return std::nullopt;
  OutputFile file(name);
  file.check_writable();
  return file;
}

std::optional<PartialOrder> order_to_draw(const Plan& plan) {
  if (plan.size() > kMostStepsDrawn) return std::nullopt;
  std::stop_source stop;
  const api::Deadline deadline(stop, kPictureTime);
  return deorder(plan, Deordering::block, stop.get_token());
}

}  // namespace

void check_inputs_are_safe(const Arguments& arguments, bool last_file_is_plan) {
  for (const std::string& input : arguments.files) {
    const bool is_plan = last_file_is_plan && &input == &arguments.files.back();
    const char* role = is_plan ? "the input plan" : "a file of the task";
    if (!is_plan) refuse_if_same("--output", arguments.output, input, role);
    refuse_if_same("--stats", arguments.stats, input, role);
    refuse_if_same("--report", arguments.report, input, role);
  }
  for (const std::string& input : arguments.other_plans) {
    refuse_if_same("--stats", arguments.stats, input, "an input plan");
    refuse_if_same("--report", arguments.report, input, "an input plan");
  }
}

Outputs::Outputs(const Arguments& arguments, Console& console)
    : arguments_(arguments),
      console_(console),
      plan_(*checked_output(arguments.output.empty() ? "-" : arguments.output)),
      stats_(checked_output(arguments.stats)),
      report_(checked_output(arguments.report)) {
  refuse_if_same("--stats", arguments.stats, arguments.output, "the output plan");
  refuse_if_same("--report", arguments.report, arguments.output, "the output plan");
  refuse_if_same("--report", arguments.report, arguments.stats, "the statistics");
  if (arguments.keep_all && plan_.is_stream()) {
    throw Error(Error::Kind::bad_input, "--keep-all needs --output to be a regular file");
  }
}

void Outputs::add_plan(const Solution& solution) {
  if (arguments_.keep_all)
    complete_ &= attempt([&] { OutputFile(next_numbered_name()).write(solution.text()); });
  if (arguments_.lab == Lab::anytime) complete_ &= attempt([&] { print(report::lab_plan_lines(solution)); });
}

void Outputs::save_progress(const report::RunRecord& record) {
  if (plan_.is_stream() || plans_saved_ == record.milestones.size() ||
      record.wall_seconds < next_save_seconds_)
    return;
  if (attempt([&] { plan_.write(record.best->text()); })) plans_saved_ = record.milestones.size();
  next_save_seconds_ = record.wall_seconds + kSaveSeconds;
}

bool Outputs::finish(const report::RunRecord& record, const std::function<bool()>& out_of_time) {
  if (plans_saved_ != record.milestones.size() &&
      !attempt([&] { plan_.write(record.best->text(), out_of_time); })) {
    complete_ = false;
    if (!plan_.is_standard_output()) {
      console_.warning("the best plan goes to standard output instead");
      attempt([&] { print(record.best->text()); });
    }
  }
  if (stats_) complete_ &= attempt([&] { stats_->write(report::statistics_json(record), out_of_time); });
  if (arguments_.lab == Lab::single)
    complete_ &= attempt([&] { print(report::lab_plan_lines(*record.best)); });
  if (arguments_.lab != Lab::none) complete_ &= attempt([&] { print(report::lab_closing_lines(record)); });
  if (report_) {
    const std::string page = report::html_page(record, order_to_draw(record.best->plan));
    complete_ &= attempt([&] { report_->write(page, out_of_time); });
  }
  return complete_;
}

// With this line Lab reads the process's exit code by Fast Downward's table, in which 1 to 3 say that a plan
// was found. Without it, Lab reads those three as we mean them.
ExitCode Outputs::close_log(ExitCode code) {
  const bool is_refusal =
      code == ExitCode::invalid_plan || code == ExitCode::bad_input || code == ExitCode::unsupported;
  if (arguments_.lab == Lab::none || is_refusal) return code;
  const bool is_written =
      attempt([&] { print(fmt::format("search exit code: {}\n", static_cast<int>(code))); });
  return is_written || code != ExitCode::done ? code : ExitCode::unwritable;
}

bool Outputs::attempt(const std::function<void()>& write) {
  try {
    write();
    return true;
  } catch (const WriteError& error) {
    if (last_failure_ != error.what()) console_.error(std::current_exception());
    last_failure_ = error.what();
    return false;
  }
}

// Numbers that are taken are passed over: they hold the plans of an earlier run, perhaps this run's input.
// So are those that this run's other outputs will take.
std::string Outputs::next_numbered_name() {
  std::string name;
  std::error_code error;
  do {
    name = fmt::format("{}.{}", arguments_.output, ++plan_number_);
  } while (std::filesystem::exists(name, error) || same_file(name, arguments_.stats) ||
           same_file(name, arguments_.report));
  return name;
}

}  // namespace bdpo2::cli
