#include "report/repair.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "bdpo2/changes.h"
#include "pddl/text.h"
#include "report/markup.h"

namespace bdpo2::report {
namespace {

constexpr std::size_t kMostChangesInSummary = 20;
// A browser is slow to lay out more.
constexpr std::size_t kMostChangesInTable = 2000;

std::vector<StepChange> changes_of(const RunRecord& record) {
  return changes_between(record.given.value(), record.best->plan);
}

const char* verb_for(const StepChange& change) {
  return std::array{"dropped", "added", "moved"}[static_cast<std::size_t>(change.kind)];
}

std::string number_of(const std::optional<std::size_t>& index) {
  return index ? std::to_string(*index + 1) : "";
}

std::string tally_of(const std::vector<StepChange>& changes) {
  const auto count = [&](StepChange::Kind kind) {
    return std::ranges::count(changes, kind, &StepChange::kind);
  };
  return fmt::format("{} dropped, {} added, {} moved", count(StepChange::Kind::dropped),
                     count(StepChange::Kind::added), count(StepChange::Kind::moved));
}

}  // namespace

std::string changes_in_words(const RunRecord& record) {
  std::string count = pddl::counted(record.best->changes.value_or(0), "change");
  if (record.has_fewest_changes()) return count + ", proved fewest";
  if (record.statistics.fewest_changes == 0) return count;
  return fmt::format("{}, where no plan has under {}", count, record.statistics.fewest_changes);
}

std::string repair_lines(const RunRecord& record) {
  const std::vector<StepChange> changes = changes_of(record);
  if (changes.empty()) return "";
  std::string text = fmt::format("\nSteps: {}\n", tally_of(changes));
  for (const StepChange& change : std::span(changes).first(std::min(changes.size(), kMostChangesInSummary))) {
    const std::string place =
        change.kind == StepChange::Kind::moved
            ? fmt::format("{} to {}", number_of(change.old_index), number_of(change.new_index))
        : change.new_index ? "as " + number_of(change.new_index)
                           : number_of(change.old_index);
    text += fmt::format("  {} {} {}{}{}\n", verb_for(change), place, change.step,
                        change.mends.empty() ? "" : ": ", change.mends);
  }
  if (changes.size() > kMostChangesInSummary)
    text += fmt::format("  and {} more\n", changes.size() - kMostChangesInSummary);
  return text;
}

std::string repair_section(const RunRecord& record) {
  const std::vector<StepChange> changes = changes_of(record);
  if (changes.empty()) return section(2, "Changes to the given plan", "None: the plan is as it was.", "");
  std::vector<Cells> rows;
  for (const StepChange& change : std::span(changes).first(std::min(changes.size(), kMostChangesInTable))) {
    const std::string flaw =
        change.mends.empty() ? "" : "<br><small>" + escape_markup(change.mends) + "</small>";
    rows.push_back({escape_markup(change.step) + flaw, verb_for(change), number_of(change.old_index),
                    number_of(change.new_index)});
  }
  const std::string cut =
      rows.size() < changes.size() ? fmt::format(" The first {} are listed.", rows.size()) : "";
  return section(
      2, "Changes to the given plan",
      fmt::format("{}. Steps: {}; a move does not count as a change. Under a step is the flaw that it "
                  "mends, where that is known.{}",
                  changes_in_words(record), tally_of(changes), cut),
      fmt::format(R"(<div class="pane">{}</div>)", table({"Step", "Change", "Was", "Is"}, rows)));
}

}  // namespace bdpo2::report
