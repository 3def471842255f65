#include "report/gantt_chart.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <map>
#include <vector>

#include "api/timeline.h"
#include "report/cost_chart.h"
#include "report/markup.h"

namespace bdpo2::report {
namespace {

constexpr const char* kGanttStyle = R"(
.gantt { display: grid; grid-template-columns: fit-content(25%) 1fr; gap: 0 .6em; margin: .3em 0 1em; font-size: 12px }
.gantt > span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; line-height: 18px }
.gantt svg { display: block; width: 100%; overflow: visible }
.gantt text { fill: currentColor; opacity: .7; font-size: 11px; text-anchor: middle }
.gantt line { stroke: currentColor; stroke-opacity: .15 }
.gantt rect { fill: #3b82f6; fill-opacity: .55; stroke: #3b82f6; stroke-width: .6 }
.gantt rect.critical { fill: #ea580c; fill-opacity: .8; stroke: #9a3412 }
)";
// It is drawn after the run has been told to end, so it must be quick.
constexpr std::size_t kMostBars = 10'000;
constexpr std::size_t kMostLanes = 40;
constexpr std::size_t kMostRowsInLane = 12;
constexpr std::size_t kRowPixels = 18;
constexpr double kTimeLines = 8;
constexpr double kThinnestBar = 0.15;  // In percent.

struct Lane {
  std::vector<double> row_ends;  // Steps that overlap go in different rows.
  std::string bars;

  std::size_t row_for(double start, double end) {
    constexpr double kRounding = 1e-9;
    auto row = std::ranges::find_if(row_ends, [&](double busy) { return busy <= start + kRounding; });
    if (row == row_ends.end())
      row = row_ends.size() < kMostRowsInLane ? row_ends.insert(row, 0) : std::ranges::min_element(row_ends);
    *row = std::max(*row, end);
    return static_cast<std::size_t>(row - row_ends.begin());
  }
};

// Too many agents give way to the actions' names, and too many of those to one lane.
std::vector<std::string> lane_names(const Plan& plan, const std::vector<std::string>& steps) {
  std::vector<std::string> names = api::agents_of(plan);
  const auto are_few = [&] {
    std::vector<std::string> sorted = names;
    std::ranges::sort(sorted);
    return static_cast<std::size_t>(std::unique(sorted.begin(), sorted.end()) - sorted.begin()) <= kMostLanes;
  };
  if (are_few()) return names;
  std::ranges::transform(steps, names.begin(), [](const std::string& step) {
    return step.substr(1, step.find_first_of(" )") - 1);
  });
  if (!are_few()) std::ranges::fill(names, "all steps");
  return names;
}

double end_of(const StepTime& time) {
  return time.start.value() + (time.duration ? time.duration->value() : 0);
}

std::string gantt_chart(const Plan& plan, double span) {
  if (plan.size() > kMostBars) return "<p>The plan is too long to draw.</p>";
  const PartialOrder order = api::timed_order_of(plan, false);
  const std::vector<StepTime> times = plan.times();
  const std::vector<std::string> names = lane_names(plan, order.steps);
  // "truck2" before "truck10"
  std::map<std::pair<std::string, std::string>, Lane> lanes;
  for (std::size_t step = 0; step < times.size(); ++step) {
    const std::string& name = names[step];
    const std::size_t digits = name.find_last_not_of("0123456789") + 1;
    Lane& lane = lanes[{fmt::format("{}{:>20}", name.substr(0, digits), name.substr(digits)), name}];
    const double start = times[step].start.value();
    const double end = end_of(times[step]);
    const PlanCost& slack = order.schedule[step].slack;
    fmt::format_to(
        std::back_inserter(lane.bars),
        R"(<rect{} x="{:.3f}%" y="{}" width="{:.3f}%" height="{}"><title>{}: {} [{}], slack {}</title></rect>)",
        slack.value() == 0 ? R"( class="critical")" : "", 100 * start / span,
        kRowPixels * lane.row_for(start, end) + 2, std::max(100 * (end - start) / span, kThinnestBar),
        kRowPixels - 4, times[step].start.text(), escape_markup(order.steps[step]),
        order.schedule[step].duration.text(), slack.text());
  }
  std::string grid;
  std::string labels;
  const double interval = round_step(span / kTimeLines);
  for (int line = 0; line * interval <= span; ++line) {
    grid += fmt::format(R"(<line x1="{0:.2f}%" x2="{0:.2f}%" y2="100%"/>)", 100 * line * interval / span);
    labels +=
        fmt::format(R"(<text x="{:.2f}%" y="13">{:g}</text>)", 100 * line * interval / span, line * interval);
  }
  std::string chart = R"(<div class="gantt">)";
  for (const auto& [key, lane] : lanes) {
    chart += fmt::format(R"(<span>{}</span><svg height="{}">{}{}</svg>)", escape_markup(key.second),
                         kRowPixels * lane.row_ends.size(), grid, lane.bars);
  }
  return chart + fmt::format(R"(<span></span><svg height="{}">{}</svg></div>)", kRowPixels, labels);
}

}  // namespace

std::string gantt_charts(std::span<const std::pair<std::string, Plan>> plans) {
  double span = 0;
  for (const auto& titled : plans) {
    for (const StepTime& time : titled.second.times()) span = std::max(span, end_of(time));
  }
  std::string html = fmt::format("<style>{}</style>", kGanttStyle);
  for (const auto& [title, plan] : plans)
    html += fmt::format("<h4>{}</h4>\n{}\n", escape_markup(title), gantt_chart(plan, span > 0 ? span : 1));
  return html;
}

std::string gantt_charts(const RunRecord& record) {
  if (!record.best || !record.first || !record.best->plan.task().is_timed()) return {};
  const auto titled = [](const char* title, const Solution& solution) {
    return std::pair(fmt::format("{}: cost {}", title, solution.cost.text()), solution.plan);
  };
  return gantt_charts(std::array{titled("Before", *record.first), titled("After", *record.best)});
}

}  // namespace bdpo2::report
