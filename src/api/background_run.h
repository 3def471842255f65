#pragma once

#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "bdpo2/optimise.h"

namespace bdpo2::api {

// What has happened since the last look.
struct News {
  std::vector<std::string> warnings;
  std::vector<Solution> plans;
  std::optional<Statistics> statistics;
  std::optional<Ending> ending;
  std::exception_ptr error;

  bool finished() const { return ending || error; }
};

// Optimises on a thread that is never joined. So the caller can watch for signals, and can leave on time
// whatever that thread is doing: waiting for a pipe, parsing a huge file or freeing gigabytes.
class BackgroundRun {
 public:
  using Work = std::function<Result(const Callbacks&, const std::stop_token&)>;

  // Once the plans that wait for a look have `most_waiting_steps`, each new one replaces the one before it.
  // Throws Error (bad_input) if the system refuses the thread.
  explicit BackgroundRun(Work work, std::size_t most_waiting_steps = std::numeric_limits<std::size_t>::max());

  void request_stop();
  // Returns early if the run finishes.
  News wait_for_news(std::chrono::milliseconds time);
  // Returns early if the run finishes or has a plan to show, and leaves the news where it is.
  void wait_for_plan(std::chrono::milliseconds time);

 private:
  class Shared;
  std::shared_ptr<Shared> shared_;
};

}  // namespace bdpo2::api
