#include "task/grounding/shortcuts.h"

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <vector>

#include "pddl/conditions.h"
#include "support/random.h"

namespace bdpo2::grounding {
namespace {

// A schema trades one atom for another that differs in one parameter.
struct AtomTrade {
  const pddl::Atom* given;
  const pddl::Atom* taken;
  pddl::VariableId from;
};

std::optional<AtomTrade> trade_of(const pddl::Schema& schema) {
  for (const pddl::Effect& effect : schema.effects) {
    if (!effect.variables.empty() || !pddl::is_empty_conjunction(effect.condition)) continue;
    for (const pddl::Atom& given : effect.deletes) {
      for (const pddl::Atom& taken : effect.adds) {
        if (given.predicate != taken.predicate) continue;
        const auto [from, to] = std::ranges::mismatch(given.terms, taken.terms);
        if (from != given.terms.end() && from->is_variable && std::equal(from + 1, given.terms.end(), to + 1))
          return AtomTrade{&given, &taken, from->index};
      }
    }
  }
  return std::nullopt;
}

// A quantified variable matches nothing.
std::uint64_t hash_in(const pddl::PlanStep& step, const pddl::Atom& atom) {
  std::uint64_t hash = mix(atom.predicate + 1);
  for (const pddl::Term term : atom.terms) {
    if (term.is_variable && term.index >= step.arguments.size()) return 0;
    hash = mix(hash + (term.is_variable ? step.arguments[term.index] : term.index));
  }
  return hash;
}

}  // namespace

pddl::LiftedPlan shortcuts_for(const pddl::LiftedTask& task, std::span<const pddl::PlanStep> plan) {
  std::vector<std::optional<AtomTrade>> trades(task.schemas.size());
  std::ranges::transform(task.schemas, trades.begin(), trade_of);
  // By an atom that a trade has given and no step has used: the first trade since the last use.
  std::unordered_map<std::uint64_t, const pddl::PlanStep*> departures;
  pddl::LiftedPlan shortcuts;
  for (const pddl::PlanStep& step : plan) {
    const std::optional<AtomTrade>& trade = trades[step.schema];
    const pddl::PlanStep* departure = &step;
    if (trade) {
      const auto earlier = departures.extract(hash_in(step, *trade->given));
      if (earlier && earlier.mapped()->schema == step.schema) {
        departure = earlier.mapped();
        shortcuts.emplace_back(step).arguments[trade->from] = departure->arguments[trade->from];
      }
    }
    pddl::for_each_literal(task.schemas[step.schema].precondition,
                           [&](const pddl::Condition& need) { departures.erase(hash_in(step, need.atom)); });
    if (trade) departures[hash_in(step, *trade->taken)] = departure;
  }
  return shortcuts;
}

}  // namespace bdpo2::grounding
