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

bool is_literal(const Condition& condition) {
  return condition.kind == Kind::atom || condition.kind == Kind::equality;
}

// Whether a join could draw bindings from the condition, however it is satisfied.
bool is_joinable(const Condition& condition) {
  const auto& parts = condition.parts;
  if (is_literal(condition)) return !condition.negated;
  if (condition.kind == Kind::disjunction) return std::all_of(parts.begin(), parts.end(), is_joinable);
  return condition.kind != Kind::forall && std::any_of(parts.begin(), parts.end(), is_joinable);
}

bool can_filter(const Database& database, const Condition& condition) {
  const auto& parts = condition.parts;
  const auto part_can = [&](const Condition& part) { return can_filter(database, part); };
  if (condition.kind == Kind::conjunction) return std::any_of(parts.begin(), parts.end(), part_can);
  if (condition.kind == Kind::disjunction) return std::all_of(parts.begin(), parts.end(), part_can);
  return condition.kind == Kind::equality ||
         (condition.kind == Kind::atom && database.is_static(condition.atom.predicate));
}

void require(Database& database, const Condition& condition, bool value, Body& body) {
  if (condition.kind == (value ? Kind::conjunction : Kind::disjunction)) {
    for (const Condition& part : condition.parts) require(database, part, value, body);
  } else if (is_literal(condition) && condition.negated != value && body.patterns.size() < kMaxPatterns) {
    const pddl::Atom& atom = condition.atom;
    Relation& relation = condition.kind == Kind::atom ? database.atoms(atom.predicate) : database.equality();
    body.patterns.push_back({&relation, atom.terms});
  } else if (value && can_filter(database, condition)) {
    body.filters.push_back(&condition);
  }
}

// Extends every body by `condition`, and ends with at most `limit` of them.
void branch(Database& database, const Condition& condition, std::size_t limit, std::vector<Body>& bodies) {
  const auto& parts = condition.parts;
  if (condition.kind == Kind::conjunction || condition.kind == Kind::exists) {
    for (Body& body : bodies) {
      body.unknowns.insert(body.unknowns.end(), condition.variables.begin(), condition.variables.end());
    }
    for (const Condition& part : parts) branch(database, part, limit, bodies);
  } else if (condition.kind == Kind::disjunction && bodies.size() * parts.size() <= limit &&
             is_joinable(condition)) {
    const std::vector<Body> before = std::exchange(bodies, {});
    for (const Condition& part : parts) {
      std::vector<Body> share = before;
      branch(database, part, limit / parts.size(), share);
      bodies.insert(bodies.end(), share.begin(), share.end());
    }
  } else {
    for (Body& body : bodies) require(database, condition, true, body);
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

Body body_for(Database& database, Body start, const Condition& condition, bool value) {
  require(database, condition, value, start);
  cover_unknowns(database, start);
  return start;
}

std::vector<Body> alternative_bodies(Database& database, Body start, const Condition& condition) {
  std::vector<Body> bodies;
  bodies.push_back(std::move(start));
  branch(database, condition, kMaxAlternatives, bodies);
  for (Body& body : bodies) cover_unknowns(database, body);
  return bodies;
}

}  // namespace bdpo2::grounding
