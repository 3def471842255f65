#include "cli/console.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <new>
#include <string_view>

#include "bdpo2/error.h"
#include "cli/output_file.h"
#include "pddl/text.h"
#include "report/progress_text.h"

namespace bdpo2::cli {
namespace {

// Improvements can come hundreds of times a second. Rows start close together and thin out as the run goes
// on, so that a minute fits on a screen or two.
constexpr double kLeastRowSeconds = 0.1;
constexpr double kRowShareOfElapsed = 0.15;
constexpr double kMostRowSeconds = 30;
constexpr double kLiveLineSeconds = 0.1;
constexpr std::size_t kDefaultColumns = 80;

constexpr const char* kEraseLine = "\r\x1b[K";
constexpr const char* kBold = "1";
constexpr const char* kRed = "1;31";
constexpr const char* kGreen = "1;32";
constexpr const char* kYellow = "1;33";
constexpr const char* kCyan = "36";

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : kDefaultColumns;
}

ExitCode exit_code_for(Error::Kind kind) {
  switch (kind) {
    case Error::Kind::invalid_plan:
      return ExitCode::invalid_plan;
    case Error::Kind::bad_input:
      return ExitCode::bad_input;
    case Error::Kind::unsupported:
      return ExitCode::unsupported;
    case Error::Kind::no_plan:
      return ExitCode::no_plan;
    case Error::Kind::internal:
      break;
  }
  return ExitCode::internal;
}

}  // namespace

Failure describe(const std::exception_ptr& exception) {
  try {
    std::rethrow_exception(exception);
  } catch (const Error& error) {
    return {exit_code_for(error.kind()), error.what()};
  } catch (const WriteError& error) {
    return {ExitCode::unwritable, error.what()};
  } catch (const std::bad_alloc&) {
    return {ExitCode::bad_input, "the input does not fit in the memory that this process may use"};
  } catch (const std::exception& error) {
    return {ExitCode::internal, error.what()};
  }
}

Console::Console(Verbosity verbosity, bool for_lab)
    : verbosity_(verbosity),
      for_lab_(for_lab),
      terminal_(!for_lab && isatty(STDERR_FILENO) != 0 && environment("TERM") != "dumb"),
      colour_(terminal_ && environment("NO_COLOR").empty()) {}

void Console::warning(const std::string& message) {
  if (verbosity_ != Verbosity::quiet) write(fmt::format("{} {}\n", styled(kYellow, "warning:"), message));
}

void Console::fault(const std::string& message) {
  if (verbosity_ == Verbosity::quiet) return;
  write_to_standard_error(
      fmt::format("{} survived an internal fault: {}\n", styled(kYellow, "warning:"), message));
}

void Console::detail(const std::string& message) {
  if (verbosity_ == Verbosity::verbose) write(message + "\n");
}

ExitCode Console::error(const std::exception_ptr& exception) {
  const auto [code, message] = describe(exception);
  const char* label = code == ExitCode::internal ? "internal error:" : "error:";
  const std::string text = fmt::format("{} {}\n", styled(kRed, label), message);
  code == ExitCode::no_plan ? write(text) : write_to_standard_error(text);
  return code;
}

void Console::show_progress(const report::RunRecord& record) {
  if (!shows_progress()) return;
  if (record.wall_seconds >= next_row_seconds_ || verbosity_ == Verbosity::verbose) show_rows(record);
  if (!terminal_ || (live_line_shown_ && record.wall_seconds < next_live_line_seconds_)) return;
  write(styled(kCyan, report::live_line(record, terminal_columns() - 1)));
  live_line_shown_ = true;
  next_live_line_seconds_ = record.wall_seconds + kLiveLineSeconds;
}

void Console::end_progress(const report::RunRecord& record) {
  if (!shows_progress()) return;
  show_rows(record);
  write("");
}

void Console::show_summary(const report::RunRecord& record) {
  if (!shows_progress()) return;
  const bool improved = record.milestones.size() > 1;
  write(fmt::format("\n{}\n{}", styled(improved ? kGreen : kBold, report::summary_headline(record)),
                    report::summary_details(record)));
  if (verbosity_ == Verbosity::verbose) write(report::contribution_tables(record.statistics));
}

void Console::show_rows(const report::RunRecord& record) {
  const std::size_t count = record.milestones.size();
  if (milestones_shown_ == count) return;
  std::string rows = milestones_shown_ == 0 ? styled(kBold, report::table_heading(record)) + "\n" : "";
  while (milestones_shown_ < count) {
    const bool each = milestones_shown_ == 0 || verbosity_ == Verbosity::verbose;
    const std::size_t shown = each ? milestones_shown_ : count - 1;
    rows += report::table_row(record, record.milestones[shown], shown - milestones_shown_);
    milestones_shown_ = shown + 1;
  }
  write(rows);
  next_row_seconds_ = record.wall_seconds +
                      std::clamp(kRowShareOfElapsed * record.wall_seconds, kLeastRowSeconds, kMostRowSeconds);
}

bool Console::shows_progress() const {
  return verbosity_ == Verbosity::verbose || (verbosity_ == Verbosity::normal && !for_lab_);
}

// A failure is ignored: losing the progress must not lose the plan.
void Console::write(const std::string& text) {
  if (!for_lab_) return write_to_standard_error(text);
  std::string comments;
  for (std::string_view rest = text; !rest.empty();) comments += fmt::format("; {}\n", pddl::take_line(rest));
  write_all(STDOUT_FILENO, comments);
}

void Console::write_to_standard_error(const std::string& text) {
  write_all(STDERR_FILENO, live_line_shown_ ? kEraseLine + text : text);
  live_line_shown_ = false;
}

std::string Console::styled(const char* style, const std::string& text) const {
  return colour_ ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : text;
}

}  // namespace bdpo2::cli
