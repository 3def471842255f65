// A plan file as clauses: its lines and, inside brackets, the items between commas. Comments, remarks after a
// step, margins and annotations such as "[0.001]" are left out.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "pddl/document.h"
#include "pddl/plans/phrases.h"

namespace bdpo2::pddl {

// What parts a clause from the one before it, from the weakest sign of a new plan to the strongest.
enum class Gap { none, line, blank, prose, fence, heading };

// Where a clause stands in a JSON, Python or Lisp structure. Brackets are told apart by number, from 1.
struct Nesting {
  std::size_t depth = 0;  // 0 outside any.
  std::size_t outermost = 0;
  std::size_t list = 0;  // The innermost "[".
  std::string_view key;  // The nearest one over it.
};

struct Clause {
  std::vector<Phrase> phrases;  // Never empty.
  Label label;                  // At its start.
  Gap gap = Gap::none;
  Nesting nesting;
  std::size_t line = 0;
  std::size_t column = 0;  // Of its first phrase, from the margin.
  bool has_remark = false;
  bool has_margin = false;
  bool fenced = false;
  const Phrase* step = nullptr;  // Its first, once the steps have been found.
};

// Warns of a step that a comment or remark starts with, as its writer may have meant the mark to part steps.
std::vector<Clause> read_clauses(const Tokens& tokens, const StepResolver& names, Document& document);

}  // namespace bdpo2::pddl
