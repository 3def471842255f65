#include "search/heuristics/variables.h"

#include <algorithm>
#include <numeric>

namespace bdpo2 {

Variables::Variables(const GroundTask& task, Budget& budget)
    : variable_of(task.fact_count), value_of(task.fact_count), claim_(budget) {
  const auto name_of = [&](Fact fact) { return task.variables.empty() ? fact : task.variables[fact]; };
  std::vector<Fact> by_name(task.fact_count);
  std::iota(by_name.begin(), by_name.end(), 0);
  std::stable_sort(by_name.begin(), by_name.end(), [&](Fact a, Fact b) { return name_of(a) < name_of(b); });
  for (std::size_t index = 0; index < by_name.size(); ++index) {
    variable_of[by_name[index]] = static_cast<Variable>(size());
    facts.push(by_name[index]);
    if (index + 1 == by_name.size() || name_of(by_name[index + 1]) != name_of(by_name[index]))
      facts.close_row();
  }

  std::vector<bool> is_always_set(size());
  for_each_bit(task.initial, [&](Fact fact) { is_always_set[variable_of[fact]] = true; });
  changers = Rows<ActionId>::grouped(size(), [&](auto emit) {
    std::vector<ActionId> last_changer(size(), kNoAction);
    for (ActionId action = 0; action < task.action_count(); ++action) {
      const auto is_first_change = [&](Fact fact) {
        if (std::exchange(last_changer[variable_of[fact]], action) == action) return false;
        emit(variable_of[fact], action);
        return true;
      };
      for (const Fact fact : task.adds[action]) is_first_change(fact);
      for (const Fact fact : task.deletes[action]) {
        if (is_first_change(fact)) is_always_set[variable_of[fact]] = false;
      }
    }
  });
  for (Variable variable = 0; variable < size(); ++variable) {
    std::uint32_t value = is_always_set[variable] ? 0 : 1;
    for (const Fact fact : facts[variable]) value_of[fact] = value++;
  }
  claim_.cover(changers.bytes() + facts.bytes());
  budget.spend(charge::kVariableFact(task.fact_count) +
               charge::kVariableEffect(task.adds.items().size() + task.deletes.items().size()));
}

}  // namespace bdpo2
