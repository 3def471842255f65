// The regular file that --output names, and with --keep-all the numbered ones beside it.
#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <future>
#include <optional>
#include <string>
#include <vector>

#include "bdpo2/optimise.h"
#include "cli/arguments.h"
#include "cli/output_file.h"

namespace bdpo2::cli {

// Empty if the file is missing, or holds anything but a valid plan of the task.
std::optional<Plan> valid_plan_in(const std::string& file, const Task& task);

// Syncing a file can take seconds, so it is written on a thread of its own, which gets only the newest plan.
// A better plan that another run has put there is never replaced.
class PlanFile {
 public:
  using OnFailure = std::function<void(const std::exception_ptr&)>;
  struct Outcome {
    bool has_best = false;    // Or a better one.
    bool is_outdone = false;  // By another run.
    bool has_all_numbered = true;
  };

  // `on_failure` is called on the caller's thread.
  PlanFile(const Arguments& arguments, OnFailure on_failure);

  void add(const Solution& solution, const std::optional<Plan>& given);
  // Starts a write if one is due, and does not wait for it. Call it often.
  void save_progress(double seconds);
  // Writes all that is left. A plan must have been added.
  Outcome finish();

 private:
  struct Written {
    bool is_outdone = false;
    std::exception_ptr best_failure;
    std::exception_ptr numbered_failure;
  };

  void start_writing(std::launch policy);
  void collect();

  // One write at a time runs these, and has the members below them to itself.
  Written write(const Solution& best, const std::vector<Solution>& numbered);
  bool write_unless_outdone(const Solution& best);
  bool holds_better_plan(const Solution& best) const;
  std::string next_numbered_name();
  OutputFile file_;
  std::string last_text_;
  std::size_t last_number_ = 0;

  const Arguments& arguments_;
  OnFailure on_failure_;
  std::optional<Plan> given_;  // Set with the first plan, before any write.
  std::optional<Solution> best_;
  std::vector<Solution> numbered_;
  bool is_due_ = false;
  double next_save_seconds_ = 0;
  Outcome outcome_;
  std::future<Written> writing_;
};

}  // namespace bdpo2::cli
