#include "task/grounding/body.h"

#include <algorithm>
#include <utility>

namespace bdpo2::grounding {
namespace {

using pddl::Condition;
using Kind = Condition::Kind;

// Each alternative is a join of its own, and their number multiplies with every disjunction.
constexpr std::size_t kMaxAlternatives = 64;
// A body is planned once for each of its patterns, at a cost quadratic in their number.
constexpr std::size_t kMaxPatterns = 96;

// The kind that a condition has once it is negated, if `value` is false.
Kind kind_of(const Condition& condition, bool value) {
  if (value || condition.is_literal()) return condition.kind;
  if (condition.kind == Kind::conjunction) return Kind::disjunction;
  if (condition.kind == Kind::disjunction) return Kind::conjunction;
  return condition.kind == Kind::exists ? Kind::forall : Kind::exists;
}

// Whether a join could draw bindings from the condition, however it gets the value.
bool is_joinable(const Condition& condition, bool value) {
  const auto& parts = condition.parts;
  const auto part_is = [&](const Condition& part) { return is_joinable(part, value); };
  if (condition.is_literal()) return condition.kind != Kind::comparison && condition.negated != value;
  if (kind_of(condition, value) == Kind::disjunction) return std::all_of(parts.begin(), parts.end(), part_is);
  return kind_of(condition, value) != Kind::forall && std::any_of(parts.begin(), parts.end(), part_is);
}

bool can_filter(const Database& database, const Condition& condition) {
  const auto& parts = condition.parts;
  const auto part_can = [&](const Condition& part) { return can_filter(database, part); };
  if (condition.kind == Kind::conjunction) return std::any_of(parts.begin(), parts.end(), part_can);
  if (condition.kind == Kind::disjunction) return std::all_of(parts.begin(), parts.end(), part_can);
  if (condition.kind == Kind::comparison)
    return !database.task().comparisons[condition.atom.predicate].reads_fluents;
  return condition.kind == Kind::equality ||
         (condition.kind == Kind::atom && database.is_static(condition.atom.predicate));
}

void require(Database& database, const Condition& condition, bool value, Body& body) {
  if (condition.is_literal() && is_joinable(condition, value) && body.patterns.size() < kMaxPatterns) {
    const pddl::Atom& atom = condition.atom;
    Relation& relation = condition.kind == Kind::atom ? database.atoms(atom.predicate) : database.equality();
    body.patterns.push_back({&relation, atom.terms});
  } else if (value && can_filter(database, condition)) {
    body.filters.push_back(&condition);
  }
}

// Extends every body by `condition`, and ends with at most `limit` of them.
void branch(Database& database, const Condition& condition, bool value, std::size_t limit,
            std::vector<Body>& bodies) {
  const Kind kind = kind_of(condition, value);
  const auto& parts = condition.parts;
  if (kind == Kind::conjunction || (kind == Kind::exists && is_joinable(condition, value))) {
    for (Body& body : bodies) {
      body.unknowns.insert(body.unknowns.end(), condition.variables.begin(), condition.variables.end());
    }
    for (const Condition& part : parts) branch(database, part, value, limit, bodies);
  } else if (kind == Kind::disjunction && bodies.size() * parts.size() <= limit &&
             is_joinable(condition, value)) {
    const std::vector<Body> before = std::exchange(bodies, {});
    for (const Condition& part : parts) {
      std::vector<Body> share = before;
      branch(database, part, value, limit / parts.size(), share);
      bodies.insert(bodies.end(), share.begin(), share.end());
    }
  } else {
    for (Body& body : bodies) require(database, condition, value, body);
  }
}

// An unknown that no pattern mentions ranges over its type.
void cover_unknowns(Database& database, Body& body) {
  std::vector<bool> covered(body.declared.size());
  for (const Pattern& pattern : body.patterns) {
    for (const pddl::Term term : pattern.terms) {
      if (term.is_variable) covered[term.index] = true;
    }
  }
  for (const pddl::VariableId unknown : body.unknowns) {
    if (covered[unknown]) continue;
    body.patterns.push_back({&database.objects_of(body.declared[unknown].type), {{true, unknown}}});
  }
}

}  // namespace

std::vector<Body> bodies_for(Database& database, Body start, const Condition& condition, bool value) {
  std::vector<Body> bodies;
  bodies.push_back(std::move(start));
  branch(database, condition, value, kMaxAlternatives, bodies);
  for (Body& body : bodies) cover_unknowns(database, body);
  return bodies;
}

}  // namespace bdpo2::grounding
