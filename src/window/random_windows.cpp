// Random windows (section 4.4): a random stretch of a random linearisation.
#include <algorithm>
#include <bit>

#include "support/random.h"
#include "window/strategy.h"

namespace bdpo2 {
namespace {

// About as many as the paper's heuristics give. The list has to end, or no window would get a second try.
constexpr std::uint64_t kWindowsPerUnit = 20;

class RandomWindows final : public WindowStrategy {
 public:
  RandomWindows(const BlockPlan& plan, std::uint64_t seed) : plan_(plan), seed_(mix(seed)) {}

  std::uint64_t size() const override { return plan_.unit_steps.size() * kWindowsPerUnit; }

  Window window(std::uint64_t number) const override {
    Random random(seed_ + number);
    std::vector<Unit> order = linearise(random);
    // Each order of magnitude of the length is as likely as any other.
    const std::size_t shortest = std::size_t{1} << random.below(std::bit_width(order.size()));
    const std::size_t length = std::min(order.size(), shortest + random.below(shortest));
    const auto begin = order.begin() + random.below(order.size() - length + 1);
    const auto end = begin + static_cast<std::ptrdiff_t>(length);

    Window window;
    const auto fill = [&](std::vector<Step>& part, auto first, auto last) {
      std::sort(first, last);
      std::for_each(first, last, [&](Unit unit) { append_unit(part, plan_, unit); });
    };
    fill(window.before, order.begin(), begin);
    fill(window.inside, begin, end);
    fill(window.after, end, order.end());
    return window;
  }

 private:
  std::vector<Unit> linearise(Random& random) const {
    std::vector<std::size_t> waiting_for;
    std::vector<Unit> order;
    for (Unit unit = 0; unit < plan_.unit_steps.size(); ++unit) {
      waiting_for.push_back(plan_.predecessors[unit].size());
      if (waiting_for.back() == 0) order.push_back(unit);
    }
    // The units from `placed` on are those that could come next.
    for (std::size_t placed = 0; placed < order.size(); ++placed) {
      std::swap(order[placed], order[placed + random.below(order.size() - placed)]);
      for (const Unit next : plan_.successors[order[placed]]) {
        if (--waiting_for[next] == 0) order.push_back(next);
      }
    }
    return order;
  }

  const BlockPlan& plan_;
  std::uint64_t seed_;
};

}  // namespace

std::unique_ptr<WindowStrategy> make_random_windows(const StrategyInput& input, BlockKind /*kind*/) {
  return std::make_unique<RandomWindows>(input.plan, input.seed);
}

}  // namespace bdpo2
