#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "task/grounding/body.h"
#include "task/grounding/reader.h"

namespace bdpo2::grounding {

// A nested-loop join of a body over indexes. It takes next the pattern that it expects to match the fewest
// rows, judging by the relations as they are when it is made.
class Join {
 public:
  // Matches that differ only in unknowns outside `wanted` may be skipped. With a `fresh` pattern, the join
  // finds just the matches in which that is the first pattern to use a row of the last round.
  Join(Database& database, const Body& body, std::span<const pddl::VariableId> wanted,
       std::uint32_t fresh = kNone);

  // One of `count` stretches of the outermost loop.
  struct Slice {
    std::uint32_t index;
    std::uint32_t count;
  };

  // Calls `visit` with each match in `binding`, until it returns false.
  void run(Reader& reader, Binding& binding, const std::function<bool()>& visit, Slice slice = {0, 1}) const;
  // The rows of the outermost loop, if it can be cut into slices; otherwise 1.
  std::uint32_t outer_rows() const;
  // How many rows the loops within are expected to read for each of those.
  double inner_rows() const { return inner_rows_; }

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

    std::uint32_t begin() const { return age == Age::fresh ? relation->old_end() : 0; }
    std::uint32_t end() const { return age == Age::old ? relation->old_end() : relation->fresh_end(); }
  };

  struct Walk {
    Reader& reader;
    Binding& binding;
    const std::function<bool()>& visit;
    Slice slice;
  };

  static double expected_rows(Database& database, const Body& body, const Pattern& pattern,
                              const std::vector<bool>& bound);
  void add_level(Database& database, const Body& body, const Pattern& pattern, Age age,
                 std::vector<bool>& bound);
  static bool accept(const Level& level, std::uint32_t row, const Walk& walk);
  static bool passes(const std::vector<const pddl::Condition*>& filters, const Walk& walk);
  Outcome descend(std::size_t depth, const Walk& walk) const;

  std::vector<const pddl::Condition*> first_filters_;
  std::vector<Level> levels_;
  std::size_t wanted_depth_ = 0;  // From this level on, one match is enough.
  double inner_rows_ = 0;
};

// The bindings of a quantifier's variables that may give its condition a value, once each.
class Quantification {
 public:
  Quantification(Database& database, std::span<const pddl::Variable> declared,
                 const std::vector<pddl::VariableId>& variables, const pddl::Condition& condition,
                 bool value);

  // Like Join::run, and `visit` may bind the variables of quantifiers within the condition.
  void run(Reader& reader, Binding& binding, const std::function<bool()>& visit) const;

 private:
  std::vector<pddl::Term> variables_;
  std::vector<Join> joins_;
  bool is_direct_;  // One join, of no other unknowns.
};

}  // namespace bdpo2::grounding
