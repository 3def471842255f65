#include "cli/background_run.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <stop_token>
#include <thread>
#include <utility>

#include "api/deadline.h"
#include "cli/inputs.h"
#include "cli/outputs.h"

namespace bdpo2::cli {

class BackgroundRun::Shared {
 public:
  void work(const Arguments& arguments, const Stopwatch& clock) {
    try {
      inputs_ = read_inputs(arguments.files, [this](const std::string& warning) { post_warning(warning); });
      check_inputs_are_safe(arguments, inputs_->plan.has_value());
      const Result result = optimise_inputs(arguments.options, clock.seconds());
      post_statistics(result.statistics);
      post([&] { news_.ending = result.ending; });
    } catch (...) {
      post([&] { news_.error = std::current_exception(); });
    }
    finished_.notify_one();
  }

  void request_stop() { stop_.request_stop(); }

  News wait_for_news(std::chrono::milliseconds time) {
    std::unique_lock lock(mutex_);
    finished_.wait_for(lock, time, [this] { return news_.finished(); });
    return std::exchange(news_, {});
  }

 private:
  Result optimise_inputs(Options options, double now) {
    reading_seconds_ = now;
    if (options.time_limit)
      options.time_limit = api::Seconds(std::max(0.0, options.time_limit->count() - now));
    Callbacks callbacks;
    callbacks.on_plan = [this](Solution solution) {
      solution.seconds += reading_seconds_;
      post([&] { news_.plans.push_back(std::move(solution)); });
    };
    callbacks.on_progress = [this](const Statistics& statistics) { post_statistics(statistics); };
    callbacks.on_warning = [this](const std::string& warning) { post_warning(warning); };
    return inputs_->plan ? optimise(*inputs_->plan, options, callbacks, stop_.get_token())
                         : optimise(inputs_->task, options, callbacks, stop_.get_token());
  }

  void post_warning(const std::string& warning) {
    post([&] { news_.warnings.push_back(warning); });
  }

  void post_statistics(Statistics statistics) {
    statistics.setup_seconds += reading_seconds_;
    post([&] { news_.statistics = std::move(statistics); });
  }

  template <typename Change>
  void post(const Change& change) {
    const std::lock_guard lock(mutex_);
    change();
  }

  std::optional<Inputs> inputs_;
  double reading_seconds_ = 0;
  std::stop_source stop_;
  std::mutex mutex_;
  std::condition_variable finished_;
  News news_;
};

BackgroundRun::BackgroundRun(const Arguments& arguments, const Stopwatch& process_clock)
    : shared_(std::make_shared<Shared>()) {
  std::thread(&Shared::work, shared_, arguments, process_clock).detach();
}

void BackgroundRun::request_stop() {
  shared_->request_stop();
}

News BackgroundRun::wait_for_news(std::chrono::milliseconds time) {
  return shared_->wait_for_news(time);
}

}  // namespace bdpo2::cli
