#include "pddl/tasks/task_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <optional>
#include <utility>

#include "pddl/tasks/cost_reader.h"
#include "pddl/tasks/definition.h"
#include "pddl/tasks/formula_reader.h"
#include "pddl/tasks/missing_values.h"
#include "pddl/tasks/namesakes.h"
#include "pddl/tasks/strata.h"
#include "pddl/tasks/syntax.h"
#include "pddl/tasks/vocabulary.h"

namespace bdpo2::pddl {
namespace {

constexpr std::array<std::string_view, 3> kActionKeywords = {":parameters", ":precondition", ":effect"};

// What follows each of kActionKeywords; empty where a part is left out.
std::array<Exprs, kActionKeywords.size()> split_action(const Expr& action) {
  std::array<Exprs, kActionKeywords.size()> parts;
  for (Exprs rest = action.items(2); !rest.empty();) {
    const Expr& keyword = rest.front();
    const std::string_view word = keyword.word(":parameters, :precondition or :effect");
    if (word == ":duration") keyword.fail_unsupported("durative actions (temporal planning)");
    if (word == ":observe") keyword.fail_unsupported("sensing actions");
    if (word == ":agent") keyword.fail_unsupported("multi-agent actions");
    if (word == ":control") keyword.fail_unsupported("control parameters");
    if (word == ":expansion") keyword.fail_unsupported("hierarchical (HTN) actions");
    if (word == ":vars") keyword.fail_unsupported("PDDL 1.2 :vars (list them in :parameters)");
    const auto known = std::find(kActionKeywords.begin(), kActionKeywords.end(), word);
    if (known == kActionKeywords.end()) {
      keyword.fail(fmt::format("expected :parameters, :precondition or :effect, but found {}{}", quote(word),
                               hint_among(word, kActionKeywords)));
    }
    Exprs& part = parts[static_cast<std::size_t>(known - kActionKeywords.begin())];
    if (!part.empty()) keyword.fail(fmt::format("action {} has a second {}", quote(action[1].text), word));
    part = {rest.begin() + 1, std::find_if_not(rest.begin() + 1, rest.end(), std::mem_fn(&Expr::is_list))};
    rest = rest.subspan(1 + part.size());
  }
  return parts;
}

class TaskReader {
 public:
  explicit TaskReader(const TaskDefinitions& definitions)
      : domain_(definitions.domain), problem_(definitions.problem), vocabulary_(task_), costs_(task_) {}

  LiftedTask read() {
    read_names();
    read_declarations();
    read_rules();
    for (const Expr& section : domain_.sections(":action")) read_action(section);
    read_initial_state();
    read_goal();
    const std::optional<Metric> metric = read_metric();
    vocabulary_.fill_types();
    account_for_missing_values(task_);
    costs_.finish(metric);
    separate_namesakes(task_);
    return std::move(task_);
  }

 private:
  FormulaReader formula_reader() { return {task_, vocabulary_, costs_}; }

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
    const auto [parameters, precondition, effect] = split_action(section);
    if (parameters.size() > 1) parameters[1].fail("the parameters must stand in one list");

    Schema schema;
    schema.name = name.text;
    FormulaReader reader = formula_reader();
    if (!parameters.empty()) {
      schema.parameter_count = static_cast<std::uint32_t>(reader.declare_variables(parameters[0]).size());
    }
    const auto [earlier, is_new] = actions_.try_emplace({name.text, schema.parameter_count}, name);
    if (!is_new) {
      name.warn(fmt::format("action {} is already defined on line {}; a step means the cheapest that applies",
                            quote(name.text), name.document->line_of(earlier->second.text)));
    }
    schema.precondition = reader.read_conjunction(precondition);
    schema.effects = reader.read_effects(effect);
    schema.variables = reader.take_variables();
    task_.schemas.push_back(std::move(schema));
    task_.schemas_as_written.emplace_back(name.document->as_written(name.text));
  }

  std::vector<ObjectId> read_objects(Exprs names) const {
    std::vector<ObjectId> objects;
    objects.reserve(names.size());
    for (const Expr& name : names) objects.push_back(vocabulary_.object(name));
    return objects;
  }

  GroundAtom read_ground_atom(const Expr& atom) {
    if (!vocabulary_.is_atom(atom)) {
      refuse_unsupported(atom);
      if (atom.head() == "or") atom.fail_unsupported("uncertain initial states");
      if (atom.head() == "forall") {
        atom.fail("the initial state must list its atoms one by one, without 'forall'");
      }
    }
    return {vocabulary_.predicate(atom), read_objects(atom.items(1))};
  }

  // Problems outlive the counters of their domain. A name that is nearly a declared one is a slip instead.
  bool is_leftover(const Expr& term) const {
    if (!term.is_list() || term.size != 1 || term.head().empty() || vocabulary_.is_function(term.head()))
      return false;
    NearestName nearest(term.head());
    for (const Function& function : task_.functions) nearest.consider(function.name);
    return nearest.hint().empty();
  }

  void read_value(const Expr& fact) {
    fact.expect_size(3, "(= (FUNCTION ...) NUMBER)");
    if (is_leftover(fact[1])) {
      return fact[1].warn(fmt::format("undeclared function {}: nothing reads it, so its value is ignored",
                                      quote(function_name(fact[1]))));
    }
    if (fact[1].text != fact[2].text || !vocabulary_.is_object(fact[1].text)) {
      const FunctionId function = vocabulary_.function(fact[1]);
      costs_.set_value(function, read_objects(fact[1].items(1)), fact[2]);
    }
  }

  void read_facts(Exprs facts, std::vector<Expr>& denied) {
    for (const Expr& fact : facts) {
      if (fact.is_list() && fact.size == 0) continue;
      if (fact.head() == "=") {
        read_value(fact);
      } else if (fact.head() == "and" && !vocabulary_.is_atom(fact)) {
        read_facts(fact.items(1), denied);
      } else if (fact.head() == "not" && !vocabulary_.is_atom(fact)) {
        fact.expect_size(2, "(not ATOM)");
        denied.push_back(fact[1]);
      } else {
        task_.initial.push_back(read_ground_atom(fact));
        if (task_.predicates[task_.initial.back().predicate].derived) {
          fact.fail(fmt::format("{} is a derived predicate, so the initial state may not list it",
                                quote(fact.head())));
        }
      }
    }
  }

  void read_initial_state() {
    std::vector<Expr> denied;
    for (const Expr& section : problem_.sections(":init")) read_facts(section.items(1), denied);
    std::vector<GroundAtom>& atoms = task_.initial;
    std::sort(atoms.begin(), atoms.end());
    atoms.erase(std::unique(atoms.begin(), atoms.end()), atoms.end());
    for (const Expr& atom : denied) {
      if (std::binary_search(atoms.begin(), atoms.end(), read_ground_atom(atom))) {
        atom.fail(fmt::format("the initial state says that this {} atom is both true and false",
                              quote(atom.head())));
      }
    }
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
  LiftedTask task_;
  Vocabulary vocabulary_;
  CostReader costs_;
  std::map<std::pair<std::string_view, std::uint32_t>, Expr> actions_;  // By name and arity.
};

}  // namespace

LiftedTask read_task(const Source& domain, const Source& problem, Warnings& warnings) {
  const SyntaxTree domain_file(domain, warnings);
  const SyntaxTree problem_file(problem, warnings);
  return TaskReader(find_definitions(domain_file, problem_file)).read();
}

}  // namespace bdpo2::pddl
