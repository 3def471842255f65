#include "walk/walker.h"

#include <array>
#include <utility>

namespace bdpo2 {
namespace {

State bystanders(const GroundTask& task, State facts, std::span<const ActionId> window) {
  for (const ActionId action : window) {
    for (const Fact fact : task.deletes[action]) clear_bit(facts, fact);
  }
  return facts;
}

// The facts that the plan makes true at some point, and each other one with a chance of 2^-halvings.
State familiar_facts(const GroundTask& task, std::span<const ActionId> plan, std::uint32_t halvings,
                     Random& random) {
  State facts = task.initial;
  for (Word& word : facts) {
    Word chosen = ~Word{0};
    for (std::uint32_t round = 0; round < halvings; ++round) chosen &= random.next();
    word |= chosen;
  }
  for (const ActionId action : plan) {
    for (const Fact fact : task.adds[action]) set_bit(facts, fact);
  }
  return facts;
}

}  // namespace

FootholdPtr make_foothold(const GroundTask& task, GroundPlan plan) {
  const Cost cost = task.cost_of(plan);
  return std::make_shared<const Foothold>(Foothold{std::move(plan), cost});
}

std::optional<OpenWindow> Walker::open_window(const FootholdPtr& from, Growth growth, std::size_t size,
                                              Scope scope, Budget& budget) {
  if (from != graphed_) {
    graphed_.reset();
    graph_.emplace(task, from->plan, budget);
    graphed_ = from;
  }
  const StepGraph& graph = *graph_;
  const std::vector<Step> inside = grower_.grow(graph, growth, size, random, budget);
  // Where the unordered steps go decides what the window may use and what it must leave.
  const std::array<Step, 4> pivots = {0, inside.front(), inside.back(), static_cast<Step>(graph.size())};
  const Cut cut = graph.cut(inside, random.pick(pivots));
  OpenWindow window{
      graph.actions_of(cut.before), graph.actions_of(cut.inside), graph.actions_of(cut.after), {}};

  State start = task.initial;
  simulator_.run(start, window.before);
  const std::vector<Fact> goal =
      cut.after.empty() ? task.goal : regress_goal(task, graph.footprints(), cut.after);
  budget.spend(2000 + 70 * graph.size() + 6 * task.axioms.size() * window.before.size());
  const State frozen = scope == Scope::whole ? State() : bystanders(task, start, window.inside);
  State familiar;
  if (scope == Scope::familiar) familiar = familiar_facts(task, from->plan, 1 + random.below(2), random);
  if (scope == Scope::tight) familiar = familiar_facts(task, from->plan, 3 + random.below(4), random);
  auto subproblem =
      compiler.compile(start, goal, window.inside, budget, {frozen, scope == Scope::subjects, familiar});
  if (!subproblem) return std::nullopt;
  window.subproblem = std::move(*subproblem);
  return window;
}

}  // namespace bdpo2
