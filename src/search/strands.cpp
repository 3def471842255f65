#include "search/strands.h"

#include <algorithm>
#include <numeric>

namespace bdpo2 {

Budget& Strands::budget(unsigned strand) {
  const Threads& threads = search_.threads;
  for (auto index = static_cast<unsigned>(strands_.size()); index <= strand; ++index) {
    MemoryPool& memory = threads.memory_of ? threads.memory_of(index) : search_.budget.memory();
    strands_.emplace_back(Budget(kUnlimited, memory, search_.budget.stop_token()));
  }
  return strands_[strand].budget;
}

std::size_t Strands::memory_each(unsigned count) {
  std::size_t bytes = search_.budget.memory_available() / count;
  for (unsigned strand = 0; strand < count; ++strand)
    bytes = std::min(bytes, budget(strand).memory_available());
  return bytes;
}

void Strands::run(unsigned count, const std::function<void(unsigned)>& work) {
  for (unsigned index = 0; index < count; ++index)
    budget(index).allow_expansions(search_.budget.expansions_left() / count + 1);
  if (count == 1) return run_alone(work);

  is_wanted_ = true;
  for (unsigned index = 0; index < count; ++index) start(index, work);
  std::vector<unsigned> running(count);
  std::iota(running.begin(), running.end(), 0);
  std::exception_ptr error;
  while (!running.empty()) {
    search_.threads.fork(static_cast<unsigned>(running.size()), [&](unsigned place) {
      Strand& strand = strands_[running[place]];
      try {
        strand.is_running = !strand.fiber->resume();
      } catch (...) {
        strand.is_running = false;
        strand.error = std::current_exception();
      }
    });
    for (const unsigned index : running) {
      Strand& strand = strands_[index];
      if (!strand.is_running || !strand.budget.out_of_memory()) strand.budget.pass_on_to(search_.budget);
      if (strand.error) error = std::exchange(strand.error, nullptr);
    }
    std::erase_if(running, [&](unsigned index) { return !strands_[index].is_running; });
    is_wanted_ = !error && (running.empty() || !search_.budget.exhausted());
  }
  if (error) std::rethrow_exception(error);
}

// On the search's own stack, which can pause as it is.
void Strands::run_alone(const std::function<void(unsigned)>& work) {
  Budget& own = budget(0);
  own.watch([&] {
    if (own.out_of_memory()) return true;
    own.pass_on_to(search_.budget);
    return !search_.budget.exhausted();
  });
  work(0);
  own.pass_on_to(search_.budget);
}

void Strands::start(unsigned index, const std::function<void(unsigned)>& work) {
  Strand& strand = strands_[index];
  if (!strand.fiber) strand.fiber.emplace();
  strand.fiber->start([&work, index] { work(index); });
  strand.budget.watch([this, &strand, end = strand.budget.spent() + kSliceTicks]() mutable {
    if (strand.budget.spent() < end) return true;
    strand.fiber->pause();
    end = strand.budget.spent() + kSliceTicks;
    return is_wanted_;
  });
}

}  // namespace bdpo2
