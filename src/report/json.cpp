#include "report/json.h"

#include <nlohmann/json.hpp>

#include "api/choices.h"
#include "bdpo2/version.h"
#include "report/progress_text.h"

namespace bdpo2::report {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kStatisticsVersion = 1;
constexpr int kOneLine = -1;

// The library would round a cost to a double, so it travels as {"exact digits": "12.5"} and is unwrapped in
// the text. A user's text cannot pose as that key, since its quotes are escaped.
constexpr std::string_view kDigitsKey = "exact digits";

Json cost_json(const PlanCost& cost) {
  return Json::object({{kDigitsKey, cost.text()}});
}

Json metric_json(const std::optional<PlanCost>& metric) {
  return metric ? cost_json(*metric) : Json();
}

std::string text_of(const Json& json, int indent) {
  // A file name in a message need not be UTF-8.
  const std::string wrapped = json.dump(indent, ' ', false, Json::error_handler_t::replace);
  const std::string key = Json(kDigitsKey).dump() + ":";
  std::string text;
  std::size_t done = 0;
  for (std::size_t at = wrapped.find(key); at != std::string::npos; at = wrapped.find(key, done)) {
    const std::size_t digits = wrapped.find('"', at + key.size()) + 1;
    text.append(wrapped, done, wrapped.rfind('{', at) - done);
    text.append(wrapped, digits, wrapped.find('"', digits) - digits);
    done = wrapped.find('}', digits) + 1;
  }
  return text.append(wrapped, done).append("\n");
}

Json contributions_json(const std::map<std::string, Statistics::Contribution>& contributions) {
  Json json = Json::object();
  for (const auto& [name, share] : contributions) {
    json[name] = {{"attempts", share.attempts}, {"improved", share.improved}, {"seconds", share.seconds}};
  }
  return json;
}

Json count_json(const std::optional<std::size_t>& count) {
  return count ? Json(*count) : Json();
}

Json improvements_json(const std::vector<Milestone>& milestones) {
  Json json = Json::array();
  for (std::size_t index = 1; index < milestones.size(); ++index) {
    const Milestone& milestone = milestones[index];
    json.push_back({{"seconds", milestone.seconds},
                    {"cost", cost_json(milestone.cost)},
                    {"steps", milestone.steps},
                    {"changes", count_json(milestone.changes)},
                    {"subplanner", milestone.subplanner},
                    {"strategy", milestone.strategy}});
  }
  return json;
}

Json name_json(const std::string& name) {
  return name.empty() ? Json() : Json(name);
}

Json limit_json(const std::optional<std::chrono::duration<double>>& limit) {
  return limit ? Json(limit->count()) : Json();
}

// A string where a number would not be exact, as for 1/3.
Json target_json(const std::optional<PlanCost>& target) {
  if (!target) return {};
  return target->text() == target->exact_text() ? cost_json(*target) : Json(target->exact_text());
}

template <typename Value, typename Chosen>
Json choice_json(const api::Choices<Value>& choices, const Chosen& chosen) {
  for (const auto& [name, value] : choices) {
    if (value == chosen) return name;
  }
  return {};
}

// As the Python package takes them.
Json options_json(const Options& options, const std::vector<std::string>& also) {
  Json json;
  json["time_limit"] = limit_json(options.time_limit);
  json["target_cost"] = target_json(options.target_cost);
  json["stall_limit"] = limit_json(options.stall_limit);
  json["threads"] = options.threads;
  json["memory_limit"] = options.memory_limit;
  json["also"] = also;
  json["repair"] = options.repair;
  json["closest"] = options.closest;
  json["keep"] = options.keep;
  json["seed"] = options.seed;
  json["work_limit"] = options.work_limit ? Json(*options.work_limit) : Json();
  json["preset"] = choice_json(api::preset_choices(), options.preset);
  json["moves"] = options.moves;
  json["deordering"] = choice_json(api::deordering_choices(), options.deordering);
  json["restart"] = choice_json(api::restart_choices(), options.restart);
  json["subplanners"] = options.subplanners;
  json["windowing"] = options.windowing;
  json["ranking"] = options.ranking;
  json["bandit"] = name_json(options.bandit);
  return json;
}

Json failures_json(const std::vector<PlanFailure>& failures) {
  Json json = Json::array();
  for (const PlanFailure& failure : failures) {
    json.push_back({{"step", failure.step ? Json(*failure.step + 1) : Json()},
                    {"line", failure.step ? Json(failure.line) : Json()},
                    {"action", name_json(failure.action)},
                    {"conditions", failure.conditions},
                    {"reason", failure.reason}});
    if (failure.time) json.back()["time"] = cost_json(*failure.time);
  }
  return json;
}

Json state_json(const PlanState& state) {
  // The names are distinct, and looking each up in an ordered object would take quadratic time.
  Json::object_t values;
  values.reserve(state.values.size());
  for (const auto& [name, value] : state.values) values.emplace_back(name, cost_json(value));
  return {{"atoms", state.atoms}, {"values", std::move(values)}, {"cost", cost_json(state.cost)}};
}

}  // namespace

std::string validation_json(const Validation& validation, std::size_t steps,
                            const std::optional<PlanState>& state) {
  Json json = validation.valid ? Json{{"valid", true}, {"cost", cost_json(validation.cost)}, {"steps", steps}}
                               : Json{{"valid", false}, {"reason", validation.reason}};
  if (validation.valid) json["metric"] = metric_json(validation.metric);
  if (validation.spaced_cost) json["spaced_cost"] = cost_json(*validation.spaced_cost);
  json["failures"] = failures_json(validation.failures);
  if (state) json["state"] = state_json(*state);
  return text_of(json, kOneLine);
}

std::string partial_order_json(const PartialOrder& order) {
  Json orderings = Json::array();
  Json reasons = Json::array();
  for (const PartialOrder::Ordering& ordering : order.orderings) {
    orderings.push_back({ordering.before, ordering.after});
    reasons.push_back(ordering.reasons);
  }
  Json json{{"steps", order.steps},
            {"blocks", order.blocks},
            {"orderings", orderings},
            {"reasons", reasons},
            {"flex", order.flex}};
  const auto add_column = [&](const char* key, PlanCost PartialOrder::Timing::*field) {
    Json& column = json[key] = Json::array();
    for (const PartialOrder::Timing& timing : order.schedule) column.push_back(cost_json(timing.*field));
  };
  add_column("earliest_start", &PartialOrder::Timing::earliest_start);
  add_column("duration", &PartialOrder::Timing::duration);
  add_column("slack", &PartialOrder::Timing::slack);
  json["makespan"] = cost_json(order.makespan);
  if (!order.is_timed) return text_of(json, kOneLine);
  Json& points = json["points"] = Json::array();
  for (const PartialOrder::Ordering& ordering : order.orderings) {
    points.push_back(Json::array(
        {ordering.from_end ? "end" : "start", ordering.to_end ? "end" : "start", cost_json(ordering.gap)}));
  }
  return text_of(json, kOneLine);
}

std::string statistics_json(const RunRecord& record) {
  const Statistics& statistics = record.statistics;
  Json json;
  json["version"] = kStatisticsVersion;
  json["initial_cost"] = record.first ? cost_json(record.first->cost) : Json();
  json["final_cost"] = record.best ? cost_json(record.best->cost) : Json();
  json["metric"] =
      metric_json(record.best ? record.best->plan.task().metric_at(record.best->cost) : std::nullopt);
  json["lower_bound"] = cost_json(statistics.lower_bound);
  json["optimal"] = record.ending == Ending::optimal;
  json["ending"] = words_for_ending(record).key;
  json["initial_steps"] = record.first ? Json(record.first->plan.size()) : Json();
  json["final_steps"] = record.best ? Json(record.best->plan.size()) : Json();
  json["changes"] = record.best ? count_json(record.best->changes) : Json();
  json["changes_lower_bound"] = record.wants_closest() ? Json(statistics.fewest_changes) : Json();
  json["fewest_changes"] = record.has_fewest_changes();
  json["program_version"] = version();
  json["domain"] = record.task ? name_json(record.task->domain_name()) : Json();
  json["problem"] = record.task ? name_json(record.task->problem_name()) : Json();
  json["inputs"] = record.inputs;
  json["seed"] = record.options ? Json(record.options->seed) : Json();
  json["options"] = record.options ? options_json(*record.options, record.also) : Json();
  json["threads"] = statistics.threads;
  json["wall_seconds"] = record.wall_seconds;
  json["setup_seconds"] = statistics.setup_seconds;
  json["first_plan_seconds"] = record.first ? Json(record.first->seconds) : Json();
  json["serial_seconds"] = statistics.serial_seconds;
  json["busy_seconds"] = statistics.busy_seconds;
  json["waiting_seconds"] = statistics.waiting_seconds;
  json["idle_seconds"] = statistics.idle_seconds;
  json["memory_limit_bytes"] = record.options ? record.options->memory_limit : 0;
  json["peak_memory_bytes"] = record.peak_memory;
  json["attempts"] = statistics.attempts;
  json["expansions"] = statistics.expansions;
  json["restarts"] = statistics.restarts;
  const Statistics::Edits& edits = statistics.edits;
  json["edits"] = {{"found", edits.found},
                   {"landed", edits.landed},
                   {"rebased", edits.rebased},
                   {"overtaken", edits.overtaken},
                   {"lost", edits.lost}};
  json["faults"] = statistics.faults;
  json["subplanners"] = contributions_json(statistics.subplanners);
  json["strategies"] = contributions_json(statistics.strategies);
  json["improvements"] = improvements_json(record.milestones);
  return text_of(json, 2);
}

}  // namespace bdpo2::report
