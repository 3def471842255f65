#pragma once

#include <cstdint>
#include <exception>
#include <memory>

namespace bdpo2 {

// A message of the flow graph: a few milliseconds of work that wait for no other thread.
class Slice {
 public:
  enum class Node { search, urgent_search, merge, publish };

  // What the graph does for a slice that runs.
  class Host {
   public:
    virtual unsigned worker() const = 0;
    // Whether pieces of a wide job are waiting for a thread.
    virtual bool is_short_of_threads() const = 0;
    // The slice has this many pieces to be taken. Other workers will call `help`, before any other search.
    virtual void call_helpers(unsigned pieces) = 0;
    virtual void count_piece_taken() = 0;
    // Calls `run` again later.
    virtual void postpone() = 0;
    // The slice is over, and goes back to the engine.
    virtual void finish() = 0;

   protected:
    ~Host() = default;
  };

  explicit Slice(Node where) : node(where) {}
  virtual ~Slice() = default;

  virtual void run(Host& host) = 0;
  virtual void help(Host& /*host*/) {}

  const Node node;
  std::uint64_t number = 0;  // In the order in which the engine has handed them out.
  unsigned load = 1;         // The workers that it keeps busy.
  std::exception_ptr error;  // Of its work.
};
using SlicePtr = std::shared_ptr<Slice>;

// A slice that runs in one go.
class PlainSlice : public Slice {
 public:
  using Slice::Slice;

  void run(Host& host) final {
    try {
      work();
    } catch (...) {
      error = std::current_exception();
    }
    host.finish();
  }

 private:
  virtual void work() = 0;
};

}  // namespace bdpo2
