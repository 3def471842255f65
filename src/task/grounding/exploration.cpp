#include "task/grounding/exploration.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <deque>
#include <numeric>
#include <optional>
#include <unordered_map>
#include <utility>

#include "pddl/conditions.h"
#include "task/grounding/finds.h"
#include "task/grounding/join.h"
#include "task/grounding/shortcuts.h"

namespace bdpo2::grounding {
namespace {

// A join is cut into slices of about this much work for each action of a chunk, but not into too many, as
// several may find the same tuple.
constexpr double kSliceWorkPerChunkAction = 16;
constexpr std::uint32_t kMostSlices = 64;
// For the first run of a join. Later ones go by the last.
constexpr double kWorkPerJoinedRow = 8;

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
  double work_per_row = 0;  // Of the outermost loop, when it last ran.
};

// A slice of a trigger's join.
struct Firing {
  Trigger* trigger;
  Join::Slice slice;
  std::uint32_t outer_rows;
  std::uint64_t work = 0;
};

std::vector<pddl::VariableId> first_variables(std::uint32_t count) {
  std::vector<pddl::VariableId> variables(count);
  std::iota(variables.begin(), variables.end(), 0);
  return variables;
}

bool is_joined_exactly(const Database& database, const pddl::Condition& condition) {
  using Form = pddl::Condition::Kind;
  if (condition.kind == Form::atom) return !condition.negated || database.is_static(condition.atom.predicate);
  return condition.kind == Form::equality ||
         (condition.kind == Form::conjunction && std::ranges::all_of(condition.parts, [&](const auto& part) {
            return is_joined_exactly(database, part);
          }));
}

class Explorer {
 public:
  Explorer(Database& database, std::span<const pddl::PlanStep> plan, const Focus& focus)
      : database_(database),
        effort_(database.effort()),
        task_(database.task()),
        is_focused_(focus.has_value()),
        is_plan_only_(focus && focus->empty()),
        focus_(database.new_relation(1)) {
    // Schemas without parameters, which may be very many, need no join: all share one empty tuple.
    Relation& nothing = database.new_relation(0);
    Relation& empty_tuple = database.new_relation(0);
    empty_tuple.insert({}, effort_);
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
    if (is_focused_ && !is_plan_only_) {
      for (const pddl::PlanStep& step : shortcuts_for(task_, plan)) {
        add(*instances_[step.schema].arguments, step.arguments);
      }
    }
    for (std::size_t at = 0; focus && at < focus->size(); ++at)
      focus_.insert(std::array{(*focus)[at]}, effort_);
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
    std::deque<Trigger> starts;
    for (std::size_t rule = 0; rule < rules_.size(); ++rule) {
      if (scale_of(rules_[rule]) == 0) continue;
      schedule(
          starts.emplace_back(Trigger{rule, kNone, Join(database_, rules_[rule].body, rules_[rule].wanted)}));
    }
    fire_all();
    while (!grown_.empty()) run_round();
    return std::move(instances_);
  }

 private:
  void add_schema(const pddl::Schema& schema, Relation& arguments) {
    effort_.spend(schema.effects.size());
    if (is_plan_only_ && arguments.size() == 0) return;
    Body applied{schema.variables, first_variables(schema.parameter_count), {}, {}};
    if (schema.parameter_count > 0) {
      Pattern action{&arguments, {}};
      for (const pddl::VariableId parameter : applied.unknowns) action.terms.push_back({true, parameter});
      if (!is_plan_only_) {
        const std::size_t earlier = rules_.size();
        add_rules(restricted(applied), schema.precondition, {action}, work_per_action(schema));
        // A single join over the parameters alone makes each match once.
        if (rules_.size() == earlier + 1 && rules_.back().body.unknowns.size() == schema.parameter_count)
          arguments.become_list();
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
        add(relation, Reader(database_, effort_).substitute(atom.terms, {}));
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
    for (Body& body : bodies_for(database_, start, condition, true)) {
      effort_.spend(body.patterns.size());
      for (std::uint32_t pattern = 0; pattern < body.patterns.size(); ++pattern) {
        triggers_[body.patterns[pattern].relation].push_back({rules_.size(), pattern, std::nullopt});
      }
      rules_.push_back({std::move(body), heads, wanted, work_per_result});
    }
  }

  bool add(Relation& relation, Tuple tuple) {
    if (!relation.insert(tuple, effort_)) return false;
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

  double slice_work() const { return kSliceWorkPerChunkAction * static_cast<double>(effort_.chunk_size()); }

  void schedule(Trigger& trigger) {
    const std::uint32_t rows = trigger.join->outer_rows();
    const double last = std::exchange(trigger.work_per_row, 0);
    const double work = rows * (last > 0 ? last : kWorkPerJoinedRow * (1 + trigger.join->inner_rows()));
    const auto slices =
        static_cast<std::uint32_t>(std::clamp<double>(work / slice_work(), 1, std::min(rows, kMostSlices)));
    for (std::uint32_t slice = 0; slice < slices; ++slice) {
      if (chunk_starts_.empty() || work_in_chunk_ >= slice_work()) {
        chunk_starts_.push_back(firings_.size());
        work_in_chunk_ = 0;
      }
      firings_.push_back({&trigger, {slice, slices}, rows});
      work_in_chunk_ += work / slices;
    }
  }

  void fire(Firing& firing, Reader& reader, Binding& binding, Finds& finds) const {
    const Rule& rule = rules_[firing.trigger->rule];
    Effort& effort = reader.effort();
    const std::uint64_t before = effort.spent();
    binding.resize(rule.body.declared.size());
    const auto note_heads = [&] {
      for (const Pattern& head : rule.heads)
        finds.note(*head.relation, reader.substitute(head.terms, binding), rule.work_per_result, effort);
      return true;
    };
    firing.trigger->join->run(reader, binding, std::cref(note_heads), firing.slice);
    firing.work = effort.spent() - before;
  }

  void take_in(const Finds& finds) {
    for (const Finds::Entry& entry : finds.entries()) {
      Relation& relation = *entry.relation;
      if (relation.is_list()) {
        if (relation.size() == relation.fresh_end()) grown_.push_back(&relation);
        relation.append(finds.values_of(entry), effort_);
      } else if (add(relation, finds.values_of(entry))) {
        effort_.spend(entry.work);
      }
    }
  }

  // Joins see only the rows of earlier rounds, so they run side by side, and what they find is added after.
  void fire_all() {
    const std::size_t stored = effort_.stored();
    std::vector<Finds> by_chunk(chunk_starts_.size());
    std::atomic<std::size_t> valueless_comparisons = 0;
    chunk_starts_.push_back(firings_.size());
    effort_.share(by_chunk.size(), [&](std::size_t chunk, Effort& own) {
      Reader reader(database_, own);
      Binding binding;
      Finds finds;
      for (std::size_t at = chunk_starts_[chunk]; at < chunk_starts_[chunk + 1]; ++at)
        fire(firings_[at], reader, binding, finds);
      by_chunk[chunk] = std::move(finds);
      valueless_comparisons += reader.valueless_comparisons();
    });
    effort_.release(effort_.stored() - stored);
    database_.count_valueless(valueless_comparisons);
    for (Finds& finds : by_chunk) take_in(std::exchange(finds, {}));
    for (const Firing& firing : firings_)
      firing.trigger->work_per_row += static_cast<double>(firing.work) / firing.outer_rows;
    firings_.clear();
    chunk_starts_.clear();
  }

  void run_round() {
    const std::vector<Relation*> fresh = std::exchange(grown_, {});
    for (Relation* relation : fresh) relation->reveal();
    for (Relation* relation : fresh) {
      const auto found = triggers_.find(relation);
      if (found == triggers_.end()) continue;
      for (Trigger& trigger : found->second) {
        const Rule& rule = rules_[trigger.rule];
        effort_.spend(rule.body.patterns.size());
        const std::size_t scale = scale_of(rule);
        if (scale == 0) continue;
        if (std::exchange(trigger.planned_scale, scale) != scale) {
          trigger.join.emplace(database_, rule.body, rule.wanted, trigger.pattern);
        }
        schedule(trigger);
      }
    }
    fire_all();
    for (Relation* relation : fresh) relation->age();
  }

  Database& database_;
  Effort& effort_;
  const pddl::LiftedTask& task_;
  bool is_focused_;
  bool is_plan_only_;
  Relation& focus_;
  std::vector<SchemaInstances> instances_;
  std::vector<Rule> rules_;
  std::unordered_map<const Relation*, std::vector<Trigger>> triggers_;
  std::vector<Relation*> grown_;
  std::vector<Firing> firings_;
  std::vector<std::size_t> chunk_starts_;  // Into `firings_`.
  double work_in_chunk_ = 0;               // Expected, of the last.
};

}  // namespace

std::vector<SchemaInstances> explore(Database& database, std::span<const pddl::PlanStep> plan,
                                     const Focus& focus) {
  return Explorer(database, plan, focus).run();
}

bool is_explored_exactly(const Database& database) {
  const auto is_certain = [](const pddl::Effect& effect) {
    return is_empty_conjunction(effect.condition) && is_empty_conjunction(effect.requirement);
  };
  const auto is_exact = [&](const pddl::Schema& schema) {
    return schema.parameter_count > 0 && is_joined_exactly(database, schema.precondition) &&
           std::ranges::all_of(schema.effects, is_certain);
  };
  const pddl::LiftedTask& task = database.task();
  return !task.is_numeric && task.rules.empty() && std::ranges::all_of(task.schemas, is_exact);
}

}  // namespace bdpo2::grounding
