#include "cli/outputs.h"

#include <fmt/format.h>

#include "api/deadline.h"
#include "bdpo2/error.h"
#include "bdpo2/partial_order.h"
#include "cli/overlaps.h"
#include "report/html.h"
#include "report/json.h"
#include "report/progress_text.h"

namespace bdpo2::cli {
namespace {

// The report's picture is made after the run has been told to end, so it must be quick.
constexpr api::Seconds kPictureTime{0.25};
constexpr std::size_t kMostStepsDrawn = 5000;
// The statistics and the report are known by their beginnings.
constexpr std::size_t kHeadBytes = 1024;

std::optional<OutputFile> checked_output(const std::string& name) {
  if (name.empty()) return std::nullopt;
  OutputFile file(name);
  file.check_writable();
  return file;
}

std::optional<PartialOrder> order_to_draw(const std::optional<Solution>& best) {
  if (!best || best->plan.task().is_timed() || best->plan.size() > kMostStepsDrawn) return std::nullopt;
  std::stop_source stop;
  const api::Deadline deadline(stop, kPictureTime);
  return deorder(best->plan, deadline.has_timer() ? Deordering::block : Deordering::step, stop.get_token());
}

}  // namespace

void clear_earlier_figures(const Arguments& arguments) {
  const auto clear = [&](const std::string& name, const char* mark, const std::string& text) {
    try {
      if (name.empty() || overlaps(arguments, name)) return;
      const OutputFile file(name);
      if (file.read(kHeadBytes).find(mark) == std::string::npos) return;
      file.check_writable();
      file.write(text);
    } catch (const WriteError&) {
      return;  // The run reports that itself, if it gets so far.
    }
  };
  clear(arguments.stats, R"("final_cost")", report::statistics_json({}));
  clear(arguments.report, "<title>bdpo2-par", report::html_page({}, std::nullopt));
}

Outputs::Outputs(const Arguments& arguments, Console& console)
    : arguments_(arguments),
      console_(console),
      plan_(*checked_output(arguments.output.empty() ? "-" : arguments.output)),
      stats_(checked_output(arguments.stats)),
      report_(checked_output(arguments.report)) {
  refuse_overlaps(arguments);
  if (!plan_.is_stream()) {
    plan_file_.emplace(arguments, [this](const std::exception_ptr& failure) { show_failure(failure); });
  } else if (arguments.keep_all) {
    throw Error(Error::Kind::bad_input, "--keep-all needs --output to be a regular file");
  }
}

void Outputs::add_plan(const Solution& solution, const std::optional<Plan>& given) {
  if (plan_file_) plan_file_->add(solution, given);
  if (arguments_.lab == Lab::anytime) attempt([&] { print(report::lab_plan_lines(solution)); });
}

void Outputs::save_progress(double seconds) {
  if (plan_file_) plan_file_->save_progress(seconds);
}

bool Outputs::finish(const report::RunRecord& record, const std::function<bool()>& out_of_time) {
  if (record.best) finish_plan(*record.best, out_of_time);
  if (stats_) attempt([&] { stats_->write(report::statistics_json(record), out_of_time); });
  if (record.best && arguments_.lab == Lab::single)
    attempt([&] { print(report::lab_plan_lines(*record.best)); });
  if (record.best && arguments_.lab != Lab::none) attempt([&] { print(report::lab_closing_lines(record)); });
  if (report_)
    attempt([&] { report_->write(report::html_page(record, order_to_draw(record.best)), out_of_time); });
  return complete_;
}

void Outputs::finish_plan(const Solution& best, const std::function<bool()>& out_of_time) {
  bool is_written = false;
  if (plan_file_) {
    const PlanFile::Outcome outcome = plan_file_->finish();
    if (outcome.is_outdone)
      console_.warning(fmt::format("{} keeps a better plan from another run", arguments_.output));
    is_written = outcome.has_best;
    complete_ = complete_ && is_written && outcome.has_all_numbered;
  } else {
    is_written = attempt([&] { plan_.write(best.text(arguments_.plan_format), out_of_time); });
  }
  if (is_written || plan_.is_standard_output()) return;
  console_.warning("the best plan goes to standard output instead");
  attempt([&] { print(best.text(arguments_.plan_format)); });
}

bool Outputs::attempt(const std::function<void()>& write) {
  try {
    write();
    return true;
  } catch (const WriteError&) {
    show_failure(std::current_exception());
    complete_ = false;
    return false;
  }
}

// A full disk fails every write in the same way.
void Outputs::show_failure(const std::exception_ptr& failure) {
  const std::string message = describe(failure).message;
  if (std::exchange(last_failure_, message) != message) console_.error(failure);
}

}  // namespace bdpo2::cli
