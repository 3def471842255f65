#include "temporal/forms.h"

#include <algorithm>
#include <utility>

#include "pddl/conditions.h"
#include "pddl/expressions.h"
#include "temporal/composition.h"

namespace bdpo2::temporal {
namespace {

using pddl::DurationLimit;
using pddl::Phase;
using Sign = pddl::Comparison::Kind;

// Where effects hang on a duration that may be chosen, the range is cut into this many parts.
constexpr int kDurationSteps = 4;

pddl::Expression plus(pddl::Expression expression, const pddl::Number& amount) {
  if (amount.sign() == 0) return expression;
  return pddl::operation(pddl::Expression::Kind::sum, std::move(expression), pddl::constant(amount));
}

std::vector<pddl::Term> parameters_of(const pddl::Schema& schema) {
  std::vector<pddl::Term> terms;
  terms.reserve(schema.parameter_count);
  for (pddl::VariableId parameter = 0; parameter < schema.parameter_count; ++parameter)
    terms.push_back({true, parameter});
  return terms;
}

class FormCompiler {
 public:
  FormCompiler(const pddl::TimedTask& timed, const Form& form, pddl::LiftedTask& task)
      : timed_(timed),
        action_(timed.action(form.action)),
        form_(form),
        task_(task),
        start_(timed.schema(form.action, Phase::start)),
        end_(timed.schema(form.action, Phase::end)) {}

  std::optional<pddl::PredicateId> compile() {
    if (form_.only_for) require(start_, pddl::literal({*form_.only_for, parameters_of(start_)}));
    if (!action_.is_durative) {
      task_.schemas.push_back(std::move(start_));
      return {};
    }
    form_.duration ? limit_duration(*form_.duration) : need_room_for_duration();
    append_point(task_, start_, timed_.schema(form_.action, Phase::over_all), action_.memories);
    if (form_.is_split) return split();
    append_point(task_, start_, end_, action_.memories);
    const auto is_memory = [&](const pddl::Atom& atom) {
      return std::ranges::count(action_.memories, atom.predicate) > 0;
    };
    for (pddl::Effect& effect : start_.effects) {
      std::erase_if(effect.adds, is_memory);
      std::erase_if(effect.deletes, is_memory);
    }
    if (form_.duration) replace_function(task_, start_, timed_.duration, *form_.duration);
    task_.schemas.push_back(std::move(start_));
    return {};
  }

 private:
  static void require(pddl::Schema& schema, pddl::Condition condition) {
    schema.precondition = pddl::both(std::move(schema.precondition), std::move(condition));
  }

  void require(pddl::Schema& schema, Sign sign, pddl::Expression left, pddl::Expression right) {
    const pddl::Comparison plain{sign, left, right};
    const auto is_number = [](const pddl::Expression& side) {
      return side.kind == pddl::Expression::Kind::number;
    };
    if (is_number(left) && is_number(right) && pddl::Valuation{}.holds(plain) == true) return;
    require(schema, pddl::comparison(task_, sign, std::move(left), std::move(right)));
  }

  // Then it takes time, or its start and its end would coincide.
  bool may_interfere_with_itself() const {
    const auto writes = [](const pddl::Schema& schema) {
      return std::ranges::any_of(schema.effects, [](const pddl::Effect& effect) {
        return !effect.adds.empty() || !effect.deletes.empty() || !effect.updates.empty();
      });
    };
    const auto touches = [&](const pddl::Schema& schema) {
      return writes(schema) || !pddl::is_empty_conjunction(schema.precondition);
    };
    return (writes(start_) && touches(end_)) || (writes(end_) && touches(start_));
  }

  void require_time(const pddl::Expression& duration) {
    require(start_, !form_.is_as_printed && may_interfere_with_itself() ? Sign::greater : Sign::at_least,
            duration, pddl::constant(0));
  }

  void limit_duration(const pddl::Expression& duration) {
    require_time(duration);
    const pddl::Expression chosen{pddl::Expression::Kind::function, timed_.duration, {}, {}, {}};
    for (const DurationLimit& limit : action_.limits) {
      const bool varies = pddl::reads_fluents(timed_.points, limit.bound);
      if (limit.bound == duration && (limit.phase == Phase::start || !varies)) continue;
      pddl::Schema& schema = limit.phase == Phase::end && varies ? end_ : start_;
      const pddl::Number leeway = form_.is_as_printed ? pddl::separation() : 0;
      if (limit.kind == Sign::less || limit.kind == Sign::greater) {
        require(schema, limit.kind, chosen, limit.bound);
        continue;
      }
      if (limit.kind != Sign::at_least) require(schema, Sign::at_most, chosen, plus(limit.bound, leeway));
      if (limit.kind != Sign::at_most) require(schema, Sign::at_least, chosen, plus(limit.bound, -leeway));
    }
  }

  void need_room_for_duration() {
    for (const DurationLimit& upper : action_.limits) {
      if (upper.kind > Sign::equal) {
        require(start_, Sign::equal, upper.bound, upper.bound);  // It must have a value.
        continue;
      }
      require_time(extreme_of(upper));
      for (const DurationLimit& lower : action_.limits) {
        if (lower.kind > Sign::equal) require(start_, Sign::at_most, extreme_of(lower), extreme_of(upper));
      }
    }
  }

  pddl::Expression add_fluent(const std::string& name) {
    task_.functions.push_back({name + start_.name, start_.parameter_count, {}, true});
    return of_parameters(static_cast<pddl::FunctionId>(task_.functions.size() - 1), start_);
  }

  // That none is left running.
  void add_goal(pddl::Condition condition) {
    const auto first = static_cast<pddl::VariableId>(task_.goal_variables.size());
    std::vector<pddl::VariableId> variables;
    for (pddl::Term& term : condition.atom.terms) {
      task_.goal_variables.push_back(start_.variables[term.index]);
      variables.push_back(term.index += first);
    }
    task_.goal = pddl::both(
        std::move(task_.goal),
        pddl::quantified(pddl::Condition::Kind::forall, std::move(variables), std::move(condition)));
  }

  void count_running() {
    const pddl::Expression count = add_fluent("running ");
    std::vector<std::vector<pddl::ObjectId>> tuples{{}};
    for (const pddl::Term& parameter : count.terms) {
      for (const std::vector<pddl::ObjectId>& tuple : std::exchange(tuples, {})) {
        for (const pddl::ObjectId object : task_.types[start_.variables[parameter.index].type].objects)
          tuples.emplace_back(tuple).push_back(object);
      }
    }
    for (const std::vector<pddl::ObjectId>& tuple : tuples) task_.functions[count.function].values[tuple] = 0;
    start_.effects.push_back({{}, {}, {}, {}, {}, {{false, count, pddl::constant(1)}}});
    end_.effects.push_back({{}, {}, {}, {}, {}, {{false, count, pddl::constant(-1)}}});
    require(end_, Sign::at_least, count, pddl::constant(1));
    add_goal(pddl::comparison(task_, Sign::at_most, count, pddl::constant(0)));
  }

  pddl::PredicateId flag_running() {
    const pddl::Atom running{static_cast<pddl::PredicateId>(task_.predicates.size()), parameters_of(start_)};
    task_.predicates.push_back({"running " + start_.name, start_.parameter_count});
    require(start_, pddl::literal(running, true));
    require(end_, pddl::literal(running));
    start_.effects.push_back({{}, {}, {running}, {}, {}});
    end_.effects.push_back({{}, {}, {}, {running}, {}});
    add_goal(pddl::literal(running, true));
    return running.predicate;
  }

  // Nothing guards the invariant meanwhile: the scheduler makes whatever would break it wait for the end.
  std::optional<pddl::PredicateId> split() {
    if (form_.duration) {
      replace_function(task_, start_, timed_.duration, *form_.duration);
      pddl::Expression later = *form_.duration;
      if (pddl::reads_fluents(task_, later)) {
        later = add_fluent("duration of ");
        start_.effects.push_back({{}, {}, {}, {}, {}, {{true, later, *form_.duration}}});
      }
      replace_function(task_, end_, timed_.duration, later);
    }
    std::optional<pddl::PredicateId> running;
    if (form_.overlaps_itself) {
      count_running();
    } else {
      running = flag_running();
    }
    task_.schemas.push_back(std::move(start_));
    task_.schemas.push_back(std::move(end_));
    return running;
  }

  const pddl::TimedTask& timed_;
  const pddl::TimedAction& action_;
  const Form& form_;
  pddl::LiftedTask& task_;
  pddl::Schema start_;
  pddl::Schema end_;
};

}  // namespace

pddl::Expression extreme_of(const DurationLimit& limit) {
  return plus(limit.bound, pddl::separation() * (limit.kind == Sign::less      ? -1
                                                 : limit.kind == Sign::greater ? 1
                                                                               : 0));
}

pddl::Expression of_parameters(pddl::FunctionId function, const pddl::Schema& schema) {
  return {pddl::Expression::Kind::function, function, parameters_of(schema), {}, {}};
}

std::vector<std::optional<pddl::Expression>> durations_to_try(const pddl::TimedTask& timed,
                                                              const Roles& roles, pddl::SchemaId action) {
  using Kind = pddl::Expression::Kind;
  const std::vector<DurationLimit>& limits = timed.action(action).limits;
  if (const auto fixed = std::ranges::find(limits, Sign::equal, &DurationLimit::kind); fixed != limits.end())
    return {fixed->bound};
  if (!roles.action(action).reads_duration) return {std::nullopt};
  std::vector<pddl::Expression> least;
  std::vector<pddl::Expression> most;
  for (const DurationLimit& limit : limits)
    (limit.kind > Sign::equal ? least : most).push_back(extreme_of(limit));
  if (least.empty() || least == std::vector{pddl::constant(0)}) least = {pddl::constant(pddl::separation())};
  std::vector<std::optional<pddl::Expression>> durations(least.begin(), least.end());
  for (int step = 1; step < kDurationSteps; ++step) {
    const auto share = [&](int parts, const pddl::Expression& bound) {
      return pddl::operation(Kind::product, pddl::constant(pddl::Number(parts) / kDurationSteps), bound);
    };
    // With no upper limit, it doubles instead.
    durations.emplace_back(most.empty()
                               ? share(kDurationSteps << step, plus(least.front(), 1))
                               : pddl::operation(Kind::sum, share(kDurationSteps - step, least.front()),
                                                 share(step, most.front())));
  }
  durations.insert(durations.end(), most.begin(), most.end());
  return durations;
}

std::optional<pddl::PredicateId> add_schemas(const pddl::TimedTask& timed, const Form& form,
                                             pddl::LiftedTask& task) {
  return FormCompiler(timed, form, task).compile();
}

}  // namespace bdpo2::temporal
