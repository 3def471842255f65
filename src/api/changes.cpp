#include "bdpo2/changes.h"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <unordered_map>

#include "api/internals.h"
#include "bdpo2/error.h"
#include "pddl/printer.h"
#include "pddl/text.h"
#include "support/alignment.h"

namespace bdpo2 {
namespace {

// The text of false comparisons is searched for each step that changes a number.
constexpr std::size_t kMostComparisonsSearched = 100;

// Finds the failure of the old plan that a change answers.
class Flaws {
 public:
  explicit Flaws(const Plan& old)
      : task_(Internals::lifted(old.task())),
        is_timed_(old.task().is_timed()),
        steps_(old.size()),
        failures_(validate(old).failures) {
    for (const PlanFailure& failure : failures_) {
      if (failure.step) by_step_.emplace(*failure.step, &failure);
      for (const std::string& condition : failure.conditions) {
        by_condition_[condition].push_back(&failure);
        if (condition.find_first_of("<=>") < condition.size() &&
            comparisons_.size() < kMostComparisonsSearched)
          comparisons_.push_back(condition);
      }
    }
  }

  std::string of_old_step(std::size_t index) const {
    const auto found = by_step_.find(index);
    return found == by_step_.end() ? "" : found->second->reason;
  }

  // The first from that place of the old plan on whose condition the step makes true, or moves.
  std::string met_by(const pddl::PlanStep& step, std::size_t place) const {
    const PlanFailure* first = nullptr;
    std::string_view met;
    const auto place_of = [&](const PlanFailure* failure) { return failure->step.value_or(steps_); };
    for (const std::string& condition : conditions_touched_by(step)) {
      const auto found = by_condition_.find(condition);
      if (found == by_condition_.end()) continue;
      const auto next = std::ranges::lower_bound(found->second, place, {}, place_of);
      if (next == found->second.end() || (first != nullptr && place_of(first) <= place_of(*next))) continue;
      first = *next;
      met = found->first;
    }
    if (first == nullptr) return {};
    return first->step ? fmt::format("old step {} needs {}", *first->step + 1, met)
                       : fmt::format("the goal needs {}", met);
  }

 private:
  // Those that are not quantified. Of a durative action, those at its end too.
  std::vector<const pddl::Effect*> effects_of(pddl::SchemaId action) const {
    std::vector<const pddl::Effect*> effects;
    for (const pddl::Schema& schema :
         std::span(task_.schemas).subspan(action, is_timed_ ? pddl::kPhaseCount : 1)) {
      for (const pddl::Effect& effect : schema.effects) {
        if (effect.variables.empty()) effects.push_back(&effect);
      }
    }
    return effects;
  }

  std::vector<std::string> conditions_touched_by(const pddl::PlanStep& step) const {
    std::vector<std::string> conditions;
    const auto text_of = [&](const std::string& name, const std::vector<pddl::Term>& terms) {
      std::vector<pddl::ObjectId> objects;
      objects.reserve(terms.size());
      for (const pddl::Term& term : terms)
        objects.push_back(term.is_variable ? step.arguments[term.index] : term.index);
      return pddl::format_call(task_, name, objects);
    };
    for (const pddl::Effect* each : effects_of(step.schema)) {
      const pddl::Effect& effect = *each;
      for (const pddl::Atom& atom : effect.adds)
        conditions.push_back(text_of(task_.predicates[atom.predicate].name, atom.terms));
      for (const pddl::Atom& atom : effect.deletes)
        conditions.push_back(
            fmt::format("(not {})", text_of(task_.predicates[atom.predicate].name, atom.terms)));
      for (const pddl::NumericEffect& update : effect.updates) {
        const std::string target = text_of(task_.functions[update.target.function].name, update.target.terms);
        for (const std::string_view comparison : comparisons_) {
          if (pddl::contains(comparison, target)) conditions.emplace_back(comparison);
        }
      }
    }
    return conditions;
  }

  const pddl::LiftedTask& task_;
  bool is_timed_;
  std::size_t steps_;
  std::vector<PlanFailure> failures_;
  std::unordered_map<std::size_t, const PlanFailure*> by_step_;
  std::unordered_map<std::string_view, std::vector<const PlanFailure*>> by_condition_;
  std::vector<std::string_view> comparisons_;
};

using StepNumbers = std::unordered_map<std::string_view, std::uint32_t>;

std::vector<std::uint32_t> numbered(const std::vector<std::string>& steps, StepNumbers& numbers) {
  std::vector<std::uint32_t> result;
  result.reserve(steps.size());
  for (const std::string& step : steps)
    result.push_back(numbers.try_emplace(step, static_cast<std::uint32_t>(numbers.size())).first->second);
  return result;
}

}  // namespace

std::vector<StepChange> changes_between(const Plan& before, const Plan& after) {
  if (!Internals::is_same(before.task(), after.task()))
    throw Error(Error::Kind::bad_input, "the two plans were read for different tasks");
  validated_cost(after);
  const std::vector<std::string> old_steps = before.steps();
  const std::vector<std::string> new_steps = after.steps();
  StepNumbers numbers;
  const std::vector<std::uint32_t> old_numbers = numbered(old_steps, numbers);
  const std::vector<std::uint32_t> new_numbers = numbered(new_steps, numbers);
  const std::vector<Hunk> hunks = differences(old_numbers, new_numbers);

  // A step that is taken out in one place and put in at another has moved.
  std::unordered_map<std::uint32_t, std::vector<std::size_t>> taken_out;
  for (auto hunk = hunks.rbegin(); hunk != hunks.rend(); ++hunk) {
    for (std::size_t index = hunk->old_end; index-- > hunk->old_begin;)
      taken_out[old_numbers[index]].push_back(index);
  }
  std::vector<std::optional<std::size_t>> origins(new_steps.size());
  std::vector<bool> has_moved(old_steps.size());
  for (const Hunk& hunk : hunks) {
    for (std::size_t index = hunk.new_begin; index < hunk.new_end; ++index) {
      std::vector<std::size_t>& places = taken_out[new_numbers[index]];
      if (places.empty()) continue;
      origins[index] = places.back();
      has_moved[places.back()] = true;
      places.pop_back();
    }
  }

  const Flaws flaws(before);
  std::vector<StepChange> changes;
  for (const Hunk& hunk : hunks) {
    for (std::size_t index = hunk.old_begin; index < hunk.old_end; ++index) {
      if (!has_moved[index])
        changes.push_back({StepChange::Kind::dropped, old_steps[index], index, {}, flaws.of_old_step(index)});
    }
    for (std::size_t index = hunk.new_begin; index < hunk.new_end; ++index) {
      const std::optional<std::size_t> origin = origins[index];
      std::string mends = origin ? flaws.of_old_step(*origin) : "";
      if (mends.empty()) mends = flaws.met_by(Internals::lifted(after)[index], hunk.old_begin);
      changes.push_back({origin ? StepChange::Kind::moved : StepChange::Kind::added, new_steps[index], origin,
                         index, mends});
    }
  }
  return changes;
}

}  // namespace bdpo2
