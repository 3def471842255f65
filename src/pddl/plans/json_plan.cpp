#include "pddl/plans/json_plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "pddl/input_limits.h"
#include "pddl/plans/plain_plan.h"

namespace bdpo2::pddl {
namespace {

using nlohmann::json;

// A further key, such as "count", may change what the steps mean.
bool has_keys_beside_cost(const json& object, std::size_t count) {
  return object.is_object() && object.size() - object.count("cost") == count;
}

bool may_be_json_plan(std::string_view text) {
  // Each step opens two, and the parser would spend far more memory on one than its byte.
  const auto opens = [](char letter) { return letter == '{' || letter == '['; };
  return text.starts_with('{') &&
         static_cast<std::size_t>(std::count_if(text.begin(), text.end(), opens)) <= 2 * (kMaxPlanSteps + 1);
}

// Both throw json::exception if a key is missing or has the wrong type.
std::string call_in(const json& step) {
  std::string call = "(" + step.at("action").get_ref<const std::string&>();
  for (const json& argument : step.at("arguments").get_ref<const json::array_t&>())
    call.append(" ").append(argument.get_ref<const std::string&>());
  return call + ")";
}

std::optional<std::string> as_plain_text(const json& steps) {
  std::string text;
  for (const json& step : steps.get_ref<const json::array_t&>()) {
    if (!has_keys_beside_cost(step, 2)) return {};
    text.append(call_in(step)).append("\n");
  }
  return text;
}

// The parser keeps no places, but each step has the one key "action".
void find_json_lines(std::string_view text, std::vector<std::size_t>& lines) {
  constexpr std::string_view kKey = "\"action\"";
  text = text.substr(0, text.rfind('}') + 1);  // Or each `trim` would go through the blanks at the end.
  std::size_t line = 1;
  for (std::size_t& of_step : lines) {
    do {
      const std::string_view passed = text.substr(0, text.find(kKey));
      line += static_cast<std::size_t>(std::count(passed.begin(), passed.end(), '\n'));
      text.remove_prefix(std::min(passed.size() + kKey.size(), text.size()));
    } while (!text.empty() && !trim(text).starts_with(':'));
    of_step = line;
  }
}

}  // namespace

std::string format_json_step(const ItemisedStep& step, std::string (*numeral)(const Number&)) {
  std::string arguments;
  for (const std::string_view name : step.arguments)
    arguments.append(arguments.empty() ? "" : ", ").append(json(name).dump());
  std::string times;
  if (step.time) times = R"(, "start": )" + numeral(step.time->start);
  if (step.time && step.time->duration) times += R"(, "duration": )" + numeral(*step.time->duration);
  return fmt::format(R"({{"action": {}, "arguments": [{}], "cost": {}{}}})", json(step.action).dump(),
                     arguments, numeral(step.cost), times);
}

std::optional<Source> timed_json_as_text(const Source& source) {
  if (!may_be_json_plan(trim(source.text))) return {};
  try {
    const json whole = json::parse(source.text);
    const auto& steps = whole.at("steps").get_ref<const json::array_t&>();
    std::vector<std::size_t> lines(steps.size());
    find_json_lines(source.text, lines);
    std::string text;
    for (std::size_t index = 0; index < steps.size(); ++index) {
      const json& step = steps[index];
      text.append(lines[index] - (index == 0 ? 1 : lines[index - 1]), '\n');
      text += fmt::format(" {}: {}", step.at("start").get<double>(), call_in(step));
      if (!step.value("duration", json()).is_null())
        text += fmt::format(" [{}]", step.at("duration").get<double>());
    }
    return decode_source(source.name, text);
  } catch (const json::exception&) {
    return {};
  }
}

std::optional<PlanFile> read_json_plan(const Source& source, const StepResolver& names) {
  const std::string_view text = trim(source.text);
  if (!may_be_json_plan(text)) return {};
  try {
    const json whole = json::parse(text);
    const auto plain = has_keys_beside_cost(whole, 1) ? as_plain_text(whole.at("steps")) : std::nullopt;
    if (!plain) return {};
    const Source plain_source = decode_source(source.name, *plain);
    Warnings none;
    std::optional<PlanFile> plan = read_plain_plan(Document(plain_source, none), names);
    if (!plan || plan->steps.size() != whole.at("steps").size()) return {};
    find_json_lines(source.text, plan->lines);
    return plan;
  } catch (const json::exception&) {
    return {};
  }
}

}  // namespace bdpo2::pddl
