#include "pddl/tasks/definition.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "pddl/text.h"

namespace bdpo2::pddl {
namespace {

constexpr std::string_view kDomainSections[] = {":requirements", ":types",  ":constants", ":predicates",
                                                ":functions",    ":action", ":derived",   ":durative-action"};
// :length is a hint of PDDL 1.2 that does not change which plans are valid.
constexpr std::string_view kProblemSections[] = {":domain", ":requirements", ":objects", ":init",
                                                 ":goal",   ":metric",       ":length"};
constexpr std::string_view kPrivateBlocks = "multi-agent :private blocks";
constexpr std::pair<std::string_view, std::string_view> kUnsupportedSections[] = {
    {":process", "processes (temporal and numeric PDDL+)"},
    {":event", "events (temporal and numeric PDDL+)"},
    {":task", "hierarchical (HTN) tasks"},
    {":method", "hierarchical (HTN) methods"},
    {":htn", "hierarchical (HTN) tasks"},
    {":tasks", "hierarchical (HTN) tasks"},
    {":constraint", "state constraints"},
    {":global-constraint", "state constraints"},
    {":private", kPrivateBlocks},
    {":agents", "multi-agent tasks"},
    {":shared-data", "multi-agent tasks"},
    {":global-goal", "multi-agent tasks"},
    {":sensor", "sensing actions"},
    {":observation", "sensing actions"},
    {":hidden", "uncertain initial states"},
    {":utility", "soft goals (preferences and utilities)"},
    {":bound", "cost bounds (oversubscription planning)"},
    {":modules", "external modules (semantic attachments)"},
    {":domain-variables", "PDDL 1.2 domain variables (write them with :functions)"},
    {":situation", "PDDL 1.2 situations (list their facts in :init)"},
    {":axiom", "PDDL 1.2 axioms (write them with :derived)"},
    {":extends", "domain extensions"},
    {":timeless", "timeless facts (list them in :init)"},
    {":safety", "safety constraints"},
    {":goal-reward", "rewards (probabilistic planning)"}};

const Expr* find_definition(const SyntaxTree& file, std::string_view kind) {
  const Expr* found = nullptr;
  for (const Expr& item : file.top_level()) {
    if (item.head() != "define" || item.size < 2 || item[1].head() != kind) continue;
    if (found != nullptr) item.fail(fmt::format("the file defines a second {}; it must hold only one", kind));
    found = &item;
  }
  return found;
}

[[noreturn]] void fail_missing(const SyntaxTree& file, std::string_view kind, std::string_view other_kind) {
  const std::string expected = fmt::format("expected (define ({} NAME) ...)", kind);
  if (const Expr* other = find_definition(file, other_kind)) {
    (*other)[1].fail(fmt::format("{}, but this file holds a {}", expected, other_kind));
  }
  if (file.top_level().empty()) {
    file.document().fail(file.document().text(), expected + ", but the file is empty");
  }
  const Expr& first = file.top_level().front();
  if (first.text == "begin_version") {
    first.fail(expected + ", but this is a .sas task, which stands for both files");
  }
  first.fail(expected + "; the files go in the order DOMAIN PROBLEM PLAN");
}

void check_constraints(const Expr& section) {
  for (const Expr& formula : section.items(1)) {
    if (formula.size == 0 || (formula.size == 1 && formula.head() == "and")) continue;
    section.fail_unsupported(section.mentions("preference") ? "preferences and trajectory constraints"
                                                            : "trajectory constraints");
  }
}

void check_section(const Expr& section, std::string_view kind, std::span<const std::string_view> known) {
  section.expect_head(fmt::format("a section of the {}, such as ({} ...)", kind, known[3]));
  const std::string_view keyword = section.head();
  for (const Expr& item : section.items(1)) {
    if (item.head() == ":private") item.fail_unsupported(kPrivateBlocks);
  }
  if (std::find(known.begin(), known.end(), keyword) != known.end()) return;
  if (keyword == ":constraints") return check_constraints(section);
  for (const auto& [unsupported, feature] : kUnsupportedSections) {
    if (keyword == unsupported) section.fail_unsupported(feature);
  }
  section[0].fail(fmt::format("a {} has no section {}{}", kind, quote(keyword), hint_among(keyword, known)));
}

Definition check_definition(const SyntaxTree& file, const Expr& whole,
                            std::span<const std::string_view> known) {
  const std::string_view kind = whole[1].head();
  for (const Expr& item : file.top_level()) {
    if (item.head() == "define" || item.head() == "in-package") continue;
    file.refuse_early_close();
    item.fail(fmt::format("this stands outside the {}'s (define ...); a comment starts with ';'", kind));
  }
  whole[1].expect_size(2, "one name");
  for (const Expr& section : whole.items(2)) {
    if (!section.is_list()) file.refuse_early_close();
    check_section(section, kind, known);
  }
  file.refuse_late_close();
  return {whole, whole[1][1].word("a name")};
}

}  // namespace

std::vector<Expr> Definition::sections(std::string_view keyword) const {
  std::vector<Expr> found;
  for (const Expr& section : whole.items(2)) {
    if (section.head() == keyword) found.push_back(section);
  }
  return found;
}

TaskDefinitions find_definitions(const SyntaxTree& domain_file, const SyntaxTree& problem_file) {
  const Expr* domain = find_definition(domain_file, "domain");
  const Expr* problem = find_definition(problem_file, "problem");
  if (domain == nullptr) {
    const Expr* misplaced = find_definition(domain_file, "problem");
    if (misplaced != nullptr && find_definition(problem_file, "domain") != nullptr) {
      (*misplaced)[1].fail(
          "the domain and problem files are swapped: give the domain first, then the problem");
    }
    fail_missing(domain_file, "domain", "problem");
  }
  if (problem == nullptr) fail_missing(problem_file, "problem", "domain");
  return {check_definition(domain_file, *domain, kDomainSections),
          check_definition(problem_file, *problem, kProblemSections)};
}

}  // namespace bdpo2::pddl
