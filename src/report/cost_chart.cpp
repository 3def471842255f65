#include "report/cost_chart.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/markup.h"
#include "report/progress_text.h"

namespace bdpo2::report {
namespace {

// Places are in percent across and in pixels down, so that the text keeps its size on a narrow screen.
constexpr double kTop = 15;
constexpr double kBottom = 215;
constexpr double kHeight = 240;
constexpr std::size_t kDigitPixels = 8;
constexpr double kPixelsPerPercent = 10;  // On a wide screen.
constexpr double kDotSpacing = 4;         // A run may have tens of thousands of improvements.
constexpr double kEarliestSeconds = 0.001;
constexpr double kCostLines = 5;

struct Axes {
  explicit Axes(const RunRecord& record) {
    // A closer plan may be dearer.
    const auto [cheapest, dearest] = std::ranges::minmax_element(
        record.milestones, {}, [](const Milestone& milestone) { return milestone.cost.value(); });
    const double best = cheapest->cost.value();
    const double first = dearest->cost.value();
    const double smallest_change = PlanCost{1, record.best->cost.decimals}.value();
    cost_step = round_step(std::max((first - best) / kCostLines, smallest_change));
    lowest_cost = best == 0 ? 0 : (std::ceil(best / cost_step) - 1) * cost_step;
    highest_cost = std::max(std::ceil(first / cost_step) * cost_step, lowest_cost + cost_step);
    first_decade =
        static_cast<int>(std::floor(std::log10(std::max(record.first->seconds, kEarliestSeconds))));
    decades = std::max(1.0, std::log10(std::max(record.wall_seconds, kEarliestSeconds)) - first_decade);
  }

  double x(double seconds) const {
    return 100 * (std::log10(std::max(seconds, kEarliestSeconds)) - first_decade) / decades;
  }
  double y(double cost) const {
    return kBottom -
           (kBottom - kTop) * (cost - lowest_cost) / std::max(highest_cost - lowest_cost, cost_step);
  }

  double cost_step;
  double lowest_cost;
  double highest_cost;
  int first_decade;
  double decades;
};

struct Grid {
  std::string svg;
  std::size_t longest_cost = 0;  // In letters.
};

Grid grid_of(const Axes& axes) {
  Grid grid;
  const auto lines = std::lround((axes.highest_cost - axes.lowest_cost) / axes.cost_step);
  for (long line = 0; line <= lines; ++line) {
    const double cost = axes.lowest_cost + static_cast<double>(line) * axes.cost_step;
    const std::string label = fmt::format("{:.9g}", cost);
    grid.longest_cost = std::max(grid.longest_cost, label.size());
    grid.svg += fmt::format(R"(<line class="grid" x2="100%" y1="{0:.1f}" y2="{0:.1f}"/>)"
                            R"(<text y="{0:.1f}" dx="-8" dy="4" text-anchor="end">{1}</text>)",
                            axes.y(cost), label);
  }
  for (int decade = 0; decade <= static_cast<int>(axes.decades); ++decade) {
    const double seconds = std::pow(10, axes.first_decade + decade);
    grid.svg += fmt::format(R"(<line class="grid" x1="{0:.2f}%" x2="{0:.2f}%" y1="{1}" y2="{2}"/>)"
                            R"(<text x="{0:.2f}%" y="{2}" dy="18" text-anchor="middle">{3:g} s</text>)",
                            axes.x(seconds), kTop, kBottom, seconds);
  }
  return grid;
}

}  // namespace

double round_step(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

std::string cost_chart(const RunRecord& record) {
  const Axes axes(record);
  std::string curve =
      fmt::format("M{:.2f} {:.1f}", axes.x(record.first->seconds), axes.y(record.first->cost.value()));
  std::string dots;
  double last_x = 0;
  double last_y = 0;
  for (const Milestone& milestone : record.milestones) {
    const double x = axes.x(milestone.seconds);
    const double y = axes.y(milestone.cost.value());
    if (std::hypot(kPixelsPerPercent * (x - last_x), y - last_y) < kDotSpacing &&
        &milestone != &record.milestones.back())
      continue;
    curve += fmt::format("H{:.2f}V{:.1f}", x, y);
    dots += fmt::format(R"(<circle cx="{:.2f}%" cy="{:.1f}" r="2.5"><title>{} at {}: {}</title></circle>)", x,
                        y, milestone.cost.text(), format_seconds(milestone.seconds),
                        escape_markup(finder_of(milestone)));
    last_x = x;
    last_y = y;
  }
  const Grid grid = grid_of(axes);
  return fmt::format(
      R"(<svg class="chart" width="100%" height="{0}" role="img" aria-label="Cost over time" )"
      R"(style="box-sizing:border-box;overflow:visible;padding:0 24px 0 {1}px">{2})"
      R"(<svg viewBox="0 0 100 {0}" preserveAspectRatio="none" overflow="visible">)"
      R"(<path class="curve" vector-effect="non-scaling-stroke" d="{3}H{4:.2f}"/></svg>{5}</svg>)",
      kHeight, kDigitPixels * (grid.longest_cost + 2), grid.svg, curve, axes.x(record.wall_seconds), dots);
}

}  // namespace bdpo2::report
