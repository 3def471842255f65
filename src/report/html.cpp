#include "report/html.h"

#include <fmt/format.h>

#include "pddl/text.h"
#include "report/block_picture.h"
#include "report/cost_chart.h"
#include "report/effort.h"
#include "report/gantt_chart.h"
#include "report/markup.h"
#include "report/outlook.h"
#include "report/plan_changes.h"
#include "report/progress_text.h"
#include "report/repair.h"

namespace bdpo2::report {
namespace {

constexpr const char* kStyle = R"(
:root { color-scheme: light dark; --page: #fff; --ink: #1f2937; --soft: #64748b; --rule: #e2e8f0; --accent: #2563eb }
@media (prefers-color-scheme: dark) {
  :root { --page: #0f172a; --ink: #e2e8f0; --soft: #94a3b8; --rule: #334155; --accent: #60a5fa }
}
body { max-width: 66rem; margin: 2rem auto; padding: 0 1rem; background: var(--page); color: var(--ink);
       font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 1.7rem; line-height: 1.25 }
h2 { margin: 2.2rem 0 .3rem; font-size: 1.3rem }
h3 { margin: 1.2rem 0 0; font-size: 1.05rem }
h4 { margin: .3rem 0; font-size: .9rem }
p, dt, th { color: var(--soft); font-weight: normal }
p { margin: .2rem 0 .6rem }
dl { display: flex; flex-wrap: wrap; gap: .7rem; margin: 1.2rem 0 }
dl div { flex: 1 1 auto; padding: .6rem 1rem; border: 1px solid var(--rule); border-radius: 8px }
dd { margin: 0; font-size: 1.35rem; font-weight: 600 }
.outlook { padding: .6rem 1rem; border-left: 4px solid #d97706; background: #d9770614; color: var(--ink) }
.outlook.proved { border-color: #16a34a; background: #16a34a14 }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(28rem, 100%), 1fr)); gap: .5rem 2rem;
        align-items: start }
.table { overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .4rem; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap }
th:first-child, td:first-child { min-width: 4.5rem; padding-left: 0; text-align: left; white-space: normal }
@media (max-width: 30rem) {
  table { font-size: 12px }
  th, td { padding: .2rem .25rem }
  th + th, td + td { white-space: normal; overflow-wrap: normal }
}
summary { margin: .4rem 0; color: var(--accent); cursor: pointer }
.bar { display: flex; height: .7rem; overflow: hidden; border-radius: 3px; background: var(--rule) }
.bar span { background: var(--accent) }
.bar span + span { opacity: .4 }
.workers { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(20rem, 100%), 1fr)); gap: .5rem 1.2rem;
           font-size: 13px }
.pane { max-height: min(32rem, 70vh); overflow: auto; border: 1px solid var(--rule); border-radius: 8px; padding: .5rem }
ol { margin: 0; padding-left: 9ch; font: 12px/1.6 ui-monospace, monospace }
li::marker, .gap { color: var(--soft) }
.gap { list-style: none; font-style: italic }
del { background: #ef444433 }
ins { background: #22c55e33 }
.chart text { fill: var(--soft); font-size: 12px }
.chart .grid { stroke: var(--rule) }
.chart .curve { fill: none; stroke: var(--accent); stroke-width: 2 }
.chart circle { fill: var(--accent) }
.blocks > rect { fill: var(--accent); fill-opacity: .1; stroke: var(--accent) }
.blocks g rect { fill: var(--page); stroke: var(--soft) }
.blocks text { fill: var(--ink); font: 10px ui-monospace, monospace }
.blocks .edges { fill: none; stroke: var(--soft); stroke-opacity: .6 }
)";

// A .sas task has no name but its file's.
std::string title_of(const RunRecord& record) {
  const std::string& name = record.best->plan.task().problem_name();
  return escape_markup(name.empty() && !record.inputs.empty() ? record.inputs.front() : name);
}

std::string overview(const RunRecord& record) {
  const std::string& domain = record.best->plan.task().domain_name();
  const std::string metric = record.metric_change(" → ");
  return fmt::format(
      "<h1>{}</h1>\n<p>{}Ended after {}: {}.</p>\n<dl>{}{}{}{}</dl>\n", title_of(record),
      domain.empty() ? "" : fmt::format("Domain {}. ", escape_markup(domain)),
      format_seconds(record.wall_seconds), words_for_ending(record).phrase,
      metric.empty() ? "" : figure("Metric", metric),
      figure("Cost", fmt::format("{} → {}", record.first->cost.text(), record.best->cost.text())),
      record.is_repair() ? figure("Changes", std::to_string(record.best->changes.value_or(0)))
                         : figure("Saved", fmt::format("{:.1f}%", record.saving(record.best->cost))),
      figure("Steps", fmt::format("{} → {}", record.first->plan.size(), record.best->plan.size())));
}

std::string block_section(const std::optional<PartialOrder>& order) {
  if (!order) return section(2, "Block structure", "The plan is too long to draw.", "");
  return section(
      2, "Block structure",
      fmt::format("The best plan, deordered. Lines order steps from the top down; a blue box is a block, "
                  "which no other step may interrupt. Blocks: {}. Flex, the share of step pairs "
                  "that may come either way round: {:.3f}.",
                  order->blocks.size(), order->flex),
      fmt::format(R"(<div class="pane">{}</div>)", block_picture(*order)));
}

}  // namespace

std::string html_page(const RunRecord& record, const std::optional<PartialOrder>& order) {
  std::string html = fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>bdpo2-par: {}</title><style>{}</style></head><body>
)",
                                 record.best ? title_of(record) : "no plan", kStyle);
  if (!record.best)
    return html + fmt::format("<h1>No plan</h1>\n<p>Ended: {}.</p>\n</body></html>\n",
                              words_for_ending(record).phrase);
  html += overview(record) + outlook(record);
  const bool is_timed = record.best->plan.task().is_timed();
  if (is_timed) {
    html += section(
        2, "Schedule",
        "A lane for each agent. Orange steps are on a critical path: they have no slack, even if every "
        "step starts as early as it can. Point at a bar to see its step.",
        gantt_charts(record));
  }
  if (record.is_repair()) html += repair_section(record);
  html += section(
      2, "Cost over time",
      pddl::counted(record.milestones.size() - 1, "improvement") + ", on a logarithmic scale of time.",
      cost_chart(record));
  if (!record.is_repair()) html += plan_changes(record.first->plan, record.best->plan);
  return html + (is_timed ? "" : block_section(order)) + effort(record) + "</body></html>\n";
}

}  // namespace bdpo2::report
