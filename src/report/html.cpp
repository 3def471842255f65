#include "report/html.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <string_view>
#include <vector>

#include "pddl/number.h"
#include "report/block_picture.h"
#include "report/cost_chart.h"
#include "report/markup.h"
#include "report/progress_text.h"

namespace bdpo2::report {
namespace {

constexpr const char* kStyle = R"(
:root { color-scheme: light dark; --page: #fff; --ink: #1f2937; --soft: #64748b; --rule: #e2e8f0; --accent: #2563eb }
@media (prefers-color-scheme: dark) {
  :root { --page: #0f172a; --ink: #e2e8f0; --soft: #94a3b8; --rule: #334155; --accent: #60a5fa }
}
body { max-width: 66rem; margin: 2rem auto; padding: 0 1rem; background: var(--page); color: var(--ink);
       font: 15px/1.5 system-ui, sans-serif }
h1 { margin: 0; font-size: 1.7rem; overflow-wrap: anywhere }
h2 { margin: 2.2rem 0 .4rem; font-size: 1.15rem }
h3 { margin: .3rem 0; font-size: .95rem }
p, dt, th { color: var(--soft); font-weight: normal }
p { margin: .3rem 0 .7rem }
dl { display: flex; flex-wrap: wrap; gap: .7rem; margin: 1.2rem 0 }
dl div { flex: 1 1 auto; padding: .6rem 1rem; border: 1px solid var(--rule); border-radius: 8px }
dd { margin: 0; font-size: 1.35rem; font-weight: 600 }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(28rem, 1fr)); gap: 1.5rem; align-items: start }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .5rem; border-bottom: 1px solid var(--rule); text-align: right; white-space: nowrap }
th:first-child, td:first-child { text-align: left }
.bar { display: block; min-width: 3rem; height: .7rem; border-radius: 3px; background: var(--rule) }
.bar span { display: block; height: 100%; border-radius: 3px; background: var(--accent) }
.workers { display: grid; grid-template-columns: repeat(auto-fill, minmax(11rem, 1fr)); gap: .5rem 1.2rem }
.pane { max-height: 32rem; overflow: auto; border: 1px solid var(--rule); border-radius: 8px; padding: .5rem }
ol { margin: 0; padding-left: 4rem; font: 12px/1.6 ui-monospace, monospace; overflow-wrap: anywhere }
li::marker { color: var(--soft) }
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

std::string section(const char* title, const std::string& remark, const std::string& body) {
  return fmt::format("<h2>{}</h2>\n<p>{}</p>\n{}\n", title, remark, body);
}

std::string bar(double share) {
  return fmt::format(R"(<span class="bar"><span style="width:{:.1f}%"></span></span>)",
                     100 * std::clamp(share, 0.0, 1.0));
}

std::string overview(const RunRecord& record) {
  const Task& task = record.best->plan.task();
  std::string html = fmt::format("<h1>{}</h1>\n<p>Domain {}. Ended after {}: {}.</p>\n<dl>",
                                 escape_markup(task.problem_name()), escape_markup(task.domain_name()),
                                 format_seconds(record.wall_seconds), words_for_ending(record).phrase);
  const auto add = [&](const char* label, const std::string& value) {
    html += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", label, value);
  };
  add("Cost", fmt::format("{} → {}", record.first->cost.text(), record.best->cost.text()));
  add("Saved", fmt::format("{:.1f}%", record.saving(record.best->cost)));
  add("Lower bound", record.statistics.lower_bound.text());
  add("Steps", fmt::format("{} → {}", record.first->plan.size(), record.best->plan.size()));
  add("Attempts", std::to_string(record.statistics.attempts));
  add("Peak memory", format_bytes(record.peak_memory));
  return html + "</dl>\n";
}

std::string savings_table(const RunRecord& record, const char* title, std::string Milestone::*name,
                          std::map<std::string, Statistics::Contribution> rows) {
  const auto as_shown = [](const Milestone& each) {
    return pddl::Number::parse(each.cost.text()).value_or(0);
  };
  std::map<std::string, pddl::Number> saved;
  for (std::size_t index = 1; index < record.milestones.size(); ++index) {
    const Milestone& milestone = record.milestones[index];
    saved[milestone.*name] =
        saved[milestone.*name] + as_shown(record.milestones[index - 1]) - as_shown(milestone);
    rows.try_emplace(milestone.*name);
  }
  const double all_saved = record.first->cost.value() - record.best->cost.value();
  std::string html = fmt::format(
      "<table><tr><th>{}</th><th>Attempts</th><th>Improved</th><th>Seconds</th><th>Saved</th><th></th></"
      "tr>\n",
      title);
  for (const auto& [key, row] : rows) {
    html += fmt::format("<tr><td>{}</td><td>{}</td><td>{}</td><td>{:.2f}</td><td>{}</td><td>{}</td></tr>\n",
                        key.empty() ? "other" : escape_markup(key), row.attempts, row.improved, row.seconds,
                        saved[key].text(), bar(all_saved > 0 ? saved[key].approximately() / all_saved : 0));
  }
  return html + "</table>";
}

std::string edits_table(const Statistics::Edits& edits) {
  return fmt::format(
      "<table><tr><th>Found</th><th>Landed</th><th>Of those, "
      "rebased</th><th>Overtaken</th><th>Lost</th></tr>\n"
      "<tr><td>{}</td><td>{}</td><td>{}</td><td>{}</td><td>{}</td></tr></table>",
      edits.found, edits.landed, edits.rebased, edits.overtaken, edits.lost);
}

std::string workers(const RunRecord& record) {
  const Statistics& statistics = record.statistics;
  std::string html = R"(<div class="workers">)";
  for (std::size_t worker = 0; worker < statistics.idle_seconds.size(); ++worker) {
    const double busy = statistics.busy_seconds[worker];
    const double waiting = statistics.waiting_seconds[worker];
    const double idle = statistics.idle_seconds[worker];
    const double percent = std::max(busy + waiting + idle, 1e-9) / 100;
    html += fmt::format("<div>Worker {}: {:.0f}% work, {:.0f}% waiting, {:.0f}% idle{}</div>", worker + 1,
                        busy / percent, waiting / percent, idle / percent, bar(busy / percent / 100));
  }
  return html + "</div>";
}

// Wraps in `tag` the steps that `other` lacks. Steps that only moved are not marked: deordering moves most.
std::string marked_plan(const char* title, const std::vector<std::string>& steps,
                        const std::vector<std::string>& other, const char* tag, const char* verb) {
  std::map<std::string_view, std::size_t> unmatched;
  for (const std::string& step : other) ++unmatched[step];
  std::string items;
  std::size_t marked = 0;
  for (const std::string& step : steps) {
    if (std::size_t& count = unmatched[step]; count > 0) {
      --count;
      items += fmt::format("<li>{}</li>\n", escape_markup(step));
    } else {
      ++marked;
      items += fmt::format("<li><{0}>{1}</{0}></li>\n", tag, escape_markup(step));
    }
  }
  return fmt::format(R"(<div><h3>{}: {} steps, {} {}</h3><div class="pane"><ol>{}</ol></div></div>)", title,
                     steps.size(), marked, verb, items);
}

std::string side_by_side(const std::string& left, const std::string& right) {
  return fmt::format(R"(<div class="pair">{}{}</div>)", left, right);
}

std::string block_section(const std::optional<PartialOrder>& order) {
  if (!order) return section("Block structure", "The plan is too long to draw.", "");
  return section(
      "Block structure",
      fmt::format("The best plan, deordered. Lines order steps from the top down; a blue box is a block, "
                  "which no other step may interrupt. Blocks: {}. Flex, the share of step pairs "
                  "that may come either way round: {:.3f}.",
                  order->blocks.size(), order->flex),
      fmt::format(R"(<div class="pane">{}</div>)", block_picture(*order)));
}

}  // namespace

std::string html_page(const RunRecord& record, const std::optional<PartialOrder>& order) {
  std::string html =
      fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>bdpo2-par: {}</title><style>{}</style></head><body>
)",
                  record.best ? escape_markup(record.best->plan.task().problem_name()) : "no plan", kStyle);
  if (!record.best)
    return html + fmt::format("<h1>No plan</h1>\n<p>Ended: {}.</p>\n</body></html>\n",
                              words_for_ending(record).phrase);
  const Statistics& statistics = record.statistics;
  const std::vector<std::string> before = record.first->plan.steps();
  const std::vector<std::string> after = record.best->plan.steps();
  html += overview(record);
  html += section("Cost over time", fmt::format("Improvements: {}.", record.milestones.size() - 1),
                  cost_chart(record));
  html += section(
      "What found the improvements", "Each saving is credited to the attempt that published it.",
      side_by_side(savings_table(record, "Subplanner", &Milestone::subplanner, statistics.subplanners),
                   savings_table(record, "Strategy", &Milestone::strategy, statistics.strategies)));
  html += section("What became of the savings",
                  "A saving landed if it reached the plan, and was rebased if the plan had changed "
                  "meanwhile. It was overtaken if a saving at least as large replaced the same steps, and "
                  "lost if it clashed with the rest of the plan.",
                  edits_table(statistics.edits));
  html += section(
      "Workers",
      fmt::format("The time after the set-up ({}). A waiting worker had work, but no lock or no core.",
                  format_seconds(statistics.setup_seconds)),
      workers(record));
  html += section("The plan before and after", "Unmarked steps are in both plans, perhaps in another order.",
                  side_by_side(marked_plan("Before", before, after, "del", "removed"),
                               marked_plan("After", after, before, "ins", "added")));
  return html + block_section(order) + "</body></html>\n";
}

}  // namespace bdpo2::report
