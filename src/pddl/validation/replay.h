#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "pddl/validation/derivation.h"
#include "pddl/validation/evaluator.h"

namespace bdpo2::pddl {

// Of an atom or a step.
std::uint64_t hash_of_call(std::uint32_t head, Tuple objects);

// A state that steps move forward from the initial one. Each step must have its schema's arity.
class Replay {
 public:
  explicit Replay(const LiftedTask& task) : task_(task), evaluator_(task), derivation_(task, evaluator_) {}
  Replay(const Replay&) = delete;
  Replay& operator=(const Replay&) = delete;

  bool precondition_holds(const PlanStep& step);
  bool goal_holds();
  // "(at van depot) is false": the part to blame, right after one of the two above returned false.
  std::string false_part(const Condition& condition, const std::vector<Variable>& variables);

  struct FalseParts {
    std::vector<std::string> conditions;
    std::vector<ObjectId> objects;  // That they name.
  };
  // Likewise, every part to blame; of one `forall`, only the first hundred. `false_part` may follow it.
  void list_false_parts(const Condition& condition, const std::vector<Variable>& variables,
                        FalseParts& parts);

  // Of the present state.
  Evaluator& evaluator() { return evaluator_; }
  std::vector<GroundAtom> true_atoms(PredicateId predicate);
  const Function& function(FunctionId id) {
    return task_.is_numeric ? evaluator_.fluent(id) : task_.functions[id];
  }
  // Of the basic atoms.
  std::uint64_t atoms_hash() const { return atoms_hash_; }
  void set_value(const Evaluator::FluentName& name, const Number& value);

  struct Outcome {
    Cost cost = 0;      // More than kMaxCost stands for any such cost.
    Number amount;      // The exact cost, if the task has a metric.
    std::string fault;  // Why the step's effects make it invalid, if they do.
  };
  Outcome apply(const PlanStep& step);

 private:
  struct EffectQueries {
    Query bindings;
    Query requirement;
  };

  struct SchemaQueries {
    Query precondition;
    std::vector<EffectQueries> effects;
  };

  struct NewValue {
    Number value;
    bool is_assigned = false;
  };

  const SchemaQueries& queries_of(SchemaId id);
  std::string missing_value_in(const Condition& condition);
  void collect(const Effect& effect, const std::vector<Variable>& variables, const EffectQueries& queries,
               Outcome& outcome);
  void note_flip(PredicateId predicate, Tuple objects);
  void add_costs(const Effect& effect, Outcome& outcome);
  std::string add_update(const NumericEffect& update);

  const LiftedTask& task_;
  Evaluator evaluator_;
  Derivation derivation_;
  std::unordered_map<SchemaId, SchemaQueries> queries_;  // A plan uses few of a .sas task's operators.
  std::map<std::pair<FunctionId, std::vector<ObjectId>>, NewValue> new_values_;
  AtomList adds_;
  AtomList deletes_;
  std::vector<ObjectId> arguments_;
  std::uint64_t atoms_hash_ = 0;
};

}  // namespace bdpo2::pddl
