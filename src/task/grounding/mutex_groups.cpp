#include "task/grounding/mutex_groups.h"

#include <algorithm>
#include <utility>

namespace bdpo2::grounding {

Rows<AtomId> find_mutex_groups(const Draft& draft, const Atoms& atoms, const Flags& possible,
                               Effort& effort) {
  std::vector<AtomId> fluents;
  std::vector<AtomId> without_arguments;
  for (AtomId atom = 0; atom < atoms.size(); ++atom) {
    if (atoms[atom].derived || atoms[atom].is_comparison || possible[positive(atom)] == 0 ||
        possible[negative(atom)] == 0)
      continue;
    fluents.push_back(atom);
    if (atoms[atom].arguments.empty()) without_arguments.push_back(atom);
  }
  MutexCheck check(draft, atoms, effort);
  Groups groups;
  add_groups_by_predicate(check, atoms, fluents, effort, groups);
  if (without_arguments.size() > 1) {
    check.allow_some_more();
    add_groups_by_atom(check, draft, atoms, std::move(without_arguments), effort, groups);
  }
  return maximal_groups(groups, atoms.size(), effort);
}

Rows<AtomId> maximal_groups(const Groups& groups, std::size_t atom_count, Effort& effort) {
  std::vector<Tuple> by_size(groups.begin(), groups.end());
  std::stable_sort(by_size.begin(), by_size.end(), [](Tuple a, Tuple b) { return a.size() > b.size(); });
  std::vector<std::vector<Tuple>> kept_with(atom_count);
  Rows<AtomId> kept;
  for (const Tuple group : by_size) {
    if (group.size() < 2) break;
    const auto covers = [&](Tuple larger) {
      effort.spend(1);
      return std::all_of(group.begin(), group.end(),
                         [&](AtomId atom) { return std::binary_search(larger.begin(), larger.end(), atom); });
    };
    if (std::any_of(kept_with[group[0]].begin(), kept_with[group[0]].end(), covers)) continue;
    effort.spend(group.size());
    kept.add_row(group);
    for (const AtomId atom : group) kept_with[atom].push_back(group);
  }
  return kept;
}

}  // namespace bdpo2::grounding
