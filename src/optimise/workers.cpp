#include "optimise/workers.h"

#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <deque>
#include <latch>
#include <system_error>
#include <thread>

namespace bdpo2 {

struct Workers::Arena {
  // A thread takes the arena's work, or sleeps, while it waits for a task that never starts.
  struct Member {
    tbb::task_group group;
    tbb::task_handle leave = group.defer([] {});
    std::thread thread;
  };

  tbb::task_arena arena;
  std::latch is_open{1};
  std::deque<Member> members;
};

Workers::Workers(unsigned wanted) : arena_(std::make_unique<Arena>()) {
  Arena& own = *arena_;
  while (size() < wanted) {
    Arena::Member& member = own.members.emplace_back();
    try {
      member.thread = std::thread([&own, &member] {
        own.is_open.wait();
        own.arena.execute([&] { member.group.wait(); });
      });
    } catch (const std::system_error&) {
      own.members.pop_back();
      break;
    }
  }
  // With every place reserved, TBB starts no threads of its own.
  own.arena.initialize(static_cast<int>(size()), size());
  own.is_open.count_down();
}

Workers::~Workers() {
  for (Arena::Member& member : arena_->members) member.leave = {};
  for (Arena::Member& member : arena_->members) member.thread.join();
}

unsigned Workers::size() const {
  return static_cast<unsigned>(arena_->members.size()) + 1;
}

void Workers::run(const std::function<void()>& work) {
  arena_->arena.execute(work);
}

unsigned Workers::index() {
  return static_cast<unsigned>(tbb::this_task_arena::current_thread_index());
}

}  // namespace bdpo2
