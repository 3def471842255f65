#include "pddl/tasks/task_reader.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "pddl/tasks/any_task_reader.h"
#include "pddl/tasks/cost_reader.h"
#include "pddl/tasks/definition.h"
#include "pddl/tasks/durative_reader.h"
#include "pddl/tasks/formula_reader.h"
#include "pddl/tasks/initial_state.h"
#include "pddl/tasks/inlining.h"
#include "pddl/tasks/missing_values.h"
#include "pddl/tasks/namesakes.h"
#include "pddl/tasks/strata.h"
#include "pddl/tasks/syntax.h"
#include "pddl/tasks/vocabulary.h"

namespace bdpo2::pddl {
namespace {

using Keywords = std::span<const std::string_view>;
constexpr std::string_view kActionKeywords[] = {":parameters", ":precondition", ":effect"};
constexpr std::string_view kDurativeKeywords[] = {":parameters", ":condition", ":effect", ":duration"};

// What follows each of the keywords; empty where a part is left out.
std::array<Exprs, std::size(kDurativeKeywords)> split_action(const Expr& action, Keywords keywords) {
  const std::string expected =
      fmt::format("{} or {}", fmt::join(keywords.first(keywords.size() - 1), ", "), keywords.back());
  std::array<Exprs, std::size(kDurativeKeywords)> parts;
  for (Exprs rest = action.items(2); !rest.empty();) {
    const Expr& keyword = rest.front();
    const std::string_view word = keyword.word(expected);
    if (word == ":duration" && keywords.back() != word)
      keyword.fail("an action with a :duration must be declared as a :durative-action");
    if (word == ":observe") keyword.fail_unsupported("sensing actions");
    if (word == ":agent") keyword.fail_unsupported("multi-agent actions");
    if (word == ":control") keyword.fail_unsupported("control parameters");
    if (word == ":expansion") keyword.fail_unsupported("hierarchical (HTN) actions");
    if (word == ":vars") keyword.fail_unsupported("PDDL 1.2 :vars (list them in :parameters)");
    const auto known = std::find(keywords.begin(), keywords.end(), word);
    if (known == keywords.end())
      keyword.fail(
          fmt::format("expected {}, but found {}{}", expected, quote(word), hint_among(word, keywords)));
    Exprs& part = parts[static_cast<std::size_t>(known - keywords.begin())];
    if (!part.empty()) keyword.fail(fmt::format("action {} has a second {}", quote(action[1].text), word));
    part = {rest.begin() + 1, std::find_if_not(rest.begin() + 1, rest.end(), std::mem_fn(&Expr::is_list))};
    rest = rest.subspan(1 + part.size());
  }
  return parts;
}

// The first durative action or timed literal.
const Expr* find_time(const TaskDefinitions& definitions) {
  for (const Expr& section : definitions.domain.whole.items(2)) {
    if (section.head() == ":durative-action") return &section;
  }
  for (const Expr& section : definitions.problem.sections(":init")) {
    if (const Expr* literal = find_timed_literal(section.items(1))) return literal;
  }
  return nullptr;
}

class TaskReader {
 public:
  explicit TaskReader(const TaskDefinitions& definitions)
      : domain_(definitions.domain),
        problem_(definitions.problem),
        is_timed_(find_time(definitions) != nullptr),
        vocabulary_(task_),
        costs_(task_) {}

  std::variant<LiftedTask, TimedTask> read() {
    read_names();
    read_declarations();
    read_rules();
    for (const Expr& section : domain_.whole.items(2)) {
      if (section.head() == ":action" || section.head() == ":durative-action") read_action(section);
    }
    literals_ = read_initial_state(problem_, task_, vocabulary_, costs_);
    read_goal();
    const std::optional<Metric> metric = read_metric();
    vocabulary_.fill_types();
    if (is_timed_) return finish_timed(metric);
    account_for_missing_values(task_);
    costs_.finish(metric);
    separate_namesakes(task_);
    return std::move(task_);
  }

 private:
  FormulaReader formula_reader() { return {task_, vocabulary_, costs_}; }

  TimedTask finish_timed(const std::optional<Metric>& metric) {
    for (auto& [time, effect] : literals_) {
      timed_.literals.push_back({time, add_schema("the timed literals at " + time.text(), 0)});
      task_.schemas.back().effects.push_back(std::move(effect));
    }
    inline_rules(task_, domain_.sections(":derived"));
    account_for_missing_values(task_);
    costs_.finish(metric, timed_);
    return std::move(timed_);
  }

  void read_names() {
    task_.domain_name = domain_.name;
    task_.problem_name = problem_.name;
    for (const Expr& section : problem_.sections(":domain")) {
      section.expect_size(2, "(:domain NAME)");
      if (section[1].word("the domain's name") == domain_.name) continue;
      section[1].warn(fmt::format("the problem is for domain {}, but the domain file defines {}",
                                  quote(section[1].text), quote(domain_.name)));
    }
  }

  // The problem's objects are declared before the actions are read: some domains use them as constants.
  void read_declarations() {
    for (const Expr& section : domain_.sections(":types")) vocabulary_.declare_types(section.items(1));
    for (const Expr& section : domain_.sections(":constants")) vocabulary_.declare_objects(section.items(1));
    for (const Expr& section : domain_.sections(":predicates")) {
      for (const Expr& declaration : section.items(1)) vocabulary_.declare_predicate(declaration);
    }
    for (const Expr& section : domain_.sections(":functions")) {
      vocabulary_.declare_functions(section.items(1));
    }
    vocabulary_.declare_built_in(kTotalCost);
    if (is_timed_) timed_.duration = vocabulary_.declare_built_in(kDuration);
    for (const Expr& section : problem_.sections(":objects")) vocabulary_.declare_objects(section.items(1));
  }

  void read_rules() {
    const std::vector<Expr> sections = domain_.sections(":derived");
    std::vector<PredicateId> heads;
    for (const Expr& section : sections) {
      if (section.size < 3) section.expect_size(3, "(:derived ATOM CONDITION)");
      heads.push_back(vocabulary_.declare_predicate(section[1]));
      task_.predicates[heads.back()].derived = true;
    }
    for (std::size_t index = 0; index < sections.size(); ++index) {
      task_.rules.push_back(formula_reader().read_rule(sections[index], heads[index]));
    }
    if (const auto cycle = stratify(task_)) sections[cycle->rule].fail(cycle->cause);
  }

  void read_action(const Expr& section) {
    if (section.size < 2) section.fail("the action has no name");
    const Expr& name = section[1];
    if (name.is_list() || name.text.starts_with(':')) name.fail_expected("the action's name");
    const bool is_durative = section.head() == ":durative-action";
    const auto [parameters, condition, effect, duration] =
        split_action(section, is_durative ? Keywords(kDurativeKeywords) : Keywords(kActionKeywords));
    if (parameters.size() > 1) parameters[1].fail("the parameters must stand in one list");
    if (is_durative && duration.empty())
      name.fail(
          fmt::format("durative action {} needs a :duration such as (= ?duration 5)", quote(name.text)));

    FormulaReader reader = formula_reader();
    const auto arity =
        static_cast<std::uint32_t>(parameters.empty() ? 0 : reader.declare_variables(parameters[0]).size());
    if (const auto [earlier, is_new] = actions_.try_emplace({name.text, arity}, name); !is_new) {
      const std::string remark = fmt::format("action {} is already defined on line {}", quote(name.text),
                                             name.document->line_of(earlier->second.text));
      if (is_timed_) name.fail(remark);
      name.warn(remark + "; a step means the cheapest that applies");
    }
    const SchemaId first = add_schema(std::string(name.text), arity);
    task_.schemas_as_written.back() = name.document->as_written(name.text);
    if (is_timed_) {
      // No step can name these, since a name in a plan has no blanks.
      add_schema(fmt::format("over all of {}", name.text), arity);
      add_schema(fmt::format("the end of {}", name.text), arity);
      timed_.actions.push_back(is_durative ? DurativeReader(task_, reader).read(duration, condition, effect)
                                           : TimedAction());
    }
    if (!is_durative) {
      task_.schemas[first].precondition = reader.read_conjunction(condition);
      reader.add_effects(effect, first);
    }
    const std::vector<Variable> variables = reader.take_variables();
    for (Schema& schema : std::span(task_.schemas).subspan(first)) schema.variables = variables;
  }

  SchemaId add_schema(const std::string& name, std::uint32_t arity) {
    task_.schemas.push_back({name, arity, {}, {}, {}});
    task_.schemas_as_written.push_back(name);
    return static_cast<SchemaId>(task_.schemas.size() - 1);
  }

  std::optional<Expr> only_section(std::string_view keyword) const {
    const std::vector<Expr> sections = problem_.sections(keyword);
    if (sections.size() > 1) sections[1].fail(fmt::format("the problem has a second {}", keyword));
    return sections.empty() ? std::nullopt : std::optional(sections.front());
  }

  void read_goal() {
    const std::optional<Expr> section = only_section(":goal");
    if (!section) problem_.whole.fail("the problem has no :goal");
    FormulaReader reader = formula_reader();
    task_.goal = reader.read_conjunction(section->items(1));
    task_.goal_variables = reader.take_variables();
  }

  std::optional<Metric> read_metric() {
    const std::optional<Expr> section = only_section(":metric");
    if (!section) return {};
    section->expect_size(3, "(:metric minimize (total-cost))");
    const Expr& direction = (*section)[1];
    const Expr& quantity = (*section)[2];
    const bool maximised = direction.text == "maximize" || direction.text == "maximise";
    if (!maximised && direction.text != "minimize" && direction.text != "minimise") {
      direction.fail_expected("'minimize'");
    }
    if (quantity.mentions("is-violated")) quantity.fail_unsupported("preferences");
    vocabulary_.declare_built_in(kTotalTime);
    return Metric{formula_reader().read_expression(quantity), maximised, quantity};
  }

  Definition domain_;
  Definition problem_;
  bool is_timed_;
  TimedTask timed_;
  LiftedTask& task_ = timed_.points;  // All that there is to a task without time.
  std::map<Number, Effect> literals_;
  Vocabulary vocabulary_;
  CostReader costs_;
  std::map<std::pair<std::string_view, std::uint32_t>, Expr> actions_;  // By name and arity.
};

}  // namespace

LiftedTask read_task(const Source& domain, const Source& problem, Warnings& warnings) {
  const SyntaxTree domain_file(domain, warnings);
  const SyntaxTree problem_file(problem, warnings);
  const TaskDefinitions definitions = find_definitions(domain_file, problem_file);
  if (const Expr* time = find_time(definitions))
    time->fail_unsupported("durative actions and timed literals in a sequential task");
  return std::get<LiftedTask>(TaskReader(definitions).read());
}

std::variant<LiftedTask, TimedTask> read_any_task(const Source& domain, const Source& problem,
                                                  Warnings& warnings) {
  const SyntaxTree domain_file(domain, warnings);
  const SyntaxTree problem_file(problem, warnings);
  return TaskReader(find_definitions(domain_file, problem_file)).read();
}

}  // namespace bdpo2::pddl
