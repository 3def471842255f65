/// Tasks and plans. Both are immutable, cheap to copy and safe to share between threads.
/// Whatever reads input throws Error.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <memory>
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

/// A classical or numeric task, from PDDL or from the output of Fast Downward's translator.
class Task {
 public:
  static Task from_files(const std::string& domain_path, const std::string& problem_path);
  static Task from_text(const std::string& domain, const std::string& problem);
  static Task from_sas_file(const std::string& path);
  static Task from_sas_text(const std::string& text);

  const std::string& domain_name() const;
  const std::string& problem_name() const;
  /// Remarks on input that was accepted, each ready to show.
  const std::vector<std::string>& warnings() const;

 private:
  friend struct Internals;
  struct Data;
  explicit Task(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

  std::shared_ptr<const Data> data_;
};

/// A sequence of a task's actions. It need not solve the task.
class Plan {
 public:
  /// The input may be a plan file or a planner's log. Of several plans in it, this is the cheapest valid one.
  /// The path "-" is standard input.
  static Plan from_file(const Task& task, const std::string& path);
  static Plan from_text(const Task& task, const std::string& text);

  const Task& task() const;
  std::size_t size() const;
  /// Each step as "(action arg ...)".
  std::vector<std::string> steps() const;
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

struct Validation {
  bool valid = false;
  PlanCost cost;       ///< Of a valid plan.
  std::string reason;  ///< For an invalid one: the step and the false precondition, or the false goal.
};

Validation validate(const Plan& plan);

}  // namespace bdpo2
