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

#include "support/cache_line.h"
#include "support/stopwatch.h"

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#endif

namespace bdpo2 {
namespace {

namespace flow = tbb::flow;

// ThreadSanitizer cannot see into the packaged TBB, so it is told what passes from one thread to another.
#ifdef __SANITIZE_THREAD__
constexpr auto let_go = __tsan_release;
constexpr auto take_over = __tsan_acquire;
#else
void let_go(void* /*object*/) {}
void take_over(void* /*object*/) {}
#endif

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
    put(select_, nullptr);
    graph_.wait_for_all();
    for (Clock& clock : clocks_) take_over(&clock);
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
      while (--pieces > 0) put(graph_.piece_, slice_);
    }
    void count_piece_taken() override { --graph_.untaken_; }
    void postpone() override { put(graph_.search_, slice_); }
    void finish() override { put(graph_.select_, slice_); }

   private:
    FlowGraph& graph_;
    const SlicePtr& slice_;
  };

  // The first message is no slice.
  static void* token_of(const SlicePtr& slice) {
    static char first = 0;
    return slice ? static_cast<void*>(slice.get()) : &first;
  }

  static void put(Node& to, const SlicePtr& slice) {
    let_go(token_of(slice));
    to.try_put(slice);
  }

  template <typename Body>
  Node node(std::size_t concurrency, Priority priority, Body body) {
    const auto timed = [this, concurrency, body](const SlicePtr& slice) {
      take_over(token_of(slice));
      const Stopwatch watch;
      const double cpu_before = thread_cpu_seconds();
      body(slice);
      const double working = thread_cpu_seconds() - cpu_before;
      Clock& clock = clocks_[Workers::index()];
      clock.time.working += working;
      clock.time.waiting += std::max(watch.seconds() - working, 0.0);
      if (concurrency == flow::serial) clock.serial_seconds += working;
      let_go(&clock);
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
      put(*nodes[static_cast<std::size_t>(slice->node)], slice);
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
