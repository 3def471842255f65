#include "api/ranking.h"

#include <algorithm>
#include <tuple>

#include "api/internals.h"
#include "bdpo2/error.h"

namespace bdpo2::api {

Ranking::Ranking(const std::optional<Plan>& given, const Options& options)
    : given_(given), wants_closest_(options.closest) {
  if (!given_) {
    if (!options.repair && !options.closest && options.keep == 0) return;
    throw Error(Error::Kind::bad_input, options.keep > 0 ? "there are steps to keep, but no plan is given"
                                                         : "there is no plan to repair: give one");
  }
  kept_ = applicable_steps(*given_, options.keep, "to keep");
  const pddl::StepResolver& names = Internals::names(given_->task());
  old_.emplace(std::span(Internals::lifted(*given_)).subspan(options.keep),
               Internals::file(*given_).unknown.size(),
               [&](pddl::SchemaId schema) { return names.namesakes_of(schema); });
}

bool Ranking::admits(const Plan& plan) const {
  return !given_ || Internals::timed(plan, kept_.size()) == Internals::timed(*given_, kept_.size());
}

Solution Ranking::solution(const Plan& plan, const PlanCost& cost) const {
  Solution solution{plan, cost, 0, {}, {}};
  if (old_) solution.changes = old_->changes_to(std::span(Internals::lifted(plan)).subspan(kept_.size()));
  return solution;
}

bool Ranking::is_better(const Solution& first, const Solution& second) const {
  const auto rank = [&](const Solution& solution) {
    return std::tuple(wants_closest_ ? solution.changes.value_or(0) : 0, solution.cost, solution.plan.size());
  };
  return rank(first) < rank(second);
}

std::vector<Solution> Ranking::sorted(const std::vector<Plan>& plans) const {
  std::vector<Solution> solutions;
  const auto add = [&](const Plan& plan) {
    const PlanCost cost = validated_cost(plan);
    if (admits(plan)) solutions.push_back(solution(plan, cost));
  };
  for (const Plan& plan : plans) {
    add(plan);
    for (const Plan& other : plan.others()) add(other);
  }
  std::stable_sort(solutions.begin(), solutions.end(),
                   [&](const Solution& first, const Solution& second) { return is_better(first, second); });
  return solutions;
}

}  // namespace bdpo2::api
