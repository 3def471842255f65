#pragma once

#include <functional>
#include <memory>

namespace bdpo2 {

// The threads of a run, in a TBB arena of their own. The caller is one of them while it is in `run`.
//
// They are not TBB's, since TBB ends the process if the system refuses it a thread, and has none in the child
// of a fork.
class Workers {
 public:
  // There are fewer if the system gives no more.
  explicit Workers(unsigned wanted);
  ~Workers();

  unsigned size() const;
  // TBB's algorithms and graphs that `work` makes are shared among the workers.
  void run(const std::function<void()>& work);
  // Of the calling worker, from 0.
  static unsigned index();

 private:
  struct Arena;
  std::unique_ptr<Arena> arena_;
};

}  // namespace bdpo2
