#include "search/heuristics/landmarks.h"

#include <algorithm>
#include <deque>
#include <limits>
#include <utility>

#include "search/space/claimed_vector.h"

namespace bdpo2 {
namespace {

constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();
// Labels along a chain would take quadratic space. A label that is cut short is still true, and its members'
// own labels give back most of the rest.
constexpr std::uint32_t kMaxLabel = 64;

// A fact's label holds facts that are true no later than it, itself included, however it is reached.
class Labels {
 public:
  Labels(StateView start, const Relaxation& relaxation, Budget& budget)
      : relaxation_(relaxation),
        budget_(budget),
        members_(budget),
        places_(relaxation.fact_count),
        marked_in_(relaxation.fact_count) {
    waiting_.reserve(relaxation.operator_count());
    for (std::uint32_t op = 0; op < relaxation.operator_count(); ++op) {
      waiting_.push_back(static_cast<std::uint32_t>(relaxation.preconditions[op].size()));
    }
    start_label(relaxation.always);
    for_each_bit(start, [&](Fact fact) { start_label(fact); });
    while (!queue_.empty() && !budget.exhausted()) {
      const Fact fact = queue_.front();
      queue_.pop_front();
      places_[fact].is_queued = false;
      const bool is_first_visit = !std::exchange(places_[fact].was_visited, true);
      budget.spend(charge::kLabelVisit() + charge::kLabelVisitUser(relaxation.users[fact].size()));
      for (const std::uint32_t op : relaxation.users[fact]) {
        if (is_first_visit) --waiting_[op];
        if (waiting_[op] == 0) apply(op);
      }
    }
  }

  std::span<const Fact> of(Fact fact) const {
    return {members_.data() + places_[fact].start, places_[fact].size};
  }

  // Whether the operator may apply before `fact` has ever been true.
  bool can_precede(std::uint32_t op, Fact fact) {
    if (waiting_[op] > 0) return false;
    gather(op);
    return marked_in_[fact] != round_;
  }

 private:
  struct Place {
    std::size_t start = 0;
    std::uint32_t size = 0;
    bool is_queued = false;
    bool was_visited = false;
  };

  void enqueue(Fact fact) {
    if (!std::exchange(places_[fact].is_queued, true)) queue_.push_back(fact);
  }

  void start_label(Fact fact) {
    const auto inherited = std::span(gathered_).first(std::min<std::size_t>(gathered_.size(), kMaxLabel));
    places_[fact] = {members_.size(), static_cast<std::uint32_t>(inherited.size() + 1)};
    members_.push_back(fact);
    members_.append(inherited);
    enqueue(fact);
  }

  // Lists and marks the labels of the operator's preconditions.
  void gather(std::uint32_t op) {
    ++round_;
    gathered_.clear();
    for (const Fact precondition : relaxation_.preconditions[op]) {
      budget_.spend(charge::kLabelGathered() + charge::kLabelGatheredMember(places_[precondition].size));
      for (const Fact member : of(precondition)) {
        if (std::exchange(marked_in_[member], round_) != round_) gathered_.push_back(member);
      }
    }
  }

  void apply(std::uint32_t op) {
    gather(op);
    for (const Fact fact : relaxation_.adds[op]) {
      Place& place = places_[fact];
      budget_.spend(charge::kLabelUpdated() + charge::kLabelUpdatedMember(place.size));
      if (place.size == 0) {
        start_label(fact);
        continue;
      }
      Fact* const label = members_.data() + place.start;
      const Fact* const end = std::remove_if(label + 1, label + place.size,
                                             [&](Fact member) { return marked_in_[member] != round_; });
      if (end < label + place.size) enqueue(fact);
      place.size = static_cast<std::uint32_t>(end - label);
    }
  }

  const Relaxation& relaxation_;
  Budget& budget_;
  ClaimedVector<Fact> members_;
  std::vector<Place> places_;
  std::vector<std::uint32_t> waiting_;
  std::deque<Fact> queue_;
  std::vector<std::uint64_t> marked_in_;
  std::uint64_t round_ = 0;
  std::vector<Fact> gathered_;
};

}  // namespace

Landmarks find_landmarks(const GroundTask& task, StateView start, std::span<const Fact> goal,
                         const Relaxation& relaxation, std::span<const std::uint32_t> action_weights,
                         Budget& budget) {
  Labels labels(task.facts_of(start), relaxation, budget);
  const Rows<std::uint32_t> achievers = inverted(relaxation.adds, relaxation.fact_count);
  budget.spend(charge::kLandmarkSetUp() + charge::kLandmarkSetUpAchiever(achievers.items().size()));

  Landmarks landmarks;
  std::vector<std::uint32_t> index_of(relaxation.fact_count, kNone);
  const auto add = [&](Fact fact) {
    if (index_of[fact] == kNone) {
      index_of[fact] = static_cast<std::uint32_t>(landmarks.facts.size());
      landmarks.facts.push_back(fact);
    }
    return index_of[fact];
  };
  for (const Fact fact : goal) add(fact);
  landmarks.goal_count = landmarks.facts.size();

  std::vector<Fact> shared;
  while (landmarks.weights.size() < landmarks.facts.size()) {
    const Fact fact = landmarks.facts[landmarks.weights.size()];
    const bool is_open = !test_bit(start, fact);
    std::uint32_t weight = kNone;
    shared.clear();
    for (const std::uint32_t op : achievers[fact]) {
      // Unfinished labels hold too much.
      if (budget.exhausted()) break;
      if (is_open && !labels.can_precede(op, fact)) continue;
      const auto needs = relaxation.preconditions[op];
      if (is_open && weight == kNone) shared.assign(needs.begin(), needs.end());
      std::erase_if(shared, [&](Fact need) { return !std::binary_search(needs.begin(), needs.end(), need); });
      const ActionId action = relaxation.actions[op];
      weight = std::min(weight, action == kNoAction ? 1 : action_weights[action]);
    }
    if (!budget.exhausted()) {
      for (const Fact need : shared) {
        if (need != relaxation.always) landmarks.prerequisites.push(add(need));
      }
      for (const Fact earlier : labels.of(fact)) {
        if (earlier != relaxation.always && !test_bit(start, earlier)) add(earlier);
      }
    }
    landmarks.prerequisites.close_row();
    landmarks.weights.push_back(weight == kNone ? 1 : weight);
  }
  return landmarks;
}

LandmarkCount::LandmarkCount(Landmarks landmarks, Budget& budget)
    : landmarks_(std::move(landmarks)), budget_(budget), needed_(words_for(landmarks_.facts.size())) {}

std::uint64_t LandmarkCount::evaluate(StateView state, std::span<Word> reached) {
  const std::vector<Fact>& facts = landmarks_.facts;
  std::fill(needed_.begin(), needed_.end(), 0);
  for (std::uint32_t landmark = 0; landmark < facts.size(); ++landmark) {
    if (test_bit(state, facts[landmark])) set_bit(reached, landmark);
    const bool is_open = !test_bit(reached, landmark);
    if (is_open || landmark < landmarks_.goal_count) set_bit(needed_, landmark);
    if (!is_open) continue;
    for (const std::uint32_t prerequisite : landmarks_.prerequisites[landmark])
      set_bit(needed_, prerequisite);
  }
  std::uint64_t total = 0;
  for_each_bit(needed_, [&](std::uint32_t landmark) {
    if (!test_bit(state, facts[landmark])) total += landmarks_.weights[landmark];
  });
  budget_.spend(charge::kLandmarkEvaluation() + charge::kLandmarkCounted(facts.size()));
  return total;
}

}  // namespace bdpo2
