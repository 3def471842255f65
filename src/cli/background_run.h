#pragma once

#include <chrono>
#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bdpo2/optimise.h"
#include "cli/arguments.h"
#include "support/stopwatch.h"

namespace bdpo2::cli {

// What has happened since the last look. Times count from the start of the process.
struct News {
  std::vector<std::string> warnings;
  std::vector<Solution> plans;
  std::optional<Statistics> statistics;
  std::optional<Ending> ending;
  std::exception_ptr error;

  bool finished() const { return ending || error; }
};

// Reads the input and optimises on a thread that is never waited for. So the process can end on time
// whatever that thread is doing: waiting for a pipe, parsing a huge file or freeing gigabytes.
class BackgroundRun {
 public:
  BackgroundRun(const Arguments& arguments, const Stopwatch& process_clock);

  void request_stop();
  // Returns early if the run finishes.
  News wait_for_news(std::chrono::milliseconds time);

 private:
  class Shared;
  std::shared_ptr<Shared> shared_;
};

}  // namespace bdpo2::cli
