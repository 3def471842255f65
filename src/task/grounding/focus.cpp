#include "task/grounding/focus.h"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>
#include <functional>
#include <iterator>
#include <limits>
#include <map>
#include <queue>

#include "support/random.h"
#include "support/rows.h"

namespace bdpo2::grounding {
namespace {

using pddl::ObjectId;

// How much more readily one kind of object may be left out than another, by chance and for being no map.
constexpr double kMostBias = 64;
constexpr double kMapBias = 4096;
constexpr double kFewestOfKind = 2;
constexpr double kShareOfStrangers = 0.25;

// Objects that can stand in for each other, as they fit the same parameters.
struct ObjectKind {
  std::vector<ObjectId> objects;
  bool is_map = false;
  double bias = 1;
  double kept = 0;
};

struct SchemaSize {
  double actions = 1;          // A guess, from the static preconditions alone.
  std::vector<ObjectId> fits;  // An object for each parameter.
};

class Census {
 public:
  explicit Census(const pddl::LiftedTask& task)
      : task_(task),
        joined_(task.objects.size()),
        atoms_(task.predicates.size()),
        changes_(task.predicates.size()) {
    for (const pddl::Schema& schema : task.schemas) {
      for (const pddl::Effect& effect : schema.effects) {
        for (const auto* atoms : {&effect.adds, &effect.deletes}) {
          for (const pddl::Atom& atom : *atoms) changes_[atom.predicate] = true;
        }
      }
    }
    for (const pddl::GroundAtom& atom : task.initial) atoms_[atom.predicate].push_back(&atom);
    for (const pddl::Schema& schema : task.schemas) {
      if (schema.parameter_count > 0) measure(schema);
    }
    for (ObjectId object = 0; object < task.objects.size(); ++object)
      kind_of(object).objects.push_back(object);
    for (const pddl::GroundAtom& atom : task.initial) {
      for (std::size_t at = 1; at < atom.objects.size() && is_static(atom.predicate); ++at) {
        if (&kind_of(atom.objects[at]) == &kind_of(atom.objects[at - 1]))
          kind_of(atom.objects[at]).is_map = true;
      }
    }
  }

  // Keeps less and less of some kind of the largest schema.
  std::map<std::size_t, ObjectKind> thin_out(double actions, Random& random) {
    for (auto& [root, kind] : kinds_) {
      kind.kept = static_cast<double>(kind.objects.size());
      kind.bias = std::pow(kMostBias, random.fraction()) / (kind.is_map ? kMapBias : 1);
    }
    for (;;) {
      double total = 0;
      std::pair<double, ObjectKind*> largest{0, nullptr};
      for (const SchemaSize& schema : schemas_) {
        const auto [size, kind] = size_and_spare_kind(schema);
        total += size;
        if (kind != nullptr && size > largest.first) largest = {size, kind};
      }
      if (total <= actions || largest.second == nullptr) return std::move(kinds_);
      largest.second->kept = std::max(std::floor(0.9 * largest.second->kept), kFewestOfKind);
    }
  }

  // Of each kind but the maps it keeps the `wanted` ones.
  Focus keep(const std::vector<bool>& wanted, double most_actions) {
    std::vector<ObjectId> focus;
    for (auto& [root, kind] : kinds_) {
      const std::size_t earlier = focus.size();
      std::ranges::copy_if(kind.objects, std::back_inserter(focus),
                           [&, is_map = kind.is_map](ObjectId object) { return is_map || wanted[object]; });
      kind.kept = static_cast<double>(focus.size() - earlier);
    }
    double actions = 0;
    for (const SchemaSize& schema : schemas_) actions += size_and_spare_kind(schema).first;
    return actions <= most_actions && focus.size() < wanted.size() ? Focus(std::move(focus)) : std::nullopt;
  }

 private:
  bool is_static(pddl::PredicateId predicate) const {
    return !changes_[predicate] && !task_.predicates[predicate].derived;
  }
  ObjectKind& kind_of(ObjectId object) { return kinds_[joined_.find_set(object)]; }

  void list_static_atoms(const pddl::Condition& condition, std::vector<const pddl::Atom*>& found) const {
    using Form = pddl::Condition::Kind;
    if (condition.kind == Form::atom && !condition.negated && is_static(condition.atom.predicate))
      found.push_back(&condition.atom);
    if (condition.kind != Form::conjunction) return;
    for (const pddl::Condition& part : condition.parts) list_static_atoms(part, found);
  }

  // Takes the static atoms to be independent of each other.
  void measure(const pddl::Schema& schema) {
    std::vector<const pddl::Atom*> conditions;
    list_static_atoms(schema.precondition, conditions);
    std::vector<std::vector<ObjectId>> domains;
    for (pddl::VariableId parameter = 0; parameter < schema.parameter_count; ++parameter) {
      domains.push_back(task_.types[schema.variables[parameter].type].objects);
    }
    for (const pddl::Atom* atom : conditions) {
      if (atom->terms.size() != 1 || !atom->terms[0].is_variable) continue;
      std::vector<bool> fits(task_.objects.size());
      for (const pddl::GroundAtom* fact : atoms_[atom->predicate]) fits[fact->objects[0]] = true;
      std::erase_if(domains[atom->terms[0].index], [&](ObjectId object) { return !fits[object]; });
    }
    SchemaSize size;
    for (const std::vector<ObjectId>& domain : domains) {
      if (domain.empty()) return;
      for (const ObjectId object : domain) joined_.union_set(domain[0], object);
      size.fits.push_back(domain[0]);
      size.actions *= static_cast<double>(domain.size());
    }
    for (const pddl::Atom* atom : conditions) {
      double tuples = 1;
      for (const pddl::Term term : atom->terms)
        tuples *= term.is_variable ? static_cast<double>(domains[term.index].size()) : 1;
      size.actions *= std::min(static_cast<double>(atoms_[atom->predicate].size()) / tuples, 1.0);
    }
    schemas_.push_back(std::move(size));
  }

  // A connected part of a map is kept, so its share counts once however many parameters it fills.
  std::pair<double, ObjectKind*> size_and_spare_kind(const SchemaSize& schema) {
    double size = schema.actions;
    ObjectKind* spare = nullptr;
    std::vector<const ObjectKind*> counted;
    for (const ObjectId object : schema.fits) {
      ObjectKind& kind = kind_of(object);
      if (kind.is_map && std::find(counted.begin(), counted.end(), &kind) != counted.end()) continue;
      counted.push_back(&kind);
      size *= kind.kept / static_cast<double>(kind.objects.size());
      if (kind.kept > kFewestOfKind &&
          (spare == nullptr || kind.kept * kind.bias > spare->kept * spare->bias))
        spare = &kind;
    }
    return {size, spare};
  }

  const pddl::LiftedTask& task_;
  boost::disjoint_sets_with_storage<> joined_;
  std::vector<std::vector<const pddl::GroundAtom*>> atoms_;  // The initial ones, by predicate.
  std::vector<bool> changes_;
  std::vector<SchemaSize> schemas_;
  std::map<std::size_t, ObjectKind> kinds_;
};

// By object: how far it is from a random step's, by way of steps and initial atoms. An object that is in many
// of those says little about its neighbours, so the way through it is long.
std::vector<double> distances_from_a_step(const pddl::LiftedTask& task, std::span<const pddl::PlanStep> plan,
                                          Random& random) {
  Rows<ObjectId> links;
  for (const pddl::PlanStep& step : plan) links.add_row(step.arguments);
  for (const pddl::GroundAtom& atom : task.initial) links.add_row(atom.objects);
  const Rows<std::uint32_t> links_of = inverted(links, task.objects.size());
  std::vector<double> distances(task.objects.size(), std::numeric_limits<double>::infinity());
  using Entry = std::pair<double, ObjectId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
  const auto reach = [&](std::uint32_t link, double distance) {
    for (const ObjectId object : links[link]) {
      if (distance < distances[object]) open.emplace(distances[object] = distance, object);
    }
  };
  if (!plan.empty()) reach(random.below(plan.size()), 0);
  for (; !open.empty();) {
    const auto [distance, object] = open.top();
    open.pop();
    if (distance > distances[object]) continue;
    const auto length = static_cast<double>(links_of[object].size());
    for (const std::uint32_t link : links_of[object]) {
      reach(link, distance + length * (0.5 + random.fraction()) * (link < plan.size() ? 1 : 2));
    }
  }
  return distances;
}

}  // namespace

Focus focus_on_plan(const pddl::LiftedTask& task, std::span<const pddl::PlanStep> plan, double most_actions) {
  std::vector<bool> is_used(task.objects.size());
  for (const pddl::PlanStep& step : plan) {
    for (const ObjectId object : step.arguments) is_used[object] = true;
  }
  return Census(task).keep(is_used, most_actions);
}

std::vector<ObjectId> draw_focus(const pddl::LiftedTask& task, std::span<const pddl::PlanStep> plan,
                                 double actions, std::uint64_t seed) {
  Random random(seed);
  const std::vector<double> distances = distances_from_a_step(task, plan, random);
  std::vector<ObjectId> focus;
  for (auto& [root, kind] : Census(task).thin_out(actions, random)) {
    random.shuffle(kind.objects);
    const auto strangers = static_cast<std::ptrdiff_t>(kind.is_map ? 0 : kShareOfStrangers * kind.kept);
    std::stable_sort(kind.objects.begin() + strangers, kind.objects.end(),
                     [&](ObjectId first, ObjectId second) { return distances[first] < distances[second]; });
    focus.insert(focus.end(), kind.objects.begin(),
                 kind.objects.begin() + static_cast<std::ptrdiff_t>(kind.kept));
  }
  return focus;
}

}  // namespace bdpo2::grounding
