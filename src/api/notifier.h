#pragma once

#include <exception>
#include <set>
#include <stop_token>
#include <string>

#include "bdpo2/optimise.h"

namespace bdpo2::api {

// Calls the caller back. The optimiser would take a callback's exception for a fault of its own and carry
// on, so that is kept here, and stops the run. One thread at a time may call it.
class Notifier {
 public:
  Notifier(const Callbacks& callbacks, std::stop_source& stop) : callbacks_(callbacks), stop_(stop) {}

  void plan(const Solution& best) { notify(callbacks_.on_plan, best); }
  void progress(const Statistics& statistics) { notify(callbacks_.on_progress, statistics); }
  // Each is given once.
  void warn(const std::string& warning) {
    if (warnings_.insert(warning).second) notify(callbacks_.on_warning, warning);
  }

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  template <typename Callback, typename Argument>
  void notify(const Callback& callback, const Argument& argument) {
    if (!callback || error_) return;
    try {
      callback(argument);
    } catch (...) {
      error_ = std::current_exception();
      stop_.request_stop();
    }
  }

  const Callbacks& callbacks_;
  std::stop_source& stop_;
  std::exception_ptr error_;
  std::set<std::string> warnings_;
};

}  // namespace bdpo2::api
