#include "report/cost_chart.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/markup.h"
#include "report/progress_text.h"

namespace bdpo2::report {
namespace {

// The plot area, in pixels.
constexpr double kLeft = 80;
constexpr double kRight = 980;
constexpr double kTop = 15;
constexpr double kBottom = 270;
constexpr double kDotSpacing = 4;  // A run may have tens of thousands of improvements.
constexpr double kEarliestSeconds = 0.001;
constexpr double kCostLines = 5;

// The smallest of 1, 2, 5, 10, 20, ... times a power of ten that is at least `least`.
double round_step(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

struct Axes {
  explicit Axes(const RunRecord& record) {
    const double best = record.best->cost.value();
    const double first = record.first->cost.value();
    const double smallest_change = PlanCost{1, record.best->cost.decimals}.value();
    cost_step = round_step(std::max((first - best) / kCostLines, smallest_change));
    lowest_cost = std::max(0.0, (std::ceil(best / cost_step) - 1) * cost_step);
    highest_cost = std::max(std::ceil(first / cost_step) * cost_step, lowest_cost + cost_step);
    first_decade =
        static_cast<int>(std::floor(std::log10(std::max(record.first->seconds, kEarliestSeconds))));
    decades = std::max(1.0, std::log10(std::max(record.wall_seconds, kEarliestSeconds)) - first_decade);
  }

  double x(double seconds) const {
    return kLeft +
           (kRight - kLeft) * (std::log10(std::max(seconds, kEarliestSeconds)) - first_decade) / decades;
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

std::string grid(const Axes& axes) {
  std::string svg;
  const auto lines = std::lround((axes.highest_cost - axes.lowest_cost) / axes.cost_step);
  for (long line = 0; line <= lines; ++line) {
    const double cost = axes.lowest_cost + static_cast<double>(line) * axes.cost_step;
    svg += fmt::format(R"(<path class="grid" d="M{0} {1:.1f}H{2}"/>)"
                       R"(<text x="{0}" y="{1:.1f}" dx="-8" dy="4" text-anchor="end">{3:.9g}</text>)",
                       kLeft, axes.y(cost), kRight, cost);
  }
  for (int decade = 0; decade <= static_cast<int>(axes.decades); ++decade) {
    const double seconds = std::pow(10, axes.first_decade + decade);
    svg += fmt::format(R"(<path class="grid" d="M{0:.1f} {1}V{2}"/>)"
                       R"(<text x="{0:.1f}" y="{2}" dy="18" text-anchor="middle">{3:g} s</text>)",
                       axes.x(seconds), kTop, kBottom, seconds);
  }
  return svg;
}

}  // namespace

std::string cost_chart(const RunRecord& record) {
  const Axes axes(record);
  std::string curve =
      fmt::format("M{:.1f} {:.1f}", axes.x(record.first->seconds), axes.y(record.first->cost.value()));
  std::string dots;
  double last_x = 0;
  double last_y = 0;
  for (const Milestone& milestone : record.milestones) {
    const double x = axes.x(milestone.seconds);
    const double y = axes.y(milestone.cost.value());
    if (std::hypot(x - last_x, y - last_y) < kDotSpacing && &milestone != &record.milestones.back()) continue;
    curve += fmt::format("H{:.1f}V{:.1f}", x, y);
    dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.5"><title>{} at {}: {}</title></circle>)", x,
                        y, milestone.cost.text(), format_seconds(milestone.seconds),
                        escape_markup(finder_of(milestone)));
    last_x = x;
    last_y = y;
  }
  return fmt::format(R"(<svg class="chart" viewBox="0 0 1000 300" role="img" aria-label="Cost over time">)"
                     R"({}<path class="curve" d="{}H{:.1f}"/>{}</svg>)",
                     grid(axes), curve, axes.x(record.wall_seconds), dots);
}

}  // namespace bdpo2::report
