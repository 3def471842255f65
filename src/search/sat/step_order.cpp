#include "search/sat/step_order.h"

#include <algorithm>
#include <cstdint>
#include <span>

#include "support/charges.h"
#include "support/sort_unique.h"

namespace bdpo2 {
namespace {

// Each node after all that it leads to, except by an edge that closes a cycle.
template <typename Successors>
std::vector<std::uint32_t> in_postorder(std::size_t count, const Successors& successors_of, Budget& budget) {
  struct Visit {
    std::uint32_t node;
    std::span<const std::uint32_t> rest;
  };
  std::vector<std::uint32_t> order;
  std::vector<bool> is_seen(count);
  std::vector<Visit> path;
  const auto enter = [&](std::uint32_t node) {
    budget.spend(charge::kOrderedEdge());
    if (!is_seen[node]) path.push_back({node, successors_of(node)});
    is_seen[node] = true;
  };
  for (std::uint32_t root = 0; root < count; ++root) {
    for (enter(root); !path.empty();) {
      std::span<const std::uint32_t>& rest = path.back().rest;
      if (rest.empty()) {
        order.push_back(path.back().node);
        path.pop_back();
        continue;
      }
      const std::uint32_t next = rest.front();
      rest = rest.subspan(1);
      enter(next);
    }
  }
  return order;
}

}  // namespace

std::vector<ActionId> step_order(const GroundTask& task, Budget& budget) {
  // The nodes are the facts and then the actions.
  const Fact facts = task.fact_count;
  const auto needers = Rows<std::uint32_t>::grouped(facts, [&](const auto& emit) {
    for (ActionId action = 0; action < task.action_count(); ++action) {
      for (const Fact fact : task.preconditions[action]) {
        if (!std::ranges::binary_search(task.deletes[action], fact)) emit(fact, facts + action);
      }
    }
  });
  const auto successors_of = [&](std::uint32_t node) {
    return node < facts ? needers[node] : task.deletes[node - facts];
  };
  std::vector<ActionId> actions;
  for (const std::uint32_t node : in_postorder(facts + task.action_count(), successors_of, budget)) {
    if (node >= facts) actions.push_back(node - facts);
  }
  return actions;
}

std::optional<std::vector<std::vector<Fact>>> basic_sources(const GroundTask& task, std::size_t most,
                                                            Budget& budget) {
  const Axioms& axioms = task.axioms;
  const auto inputs = Rows<Fact>::grouped(task.fact_count, [&](const auto& emit) {
    for (std::size_t axiom = 0; axiom < axioms.size(); ++axiom) {
      for (const Fact fact : axioms.bodies[axiom]) emit(axioms.heads[axiom], fact);
      for (const Fact fact : axioms.negated_bodies[axiom]) emit(axioms.heads[axiom], fact);
    }
  });
  std::vector<std::vector<Fact>> sources(task.fact_count - task.first_derived);
  std::vector<bool> is_done(task.fact_count);
  std::size_t total = 0;
  const auto inputs_of = [&](Fact fact) { return inputs[fact]; };
  for (const Fact fact : in_postorder(task.fact_count, inputs_of, budget)) {
    if (fact < task.first_derived) continue;
    std::vector<Fact>& own = sources[fact - task.first_derived];
    for (const Fact input : inputs[fact]) {
      if (input < task.first_derived) {
        own.push_back(input);
        continue;
      }
      const std::vector<Fact>& inherited = sources[input - task.first_derived];
      if (!is_done[input] || total + own.size() > most) return std::nullopt;
      own.insert(own.end(), inherited.begin(), inherited.end());
    }
    budget.spend(charge::kOrderedEdge(own.size()));
    sort_unique(own);
    total += own.size();
    is_done[fact] = true;
  }
  return sources;
}

}  // namespace bdpo2
