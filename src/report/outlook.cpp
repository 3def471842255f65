#include "report/outlook.h"

#include <fmt/format.h>

#include "report/progress_text.h"
#include "report/repair.h"

namespace bdpo2::report {
namespace {

// A saving later than this share of the run suggests that more would have come.
constexpr double kLateShare = 0.5;

struct Trend {
  const char* headline;
  std::string detail;
};

// Later plans are only shorter.
const Milestone& first_at_final_cost(const RunRecord& record) {
  const Milestone* milestone = &record.milestones.back();
  while (milestone != &record.milestones.front() && milestone[-1].cost == milestone->cost) --milestone;
  return *milestone;
}

Trend trend_of(const RunRecord& record) {
  if (record.statistics.attempts == 0)
    return {"The run ended before the search began.", "It says nothing about how good the plan is."};

  const Milestone& last = first_at_final_cost(record);
  const bool has_saved = &last != &record.milestones.front();
  const bool is_exhausted = record.ending == Ending::exhausted;
  const std::string times = fmt::format("The last saving came after {} of the run's {}.",
                                        format_seconds(last.seconds), format_seconds(record.wall_seconds));
  if (has_saved && record.ending == Ending::target_cost)
    return {"The plan was still improving when it met the target.", "A lower target may save more."};
  if (has_saved && !is_exhausted && last.seconds >= kLateShare * record.wall_seconds)
    return {"The plan was still improving.", times + " More time will probably save more."};

  const std::string warning = fmt::format(
      "That is no sign of a good plan: {} another seed or another input plan may still give a much cheaper "
      "one.",
      is_exhausted ? "other options," : "more time,");
  if (!has_saved) return {"The run found no cheaper plan.", warning};
  return {"The run had gone quiet.", times + " " + warning};
}

std::string room_left(const RunRecord& record) {
  const PlanCost& bound = record.statistics.lower_bound;
  if (!record.has_lower_bound()) return "No lower bound is known.";
  return fmt::format(
      "All that is proved is that no plan costs less than {}, which is {:.1f}% under this one.", bound.text(),
      100 * (1 - bound.value() / record.best->cost.value()));
}

}  // namespace

std::string outlook(const RunRecord& record) {
  if (record.wants_closest()) {
    const bool is_proved = record.has_fewest_changes();
    return fmt::format(R"(<p class="outlook{}"><strong>{}.</strong> {}</p>)", is_proved ? " proved" : "",
                       changes_in_words(record),
                       record.ending == Ending::closest ? "No plan with as few is cheaper."
                       : is_proved                      ? "A plan with as few may be cheaper."
                                                        : "More time may find a closer plan.");
  }
  if (record.ending == Ending::optimal)
    return R"(<p class="outlook proved"><strong>The plan is proved optimal.</strong> No plan is cheaper.</p>)";
  const Trend trend = trend_of(record);
  return fmt::format(R"(<p class="outlook"><strong>{}</strong> {} {}</p>)", trend.headline, trend.detail,
                     room_left(record));
}

}  // namespace bdpo2::report
