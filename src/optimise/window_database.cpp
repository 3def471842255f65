#include "optimise/window_database.h"

#include <algorithm>
#include <utility>

namespace bdpo2 {
namespace {

constexpr std::size_t kNodeBytes = 64;  // Of a set or a map, with the allocator's share.
// However little memory there is, ranking needs a choice and Merge needs a pair.
constexpr std::size_t kFewestWindows = 32;
constexpr std::size_t kFewestImprovements = 2;
// An improvement scans the windows under the lock, and Merge is serial: these keep both short.
constexpr std::size_t kMostWindows = 8192;
constexpr std::size_t kMostImprovements = 256;
// Most windows are filtered out, so many more are seen than kept. Forgetting them only repeats work.
constexpr std::size_t kSeenPerWindow = 8;
// How far down the ranking it is worth going to keep clear of other workers.
constexpr unsigned kLookAhead = 8;

std::size_t bytes_per_window(const WindowDatabase::Shape& shape) {
  return sizeof(Candidate) + words_for(shape.steps) * sizeof(Word) +
         kNodeBytes * (shape.subplanners * shape.rankings + kSeenPerWindow);
}

}  // namespace

WindowDatabase::WindowDatabase(const Shape& shape)
    : shape_(shape),
      window_capacity_(std::clamp(shape.bytes / 2 / bytes_per_window(shape), kFewestWindows, kMostWindows)),
      improvement_capacity_(std::clamp(shape.bytes / 2 / ((shape.steps + 1) * sizeof(Unit)),
                                       kFewestImprovements, kMostImprovements)),
      queues_(shape.subplanners * shape.rankings),
      untried_(shape.subplanners),
      improved_(words_for(shape.steps)) {}

bool WindowDatabase::is_new(const Window& window, const StepSet& steps) {
  std::uint64_t hash = 0;
  for (const Word word : steps) hash = mix(hash) ^ word;
  hash = mix(hash);
  for (const Unit unit : window.after) hash += mix(unit);

  const std::lock_guard lock(mutex_);
  if (seen_.size() >= kSeenPerWindow * window_capacity_) seen_.clear();
  return !overlap(steps, improved_) && seen_.insert(hash).second;
}

void WindowDatabase::add(Candidate candidate) {
  const Claim window = std::make_shared<const Candidate>(std::move(candidate));
  const std::lock_guard lock(mutex_);
  if (overlap(window->steps, improved_)) return;
  if (waiting_.size() >= window_capacity_) remove_most_tried();
  waiting_.emplace(next_id_, window);
  set_queued(next_id_++, *window, true);
}

WindowDatabase::Supply WindowDatabase::supply(std::size_t subplanner) const {
  const std::lock_guard lock(mutex_);
  if (waiting_.empty()) return {};
  return {waiting_.size(), untried_[subplanner], std::get<unsigned>(*queue(subplanner, 0).begin())};
}

WindowDatabase::Claim WindowDatabase::claim(std::size_t subplanner, std::size_t ranking) {
  const std::lock_guard lock(mutex_);
  if (waiting_.empty()) return nullptr;
  const std::set<Place>& places = queue(subplanner, ranking);
  Place chosen = *places.begin();
  unsigned looked = 0;
  for (const Place& place : places) {
    if (++looked > kLookAhead || std::get<unsigned>(place) > std::get<unsigned>(chosen)) break;
    const StepSet& steps = waiting_.at(std::get<Id>(place))->steps;
    if (std::none_of(claimed_.begin(), claimed_.end(),
                     [&](auto& other) { return overlap(steps, other->steps); })) {
      chosen = place;
      break;
    }
  }
  const auto window = waiting_.find(std::get<Id>(chosen));
  claimed_.push_back(window->second);
  remove(window);
  return claimed_.back();
}

void WindowDatabase::release(const Claim& claim) {
  const std::lock_guard lock(mutex_);
  std::erase(claimed_, claim);
}

void WindowDatabase::add_improvement(const StepSet& steps, Improvement improvement) {
  const std::lock_guard lock(mutex_);
  const auto place =
      std::partition_point(improvements_.begin(), improvements_.end(),
                           [&](const Improvement& other) { return other.saving >= improvement.saving; });
  improvements_.insert(place, std::move(improvement));
  if (improvements_.size() > improvement_capacity_) improvements_.pop_back();
  for (std::size_t word = 0; word < steps.size(); ++word) improved_[word] |= steps[word];
  improved_count_ = count_bits(improved_);
  for (auto window = waiting_.begin(); window != waiting_.end();) {
    window = overlap(window->second->steps, steps) ? remove(window) : std::next(window);
  }
}

bool WindowDatabase::overlaps_improvement(const StepSet& steps) const {
  const std::lock_guard lock(mutex_);
  return overlap(steps, improved_);
}

WindowDatabase::Gains WindowDatabase::gains() const {
  const std::lock_guard lock(mutex_);
  return {improvements_.size(), improved_count_, improvements_.size() == improvement_capacity_};
}

std::vector<Improvement> WindowDatabase::best_improvements(std::size_t most) const {
  const std::lock_guard lock(mutex_);
  return {improvements_.begin(),
          improvements_.begin() + static_cast<std::ptrdiff_t>(std::min(most, improvements_.size()))};
}

const std::set<WindowDatabase::Place>& WindowDatabase::queue(std::size_t subplanner,
                                                             std::size_t ranking) const {
  return queues_[subplanner * shape_.rankings + ranking];
}

void WindowDatabase::set_queued(Id id, const Candidate& candidate, bool queued) {
  auto places = queues_.begin();
  for (std::size_t subplanner = 0; subplanner < shape_.subplanners; ++subplanner) {
    const unsigned tries = candidate.history.tries[subplanner];
    if (tries == 0) untried_[subplanner] = queued ? untried_[subplanner] + 1 : untried_[subplanner] - 1;
    for (const double score : candidate.scores) {
      if (queued) {
        places->emplace(tries, score, id);
      } else {
        places->erase({tries, score, id});
      }
      ++places;
    }
  }
}

WindowDatabase::Waiting::iterator WindowDatabase::remove(Waiting::iterator window) {
  set_queued(window->first, *window->second, false);
  return waiting_.erase(window);
}

void WindowDatabase::remove_most_tried() {
  Place worst = *queue(0, 0).rbegin();
  for (std::size_t subplanner = 1; subplanner < shape_.subplanners; ++subplanner) {
    worst = std::max(worst, *queue(subplanner, 0).rbegin());
  }
  remove(waiting_.find(std::get<Id>(worst)));
}

}  // namespace bdpo2
