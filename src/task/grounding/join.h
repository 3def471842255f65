#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "task/grounding/body.h"

namespace bdpo2::grounding {

// A nested-loop join of a body over indexes. It takes next the pattern that it expects to match the fewest
// rows, judging by the relations as they are when it is made.
class Join {
 public:
  // Matches that differ only in unknowns outside `wanted` may be skipped. With a `fresh` pattern, the join
  // finds just the matches in which that is the first pattern to use a row of the last round.
  Join(Database& database, const Body& body, std::span<const pddl::VariableId> wanted,
       std::uint32_t fresh = kNone);

  // Calls `visit` with each match in `binding`, until it returns false.
  void run(Binding& binding, const std::function<bool()>& visit) const;

 private:
  enum class Age { old, fresh, any };
  enum class Outcome { no_match, matched, aborted };

  // What to do with one position of a row: bind an unknown of a type or, with no type, compare.
  struct Column {
    std::uint32_t position;
    pddl::Term term;
    std::span<const Word> type;
  };
  struct Level {
    Relation* relation = nullptr;
    Age age = Age::any;
    const Relation::Index* index = nullptr;  // None if the key is empty, or is the whole row.
    std::vector<pddl::Term> key;
    std::vector<Column> columns;
    std::vector<const pddl::Condition*> filters;
  };

  double expected_rows(const Body& body, const Pattern& pattern, const std::vector<bool>& bound) const;
  void add_level(const Body& body, const Pattern& pattern, Age age, std::vector<bool>& bound);
  bool accept(const Level& level, std::uint32_t row, Binding& binding) const;
  bool passes(const std::vector<const pddl::Condition*>& filters, const Binding& binding) const;
  Outcome descend(std::size_t depth, Binding& binding, const std::function<bool()>& visit) const;

  Database& database_;
  std::vector<const pddl::Condition*> first_filters_;
  std::vector<Level> levels_;
  std::size_t wanted_depth_ = 0;  // From this level on, one match is enough.
};

// The bindings of a quantifier's variables that may give its condition a value, once each.
class Quantification {
 public:
  Quantification(Database& database, std::span<const pddl::Variable> declared,
                 const std::vector<pddl::VariableId>& variables, const pddl::Condition& condition,
                 bool value);

  // Like Join::run, and `visit` may bind the variables of quantifiers within the condition.
  void run(Binding& binding, const std::function<bool()>& visit) const;

 private:
  Database& database_;
  std::vector<pddl::Term> variables_;
  std::vector<Join> joins_;
  bool is_direct_;  // One join, of no other unknowns.
};

}  // namespace bdpo2::grounding
