#include "task/grounding/exploration.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <optional>
#include <unordered_map>
#include <utility>

#include "task/grounding/join.h"

namespace bdpo2::grounding {
namespace {

// What the later stages will spend on an action. Charging it now shows early that there are too many.
std::uint64_t work_per_action(const pddl::Schema& schema) {
  std::uint64_t work = tuple_reads::kAction;
  for (const pddl::Effect& effect : schema.effects)
    work += tuple_reads::kActionAtom * (effect.adds.size() + effect.deletes.size());
  return work;
}

struct Rule {
  Body body;
  std::vector<Pattern> heads;
  std::vector<pddl::VariableId> wanted;
  std::uint64_t work_per_result = 0;
};

// Runs a rule when the relation of one of its patterns has grown.
struct Trigger {
  std::size_t rule;
  std::uint32_t pattern;
  std::optional<Join> join;
  std::size_t planned_scale = 0;
};

std::vector<pddl::VariableId> first_variables(std::uint32_t count) {
  std::vector<pddl::VariableId> variables(count);
  std::iota(variables.begin(), variables.end(), 0);
  return variables;
}

class Explorer {
 public:
  Explorer(Database& database, std::span<const pddl::PlanStep> plan, const Focus& focus)
      : database_(database),
        task_(database.task()),
        is_focused_(focus.has_value()),
        is_plan_only_(focus && focus->empty()),
        focus_(database.new_relation(1)) {
    // Schemas without parameters, which may be very many, need no join: all share one empty tuple.
    Relation& nothing = database.new_relation(0);
    Relation& empty_tuple = database.new_relation(0);
    empty_tuple.insert({});
    empty_tuple.seal();
    for (const pddl::Schema& schema : task_.schemas) {
      if (schema.parameter_count > 0) {
        instances_.push_back({&database.new_relation(schema.parameter_count)});
      } else {
        instances_.push_back({is_plan_only_ ? &nothing : &empty_tuple});
      }
    }
    for (const pddl::PlanStep& step : plan) {
      SchemaInstances& instances = instances_[step.schema];
      if (step.arguments.empty()) instances.arguments = &empty_tuple;
      add(*instances.arguments, step.arguments);
      instances.planned = instances.arguments->size();
    }
    for (std::size_t at = 0; focus && at < focus->size(); ++at) focus_.insert(std::array{(*focus)[at]});
    focus_.seal();
  }

  std::vector<SchemaInstances> run() {
    for (pddl::SchemaId schema = 0; schema < task_.schemas.size(); ++schema) {
      add_schema(task_.schemas[schema], *instances_[schema].arguments);
    }
    for (const pddl::Rule& rule : task_.rules) {
      const Body start{rule.variables, first_variables(rule.parameter_count), {}, {}};
      add_consequence(start, rule.body, {&rule.head, 1});
    }
    for (const Rule& rule : rules_) {
      if (scale_of(rule) > 0) fire(rule, Join(database_, rule.body, rule.wanted));
    }
    while (!grown_.empty()) run_round();
    return std::move(instances_);
  }

 private:
  void add_schema(const pddl::Schema& schema, Relation& arguments) {
    database_.effort().spend(schema.effects.size());
    if (is_plan_only_ && arguments.size() == 0) return;
    Body applied{schema.variables, first_variables(schema.parameter_count), {}, {}};
    if (schema.parameter_count > 0) {
      Pattern action{&arguments, {}};
      for (const pddl::VariableId parameter : applied.unknowns) action.terms.push_back({true, parameter});
      if (!is_plan_only_) {
        add_rules(restricted(applied), schema.precondition, {action}, work_per_action(schema));
      }
      applied.patterns.push_back(std::move(action));
    }
    for (const pddl::Effect& effect : schema.effects) {
      Body start = applied;
      start.unknowns.insert(start.unknowns.end(), effect.variables.begin(), effect.variables.end());
      add_consequence(start, effect.condition, effect.adds);
    }
  }

  Body restricted(Body body) {
    for (std::size_t at = 0; is_focused_ && at < body.unknowns.size(); ++at) {
      body.patterns.push_back({&focus_, {{true, body.unknowns[at]}}});
    }
    return body;
  }

  // Atoms that depend on no variable are taken to be reachable; the analysis of the ground task will tell.
  void add_consequence(const Body& start, const pddl::Condition& condition,
                       std::span<const pddl::Atom> atoms) {
    std::vector<Pattern> heads;
    for (const pddl::Atom& atom : atoms) {
      Relation& relation = database_.atoms(atom.predicate);
      if (start.unknowns.empty()) {
        add(relation, database_.substitute(atom.terms, binding_));
      } else {
        heads.push_back({&relation, atom.terms});
      }
    }
    if (!heads.empty()) add_rules(start, condition, heads, 0);
  }

  void add_rules(const Body& start, const pddl::Condition& condition, const std::vector<Pattern>& heads,
                 std::uint64_t work_per_result) {
    std::vector<pddl::VariableId> wanted;
    for (const Pattern& head : heads) {
      for (const pddl::Term term : head.terms) {
        if (term.is_variable) wanted.push_back(term.index);
      }
    }
    binding_.resize(std::max(binding_.size(), start.declared.size()));
    for (Body& body : bodies_for(database_, start, condition, true)) {
      database_.effort().spend(body.patterns.size());
      for (std::uint32_t pattern = 0; pattern < body.patterns.size(); ++pattern) {
        triggers_[body.patterns[pattern].relation].push_back({rules_.size(), pattern, std::nullopt});
      }
      rules_.push_back({std::move(body), heads, wanted, work_per_result});
    }
  }

  bool add(Relation& relation, Tuple tuple) {
    if (!relation.insert(tuple)) return false;
    if (relation.size() == relation.fresh_end() + 1) grown_.push_back(&relation);
    return true;
  }

  // Changes when a relation of the body doubles, which calls for a new plan. Zero if one of them is empty.
  static std::size_t scale_of(const Rule& rule) {
    std::size_t scale = 1;
    for (const Pattern& pattern : rule.body.patterns) {
      if (pattern.relation->fresh_end() == 0) return 0;
      scale += std::bit_width(pattern.relation->fresh_end());
    }
    return scale;
  }

  void fire(const Rule& rule, const Join& join) {
    join.run(binding_, [this, &rule] {
      for (const Pattern& head : rule.heads) {
        if (add(*head.relation, database_.substitute(head.terms, binding_))) {
          database_.effort().spend(rule.work_per_result);
        }
      }
      return true;
    });
  }

  void run_round() {
    const std::vector<Relation*> fresh = std::exchange(grown_, {});
    for (Relation* relation : fresh) relation->reveal();
    for (Relation* relation : fresh) {
      const auto found = triggers_.find(relation);
      if (found == triggers_.end()) continue;
      for (Trigger& trigger : found->second) {
        const Rule& rule = rules_[trigger.rule];
        database_.effort().spend(rule.body.patterns.size());
        const std::size_t scale = scale_of(rule);
        if (scale == 0) continue;
        if (std::exchange(trigger.planned_scale, scale) != scale) {
          trigger.join.emplace(database_, rule.body, rule.wanted, trigger.pattern);
        }
        fire(rule, *trigger.join);
      }
    }
    for (Relation* relation : fresh) relation->age();
  }

  Database& database_;
  const pddl::LiftedTask& task_;
  bool is_focused_;
  bool is_plan_only_;
  Relation& focus_;
  std::vector<SchemaInstances> instances_;
  std::vector<Rule> rules_;
  std::unordered_map<const Relation*, std::vector<Trigger>> triggers_;
  std::vector<Relation*> grown_;
  Binding binding_;
};

}  // namespace

std::vector<SchemaInstances> explore(Database& database, std::span<const pddl::PlanStep> plan,
                                     const Focus& focus) {
  return Explorer(database, plan, focus).run();
}

}  // namespace bdpo2::grounding
