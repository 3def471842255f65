#pragma once

#include <string_view>
#include <vector>

#include "pddl/tasks/syntax.h"

namespace bdpo2::pddl {

// (define (KIND NAME) SECTION ...), whose sections may come in any order and more than once.
struct Definition {
  Expr whole;
  std::string_view name;

  std::vector<Expr> sections(std::string_view keyword) const;
};

struct TaskDefinitions {
  Definition domain;
  Definition problem;
};

// Throws unless the files hold a domain and a problem with only sections that are supported.
TaskDefinitions find_definitions(const SyntaxTree& domain_file, const SyntaxTree& problem_file);

}  // namespace bdpo2::pddl
