#include "pddl/tasks/strata.h"

#include <fmt/format.h>

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <utility>
#include <vector>

#include "pddl/conditions.h"
#include "pddl/text.h"

namespace bdpo2::pddl {
namespace {

constexpr std::size_t kNamesShown = 8;

struct Use {
  PredicateId head = 0;
  PredicateId used = 0;
  bool negated = false;
  std::size_t rule = 0;
};

// Numbers the groups of mutually recursive predicates; a group comes after those it uses.
std::vector<std::size_t> recursion_groups(const std::vector<Use>& uses, std::size_t predicate_count) {
  std::vector<std::pair<std::size_t, std::size_t>> edges;
  edges.reserve(uses.size());
  for (const Use& use : uses) edges.emplace_back(use.head, use.used);
  const boost::compressed_sparse_row_graph<> graph(boost::edges_are_unsorted_multi_pass, edges.begin(),
                                                   edges.end(), predicate_count);
  std::vector<std::size_t> groups(predicate_count);
  boost::strong_components(
      graph, boost::make_iterator_property_map(groups.begin(), get(boost::vertex_index, graph)));
  return groups;
}

std::string describe_cycle(const LiftedTask& task, const Use& use, const std::vector<std::size_t>& groups) {
  std::string names;
  std::size_t count = 0;
  for (PredicateId id = 0; id < groups.size() && count < kNamesShown; ++id) {
    if (groups[id] == groups[use.head]) names += (count++ > 0 ? ", " : "") + quote(task.predicates[id].name);
  }
  return fmt::format(
      "the derived predicates cannot be stratified: {} depends on the negation of {} in a cycle of {}",
      quote(task.predicates[use.head].name), quote(task.predicates[use.used].name), names);
}

}  // namespace

std::optional<NegativeCycle> stratify(LiftedTask& task) {
  std::vector<Use> uses;
  for (std::size_t rule = 0; rule < task.rules.size(); ++rule) {
    for_each_literal(task.rules[rule].body, [&](const Condition& part) {
      if (!task.predicates[part.atom.predicate].derived) return;
      uses.push_back({task.rules[rule].head.predicate, part.atom.predicate, part.negated, rule});
    });
  }
  if (uses.empty()) return {};

  const std::vector<std::size_t> groups = recursion_groups(uses, task.predicates.size());
  std::stable_sort(uses.begin(), uses.end(),
                   [&](const Use& a, const Use& b) { return groups[a.head] < groups[b.head]; });
  std::vector<std::uint32_t> strata(groups.size());
  for (const Use& use : uses) {
    if (use.negated && groups[use.head] == groups[use.used]) {
      return NegativeCycle{use.rule, describe_cycle(task, use, groups)};
    }
    std::uint32_t& stratum = strata[groups[use.head]];
    stratum = std::max(stratum, strata[groups[use.used]] + (use.negated ? 1 : 0));
  }
  for (PredicateId id = 0; id < groups.size(); ++id) task.predicates[id].stratum = strata[groups[id]];
  return {};
}

}  // namespace bdpo2::pddl
