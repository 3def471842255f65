#include "report/progress_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "report/repair.h"

namespace bdpo2::report {
namespace {

constexpr std::size_t kTimeBarWidth = 16;
constexpr std::size_t kMostCredits = 3;  // What fits on a line.

std::string counted(std::uint64_t count, const char* noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string time_bar(const RunRecord& record) {
  const auto& limit = record.options->time_limit;
  if (!limit || limit->count() <= 0) return format_seconds(record.wall_seconds);
  const double share = std::min(1.0, record.wall_seconds / limit->count());
  const std::string done(static_cast<std::size_t>(share * kTimeBarWidth), '=');
  return fmt::format("[{:{}}] {}", done, kTimeBarWidth, format_seconds(record.wall_seconds));
}

// "ibcs 12, pngs 3": how many improvements each name found, the most first.
std::string credits(const std::vector<Milestone>& milestones, std::string Milestone::*name) {
  std::map<std::string, std::size_t> counts;
  for (std::size_t index = 1; index < milestones.size(); ++index) ++counts[milestones[index].*name];
  counts.erase("");
  std::vector<std::pair<std::string, std::size_t>> ranked(counts.begin(), counts.end());
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.second > b.second; });
  std::string text;
  for (std::size_t rank = 0; rank < std::min(ranked.size(), kMostCredits); ++rank) {
    text += fmt::format("{}{} {}", rank == 0 ? "" : ", ", ranked[rank].first, ranked[rank].second);
  }
  if (ranked.size() > kMostCredits) text += ", ...";
  return text;
}

std::string contribution_table(const char* title,
                               const std::map<std::string, Statistics::Contribution>& rows) {
  if (rows.empty()) return "";
  std::string text = fmt::format("\n{:<24}{:>10}{:>10}{:>10}\n", title, "attempts", "improved", "seconds");
  for (const auto& [name, row] : rows) {
    text += fmt::format("{:<24}{:>10}{:>10}{:>10.2f}\n", name, row.attempts, row.improved, row.seconds);
  }
  return text;
}

}  // namespace

EndingWords words_for_ending(const RunRecord& record) {
  if (record.unsolvable) return {"unsolvable", "it is proved that the task has no plan"};
  switch (record.ending) {
    case Ending::optimal:
      return {"optimal", "the plan is proved optimal"};
    case Ending::time_limit:
      return {"time_limit", "the time limit was reached"};
    case Ending::work_limit:
      return {"work_limit", "the work limit was reached"};
    case Ending::memory_limit:
      return {"memory_limit", "the memory limit was reached"};
    case Ending::exhausted:
      return {"exhausted", "nothing is left to try"};
    case Ending::target_cost:
      return {"target_cost", "the target cost was reached"};
    case Ending::stall_limit:
      return {"stall_limit", "the stall limit passed without a better plan"};
    case Ending::closest:
      return {"closest", "it is proved that no plan is closer, or as close and cheaper"};
    case Ending::stopped:
      break;
  }
  return {"stopped", "the run was interrupted"};
}

std::string format_seconds(double seconds) {
  if (seconds < 100) return fmt::format("{:.2f}s", seconds);
  const auto whole = static_cast<std::uint64_t>(seconds);
  if (whole < 3600) return fmt::format("{}m{:02}s", whole / 60, whole % 60);
  return fmt::format("{}h{:02}m", whole / 3600, whole / 60 % 60);
}

std::string format_bytes(std::size_t bytes) {
  const double mebibytes = static_cast<double>(bytes) / (1 << 20);
  return mebibytes < 1024 ? fmt::format("{:.0f} MiB", mebibytes)
                          : fmt::format("{:.1f} GiB", mebibytes / 1024);
}

std::string finder_of(const Milestone& milestone) {
  if (milestone.subplanner.empty()) return milestone.strategy.empty() ? "input plan" : milestone.strategy;
  return milestone.strategy.empty() ? milestone.subplanner : milestone.subplanner + ", " + milestone.strategy;
}

std::string table_heading(const RunRecord& record) {
  return fmt::format("{:>8} {:>11} {:>7} {:>6}  {}", "time", "cost",
                     record.wants_closest() ? "changes" : "saved", "steps", "found by");
}

std::string table_row(const RunRecord& record, const Milestone& milestone, std::size_t skipped) {
  const std::string gain = record.wants_closest() ? std::to_string(milestone.changes.value_or(0))
                                                  : fmt::format("{:.1f}%", record.saving(milestone.cost));
  return fmt::format("{:>8} {:>11} {:>7} {:>6}  {}{}\n", format_seconds(milestone.seconds),
                     milestone.cost.text(), gain, milestone.steps, finder_of(milestone),
                     skipped == 0 ? "" : fmt::format(" (+{} more)", skipped));
}

std::string live_line(const RunRecord& record, std::size_t width) {
  const Statistics& statistics = record.statistics;
  std::string line = time_bar(record);
  if (!record.best) {
    line += "  no plan yet";
  } else if (record.wants_closest()) {
    line += fmt::format("  {}", counted(record.best->changes.value_or(0), "change"));
  } else {
    line += fmt::format("  cost {} (-{:.1f}%)", record.best->cost.text(), record.saving(record.best->cost));
  }
  if (statistics.setup_seconds == 0) {
    line += "  preparing";
  } else {
    line += fmt::format("  bound {}  {:.0f} attempts/s",
                        record.wants_closest()             ? std::to_string(statistics.fewest_changes)
                        : statistics.lower_bound.units < 0 ? "none"
                                                           : statistics.lower_bound.text(),
                        static_cast<double>(statistics.attempts) / record.wall_seconds);
  }
  return line.substr(0, width);
}

std::string summary_headline(const RunRecord& record) {
  if (record.is_repair())
    return fmt::format("Cost {}, with {}", record.best->cost.text(), changes_in_words(record));
  const PlanCost& first = record.first->cost;
  const PlanCost& best = record.best->cost;
  const std::size_t first_steps = record.first->plan.size();
  const std::size_t best_steps = record.best->plan.size();
  if (best.text() == first.text()) {
    return fmt::format(
        "Cost {}, unchanged{}", best.text(),
        best_steps < first_steps ? fmt::format("; steps {} -> {}", first_steps, best_steps) : "");
  }
  if (first.units == 0) return fmt::format("Cost {} -> {}", first.text(), best.text());
  return fmt::format("Cost {} -> {}, {:.1f}% saved", first.text(), best.text(), record.saving(best));
}

std::string summary_details(const RunRecord& record) {
  const Statistics& statistics = record.statistics;
  std::string text = fmt::format("  ended        after {}: {}\n", format_seconds(record.wall_seconds),
                                 words_for_ending(record).phrase);
  const auto add = [&](const char* label, const std::string& value) {
    if (!value.empty()) text += fmt::format("  {:<13}{}\n", label, value);
  };
  if (record.best) add("metric", record.metric_change(" -> "));
  if (record.ending != Ending::optimal && record.has_lower_bound()) {
    add("lower bound", statistics.lower_bound.text());
  }
  add("found by", credits(record.milestones, &Milestone::subplanner));
  add("found in", credits(record.milestones, &Milestone::strategy));
  add("work", fmt::format("{} on {}, peak memory {}", counted(statistics.attempts, "attempt"),
                          counted(statistics.threads, "thread"), format_bytes(record.peak_memory)));
  return record.is_repair() ? text + repair_lines(record) : text;
}

std::string contribution_tables(const Statistics& statistics) {
  return contribution_table("subplanner", statistics.subplanners) +
         contribution_table("strategy", statistics.strategies);
}

std::string lab_plan_lines(const Solution& solution) {
  return fmt::format("Plan length: {} step(s).\nPlan cost: {}\n", solution.plan.size(), solution.cost.text());
}

std::string lab_closing_lines(const RunRecord& record) {
  return fmt::format("Expanded {} state(s).\nSearch time: {:.3f}s\nTotal time: {:.3f}s\nPeak memory: {} KB\n",
                     record.statistics.expansions,
                     std::max(0.0, record.wall_seconds - record.statistics.setup_seconds),
                     record.wall_seconds, record.peak_memory / 1024);
}

}  // namespace bdpo2::report
