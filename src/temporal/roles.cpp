#include "temporal/roles.h"

#include <algorithm>
#include <span>
#include <utility>

#include "pddl/conditions.h"
#include "pddl/conjuncts.h"
#include "pddl/expressions.h"
#include "temporal/tracking.h"
#include "temporal/trends.h"

namespace bdpo2::temporal {
namespace {

using pddl::Condition;
using pddl::Effect;
using pddl::Expression;
using pddl::FunctionId;
using pddl::NumericEffect;
using pddl::Phase;
using pddl::SchemaId;

// An action that overlaps itself gets a counter for each of its instances.
constexpr double kMostCountedInstances = 1000;

class RoleFinder {
 public:
  explicit RoleFinder(const pddl::TimedTask& task) : task_(task), points_(task.points) {
    roles_.predicates.resize(points_.predicates.size());
    roles_.functions.resize(points_.functions.size());
    roles_.actions.resize(task.actions.size());
  }

  Roles find() {
    find_windows();
    for (FunctionId function = 0; function < points_.functions.size(); ++function) {
      if (points_.functions[function].changes && function != task_.duration) judge_fluent(function);
    }
    for (SchemaId action = 0; action < task_.actions_end(); action += pddl::kPhaseCount) {
      judge_duration(action);
      find_lent_atoms(action);
    }
    split_borrowers();
    find_tracked(task_, roles_);
    return std::move(roles_);
  }

 private:
  ActionRole& role_of(SchemaId schema) { return roles_.actions[schema / pddl::kPhaseCount]; }
  std::span<const pddl::Schema> action_schemas() const {
    return std::span(points_.schemas).first(task_.actions_end());
  }

  Symbols symbols_in(const Condition& condition) const { return temporal::symbols_in(points_, condition); }

  void rule_out_windows(const Condition& condition) {
    pddl::for_each_literal(
        condition, [&](const Condition& part) { roles_.predicates[part.atom.predicate].is_window = false; });
  }

  void find_windows() {
    const auto set_changed = [&](const pddl::Schema& schema, bool is_window) {
      for (const Effect& effect : schema.effects) {
        for (const pddl::Atom& atom : effect.adds) roles_.predicates[atom.predicate].is_window = is_window;
        for (const pddl::Atom& atom : effect.deletes) roles_.predicates[atom.predicate].is_window = is_window;
      }
    };
    for (const pddl::TimedLiterals& literals : task_.literals)
      set_changed(points_.schemas[literals.schema], true);
    std::vector<PredicateRole> timed = roles_.predicates;
    for (const pddl::Schema& schema : action_schemas()) {
      set_changed(schema, false);
      for (const Effect& effect : schema.effects) rule_out_windows(effect.condition);
      for (const Condition& part : conjuncts_of(schema.precondition)) {
        if (!part.is_literal()) rule_out_windows(part);
      }
    }
    rule_out_windows(points_.goal);
    // The plan must last until a timed literal has made its goal true.
    pddl::for_each_literal(points_.goal, [&](const Condition& part) {
      roles_.predicates[part.atom.predicate].is_tracked = timed[part.atom.predicate].is_window;
    });
    for (pddl::PredicateId predicate = 0; predicate < timed.size(); ++predicate) {
      if (timed[predicate].is_window && !roles_.predicates[predicate].is_window)
        shifting_.insert(2 * predicate);
    }
  }

  static std::vector<const NumericEffect*> sure_updates(const pddl::Schema& schema, FunctionId function) {
    std::vector<const NumericEffect*> updates;
    for (const Effect& effect : schema.effects) {
      if (!effect.variables.empty() || !pddl::is_empty_conjunction(effect.condition)) continue;
      for (const NumericEffect& update : effect.updates) {
        if (update.target.function == function && !update.assigns) updates.push_back(&update);
      }
    }
    return updates;
  }

  // The updates at the start that one at the end undoes.
  std::vector<const NumericEffect*> loans(SchemaId action, FunctionId function) const {
    const auto is_negation = [](const Expression& first, const Expression& second) {
      return first == pddl::operation(Expression::Kind::product, pddl::constant(-1), second);
    };
    std::vector<const NumericEffect*> returns = sure_updates(task_.schema(action, Phase::end), function);
    std::vector<const NumericEffect*> found;
    for (const NumericEffect* loan : sure_updates(task_.schema(action, Phase::start), function)) {
      const auto match = std::ranges::find_if(returns, [&](const NumericEffect* other) {
        return other->target == loan->target &&
               (is_negation(loan->amount, other->amount) || is_negation(other->amount, loan->amount));
      });
      if (match == returns.end() || pddl::reads_fluents(points_, loan->amount)) continue;
      returns.erase(match);
      found.push_back(loan);
    }
    return found;
  }

  // Whether a bound that names no other objects holds for every value that its fluent starts with.
  bool holds_unaided(const Condition& literal, FunctionId function) const {
    const auto fluent = bounded_fluent(task_, literal);
    if (!fluent || fluent->terms != literal.atom.terms) return false;
    return std::ranges::all_of(points_.functions[function].values, [&](const auto& entry) {
      const pddl::Valuation valuation{points_.functions, entry.first};
      return valuation.holds(points_.comparisons[literal.atom.predicate]) == !literal.negated;
    });
  }

  // Visits the conditions that another step than one of `action` may need of it.
  template <typename Visit>
  void for_each_foreign_part(SchemaId action, const Visit& visit) const {
    for (SchemaId id = 0; id < task_.actions_end(); ++id) {
      if (id > action && id <= schema_at(action, Phase::end)) continue;
      pddl::for_each_part(points_.schemas[id].precondition, visit);
      for (const Effect& effect : points_.schemas[id].effects) pddl::for_each_part(effect.condition, visit);
    }
  }

  bool is_loan_needed(SchemaId action, const NumericEffect& loan) const {
    const FunctionId function = loan.target.function;
    const Signs change = signs_of(task_, loan.amount);
    bool is_needed = false;
    for_each_foreign_part(action, [&](const Condition& part) {
      if (part.kind != Condition::Kind::comparison || is_needed) return;
      is_needed = (changes_that_help(task_, part, function) * change).plus && !holds_unaided(part, function);
    });
    return is_needed;
  }

  void judge_fluent(FunctionId function) {
    const std::uint32_t symbol = 2 * function + 1;
    bool is_read = symbols_in(points_.goal).contains(symbol);
    bool is_only_bounded = true;
    bool is_assigned = false;
    std::size_t updates = 0;
    const auto note_read = [&](bool reads, bool is_bound) {
      is_read |= reads;
      is_only_bounded &= !reads || is_bound;
    };
    FunctionRole& role = roles_.functions[function];
    for (SchemaId id = 0; id < task_.actions_end(); ++id) {
      for (const Condition& part : conjuncts_of(points_.schemas[id].precondition)) {
        if (!symbols_in(part).contains(symbol)) continue;
        const bool is_bound = bounded_fluent(task_, part).has_value();
        note_read(true, is_bound);
        role.is_bounded |= is_bound && id % pddl::kPhaseCount == schema_at(0, Phase::over_all);
      }
      for (const Effect& effect : points_.schemas[id].effects) {
        note_read(symbols_in(effect.condition).contains(symbol), false);
        for (const NumericEffect& update : effect.updates) {
          note_read(mentions(update.amount, function), false);
          updates += update.target.function == function ? 1 : 0;
          is_assigned |= update.target.function == function && update.assigns;
        }
      }
      for (const pddl::DurationLimit& limit : task_.action(id).limits)
        note_read(mentions(limit.bound, function), false);
    }
    role.is_counter = !is_read && !is_assigned;
    if (!is_read) return;

    std::vector<SchemaId> borrowers;
    bool is_lent = false;
    for (SchemaId action = 0; action < task_.actions_end(); action += pddl::kPhaseCount) {
      for (const NumericEffect* loan : loans(action, function)) {
        borrowers.push_back(action);
        if (!is_loan_needed(action, *loan)) continue;
        is_lent = true;
        role_of(action).overlaps_itself = can_be_counted(action);
      }
    }
    role.is_pool = is_only_bounded && !is_lent && updates == 2 * borrowers.size();
    role.is_bounded &= !role.is_pool;
    if (role.is_pool || borrowers.empty()) return;
    shifting_.insert(symbol);
    for (const SchemaId action : borrowers) role_of(action).is_split = true;
  }

  bool can_be_counted(SchemaId action) const {
    const pddl::Schema& schema = points_.schemas[action];
    double instances = 1;
    for (const pddl::Variable& parameter : std::span(schema.variables).first(schema.parameter_count))
      instances *= static_cast<double>(points_.types[parameter.type].objects.size());
    return instances <= kMostCountedInstances && task_.action(action).memories.empty();
  }

  void find_lent_atoms(SchemaId action) {
    for (const Effect& first : task_.schema(action, Phase::start).effects) {
      for (const Effect& last : task_.schema(action, Phase::end).effects) {
        for (const bool adds : {true, false}) {
          for (const pddl::Atom& atom : adds ? first.adds : first.deletes) {
            if (std::ranges::count(adds ? last.deletes : last.adds, atom) == 0) continue;
            for_each_foreign_part(action, [&](const Condition& part) {
              if (part.kind != Condition::Kind::atom || part.atom.predicate != atom.predicate ||
                  part.negated == adds)
                return;
              role_of(action).is_split = true;
              shifting_.insert(2 * atom.predicate);
            });
          }
        }
      }
    }
  }

  // A loan may begin or end, or a timed literal come, between two points that both read it.
  void split_borrowers() {
    for (SchemaId action = 0; action < task_.actions_end(); action += pddl::kPhaseCount) {
      Symbols at_end = symbols_in(task_.schema(action, Phase::end).precondition);
      for (const Effect& effect : task_.schema(action, Phase::end).effects)
        at_end.merge(symbols_in(effect.condition));
      const Symbols between = symbols_in(task_.schema(action, Phase::over_all).precondition);
      for (const std::uint32_t symbol : symbols_in(task_.schema(action, Phase::start).precondition)) {
        role_of(action).is_split |= shifting_.contains(symbol) && at_end.contains(symbol) &&
                                    (symbol % 2 == 1 || !between.contains(symbol));
      }
    }
  }

  void judge_duration(SchemaId action) {
    ActionRole& role = role_of(action);
    const std::uint32_t symbol = 2 * task_.duration + 1;
    Signs gain;
    for (const Phase phase : pddl::kPhases) {
      role.reads_duration |= symbols_in(task_.schema(action, phase).precondition).contains(symbol);
      for (const Effect& effect : task_.schema(action, phase).effects) {
        role.reads_duration |= symbols_in(effect.condition).contains(symbol);
        for (const NumericEffect& update : effect.updates) {
          role.reads_duration |= mentions(update.amount, task_.duration);
          if (!roles_.functions[update.target.function].is_counter)
            gain = gain | slope_of(task_, update.amount, task_.duration);
        }
      }
    }
    for (const pddl::DurationLimit& limit : task_.action(action).limits)
      role.reads_duration |= limit.phase == Phase::end && pddl::reads_fluents(points_, limit.bound);
    // As a rule more of a fluent does no harm, so a charge is not cut short.
    role.rounding = static_cast<int>(gain.plus) - static_cast<int>(gain.minus);
    role.overlaps_itself &= !role.reads_duration;
  }

  const pddl::TimedTask& task_;
  const pddl::LiftedTask& points_;
  Roles roles_;
  Symbols shifting_;  // What is lent, or changed by timed literals that are steps of a sequence.
};

}  // namespace

bool Roles::has_split_actions() const {
  return std::ranges::any_of(actions, &ActionRole::is_split);
}

Roles roles_in(const pddl::TimedTask& task) {
  return RoleFinder(task).find();
}

}  // namespace bdpo2::temporal
