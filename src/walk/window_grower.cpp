#include "walk/window_grower.h"

#include <algorithm>
#include <numeric>
#include <optional>

namespace bdpo2 {
namespace {

Fact pick_from_either(std::span<const Fact> first, std::span<const Fact> second, Random& random) {
  if (first.empty() && second.empty()) return kNoFact;
  const std::size_t index = random.below(first.size() + second.size());
  return index < first.size() ? first[index] : second[index - first.size()];
}

// The step of `candidates` nearest to `from`, on a random side if both have one, that the window lacks.
std::optional<Step> nearest_outside(std::span<const Step> candidates, Step from,
                                    const std::vector<Step>& window, Random& random) {
  const auto is_outside = [&](Step step) { return !std::binary_search(window.begin(), window.end(), step); };
  const auto middle = std::lower_bound(candidates.begin(), candidates.end(), from);
  const auto later = std::find_if(middle, candidates.end(), is_outside);
  const auto earlier = std::find_if(std::make_reverse_iterator(middle), candidates.rend(), is_outside);
  if (later != candidates.end() && (earlier == candidates.rend() || random.chance(0.5))) return *later;
  if (earlier != candidates.rend()) return *earlier;
  return std::nullopt;
}

// Windows that would stick out are moved in, so that the plan's ends get their share.
std::vector<Step> interval(std::size_t plan_size, std::size_t size, Random& random) {
  const std::size_t start = std::max<std::size_t>(random.below(plan_size), size / 2) - size / 2;
  std::vector<Step> steps(size);
  std::iota(steps.begin(), steps.end(), std::min(start, plan_size - size));
  return steps;
}

}  // namespace

WindowGrower::WindowGrower(const GroundTask& task) : task_(task) {
  achievers_ = Rows<ActionId>::grouped(task.fact_count, [&](auto emit) {
    for (ActionId action = 0; action < task.action_count(); ++action) {
      for (const Fact fact : task.adds[action]) emit(fact, action);
      for (std::uint32_t effect = task.effects.begin_of(action); effect < task.effects.end_of(action);
           ++effect) {
        for (const Fact fact : task.effects.adds[effect]) emit(fact, action);
      }
    }
  });
}

Fact WindowGrower::fact_of_rival(Fact added, Random& random) const {
  if (added == kNoFact || achievers_[added].empty()) return added;
  const ActionId rival = random.pick(achievers_[added]);
  return pick_from_either(task_.preconditions[rival], task_.adds[rival], random);
}

std::vector<Step> WindowGrower::grow(const StepGraph& graph, Growth growth, std::size_t size, Random& random,
                                     Budget& budget) const {
  size = std::min(size, graph.size());
  if (growth == Growth::interval || size == graph.size()) return interval(graph.size(), size, random);
  const Footprints& footprints = graph.footprints();
  std::vector<Step> window{random.below(graph.size())};
  std::vector<Step> wider;
  for (std::size_t tries = 8 * size; tries > 0 && window.size() < size && !budget.stopped(); --tries) {
    const Step from = random.pick(window);
    const Fact fact = growth == Growth::rival && random.chance(0.5)
                          ? fact_of_rival(pick_from_either(footprints.adds[from], {}, random), random)
                          : pick_from_either(footprints.adds[from], footprints.deletes[from], random);
    budget.spend(100);
    if (fact == kNoFact) continue;
    const std::optional<Step> step = nearest_outside(graph.steps_touching(fact), from, window, random);
    if (!step) continue;
    wider = window;
    wider.insert(std::lower_bound(wider.begin(), wider.end(), *step), *step);
    wider = graph.closure(wider, budget);
    if (wider.size() <= size + size / 4) window.swap(wider);
  }
  return window;
}

}  // namespace bdpo2
