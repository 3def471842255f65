#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>

namespace bdpo2 {

// Lets other workers help with one search. Its own worker does the parts that no helper takes, so it never
// waits for one to come. Thread-safe.
class SharedSearch {
 public:
  using Work = std::function<void(unsigned)>;

  // See Crew. It throws what a part has thrown.
  void run_each(unsigned parts, const Work& work);
  // Does parts until the search ends, and returns the seconds that they took.
  double help();
  // Frees the helpers, and returns the seconds that their parts took.
  double end();

 private:
  double do_parts(std::unique_lock<std::mutex>& lock, bool is_helper);

  std::mutex mutex_;
  std::condition_variable has_work_;
  std::condition_variable is_done_;
  const Work* work_ = nullptr;
  unsigned parts_ = 0;
  unsigned taken_ = 0;
  unsigned finished_ = 0;
  std::exception_ptr error_;
  double helped_seconds_ = 0;
  bool has_ended_ = false;
};

}  // namespace bdpo2
