#include "optimise/window_database.h"

#include <algorithm>
#include <utility>

namespace bdpo2 {

WindowDatabase::WindowDatabase(std::size_t bytes) {
  constexpr std::size_t kBytesPerRecord = 160;
  constexpr std::size_t kFewestRecords = 1024;
  capacity_ = std::max(bytes / kBytesPerRecord, kFewestRecords);
}

// A record that says nothing is not stored.
template <typename Change>
void WindowDatabase::update(Key key, const Change& change) {
  Records::accessor entry;
  records_.insert(entry, key);
  Record& record = entry->second;
  change(record);
  if (record.is_kept || record.history.running > 0) return;
  if (record.history.spent == 0 && record.history.failures == 0 && !record.lower_bound && record.mark == 0) {
    records_.erase(entry);
    return;
  }
  record.is_kept = true;
  entry.release();
  by_age_.push(key);
  if (Key oldest = 0;
      records_.size() > capacity_ && by_age_.try_pop(oldest) && records_.find(entry, oldest)) {
    entry->second.is_kept = false;
    if (entry->second.history.running == 0) records_.erase(entry);
  }
}

WindowDatabase::History WindowDatabase::history(Key key) const {
  Records::const_accessor entry;
  return records_.find(entry, key) ? entry->second.history : History{};
}

bool WindowDatabase::claim(Key key, Ticks effort, bool exclusive) {
  bool is_granted = false;
  update(key, [&](Record& record) {
    is_granted = !exclusive || record.history.running == 0;
    if (!is_granted) return;
    ++record.history.running;
    record.history.spent += effort;
  });
  return is_granted;
}

void WindowDatabase::release(Key key, Ticks effort, const History& outcome) {
  update(key, [&](Record& record) {
    History& history = record.history;
    history = {history.running - 1, history.failures + outcome.failures,
               history.spent - effort + outcome.spent, outcome.wanted};
  });
}

void WindowDatabase::pin(Key key) {
  update(key, [](Record& record) { record.is_kept = true; });
}

std::optional<Cost> WindowDatabase::lower_bound(Key problem_hash) const {
  Records::const_accessor entry;
  return records_.find(entry, problem_hash) ? entry->second.lower_bound : std::nullopt;
}

void WindowDatabase::raise_lower_bound(Key problem_hash, Cost bound) {
  update(problem_hash,
         [&](Record& record) { record.lower_bound = std::max(record.lower_bound.value_or(0), bound); });
}

bool WindowDatabase::mark(Key key, std::uint64_t mark) {
  bool is_first = false;
  update(key, [&](Record& record) { is_first = std::exchange(record.mark, mark) != mark; });
  return is_first;
}

std::vector<WaitingEdit> WindowDatabase::take_edits() {
  std::vector<WaitingEdit> taken;
  for (WaitingEdit edit; edits_.try_pop(edit);) taken.push_back(std::move(edit));
  return taken;
}

}  // namespace bdpo2
