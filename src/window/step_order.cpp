#include "window/step_order.h"

#include <algorithm>
#include <array>
#include <utility>

#include "deorder/link_scanner.h"

namespace bdpo2 {
namespace {

bool contains(std::span<const Fact> facts, Fact fact) {
  constexpr std::size_t kShortRow = 16;
  return facts.size() > kShortRow ? std::binary_search(facts.begin(), facts.end(), fact)
                                  : std::find(facts.begin(), facts.end(), fact) != facts.end();
}

}  // namespace

StepOrder::StepOrder(Footprints footprints) : footprints_(std::move(footprints)) {
  touching_ = Rows<Step>::grouped(footprints_.fact_count, [&](auto emit) {
    for (Step step = 0; step < size(); ++step) {
      const auto needs = footprints_.preconditions[step];
      for (const Fact fact : needs) emit(fact, step);
      for (const Rows<Fact>* effects : {&footprints_.adds, &footprints_.deletes}) {
        for (const Fact fact : (*effects)[step]) {
          if (!contains(needs, fact)) emit(fact, step);
        }
      }
    }
  });
  order_steps();
}

void StepOrder::order_steps() {
  std::vector<std::pair<Step, Step>> orderings;
  orderings.reserve(touching_.items().size());
  LinkScanner(footprints_.fact_count).scan(footprints_.initial, footprints_, [&](Step before, Step after) {
    orderings.emplace_back(before, after);
  });
  predecessors_ = Rows<Step>::grouped(size(), [&](auto emit) {
    for (const auto& ordering : orderings) emit(ordering.second, ordering.first);
  });
}

std::vector<std::uint8_t> StepOrder::relations_to(std::span<const Step> steps, Step first, Step last) const {
  std::vector<std::uint8_t> relations(last - first + 1, kUnordered);
  for (const Step step : steps) relations[step - first] = kInside;
  for (Step step = first; step <= last; ++step) {
    for (const Step earlier : predecessors_[step]) {
      if (earlier >= first) relations[step - first] |= relations[earlier - first] & kAfter;
    }
  }
  for (Step step = last + 1; step-- > first;) {
    if ((relations[step - first] & kBefore) == 0) continue;
    for (const Step earlier : predecessors_[step]) {
      if (earlier >= first) relations[earlier - first] |= kBefore;
    }
  }
  return relations;
}

std::vector<Step> StepOrder::closure(std::span<const Step> steps, Budget& budget) const {
  const std::vector<std::uint8_t> relations = relations_to(steps, steps.front(), steps.back());
  std::vector<Step> closed;
  closed.reserve(steps.size() + 8);
  for (Step offset = 0; offset < relations.size(); ++offset) {
    if (relations[offset] == kInside) closed.push_back(steps.front() + offset);
  }
  budget.spend(charge::kClosure() + charge::kClosureStep(relations.size()) +
               charge::kClosureOrdering(relations.size() * predecessors_.items().size() / size()));
  return closed;
}

Window StepOrder::cut(std::span<const Step> inside, Step pivot) const {
  const Step end = std::max(pivot, inside.back() + 1);
  Window window{.begin = std::min(pivot, inside.front()), .inside = {inside.begin(), inside.end()}};
  const std::vector<std::uint8_t> relations = relations_to(inside, window.begin, end - 1);
  for (Step step = window.begin; step < end; ++step) {
    const std::uint8_t relation = relations[step - window.begin];
    if (relation == kInside) continue;
    const bool goes_before = relation == kUnordered ? step < pivot : relation == kBefore;
    (goes_before ? window.before : window.after).push_back(step);
  }
  return window;
}

Window StepOrder::window_around(std::span<const Step> steps, Random& random, Budget& budget) const {
  // How far from a window steps are moved past it. The bound keeps its cost free of the plan's length.
  constexpr Step kLeastReach = 200;
  const std::vector<Step> inside = closure(steps, budget);
  const Step reach = std::max(kLeastReach, static_cast<Step>(4 * inside.size()));
  const std::array<Step, 4> pivots = {inside.front() - std::min(inside.front(), reach), inside.front(),
                                      inside.back(), std::min(inside.back() + reach, size())};
  return cut(inside, random.pick(pivots));
}

}  // namespace bdpo2
