#include "pddl/plans/timed_plan.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <span>
#include <tuple>
#include <utility>

#include "pddl/plans/json_plan.h"
#include "pddl/plans/timed_lines.h"
#include "pddl/timed/spacing.h"
#include "pddl/timed/timed_validator.h"

namespace bdpo2::pddl {
namespace {

using TimedLines = std::span<const TimedLine>;

// Each list of steps that is tried sets up the initial state anew. A planner's last plans are its best.
constexpr std::size_t kMostTimedPlansTried = 100;
// Finding the name that was meant goes through all the names.
constexpr std::size_t kMostTimedHints = 100;

std::vector<TimedLines> cut_at(TimedLines lines, TimedLine::Break least) {
  std::vector<TimedLines> parts;
  for (std::size_t first = 0, at = 1; at <= lines.size(); ++at) {
    if (at < lines.size() && lines[at].follows < least) continue;
    parts.push_back(lines.subspan(first, at - first));
    first = at;
  }
  return parts;
}

class TimedPlanChooser {
 public:
  TimedPlanChooser(const TimedTask& task, const StepResolver& names, Document& document, bool is_lenient)
      : task_(task), names_(names), document_(document), is_lenient_(is_lenient) {}

  PlanFile choose(TimedLines all) {
    const std::vector<TimedLines> sections = cut_at(all, TimedLine::Break::heading);
    const std::vector<TimedLines> parts =
        sections.size() > 1 ? sections : cut_at(all, TimedLine::Break::blank);
    if (parts.size() == 1) return resolve(all, is_lenient_);
    const std::size_t tried = std::min(parts.size(), kMostTimedPlansTried);
    std::vector<Candidate> valid;
    for (const TimedLines part : std::span(parts).last(tried)) {
      if (std::optional<Candidate> candidate = judge(part)) valid.push_back(std::move(*candidate));
    }
    if (valid.size() < tried && judge(all)) return resolve(all, is_lenient_);
    // Without headings it takes two valid plans to show that there are several.
    if (sections.size() == 1 && valid.size() < 2) return resolve(all, is_lenient_);
    if (valid.empty())
      return has_restarts(parts) ? announced(parts.back(), parts.size(), "the last")
                                 : resolve(all, is_lenient_);
    std::ranges::stable_sort(valid, {},
                             [](const Candidate& each) { return std::tuple(each.cost, each.lines.size()); });
    PlanFile plan =
        announced(valid.front().lines, parts.size(),
                  valid.size() == 1 ? "the only valid one"
                                    : fmt::format("the cheapest of the {} valid ones", valid.size()));
    std::set<std::string> seen;
    for (Candidate& each : valid) {
      const bool is_new = seen.insert(format_plan(task_, {each.file.steps, each.file.times})).second;
      if (is_new && &each != &valid.front()) plan.others.push_back(std::move(each.file));
    }
    return plan;
  }

 private:
  struct Candidate {
    TimedLines lines;
    PlanFile file;  // Spaced out.
    Number cost;
  };

  // If times only go on from part to part, those are stretches of one plan.
  static bool has_restarts(const std::vector<TimedLines>& parts) {
    return std::ranges::adjacent_find(parts, [](TimedLines first, TimedLines next) {
             return next.front().start <= first.front().start;
           }) != parts.end();
  }

  PlanFile announced(TimedLines lines, std::size_t count, std::string_view which) {
    document_.warn(lines.front().words.front(),
                   fmt::format("the file holds {} plans or lists of steps; taking {}, on lines {} to {}",
                               count, which, lines.front().line, lines.back().line));
    PlanFile plan = resolve(lines, is_lenient_);
    plan.plan_count = count;
    return plan;
  }

  PlanFile resolve(TimedLines lines, bool keeps_unknown) const {
    std::vector<const TimedLine*> sorted;
    for (const TimedLine& line : lines) sorted.push_back(&line);
    std::ranges::stable_sort(sorted, {}, &TimedLine::start);
    PlanFile plan;
    for (const TimedLine* line : sorted) {
      for (const std::string_view word : line->words) document_.check_decoded(word);
      if (keeps_unknown && !names_.find(line->words)) {
        set_aside(*line, plan);
        continue;
      }
      plan.steps.push_back(names_.resolve(line->words, document_));
      // Planners print a duration for an instantaneous step too.
      const bool is_durative = task_.action(plan.steps.back().schema).is_durative;
      plan.times.push_back({line->start, is_durative ? line->duration : std::nullopt});
      plan.lines.push_back(line->line);
    }
    return plan;
  }

  void set_aside(const TimedLine& line, PlanFile& plan) const {
    plan.unknown.push_back({plan.steps.size() + plan.unknown.size(), line.line,
                            fmt::format("({})", fmt::join(line.words, " ")),
                            names_.fault_in(line.words, plan.unknown.size() < kMostTimedHints).cause});
    if (!plan.refusal.empty()) return;
    try {
      names_.resolve(line.words, document_);
    } catch (const Error& error) {
      plan.refusal = error.what();
    }
  }

  std::optional<Candidate> judge(TimedLines lines) const {
    if (!std::ranges::all_of(lines,
                             [&](const TimedLine& line) { return names_.find(line.words).has_value(); }))
      return {};
    PlanFile file = resolve(lines, false);
    const TimedPlan printed{file.steps, file.times};
    if (const TimedVerdict verdict = validate(task_, printed); verdict.valid())
      return Candidate{lines, std::move(file), verdict.cost};
    std::optional<TimedPlan> spaced = spaced_out(task_, printed);
    if (!spaced) return {};
    file.retime(*spaced);
    return Candidate{lines, std::move(file), validate(task_, *spaced).cost};
  }

  const TimedTask& task_;
  const StepResolver& names_;
  Document& document_;
  bool is_lenient_;
};

}  // namespace

PlanFile read_timed_plan(const TimedTask& task, const StepResolver& names, const Source& source,
                         Warnings& warnings, bool is_lenient) {
  const std::optional<Source> from_json = timed_json_as_text(source);
  Warnings own;
  Document document(from_json ? *from_json : source, own);
  const std::vector<TimedLine> lines = find_timed_lines(document, names);
  if (lines.empty())
    return (is_lenient ? read_plan_leniently(names, source, warnings) : read_plan(names, source, warnings));
  PlanFile plan = TimedPlanChooser(task, names, document, is_lenient).choose(lines);
  warnings.insert(warnings.end(), own.begin(), own.end());
  return plan;
}

std::string format_time(const Number& time) {
  const Number ticks = time / separation();
  if (const auto whole = ticks.fraction(); whole && whole->denominator == 1 && whole->numerator >= 0) {
    std::string digits = fmt::format("{:0{}}", whole->numerator, kSeparationDecimals + 1);
    return digits.insert(digits.size() - kSeparationDecimals, ".");
  }
  return time.text();
}

std::string format_plan(const TimedTask& task, const TimedPlan& plan) {
  if (plan.times.empty()) return format_plan(task.points, plan.steps);
  std::string text;
  for (std::size_t index = 0; index < plan.steps.size(); ++index) {
    const auto& [start, duration] = plan.times[index];
    text += fmt::format("{}: {}{}\n", format_time(start), format_step(task.points, plan.steps[index]),
                        duration ? fmt::format(" [{}]", format_time(*duration)) : "");
  }
  return text;
}

}  // namespace bdpo2::pddl
