#include "pddl/plans/plain_plan.h"

#include "pddl/input_limits.h"

namespace bdpo2::pddl {

std::optional<PlanFile> read_plain_plan(const Document& document, const StepResolver& names) {
  PlanFile plan;
  Words words;
  bool has_ended = false;
  std::string_view text = document.text();
  for (std::size_t number = 1; !text.empty(); ++number) {
    std::string_view line = trim(take_line(text));
    if (line.empty() || line.starts_with(';')) {
      has_ended = !plan.steps.empty();
      continue;
    }
    if (has_ended || !line.starts_with('(') || !line.ends_with(')') || plan.steps.size() == kMaxPlanSteps)
      return {};
    words.clear();
    for (line = trim(line.substr(1, line.size() - 2)); !line.empty();) words.push_back(take_word(line));
    if (words.empty() || !names.is_action(words.front())) return {};
    try {
      plan.steps.push_back(names.resolve(words, document));
    } catch (const Error&) {
      return {};  // It may be no slip, but two steps on a line or typed arguments.
    }
    plan.lines.push_back(number);
  }
  return plan;
}

}  // namespace bdpo2::pddl
