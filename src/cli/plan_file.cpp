#include "cli/plan_file.h"

#include <fmt/format.h>

#include <chrono>
#include <filesystem>
#include <utility>

#include "api/internals.h"
#include "api/ranking.h"
#include "bdpo2/error.h"
#include "cli/overlaps.h"

namespace bdpo2::cli {
namespace {

// The plan file is never much older than this, and a burst of improvements costs one write.
constexpr double kSaveSeconds = 0.05;

}  // namespace

std::optional<Plan> valid_plan_in(const std::string& file, const Task& task) {
  try {
    const Plan plan = Plan::from_file(task, file);
    return Internals::verdict_on(plan).valid ? std::optional(plan) : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

PlanFile::PlanFile(const Arguments& arguments, OnFailure on_failure)
    : file_(arguments.output), arguments_(arguments), on_failure_(std::move(on_failure)) {}

void PlanFile::add(const Solution& solution, const std::optional<Plan>& given) {
  if (!best_) given_ = given;
  best_ = solution;
  if (arguments_.keep_all) numbered_.push_back(solution);
  is_due_ = true;
}

void PlanFile::save_progress(double seconds) {
  if (writing_.valid() && writing_.wait_for(std::chrono::seconds(0)) == std::future_status::timeout) return;
  collect();
  if (!is_due_ || seconds < next_save_seconds_) return;
  // If the system refuses a thread, `collect` does the work.
  start_writing(std::launch::async | std::launch::deferred);
  next_save_seconds_ = seconds + kSaveSeconds;
}

PlanFile::Outcome PlanFile::finish() {
  collect();
  start_writing(std::launch::deferred);
  collect();
  return outcome_;
}

void PlanFile::start_writing(std::launch policy) {
  // Not a temporary, which a launch that fails would have moved from.
  const auto job = [this, best = *best_, numbered = std::exchange(numbered_, {})] {
    return write(best, numbered);
  };
  writing_ = std::async(policy, job);
  is_due_ = false;
}

void PlanFile::collect() {
  if (!writing_.valid()) return;
  const Written written = writing_.get();
  outcome_ = {!written.best_failure, written.is_outdone,
              outcome_.has_all_numbered && !written.numbered_failure};
  is_due_ = is_due_ || written.best_failure;
  for (const std::exception_ptr& failure : {written.best_failure, written.numbered_failure}) {
    if (failure) on_failure_(failure);
  }
}

PlanFile::Written PlanFile::write(const Solution& best, const std::vector<Solution>& numbered) {
  Written written;
  try {
    written.is_outdone = !write_unless_outdone(best);
  } catch (...) {
    written.best_failure = std::current_exception();
  }
  for (const Solution& solution : numbered) {
    try {
      OutputFile(next_numbered_name()).write_like(file_, solution.text(arguments_.plan_format));
    } catch (...) {
      written.numbered_failure = std::current_exception();
    }
  }
  return written;
}

bool PlanFile::write_unless_outdone(const Solution& best) {
  const bool is_as_left = !last_text_.empty() && file_.read(last_text_.size() + 1) == last_text_;
  if (!is_as_left && holds_better_plan(best)) return false;
  std::string text = best.text(arguments_.plan_format);
  if (!is_as_left || text != last_text_) file_.write(text);
  last_text_ = std::move(text);
  return true;
}

bool PlanFile::holds_better_plan(const Solution& best) const {
  const std::optional<Plan> other = valid_plan_in(arguments_.output, best.plan.task());
  if (!other || Internals::is_same(*other, best.plan)) return false;
  const api::Ranking ranking(given_, arguments_.options);
  const std::vector<Solution> held = ranking.sorted({*other});
  return !held.empty() && ranking.is_better(held.front(), best);
}

// Numbers that are taken are passed over: they hold the plans of an earlier run, perhaps this run's input.
// So are those that this run's other outputs will take.
std::string PlanFile::next_numbered_name() {
  std::string name;
  std::error_code error;
  do {
    name = fmt::format("{}.{}", arguments_.output, ++last_number_);
  } while (std::filesystem::exists(name, error) || same_file(name, arguments_.stats) ||
           same_file(name, arguments_.report));
  return name;
}

}  // namespace bdpo2::cli
