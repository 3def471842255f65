#include "search/space/twins.h"

#include <algorithm>
#include <utility>

#include "support/charges.h"
#include "support/random.h"

namespace bdpo2 {
namespace {

constexpr std::uint64_t kBlank = ~std::uint64_t{0};

// With an odd number for the part that each fact plays.
template <typename Visit>
void for_each_fact_of(const GroundTask& task, ActionId action, const Visit& visit) {
  const auto visit_all = [&](std::span<const Fact> facts, std::uint64_t part) {
    for (const Fact fact : facts) visit(fact, mix(part) | 1);
  };
  visit_all(task.preconditions[action], 0);
  visit_all(task.adds[action], 1);
  visit_all(task.deletes[action], 2);
  const ConditionalEffects& effects = task.effects;
  for (std::uint32_t effect = effects.begin_of(action); effect < effects.end_of(action); ++effect) {
    visit_all(effects.conditions[effect], 3);
    visit_all(effects.adds[effect], 4);
    visit_all(effects.deletes[effect], 5);
  }
}

}  // namespace

Twins::Twins(const GroundTask& task, const Grounding& names, Budget& budget)
    : budget_(budget), claim_(budget), is_about_twins_(task.fact_words()) {
  const auto arguments = names.atom_arguments.items();
  if (task.numbers || arguments.empty()) return;
  list_mentions(names);
  const std::size_t objects = std::size_t{std::ranges::max(arguments)} + 1;
  const std::vector<std::uint64_t> signature_of = signatures(task, objects);
  if (budget.exhausted()) return;
  for (std::uint32_t object = 0; object < objects; ++object) {
    if (signature_of[object] != 0) sorted_.emplace_back(signature_of[object], object);
  }
  std::ranges::sort(sorted_);
  std::vector<bool> is_twin(objects);
  for (std::size_t first = 0, end = 0; first < sorted_.size(); first = end) {
    while (end < sorted_.size() && sorted_[end].first == sorted_[first].first) ++end;
    if (end - first == 1) continue;
    for (std::size_t place = first; place < end; ++place) {
      families_.push(sorted_[place].second);
      is_twin[sorted_[place].second] = true;
    }
    families_.close_row();
  }
  if (empty()) return;

  situations_.resize(objects);
  is_spare_.resize(objects);
  for (Fact fact = 0; fact < task.first_derived; ++fact) {
    if (std::ranges::any_of(mentions_[fact], [&](const Mention& each) { return is_twin[each.object]; }))
      set_bit(is_about_twins_, fact);
  }
  std::vector<ActionId> last_user(objects, kNoAction);
  for (ActionId action = 0; action < task.action_count(); ++action) {
    for_each_fact_of(task, action, [&](Fact fact, std::uint64_t /*part*/) {
      budget.spend(charge::kTwinMention());
      if (!test_bit(is_about_twins_, fact)) return;
      for (const auto& [object, hash] : mentions_[fact]) {
        if (is_twin[object] && std::exchange(last_user[object], action) != action) used_by_.push(object);
      }
    });
    used_by_.close_row();
  }
  claim_.cover(used_by_.bytes() + mentions_.bytes());
}

// A negation with no atom, or a derived fact, names no object. So no two of them look alike.
void Twins::list_mentions(const Grounding& names) {
  const GroundTask& task = names.task;
  for (Fact fact = 0; fact < task.fact_count; ++fact) {
    const Fact atom = fact < task.first_negation  ? fact
                      : fact < task.first_derived ? task.opposites[fact]
                                                  : kNoFact;
    hashes_.push_back(mix(fact));
    for (const pddl::ObjectId object :
         atom == kNoFact ? std::span<const pddl::ObjectId>() : names.atom_arguments[atom]) {
      std::uint64_t hash = mix(2 * std::uint64_t{names.atom_predicates[atom]} + (atom == fact ? 1 : 0));
      for (const pddl::ObjectId other : names.atom_arguments[atom])
        hash = mix(hash ^ (other == object ? kBlank : other));
      mentions_.push({object, hash});
    }
    mentions_.close_row();
  }
  budget_.spend(charge::kTwinSorted(mentions_.items().size()));
}

// By object: a hash of all that mentions it, with itself left blank. 0 if it can have no twin.
std::vector<std::uint64_t> Twins::signatures(const GroundTask& task, std::size_t objects) {
  std::vector<std::uint64_t> result(objects);
  std::vector<std::uint64_t> difference(objects);
  std::vector<std::uint32_t> mentioned;
  for (ActionId action = 0; action < task.action_count() && !budget_.exhausted(); ++action) {
    std::uint64_t whole = mix(static_cast<std::uint64_t>(task.costs[action]));
    for_each_fact_of(task, action, [&](Fact fact, std::uint64_t part) {
      whole += part * hashes_[fact];
      for (const auto& [object, hash] : mentions_[fact]) {
        if (difference[object] == 0) mentioned.push_back(object);
        difference[object] += part * (hash - hashes_[fact]);
      }
      budget_.spend(charge::kTwinMention(1 + mentions_[fact].size()));
    });
    for (const std::uint32_t object : mentioned)
      result[object] += mix(whole + std::exchange(difference[object], 0));
    mentioned.clear();
  }
  for_each_bit(task.facts_of(task.initial), [&](Fact fact) {
    for (const auto& [object, hash] : mentions_[fact]) result[object] += hash;
  });
  for (const std::span<const Fact> facts : {std::span<const Fact>(task.goal), task.axioms.bodies.items()}) {
    for (const Fact fact : facts) {
      for (const Mention& mention : mentions_[fact]) result[mention.object] = 0;
    }
  }
  return result;
}

void Twins::look_at(StateView state) {
  for (const std::uint32_t twin : families_.items()) situations_[twin] = 0;
  std::size_t facts = 0;
  for_each_bit(
      is_about_twins_.size(), [&](std::size_t word) { return state[word] & is_about_twins_[word]; },
      [&](Fact fact) {
        for (const auto& [object, hash] : mentions_[fact]) situations_[object] += hash;
        ++facts;
      });
  for (std::size_t family = 0; family < families_.size(); ++family) {
    sorted_.clear();
    for (const std::uint32_t twin : families_[family]) sorted_.emplace_back(situations_[twin], twin);
    std::ranges::sort(sorted_);
    for (std::size_t place = 0; place < sorted_.size(); ++place)
      is_spare_[sorted_[place].second] =
          place > 0 && sorted_[place].first == sorted_[place - 1].first ? 1 : 0;
  }
  budget_.spend(charge::kTwinMention(2 * facts + is_about_twins_.size()) +
                charge::kTwinSorted(families_.items().size()));
}

}  // namespace bdpo2
