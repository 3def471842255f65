// Random windows that spread from one step, and never run out.
#include <algorithm>
#include <numeric>
#include <optional>

#include "task/numbers/uses.h"
#include "window/window_source.h"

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

// Adds the nearest step that touches `fact_of(footprints, step, random)`, for random steps of the window.
template <typename FactOf>
Window grow(const StepOrder& graph, std::size_t size, const WindowRequest& request, const FactOf& fact_of) {
  Random& random = request.random;
  Budget& budget = request.budget;
  std::vector<Step> window{random.below(graph.size())};
  std::vector<Step> wider;
  for (std::size_t tries = 8 * size; tries > 0 && window.size() < size && !budget.stopped(); --tries) {
    const Step from = random.pick(window);
    const Fact fact = fact_of(graph.footprints(), from, random);
    budget.spend(charge::kWindowGrowth());
    if (fact == kNoFact) continue;
    const std::optional<Step> step = nearest_outside(graph.steps_touching(fact), from, window, random);
    if (!step) continue;
    wider = window;
    wider.insert(std::lower_bound(wider.begin(), wider.end(), *step), *step);
    wider = graph.closure(wider, budget);
    if (wider.size() <= size + size / 4) window.swap(wider);
  }
  return graph.window_around(window, random, budget);
}

template <typename FactOf>
Window grow_by_facts(const WindowRequest& request, const FactOf& fact_of) {
  const Snapshot& snapshot = request.snapshot;
  return request.size == snapshot.size() ? whole_plan_window(snapshot)
                                         : grow(snapshot.graph(), request.size, request, fact_of);
}

Fact changed_fact(const Footprints& footprints, Step step, Random& random) {
  return pick_from_either(footprints.adds[step], footprints.deletes[step], random);
}

// The fact that stands for a fluent which the given one is compared with.
Fact compared_fluent(const GroundTask& task, Fact fact, Random& random) {
  const Numbers& numbers = *task.numbers;
  const auto readers = numbers.readers[fact - task.fact_count];
  if (readers.empty()) return fact;
  const Quantity other = random.pick(numbers.comparisons[random.pick(readers)].sum.addends).quantity;
  return other < numbers.fluent_count ? task.fact_count + other : fact;
}

Rows<ActionId> achievers_in(const GroundTask& task) {
  return Rows<ActionId>::grouped(task.fact_count, [&](auto emit) {
    for (ActionId action = 0; action < task.action_count(); ++action) {
      for (const Fact fact : task.adds[action]) emit(fact, action);
      for (std::uint32_t effect = task.effects.begin_of(action); effect < task.effects.end_of(action);
           ++effect) {
        for (const Fact fact : task.effects.adds[effect]) emit(fact, action);
      }
    }
  });
}

}  // namespace

// Neighbours in the plan. Windows that would stick out are moved in, so that the plan's ends get their share.
WindowSource interval_windows(const GroundTask& /*task*/) {
  return [](const WindowRequest& request) {
    const std::size_t length = request.snapshot.size();
    const std::size_t middle = std::max<std::size_t>(request.random.below(length), request.size / 2);
    std::vector<Step> steps(request.size);
    std::iota(steps.begin(), steps.end(), std::min(middle - request.size / 2, length - request.size));
    return window_around(steps, request);
  };
}

// The nearest steps that touch what the window's steps change.
WindowSource related_windows(const GroundTask& /*task*/) {
  return [](const WindowRequest& request) { return grow_by_facts(request, changed_fact); };
}

// The same among round trips, each of which goes into a window whole.
WindowSource round_trip_windows(const GroundTask& /*task*/) {
  return [](const WindowRequest& request) {
    const RoundTrips& trips = request.snapshot.round_trips();
    const std::size_t blocks = request.size * trips.order().size() / request.snapshot.size();
    const Window window = grow(trips.order(), std::max<std::size_t>(blocks, 2), request, changed_fact);
    return trips.unfold(window);
  };
}

// Also those that touch other ways of doing what the window's steps do.
WindowSource rival_windows(const GroundTask& task) {
  const auto fact_of = [&task, achievers = std::make_shared<const Rows<ActionId>>(achievers_in(task))](
                           const Footprints& footprints, Step step, Random& random) {
    if (random.chance(0.5)) return changed_fact(footprints, step, random);
    const Fact added = pick_from_either(footprints.adds[step], {}, random);
    if (added != kNoFact && added >= task.fact_count) return compared_fluent(task, added, random);
    if (added == kNoFact || (*achievers)[added].empty()) return added;
    const ActionId rival = random.pick((*achievers)[added]);
    return pick_from_either(task.preconditions[rival], task.adds[rival], random);
  };
  return [fact_of](const WindowRequest& request) { return grow_by_facts(request, fact_of); };
}

}  // namespace bdpo2
