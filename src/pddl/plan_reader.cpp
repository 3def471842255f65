#include "pddl/plan_reader.h"

#include <algorithm>

#include "pddl/printer.h"
#include "pddl/step_resolver.h"

namespace bdpo2::pddl {

PlanFile read_plan(const LiftedTask& task, const Source& source, Warnings& warnings) {
  const Document document(source, warnings);
  const StepResolver resolver(task);
  PlanFile plan;
  std::string_view text = document.text();
  for (std::size_t number = 1; !text.empty(); ++number) {
    std::string_view line = take_line(text);
    line = trim(line.substr(0, line.find(';')));
    if (line.empty()) continue;
    if (!line.starts_with('(') || !line.ends_with(')')) document.fail(line, "expected (action object ...)");
    Words words;
    line = trim(line.substr(1, line.size() - 2));
    do {
      words.push_back(take_word(line));
    } while (!line.empty());
    plan.steps.push_back(resolver.resolve(words, document));
    plan.lines.push_back(number);
  }
  resolver.choose_among_namesakes(plan.steps);
  return plan;
}

std::string format_step(const LiftedTask& task, const PlanStep& step) {
  return format_call(task, task.schemas[step.schema].name, step.arguments);
}

}  // namespace bdpo2::pddl
