#include "task/grounding/join.h"

#include <algorithm>
#include <numeric>

namespace bdpo2::grounding {
namespace {

using Filters = std::vector<const pddl::Condition*>;

bool is_known(pddl::Term term, const std::vector<bool>& bound) {
  return !term.is_variable || bound[term.index];
}

// Filters do not look inside quantifiers.
bool can_evaluate(const pddl::Condition& condition, const std::vector<bool>& bound) {
  const auto& terms = condition.atom.terms;
  const auto& parts = condition.parts;
  return !condition.variables.empty() ||
         (std::all_of(terms.begin(), terms.end(), [&](pddl::Term term) { return is_known(term, bound); }) &&
          std::all_of(parts.begin(), parts.end(),
                      [&](const auto& part) { return can_evaluate(part, bound); }));
}

Filters take_ready(Filters& waiting, const std::vector<bool>& bound) {
  Filters ready;
  std::erase_if(waiting, [&](const pddl::Condition* filter) {
    if (!can_evaluate(*filter, bound)) return false;
    ready.push_back(filter);
    return true;
  });
  return ready;
}

}  // namespace

Join::Join(Database& database, const Body& body, std::span<const pddl::VariableId> wanted,
           std::uint32_t fresh) {
  std::vector<bool> bound(body.declared.size(), true);
  for (const pddl::VariableId unknown : body.unknowns) bound[unknown] = false;
  Filters waiting = body.filters;
  first_filters_ = take_ready(waiting, bound);

  std::vector<std::uint32_t> left(body.patterns.size());
  std::iota(left.begin(), left.end(), 0);
  std::vector<double> rows(left.size());
  double matches = 1;
  while (!left.empty()) {
    database.effort().spend(tuple_reads::kJoinPattern * left.size() + waiting.size());
    for (const std::uint32_t at : left)
      rows[at] = at == fresh ? -1 : expected_rows(database, body, body.patterns[at], bound);
    const std::uint32_t next =
        *std::min_element(left.begin(), left.end(), [&](auto a, auto b) { return rows[a] < rows[b]; });
    std::erase(left, next);
    if (std::any_of(wanted.begin(), wanted.end(), [&](auto variable) { return !bound[variable]; }))
      ++wanted_depth_;
    const Age age = fresh == kNone || next > fresh ? Age::any : next == fresh ? Age::fresh : Age::old;
    if (!levels_.empty()) inner_rows_ += matches *= std::max(rows[next], 1.0);
    add_level(database, body, body.patterns[next], age, bound);
    levels_.back().filters = take_ready(waiting, bound);
  }
}

// Takes the columns to be independent. A pattern with nothing left to bind can only prune, so it goes first.
double Join::expected_rows(Database& database, const Body& body, const Pattern& pattern,
                           const std::vector<bool>& bound) {
  const auto& terms = pattern.terms;
  if (std::all_of(terms.begin(), terms.end(), [&](pddl::Term term) { return is_known(term, bound); }))
    return 0;
  double rows = pattern.relation->size();
  for (std::uint32_t position = 0; position < terms.size(); ++position) {
    const pddl::Term term = terms[position];
    const std::size_t choices =
        is_known(term, bound) ? 1 : database.task().types[body.declared[term.index].type].objects.size();
    rows *=
        std::min(1.0, static_cast<double>(choices) / pattern.relation->variety(position, database.effort()));
  }
  return rows;
}

void Join::add_level(Database& database, const Body& body, const Pattern& pattern, Age age,
                     std::vector<bool>& bound) {
  Level& level = levels_.emplace_back();
  level.relation = pattern.relation;
  level.age = age;
  const std::vector<bool> bound_before = bound;
  std::vector<std::uint32_t> key_positions;
  for (std::uint32_t position = 0; position < pattern.terms.size(); ++position) {
    const pddl::Term term = pattern.terms[position];
    if (age != Age::fresh && is_known(term, bound_before)) {
      key_positions.push_back(position);
      level.key.push_back(term);
    } else if (is_known(term, bound)) {
      level.columns.push_back({position, term, {}});
    } else {
      level.columns.push_back({position, term, database.members_of(body.declared[term.index].type)});
      bound[term.index] = true;
    }
  }
  if (!level.key.empty() && (!level.columns.empty() || pattern.relation->is_list()))
    level.index = &pattern.relation->index_on(key_positions, database.effort());
}

std::uint32_t Join::outer_rows() const {
  return levels_.empty() || !levels_[0].key.empty() ? 1 : levels_[0].end() - levels_[0].begin();
}

void Join::run(Reader& reader, Binding& binding, const std::function<bool()>& visit, Slice slice) const {
  const Walk walk{reader, binding, visit, slice};
  if (passes(first_filters_, walk)) descend(0, walk);
}

bool Join::passes(const Filters& filters, const Walk& walk) {
  for (const pddl::Condition* filter : filters) {
    if (!walk.reader.may_propose(*filter, walk.binding)) return false;
  }
  return true;
}

bool Join::accept(const Level& level, std::uint32_t row, const Walk& walk) {
  Binding& binding = walk.binding;
  const Tuple tuple = (*level.relation)[row];
  for (const Column& column : level.columns) {
    const pddl::ObjectId object = tuple[column.position];
    if (column.type.empty()) {
      if (object != value_of(column.term, binding)) return false;
    } else {
      if (!test_bit(column.type, object)) return false;
      binding[column.term.index] = object;
    }
  }
  return passes(level.filters, walk);
}

Join::Outcome Join::descend(std::size_t depth, const Walk& walk) const {
  if (depth == levels_.size()) return walk.visit() ? Outcome::matched : Outcome::aborted;
  const Level& level = levels_[depth];
  const Relation& relation = *level.relation;
  const std::uint32_t end = level.end();
  Effort& effort = walk.reader.effort();
  effort.spend(tuple_reads::kJoinStep);

  Outcome outcome = Outcome::no_match;
  const auto goes_on_after = [&](std::uint32_t row) {
    effort.spend(1);
    if (row >= end || !accept(level, row, walk)) return true;
    outcome = std::max(outcome, descend(depth + 1, walk));
    return outcome == Outcome::no_match || (outcome == Outcome::matched && depth < wanted_depth_);
  };
  if (level.key.empty()) {
    std::uint32_t row = level.begin();
    std::uint32_t stop = end;
    if (depth == 0) {
      const std::uint64_t rows = end - row;
      stop = row + static_cast<std::uint32_t>(rows * (walk.slice.index + 1) / walk.slice.count);
      row += static_cast<std::uint32_t>(rows * walk.slice.index / walk.slice.count);
    }
    while (row < stop && goes_on_after(row)) ++row;
  } else if (level.index == nullptr) {
    goes_on_after(relation.find(walk.reader.substitute(level.key, walk.binding)));
  } else {
    std::uint32_t row = relation.newest_with(*level.index, walk.reader.substitute(level.key, walk.binding));
    while (row != kNone && goes_on_after(row)) row = level.index->older[row];
  }
  return outcome;
}

Quantification::Quantification(Database& database, std::span<const pddl::Variable> declared,
                               const std::vector<pddl::VariableId>& variables,
                               const pddl::Condition& condition, bool value) {
  for (const pddl::VariableId variable : variables) variables_.push_back({true, variable});
  const std::vector<Body> bodies = bodies_for(database, {declared, variables, {}, {}}, condition, value);
  for (const Body& body : bodies) joins_.emplace_back(database, body, variables);
  is_direct_ = bodies.size() == 1 && bodies.front().unknowns.size() == variables.size();
}

void Quantification::run(Reader& reader, Binding& binding, const std::function<bool()>& visit) const {
  if (is_direct_) return joins_.front().run(reader, binding, visit);
  Effort effort = reader.effort().for_scratch();
  Relation matches(static_cast<std::uint32_t>(variables_.size()));
  const auto collect = [&] {
    matches.insert(reader.substitute(variables_, binding), effort);
    return true;
  };
  for (const Join& join : joins_) join.run(reader, binding, std::cref(collect));
  for (std::uint32_t row = 0; row < matches.size(); ++row) {
    for (std::size_t at = 0; at < variables_.size(); ++at) binding[variables_[at].index] = matches[row][at];
    if (!visit()) return;
  }
}

}  // namespace bdpo2::grounding
