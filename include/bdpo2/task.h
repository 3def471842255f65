/// Tasks and plans. Both are immutable, cheap to copy and safe to share between threads.
/// Whatever reads input throws Error.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace bdpo2 {

/// An exact cost, by the task's own numbers. Costs compare exactly.
struct PlanCost {
  /// The cost in units of ten to the power of minus `decimals`, rounded up. A task's costs share `decimals`.
  std::int64_t units = 0;
  int decimals = 0;
  std::string unrounded = {};  ///< What `exact_text` gives, if `units` is rounded. Otherwise empty.

  /// Reads "310", "2.5", "1e3" or "1/3" exactly.
  static PlanCost from_text(const std::string& text);

  double value() const;
  /// In decimals: all of them, or 17 digits if they pass 40 or have no end.
  std::string text() const;
  /// "2.5", or "1/3" where decimals cannot say it.
  std::string exact_text() const;

  std::strong_ordering operator<=>(const PlanCost& other) const;
  bool operator==(const PlanCost& other) const { return std::is_eq(*this <=> other); }
};

/// A classical, numeric or timed task, from PDDL or from the output of Fast Downward's translator.
class Task {
 public:
  static Task from_files(const std::string& domain_path, const std::string& problem_path);
  static Task from_text(const std::string& domain, const std::string& problem);
  static Task from_sas_file(const std::string& path);
  static Task from_sas_text(const std::string& text);

  const std::string& domain_name() const;
  const std::string& problem_name() const;
  /// Whether it has durative actions or timed literals. A plan then has times, and as a rule costs its
  /// makespan.
  bool is_timed() const;
  /// The value of the task's own `:metric` for a plan that costs so much. Nothing if it states none.
  std::optional<PlanCost> metric_at(const PlanCost& cost) const;
  /// Remarks on input that was accepted, each ready to show.
  const std::vector<std::string>& warnings() const;

 private:
  friend struct Internals;
  struct Data;
  explicit Task(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

  std::shared_ptr<const Data> data_;
};

/// What reading a plan does with a step that is no action of the task, as it names an unknown object, say.
enum class UnknownSteps {
  refuse,  ///< It throws Error (invalid_plan).
  keep,    ///< The step stays in the plan, which is then invalid, and can be repaired.
};

/// Times are exact numbers, as costs are.
struct StepTime {
  PlanCost start;
  std::optional<PlanCost> duration;  ///< Empty for an instantaneous step.

  bool operator==(const StepTime&) const = default;
};

/// A sequence of a task's actions; for a timed task, in the order of their starts. It need not solve the
/// task.
class Plan {
 public:
  /// The input may be a plan file or a planner's log. Of several plans in it, this is the cheapest valid one.
  /// The path "-" is standard input.
  static Plan from_file(const Task& task, const std::string& path,
                        UnknownSteps unknown = UnknownSteps::refuse);
  static Plan from_text(const Task& task, const std::string& text,
                        UnknownSteps unknown = UnknownSteps::refuse);

  const Task& task() const;
  std::size_t size() const;
  /// Each step as "(action arg ...)".
  std::vector<std::string> steps() const;
  /// By step. Empty if the task is not timed, or the input gave none. An unknown step has those of the step
  /// before.
  std::vector<StepTime> times() const;
  /// The other valid plans of the same input, cheapest first and each once. `optimise` draws on them.
  std::vector<Plan> others() const;
  /// How many plans the input held, valid or not.
  std::size_t plans_in_source() const;
  const std::vector<std::string>& warnings() const;

 private:
  friend struct Internals;
  struct Data;
  explicit Plan(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

  std::shared_ptr<const Data> data_;
};

/// A step that cannot be applied, or the goal.
struct PlanFailure {
  std::optional<std::size_t> step;      ///< From 0. Empty for the goal.
  std::size_t line = 0;                 ///< Where the step stands in the input, from 1.
  std::string action;                   ///< The step, as "(action arg ...)".
  std::vector<std::string> conditions;  ///< All that are false, such as "(at van depot)".
  std::string reason;                   ///< A sentence on the first thing that is wrong.
  std::optional<PlanCost> time = {};    ///< When that is, in a timed plan.
};

struct Validation {
  bool valid = false;
  PlanCost cost;       ///< Of a valid plan.
  std::string reason;  ///< For an invalid one: the step and the false precondition, or the false goal.
  /// All that is wrong, in order. A step that fails still has its effects, unless it is unknown.
  std::vector<PlanFailure> failures = {};
  std::optional<PlanCost> spaced_cost = {};  ///< Of an invalid plan that `spaced_out` mends.
  std::optional<PlanCost> metric = {};       ///< Of a valid plan: see `Task::metric_at`.
};

Validation validate(const Plan& plan);

/// A valid plan for a timed one whose only faults are gaps under 0.001, or too few printed digits. Nothing
/// for any other. `optimise` and `deorder` do this themselves.
std::optional<Plan> spaced_out(const Plan& plan);

struct PlanState {
  std::vector<std::string> atoms;  ///< All that are true, sorted; static and derived ones too.
  /// Such as "(fuel van)" and 2.5, sorted. Numbers that only the metric reads are left out: see `cost`.
  std::vector<std::pair<std::string, PlanCost>> values;
  PlanCost cost;  ///< Of the steps so far.
};

/// In a timed plan, that right after the last of the first `steps` has started.
/// Throws Error: invalid_plan if one of the first `steps` fails, and bad_input if the plan has fewer.
PlanState state_after(const Plan& plan, std::size_t steps);

}  // namespace bdpo2
