// The algorithm, as a flow graph. Every message is a slice, and every slice comes back to select.
//
//              +--> search (any number at once) <--> piece --+
//   select ----+--> Merge (serial) --------------------------+
//   (serial)   +--> publish (serial) ------------------------+
//      ^                                                     |
//      +-----------------------------------------------------+
//
// A free worker goes to the serial nodes first, then to urgent searches and the pieces of wide ones.
#include "optimise/flow_graph.h"

#include <tbb/flow_graph.h>

#include <algorithm>
#include <atomic>
#include <ctime>

#include "support/stopwatch.h"

namespace bdpo2 {
namespace {

namespace flow = tbb::flow;

constexpr std::size_t kCacheLine = 64;

double thread_cpu_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

// Make it inside the arena: a graph joins the one that it is made in.
class FlowGraph {
 public:
  FlowGraph(Engine& engine, unsigned workers) : engine_(engine), clocks_(workers) {}

  RunOutcome run() {
    select_.try_put(nullptr);
    graph_.wait_for_all();
    RunOutcome outcome = engine_.outcome();
    for (const Clock& clock : clocks_) {
      outcome.workers.push_back(clock.time);
      outcome.serial_seconds += clock.serial_seconds;
    }
    return outcome;
  }

 private:
  using Node = flow::function_node<SlicePtr>;
  enum Priority : flow::node_priority_t { kNone = flow::no_priority, kUrgent, kPublish, kMerge, kSelect };

  struct alignas(kCacheLine) Clock {
    WorkerTime time;
    double serial_seconds = 0;
  };

  // One worker's call on one slice.
  class Call final : public Slice::Host {
   public:
    Call(FlowGraph& graph, const SlicePtr& slice) : graph_(graph), slice_(slice) {}

    unsigned worker() const override { return Workers::index(); }
    bool is_short_of_threads() const override { return graph_.untaken_.load(std::memory_order_relaxed) > 0; }
    void call_helpers(unsigned pieces) override {
      graph_.untaken_ += static_cast<int>(pieces);
      while (--pieces > 0) graph_.piece_.try_put(slice_);
    }
    void count_piece_taken() override { --graph_.untaken_; }
    void postpone() override { graph_.search_.try_put(slice_); }
    void finish() override { graph_.select_.try_put(slice_); }

   private:
    FlowGraph& graph_;
    const SlicePtr& slice_;
  };

  template <typename Body>
  Node node(std::size_t concurrency, Priority priority, Body body) {
    const auto timed = [this, concurrency, body](const SlicePtr& slice) {
      const Stopwatch watch;
      const double cpu_before = thread_cpu_seconds();
      body(slice);
      const double working = thread_cpu_seconds() - cpu_before;
      Clock& clock = clocks_[Workers::index()];
      clock.time.working += working;
      clock.time.waiting += std::max(watch.seconds() - working, 0.0);
      if (concurrency == flow::serial) clock.serial_seconds += working;
      return flow::continue_msg();
    };
    return Node(graph_, concurrency, timed, priority);
  }

  Node node_that(void (Slice::*step)(Slice::Host&), std::size_t concurrency, Priority priority) {
    return node(concurrency, priority, [this, step](const SlicePtr& slice) {
      Call call(*this, slice);
      (*slice.*step)(call);
    });
  }

  void select(const SlicePtr& done) {
    Node* const nodes[] = {&search_, &urgent_search_, &merge_, &publish_};
    for (const SlicePtr& slice : engine_.advance(done))
      nodes[static_cast<std::size_t>(slice->node)]->try_put(slice);
  }

  Engine& engine_;
  std::vector<Clock> clocks_;
  alignas(kCacheLine) std::atomic<int> untaken_ = 0;  // Pieces.
  alignas(kCacheLine) flow::graph graph_;
  Node select_ = node(flow::serial, kSelect, [this](const SlicePtr& done) { select(done); });
  Node search_ = node_that(&Slice::run, flow::unlimited, kNone);
  Node urgent_search_ = node_that(&Slice::run, flow::unlimited, kUrgent);
  Node piece_ = node_that(&Slice::help, flow::unlimited, kUrgent);
  Node merge_ = node_that(&Slice::run, flow::serial, kMerge);
  Node publish_ = node_that(&Slice::run, flow::serial, kPublish);
};

}  // namespace

RunOutcome run_graph(Engine& engine, Workers& workers) {
  RunOutcome outcome;
  workers.run([&] { outcome = FlowGraph(engine, workers.size()).run(); });
  return outcome;
}

}  // namespace bdpo2
