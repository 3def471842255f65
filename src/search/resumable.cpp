#include "search/resumable.h"

#include <memory>
#include <mutex>
#include <stop_token>
#include <utility>

namespace bdpo2 {
namespace {

// A search's structures are tied to one budget, so it has its own, and passes on what it spends to each turn.
class PausedSearch {
 public:
  PausedSearch(Search& turn, const Budget& lasting)
      : budget_(lasting.part(1)),
        random_(turn.random.next()),
        search_(turn.task, {}, budget_, random_, turn.bound()) {}

  // Returns whether it can go on.
  bool take_turn(Search& turn, const Resumable& start) {
    budget_.watch([&] {
      budget_.pass_on_to(turn.budget);
      // Asking lets whoever watches the turn have a look.
      return !turn.budget.exhausted() || !turn.budget.stopped();
    });
    if (!resume_) {
      budget_.renew(kUnlimited);
      resume_ = start(search_);
      budget_.pass_on_to(turn.budget);
    }
    if (!budget_.out_of_memory()) {
      budget_.renew_like(turn.budget);
      resume_();
    }
    budget_.watch({});
    budget_.pass_on_to(turn.budget);
    if (search_.plan()) turn.report(*search_.plan());
    turn.prove(search_.lower_bound());
    turn.was_easy = search_.was_easy;
    return budget_.left() == 0 && !budget_.out_of_memory() && !budget_.stopped() && !search_.plan() &&
           !search_.is_settled();
  }

 private:
  Budget budget_;
  Random random_;
  Search search_;
  Resume resume_;
};

// Where a search waits for its next turn.
class Shelf {
 public:
  explicit Shelf(const std::stop_token& stop) : stop_(stop), on_stop_(stop, [this] { take(); }) {}

  std::unique_ptr<PausedSearch> take() {
    const std::lock_guard lock(mutex_);
    return std::move(paused_);
  }

  void put(std::unique_ptr<PausedSearch> paused) {
    const std::lock_guard lock(mutex_);
    if (!stop_.stop_requested()) paused_ = std::move(paused);
  }

 private:
  std::mutex mutex_;
  std::unique_ptr<PausedSearch> paused_;
  std::stop_token stop_;
  std::stop_callback<std::function<void()>> on_stop_;
};

}  // namespace

Subplanner in_turns(Resumable start, const Budget& lasting) {
  const auto shelf = std::make_shared<Shelf>(lasting.stop_token());
  return [start = std::move(start), lasting, shelf](Search& turn) {
    std::unique_ptr<PausedSearch> paused = shelf->take();
    if (!paused) paused = std::make_unique<PausedSearch>(turn, lasting);
    if (paused->take_turn(turn, start)) shelf->put(std::move(paused));
  };
}

}  // namespace bdpo2
