#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "pddl/lifted_task.h"
#include "pddl/tasks/metric.h"
#include "pddl/tasks/syntax.h"
#include "pddl/timed/timed_task.h"

namespace bdpo2::pddl {

// A numeric effect, such as (increase TARGET AMOUNT), in one effect of one schema.
struct Update {
  enum class Kind { increase, decrease, assign, scale_up, scale_down };
  Kind kind = Kind::increase;
  Expression target;
  Expression amount;
  SchemaId schema = 0;
  std::size_t effect = 0;
  Expr place;
};

// Gives the schemas their numeric effects and costs, once the whole task is known. The cost of an effect is
// what it does to the metric. A counter, which actions only add to or take from and which nothing but the
// metric reads, is then not needed any more. Any other function that changes is a fluent.
class CostReader {
 public:
  explicit CostReader(LiftedTask& task) : task_(task) {}

  void add_update(Update update) { updates_.push_back(std::move(update)); }
  void set_value(FunctionId function, const std::vector<ObjectId>& arguments, const Expr& value);
  void finish(const std::optional<Metric>& metric);
  // In its place for a timed task, whose `points` are the task that was given. Throws Error (unsupported) if
  // a step plainly improves the metric.
  void finish(const std::optional<Metric>& metric, TimedTask& timed);

 private:
  // The values of a function, where they stand in the file.
  using Places = std::map<std::vector<ObjectId>, Expr>;

  void find_fluents();
  void note_reads_of_fluents();
  void drop_empty_effects();
  void weigh_timed(const Metric& metric, TimedTask& timed) const;
  void refuse_bad_amount(const Update& update, const Number& weight) const;
  bool depends_on_state(const Condition& condition) const;
  void note_gains(const Weights& weights);
  void charge_steps(const Weights& weights, FunctionId steps, const Expr& metric);
  void charge(const Update& update, const Weights& weights);
  void charge_fluent(const Update& update, const Weights& weights);
  Expression weight_of(const Expression& target, const Weights& weights);
  void choose_unit(const Expr& metric);

  LiftedTask& task_;
  std::vector<Update> updates_;
  std::map<FunctionId, Places> places_;
  std::vector<bool> predicate_changes_;
  std::map<FunctionId, FunctionId> weight_functions_;  // By counter.
};

}  // namespace bdpo2::pddl
