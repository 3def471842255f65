#include "support/fiber.h"

#include <boost/context/fiber.hpp>
#include <boost/context/protected_fixedsize_stack.hpp>
#include <exception>
#include <utility>

#ifdef BDPO2_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#endif
#ifdef BDPO2_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

namespace bdpo2 {
namespace {

// Only the pages that are touched take memory.
constexpr std::size_t kStackBytes = std::size_t{1} << 20;

// Tells the sanitizers when a thread changes stacks.
class Crossing {
 public:
#if defined(BDPO2_ADDRESS_SANITIZER)
  explicit Crossing(const boost::context::stack_context& stack)
      : own_{static_cast<char*>(stack.sp) - stack.size, stack.size} {}
  ~Crossing() {
    __asan_unpoison_memory_region(own_.bottom, own_.size);
  }
  void entering() {
    __sanitizer_start_switch_fiber(&outer_.frames, own_.bottom, own_.size);
  }
  void entered() {
    __sanitizer_finish_switch_fiber(own_.frames, &outer_.bottom, &outer_.size);
  }
  void leaving() {
    __sanitizer_start_switch_fiber(&own_.frames, outer_.bottom, outer_.size);
  }
  void left() {
    __sanitizer_finish_switch_fiber(outer_.frames, nullptr, nullptr);
  }

 private:
  struct Stack {
    const void* bottom = nullptr;
    std::size_t size = 0;
    void* frames = nullptr;
  };
  Stack own_;
  Stack outer_;
#elif defined(BDPO2_THREAD_SANITIZER)
  explicit Crossing(const boost::context::stack_context& /*stack*/) {}
  ~Crossing() {
    __tsan_destroy_fiber(own_);
  }
  void entering() {
    outer_ = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(own_, 0);
  }
  void entered() {}
  void leaving() {
    __tsan_switch_to_fiber(outer_, 0);
  }
  void left() {}

 private:
  void* own_ = __tsan_create_fiber(0);
  void* outer_ = nullptr;
#else
  explicit Crossing(const boost::context::stack_context& /*stack*/) {}
  void entering() {}
  void entered() {}
  void leaving() {}
  void left() {}
#endif
};

}  // namespace

// One Boost fiber runs all the functions, and ends when it is resumed without one.
struct Fiber::Context {
  boost::context::protected_fixedsize_stack allocator{kStackBytes};
  boost::context::stack_context stack = allocator.allocate();
  Crossing crossing{stack};
  std::function<void()> body;
  std::exception_ptr error;
  boost::context::fiber other;  // Whichever side is not running.
};

Fiber::Fiber() : context_(std::make_unique<Context>()) {
  Context& context = *context_;
  const auto loop = [this, &context](boost::context::fiber&& caller) {
    context.other = std::move(caller);
    for (context.crossing.entered(); context.body; pause()) {
      try {
        context.body();
      } catch (const boost::context::detail::forced_unwind&) {
        throw;
      } catch (...) {
        context.error = std::current_exception();
      }
      context.body = nullptr;
    }
    context.crossing.leaving();
    return std::move(context.other);
  };
  context.other = {std::allocator_arg,
                   boost::context::preallocated(context.stack.sp, context.stack.size, context.stack),
                   context.allocator, loop};
}

// A function that has not returned is unwound by Boost.
Fiber::~Fiber() {
  if (context_->body) return;
  context_->crossing.entering();
  context_->other = std::move(context_->other).resume();
  context_->crossing.left();
}

void Fiber::start(std::function<void()> body) {
  context_->body = std::move(body);
}

bool Fiber::resume() {
  Context& context = *context_;
  context.crossing.entering();
  context.other = std::move(context.other).resume();
  context.crossing.left();
  if (context.error) std::rethrow_exception(std::exchange(context.error, nullptr));
  return !context.body;
}

void Fiber::pause() {
  Context& context = *context_;
  context.crossing.leaving();
  context.other = std::move(context.other).resume();
  context.crossing.entered();
}

}  // namespace bdpo2
