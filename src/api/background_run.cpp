#include "api/background_run.h"

#include <condition_variable>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#include "bdpo2/error.h"

namespace bdpo2::api {

class BackgroundRun::Shared {
 public:
  explicit Shared(std::size_t most_waiting_steps) : most_waiting_steps_(most_waiting_steps) {}

  void perform(const Work& work) {
    try {
      Callbacks callbacks;
      callbacks.on_plan = [this](const Solution& solution) { post([&] { add_plan(solution); }); };
      callbacks.on_progress = [this](const Statistics& now) { post([&] { news_.statistics = now; }); };
      callbacks.on_warning = [this](const std::string& text) {
        post([&] { news_.warnings.push_back(text); });
      };
      const Result result = work(callbacks, stop_.get_token());
      post([&] {
        news_.statistics = result.statistics;
        news_.ending = result.ending;
      });
    } catch (...) {
      post([&] { news_.error = std::current_exception(); });
    }
  }

  void request_stop() { stop_.request_stop(); }

  News wait_for_news(std::chrono::milliseconds time) {
    std::unique_lock lock(mutex_);
    if (time.count() > 0) posted_.wait_for(lock, time, [this] { return news_.finished(); });
    return std::exchange(news_, {});
  }

  void wait_for_plan(std::chrono::milliseconds time) {
    std::unique_lock lock(mutex_);
    posted_.wait_for(lock, time, [this] { return news_.finished() || !news_.plans.empty(); });
  }

 private:
  void add_plan(const Solution& solution) {
    const std::size_t waiting = news_.plans.size();
    if (waiting > 1 && waiting * solution.plan.size() >= most_waiting_steps_) news_.plans.pop_back();
    news_.plans.push_back(solution);
  }

  template <typename Change>
  void post(const Change& change) {
    const std::lock_guard lock(mutex_);
    change();
    posted_.notify_all();
  }

  std::size_t most_waiting_steps_;
  std::stop_source stop_;
  std::mutex mutex_;
  std::condition_variable posted_;
  News news_;
};

BackgroundRun::BackgroundRun(Work work, std::size_t most_waiting_steps)
    : shared_(std::make_shared<Shared>(most_waiting_steps)) {
  try {
    std::thread(&Shared::perform, shared_, std::move(work)).detach();
  } catch (const std::system_error& error) {
    throw Error(
        Error::Kind::bad_input,
        std::string("the system refuses even one thread for the run (see ulimit -u): ") + error.what());
  }
}

void BackgroundRun::request_stop() {
  shared_->request_stop();
}

News BackgroundRun::wait_for_news(std::chrono::milliseconds time) {
  return shared_->wait_for_news(time);
}

void BackgroundRun::wait_for_plan(std::chrono::milliseconds time) {
  shared_->wait_for_plan(time);
}

}  // namespace bdpo2::api
