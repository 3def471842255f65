#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "pddl/validation/derivation.h"
#include "pddl/validation/evaluator.h"

namespace bdpo2::pddl {

// A state that steps move forward from the initial one. Each step must have its schema's arity.
class Replay {
 public:
  explicit Replay(const LiftedTask& task) : task_(task), evaluator_(task), derivation_(task, evaluator_) {}
  Replay(const Replay&) = delete;
  Replay& operator=(const Replay&) = delete;

  bool precondition_holds(const PlanStep& step);
  bool goal_holds();
  // The part to blame, with its objects filled in, right after one of the two above returned false.
  std::string false_part(const Condition& condition, const std::vector<Variable>& variables);

  struct Outcome {
    Cost cost = 0;      // More than kMaxCost stands for any such cost.
    std::string fault;  // Why the step's cost or numeric effects make it invalid, if they do.
  };
  Outcome apply(const PlanStep& step);

 private:
  struct SchemaQueries {
    Query precondition;
    std::vector<Query> effects;
  };

  struct NewValue {
    Number value;
    bool is_assigned = false;
  };

  const SchemaQueries& queries_of(SchemaId id);
  std::string sides_of(const Condition& literal);
  void collect(const Effect& effect, const Query& query, Outcome& outcome);
  void add_costs(const Effect& effect, Outcome& outcome);
  std::string add_update(const NumericEffect& update);

  const LiftedTask& task_;
  Evaluator evaluator_;
  Derivation derivation_;
  std::unordered_map<SchemaId, SchemaQueries> queries_;  // A plan uses few of a .sas task's operators.
  Number amount_;                                        // Of the costs of the step so far.
  std::map<std::pair<FunctionId, std::vector<ObjectId>>, NewValue> new_values_;
  AtomList adds_;
  AtomList deletes_;
  std::vector<ObjectId> arguments_;
};

}  // namespace bdpo2::pddl
