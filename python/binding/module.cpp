// bdpo2._core, which only the package's own Python code uses; _core.pyi lists it. Messages cross as bytes,
// since a file name in one need not be UTF-8, and costs as decimal text.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <array>
#include <deque>
#include <future>

#include "api/background_run.h"
#include "api/choices.h"
#include "api/internals.h"
#include "api/resources.h"
#include "bdpo2/bdpo2.h"
#include "gil.h"
#include "pddl/timed/spacing.h"
#include "report/cost_chart.h"
#include "report/gantt_chart.h"
#include "report/json.h"
#include "report/progress_text.h"
#include "support/stopwatch.h"

namespace bdpo2::python {
namespace {

namespace py = pybind11;

// How long a signal may have to wait for Python's attention.
constexpr std::chrono::milliseconds kSignalInterval{20};
// Some hundreds of megabytes of plans, for a caller that is slow to take them.
constexpr std::size_t kMostWaitingSteps = 4'000'000;

std::vector<py::bytes> as_bytes(const std::vector<std::string>& messages) {
  return {messages.begin(), messages.end()};
}

const char* kind_name(Error::Kind kind) {
  switch (kind) {
    case Error::Kind::invalid_plan:
      return "invalid_plan";
    case Error::Kind::bad_input:
      return "bad_input";
    case Error::Kind::unsupported:
      return "unsupported";
    case Error::Kind::no_plan:
      return "no_plan";
    case Error::Kind::internal:
      break;
  }
  return "internal";
}

const char* ending_name(const Error& error) {
  report::RunRecord record;
  record.end_without_plan(error);
  return report::words_for_ending(record).key;
}

void translate_error(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Error& error) {
    const py::object failure = py::module_::import("bdpo2._core").attr("Failure");
    const py::tuple details =
        py::make_tuple(kind_name(error.kind()), py::bytes(error.what()), ending_name(error));
    PyErr_SetObject(failure.ptr(), details.ptr());
  }
}

template <typename Value>
Value choose(const char* option, const std::string& name, const api::Choices<Value>& choices) {
  std::vector<std::string> names;
  for (const auto& [known, value] : choices) {
    if (known == name) return value;
    names.push_back(known);
  }
  throw Error(Error::Kind::bad_input,
              fmt::format("{} cannot be '{}'; choose from {}", option, name, fmt::join(names, ", ")));
}

Deordering deordering_named(const std::string& name) {
  return choose("deordering", name, api::deordering_choices());
}

PlanCost target_from(const std::string& text) {
  try {
    return PlanCost::from_text(text);
  } catch (const Error& error) {
    throw Error(error.kind(), fmt::format("target_cost {}", error.what()));
  }
}

// An option that is left out keeps its default.
Options read_options(const py::dict& given) {
  Options options;
  const auto read = [&]<typename Value>(const char* name, Value& value) {
    if (given.contains(name)) value = given[name].cast<Value>();
    return given.contains(name);
  };
  read("threads", options.threads);
  read("memory_limit", options.memory_limit);
  read("seed", options.seed);
  read("work_limit", options.work_limit);
  read("moves", options.moves);
  read("subplanners", options.subplanners);
  read("windowing", options.windowing);
  read("ranking", options.ranking);
  read("bandit", options.bandit);
  read("also", options.also);
  read("repair", options.repair);
  read("closest", options.closest);
  read("keep", options.keep);
  options.time_limit.reset();
  if (double seconds = 0; read("time_limit", seconds)) options.time_limit.emplace(seconds);
  if (double seconds = 0; read("stall_limit", seconds)) options.stall_limit.emplace(seconds);
  if (std::string cost; read("target_cost", cost)) options.target_cost = target_from(cost);
  std::string name;
  if (read("preset", name)) options.preset = choose("preset", name, api::preset_choices());
  if (read("deordering", name)) options.deordering = deordering_named(name);
  if (read("restart", name)) options.restart = choose("restart", name, api::restart_choices());
  return api::resolve_options(options);
}

// A run and all that it has reported. Its workers never touch Python, and the GIL guards these members.
class WatchedRun {
 public:
  WatchedRun(const Task& task, const std::optional<Plan>& plan, const Options& options,
             std::vector<std::string> inputs, std::vector<std::string> also)
      : run_(
            [task, plan, options](const Callbacks& callbacks, const std::stop_token& stop) {
              return plan ? optimise(*plan, options, callbacks, stop)
                          : optimise(task, options, callbacks, stop);
            },
            kMostWaitingSteps) {
    record_.statistics.threads = options.threads;
    record_.options = options;
    record_.inputs = std::move(inputs);
    record_.also = std::move(also);
    record_.task = task;
    record_.given = plan;
  }

  // Waits a moment for news, and says whether the statistics have changed.
  bool wait() {
    without_gil([this] {
      run_.wait_for_plan(kSignalInterval);
      return true;
    });
    if (finished_) return false;
    api::News news = run_.wait_for_news({});
    for (const Solution& solution : news.plans) record_.add(solution);
    unseen_.insert(unseen_.end(), news.plans.begin(), news.plans.end());
    warnings_.insert(warnings_.end(), news.warnings.begin(), news.warnings.end());
    if (news.statistics) record_.statistics = *news.statistics;
    if (news.ending) record_.ending = *news.ending;
    record_.wall_seconds = clock_.seconds();
    error_ = news.error;
    finished_ = news.finished();
    return news.statistics && record_.best;
  }

  std::optional<Solution> next_plan() {
    if (unseen_.empty()) return std::nullopt;
    Solution solution = std::move(unseen_.front());
    unseen_.pop_front();
    return solution;
  }

  void request_stop() { run_.request_stop(); }
  bool finished() const { return finished_; }
  void raise_error() const {
    if (error_) std::rethrow_exception(error_);
  }
  std::optional<Solution> best() const { return record_.best; }
  std::vector<py::bytes> warnings() const { return as_bytes(warnings_); }

  // These need a plan.
  std::string chart() const { return report::cost_chart(record_); }
  std::string schedules() const { return report::gantt_charts(record_); }
  std::string statistics() {
    record_.peak_memory = api::peak_resident_bytes();
    return report::statistics_json(record_);
  }

 private:
  Stopwatch clock_;
  api::BackgroundRun run_;
  report::RunRecord record_;
  std::deque<Solution> unseen_;
  std::vector<std::string> warnings_;
  std::exception_ptr error_;
  bool finished_ = false;
};

std::optional<std::string> exact_text(const std::optional<PlanCost>& number) {
  return number ? std::optional(number->exact_text()) : std::nullopt;
}

py::list times_of_plan(const Plan& plan) {
  py::list times;
  for (const StepTime& time : plan.times())
    times.append(py::make_tuple(exact_text(time.start), exact_text(time.duration)));
  return times;
}

// Nothing unless it is a valid timed plan.
std::optional<std::string> plan_chart(const Plan& plan) {
  return without_gil([&]() -> std::optional<std::string> {
    if (!plan.task().is_timed()) return {};
    const Validation validation = Internals::verdict_on(plan);
    if (!validation.valid) return {};
    return report::gantt_charts(std::array{std::pair("Cost " + validation.cost.text(), plan)});
  });
}

Plan with_exact_durations(const Plan& plan) {
  return without_gil([&] {
    const pddl::TimedTask* task = Internals::timed(plan.task());
    const auto exact =
        task != nullptr ? pddl::with_exact_durations(*task, Internals::timed(plan)) : std::nullopt;
    return exact ? Internals::retimed(plan, *exact) : plan;
  });
}

py::tuple validate_plan(const Plan& plan) {
  const Validation validation = without_gil([&] { return validate(plan); });
  py::list failures;
  for (const PlanFailure& failure : validation.failures) {
    failures.append(py::make_tuple(failure.step, failure.line, py::bytes(failure.action),
                                   as_bytes(failure.conditions), py::bytes(failure.reason),
                                   exact_text(failure.time)));
  }
  return py::make_tuple(validation.valid, validation.cost.text(), validation.cost.exact_text(),
                        py::bytes(validation.reason), failures);
}

py::tuple state_of_plan(const Plan& plan, std::size_t steps) {
  const PlanState state = without_gil([&] { return state_after(plan, steps); });
  py::list values;
  for (const auto& [name, value] : state.values) values.append(py::make_tuple(name, value.exact_text()));
  return py::make_tuple(state.atoms, values, state.cost.text());
}

py::list changes_to_plan(const Plan& before, const Plan& after) {
  py::list changes;
  for (const StepChange& change : without_gil([&] { return changes_between(before, after); })) {
    changes.append(py::make_tuple(static_cast<int>(change.kind), py::bytes(change.step), change.old_index,
                                  change.new_index, py::bytes(change.mends)));
  }
  return changes;
}

std::string plan_json(const Plan& plan) {
  return without_gil([&] { return Solution{plan, validated_cost(plan), 0, {}, {}}.text(PlanFormat::json); });
}

std::string deorder_plan(const Plan& plan, const std::string& mode) {
  std::stop_source stop;
  // If the system refuses a thread, `get` does the work.
  std::future<std::string> order = std::async([&, deordering = deordering_named(mode)] {
    return report::partial_order_json(deorder(plan, deordering, stop.get_token()));
  });
  while (without_gil([&] { return order.wait_for(kSignalInterval); }) == std::future_status::timeout) {
    if (!stop.stop_requested() && PyErr_CheckSignals() != 0) stop.request_stop();
  }
  if (stop.stop_requested()) throw py::error_already_set();
  return without_gil([&] { return order.get(); });
}

void define_inputs(py::module_& core) {
  using pddl::Source;
  py::class_<Source>(core, "Source")
      .def(py::init(
          [](const std::string& path) { return without_gil([&] { return pddl::read_source(path); }); }))
      .def(py::init([](const std::string& name, const std::string& bytes) {
        return without_gil([&] { return pddl::decode_source(name, bytes); });
      }))
      .def("name", [](const Source& source) { return py::bytes(source.name); })
      .def("text", [](const Source& source) { return py::bytes(source.text); });
  py::class_<Task>(core, "Task")
      .def(py::init(
          [](const Source& sas) { return without_gil([&] { return Internals::read_sas_task(sas); }); }))
      .def(py::init([](const Source& domain, const Source& problem) {
        return without_gil([&] { return Internals::read_task(domain, problem); });
      }))
      .def("domain_name", [](const Task& task) { return py::bytes(task.domain_name()); })
      .def("problem_name", [](const Task& task) { return py::bytes(task.problem_name()); })
      .def("is_timed", &Task::is_timed)
      .def("metric_at",
           [](const Task& task, const std::string& cost) -> std::optional<std::string> {
             const std::optional<PlanCost> metric = task.metric_at(PlanCost::from_text(cost));
             return metric ? std::optional(metric->text()) : std::nullopt;
           })
      .def("warnings", [](const Task& task) { return as_bytes(task.warnings()); });
  py::class_<Plan>(core, "Plan")
      .def(py::init([](const Task& task, const Source& source, bool keeps_unknown) {
        const UnknownSteps unknown = keeps_unknown ? UnknownSteps::keep : UnknownSteps::refuse;
        return without_gil([&] { return Internals::read_plan(task, source, unknown); });
      }))
      .def("size", &Plan::size)
      .def("steps", &Plan::steps)
      .def("warnings", [](const Plan& plan) { return as_bytes(plan.warnings()); })
      .def("times", times_of_plan)
      .def("chart", plan_chart)
      .def("spaced_out", [](const Plan& plan) { return without_gil([&] { return spaced_out(plan); }); })
      .def("with_exact_durations", with_exact_durations)
      .def("json", plan_json)
      .def("is_known", [](const Plan& plan) { return Internals::file(plan).refusal.empty(); })
      .def("validate", validate_plan)
      .def("state_after", state_of_plan)
      .def("changes_to", changes_to_plan)
      .def("deorder", deorder_plan);
}

void define_runs(py::module_& core) {
  py::class_<Solution>(core, "Solution")
      .def("plan", [](const Solution& solution) { return solution.plan; })
      .def("cost", [](const Solution& solution) { return solution.cost.text(); })
      .def("text", [](const Solution& solution) { return solution.text(); })
      .def_readonly("changes", &Solution::changes)
      .def_readonly("seconds", &Solution::seconds)
      .def_readonly("subplanner", &Solution::subplanner)
      .def_readonly("strategy", &Solution::strategy);
  py::class_<WatchedRun>(core, "Run")
      .def(py::init([](const Task& task, const std::optional<Plan>& plan, const py::dict& options,
                       const std::vector<std::string>& inputs, const std::vector<std::string>& also) {
        return std::make_unique<WatchedRun>(task, plan, read_options(options), inputs, also);
      }))
      .def("wait", &WatchedRun::wait)
      .def("next_plan", &WatchedRun::next_plan)
      .def("request_stop", &WatchedRun::request_stop)
      .def("finished", &WatchedRun::finished)
      .def("raise_error", &WatchedRun::raise_error)
      .def("best", &WatchedRun::best)
      .def("warnings", &WatchedRun::warnings)
      .def("chart", &WatchedRun::chart)
      .def("schedules", &WatchedRun::schedules)
      .def("statistics", &WatchedRun::statistics);
}

}  // namespace

PYBIND11_MODULE(_core, core) {
  core.attr("version") = version();
  core.attr("Failure") =
      py::reinterpret_steal<py::object>(PyErr_NewException("bdpo2._core.Failure", nullptr, nullptr));
  py::register_local_exception_translator(translate_error);
  define_inputs(core);
  define_runs(core);
}

}  // namespace bdpo2::python
