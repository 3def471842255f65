#include "report/effort.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <vector>

#include "bdpo2/version.h"
#include "pddl/number.h"
#include "pddl/text.h"
#include "report/markup.h"
#include "report/progress_text.h"

namespace bdpo2::report {
namespace {

std::string savings_table(const RunRecord& record, const char* title, std::string Milestone::*name,
                          std::map<std::string, Statistics::Contribution> contributions) {
  const auto as_shown = [](const Milestone& each) {
    return pddl::Number::parse(each.cost.text()).value_or(0);
  };
  std::map<std::string, pddl::Number> saved;
  for (std::size_t index = 1; index < record.milestones.size(); ++index) {
    const Milestone& milestone = record.milestones[index];
    saved[milestone.*name] =
        saved[milestone.*name] + as_shown(record.milestones[index - 1]) - as_shown(milestone);
    contributions.try_emplace(milestone.*name);
  }
  std::vector<Cells> rows;
  rows.reserve(contributions.size());
  for (const auto& [key, each] : contributions) {
    rows.push_back({key.empty() ? "other" : escape_markup(key), std::to_string(each.attempts),
                    std::to_string(each.improved), fmt::format("{:.2f}", each.seconds), saved[key].text()});
  }
  return table({title, "Attempts", "Improved", "Seconds", "Saved"}, rows);
}

std::string edits_table(const Statistics::Edits& edits) {
  return table({"Found", "Landed", "Rebased", "Overtaken", "Lost"},
               {{std::to_string(edits.found), std::to_string(edits.landed), std::to_string(edits.rebased),
                 std::to_string(edits.overtaken), std::to_string(edits.lost)}});
}

std::string worker_bars(const Statistics& statistics) {
  std::string html = R"(<div class="workers">)";
  for (std::size_t worker = 0; worker < statistics.idle_seconds.size(); ++worker) {
    const double busy = statistics.busy_seconds[worker];
    const double waiting = statistics.waiting_seconds[worker];
    const double idle = statistics.idle_seconds[worker];
    const double all = std::max(busy + waiting + idle, 1e-9);
    html +=
        fmt::format("<div>Worker {}: {:.0f}% work, {:.0f}% waiting, {:.0f}% idle{}</div>", worker + 1,
                    100 * busy / all, 100 * waiting / all, 100 * idle / all, bar(busy / all, waiting / all));
  }
  return html + "</div>";
}

}  // namespace

std::string effort(const RunRecord& record) {
  const Statistics& statistics = record.statistics;
  std::string html = section(
      3, "What found the improvements", "Each saving is credited to the attempt that published it.",
      side_by_side(savings_table(record, "Subplanner", &Milestone::subplanner, statistics.subplanners),
                   savings_table(record, "Strategy", &Milestone::strategy, statistics.strategies)));
  html += section(3, "What became of the savings",
                  "A saving landed if it reached the plan, and was also rebased if the plan had changed "
                  "meanwhile. It was overtaken if a saving at least as large replaced the same steps, and "
                  "lost if it clashed with the rest of the plan.",
                  edits_table(statistics.edits));
  html += section(
      3, "Workers",
      fmt::format("The time after the set-up ({}). A waiting worker had work, but no lock or no core.",
                  format_seconds(statistics.setup_seconds)),
      worker_bars(statistics));
  return section(2, "Inside the run",
                 fmt::format("bdpo2-par {} with seed {} made {} on {}. Peak memory: {}.", version(),
                             record.options->seed, pddl::counted(statistics.attempts, "attempt"),
                             pddl::counted(statistics.threads, "thread"), format_bytes(record.peak_memory)),
                 html);
}

}  // namespace bdpo2::report
