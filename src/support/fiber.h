#pragma once

#include <functional>
#include <memory>

namespace bdpo2 {

// Runs a function on a stack of its own, so that it can pause anywhere and go on later, on any thread. It
// must not pause while it holds a lock or handles an exception.
class Fiber {
 public:
  Fiber();
  Fiber(const Fiber&) = delete;
  Fiber& operator=(const Fiber&) = delete;
  ~Fiber();

  // The last function must have returned. This one does not run before `resume`.
  void start(std::function<void()> body);
  // Runs the function until it pauses or returns, and says whether it returned. Throws what it has thrown.
  bool resume();
  // For the function to call.
  void pause();

 private:
  struct Context;
  std::unique_ptr<Context> context_;
};

}  // namespace bdpo2
