// Reads the output of Fast Downward's translator, version 3. Each value of a variable becomes a predicate.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <span>
#include <utility>

#include "pddl/conditions.h"
#include "pddl/document.h"
#include "pddl/expressions.h"
#include "pddl/input_limits.h"
#include "pddl/tasks/namesakes.h"
#include "pddl/tasks/strata.h"
#include "pddl/tasks/task_reader.h"
#include "pddl/text.h"
#include "support/sort_unique.h"

namespace bdpo2::pddl {
namespace {

constexpr std::int64_t kVersion = 3;
constexpr std::int64_t kNone = -1;  // As an axiom layer, and as the value that an effect needs.

struct SasVariable {
  PredicateId first = 0;  // The predicate of value 0; those of the other values follow it.
  std::uint32_t size = 0;
  bool derived = false;
  std::uint32_t initial = 0;  // For a derived variable, its value where no rule applies.
};

struct Fact {
  std::uint32_t variable = 0;
  std::uint32_t value = 0;
  auto operator<=>(const Fact&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is implicit
};
using Facts = std::vector<Fact>;

struct Assignment {
  Facts conditions;
  Fact result;
};

std::optional<std::uint32_t> value_in(const Facts& facts, std::uint32_t variable) {
  const auto found =
      std::find_if(facts.begin(), facts.end(), [&](Fact fact) { return fact.variable == variable; });
  return found == facts.end() ? std::nullopt : std::optional(found->value);
}

bool contradict(const Facts& first, const Facts& second) {
  return std::any_of(first.begin(), first.end(), [&](Fact fact) {
    return value_in(second, fact.variable).value_or(fact.value) != fact.value;
  });
}

class SasReader {
 public:
  SasReader(const Source& source, Warnings& warnings)
      : document_(source, warnings), rest_(document_.text()) {}

  LiftedTask read() {
    task_.from_sas = true;
    task_.types.push_back({"object", {}});
    read_header();
    for (auto left = count("the number of variables"); left > 0; --left) read_variable();
    for (auto left = count("the number of mutex groups"); left > 0; --left) read_section("mutex_group");
    read_initial_state();
    task_.goal = conjunction(read_section("goal"));
    for (auto left = count("the number of operators"); left > 0; --left) read_operator();
    for (auto left = count("the number of axioms"); left > 0; --left) read_rule();
    if (!trim(rest_).empty()) document_.fail(trim(rest_), "expected the end of the file after the axioms");
    if (const auto cycle = stratify(task_)) document_.fail(rule_places_[cycle->rule], cycle->cause);
    separate_namesakes(task_, variable_of_);
    return std::move(task_);
  }

 private:
  [[noreturn]] void fail_expected(std::string_view what) const {
    document_.fail(word_, fmt::format("expected {}, but {}", what,
                                      word_.empty() ? "the file ends" : "found " + quote(word_)));
  }

  void expect(std::string_view keyword) {
    word_ = take_word(rest_);
    if (word_ != keyword) fail_expected(quote(keyword));
  }

  std::int64_t number(std::string_view what, std::int64_t least, std::int64_t most) {
    word_ = take_word(rest_);
    std::int64_t value = 0;
    const auto [end, error] = std::from_chars(word_.data(), word_.data() + word_.size(), value);
    if (error != std::errc() || end != word_.data() + word_.size() || value < least || value > most) {
      fail_expected(fmt::format("{} (from {} to {})", what, least, most));
    }
    return value;
  }

  std::uint32_t count(std::string_view what, std::int64_t least = 0, std::int64_t most = kMaxElements) {
    return static_cast<std::uint32_t>(number(what, least, most));
  }

  std::string_view name() {
    rest_ = trim(rest_);
    word_ = trim(take_line(rest_));
    if (word_.empty()) fail_expected("a name");
    document_.check_decoded(word_);
    return document_.as_written(word_);
  }

  void spend(std::size_t elements) {
    spelled_out_ += elements;
    if (spelled_out_ > kMaxElements) {
      document_.fail(word_,
                     fmt::format("the task passes the limit of {} values and implied effects: an effect that "
                                 "takes any old value implies one for each value of its variable",
                                 kMaxElements));
    }
  }

  void read_header() {
    expect("begin_version");
    word_ = take_word(rest_);
    if (word_ != std::to_string(kVersion)) {
      fail_expected(fmt::format("version {} of the .sas format", kVersion));
    }
    expect("end_version");
    expect("begin_metric");
    task_.has_metric = number("the metric", 0, 1) == 1;
    if (task_.has_metric) task_.metric.emplace();
    expect("end_metric");
  }

  void read_variable() {
    expect("begin_variable");
    const std::string_view variable_name = name();
    SasVariable variable{static_cast<PredicateId>(task_.predicates.size())};
    variable.derived = number("an axiom layer", kNone, kMaxElements) != kNone;
    variable.size = variable.derived ? count("the number of values of a derived variable", 2, 2)
                                     : count("the number of values", 1);
    spend(variable.size);
    for (std::uint32_t value = 0; value < variable.size; ++value) {
      task_.predicates.push_back({fmt::format("{} = {}", variable_name, name())});
    }
    expect("end_variable");
    variable_of_.resize(task_.predicates.size(), static_cast<std::uint32_t>(variables_.size()));
    variables_.push_back(variable);
  }

  std::uint32_t read_variable_number() { return count("a variable", 0, std::ssize(variables_) - 1); }
  std::int64_t read_value(std::uint32_t variable, std::int64_t least) {
    return number("a value of the variable", least, std::int64_t{variables_[variable].size} - 1);
  }

  Facts read_facts() {
    Facts facts;
    for (auto left = count("the number of facts"); left > 0; --left) {
      const std::uint32_t variable = read_variable_number();
      facts.push_back({variable, static_cast<std::uint32_t>(read_value(variable, 0))});
    }
    return facts;
  }

  Facts read_section(const std::string& section) {
    expect("begin_" + section);
    Facts facts = read_facts();
    expect("end_" + section);
    return facts;
  }

  Atom atom(Fact fact) const { return {variables_[fact.variable].first + fact.value, {}}; }

  Condition conjunction(const Facts& facts) const {
    std::vector<Condition> parts;
    parts.reserve(facts.size());
    for (const Fact fact : facts) {
      const SasVariable& variable = variables_[fact.variable];
      const bool is_default = variable.derived && fact.value == variable.initial;
      parts.push_back(literal(atom({fact.variable, is_default ? 1 - fact.value : fact.value}), is_default));
    }
    return junction(Condition::Kind::conjunction, std::move(parts));
  }

  void read_initial_state() {
    expect("begin_state");
    for (std::uint32_t id = 0; id < variables_.size(); ++id) {
      SasVariable& variable = variables_[id];
      variable.initial = static_cast<std::uint32_t>(read_value(id, 0));
      if (variable.derived) {
        task_.predicates[variable.first + 1 - variable.initial].derived = true;
      } else {
        task_.initial.push_back({variable.first + variable.initial, {}});
      }
    }
    expect("end_state");
  }

  // "conditions, variable, old value, new value"; the old value goes to `needed`.
  Assignment read_assignment(bool derived, Facts& needed) {
    Assignment assignment{read_facts(), {}};
    const std::uint32_t variable = read_variable_number();
    if (variables_[variable].derived != derived) {
      fail_expected(derived ? "a derived variable" : "a variable that is not derived");
    }
    const std::int64_t old_value = read_value(variable, kNone);
    if (old_value != kNone) needed.push_back({variable, static_cast<std::uint32_t>(old_value)});
    assignment.result = {variable, static_cast<std::uint32_t>(read_value(variable, 0))};
    return assignment;
  }

  void add_change(const Assignment& assignment, const Facts& precondition, Effect& effect) {
    const Fact result = assignment.result;
    effect.adds.push_back(atom(result));
    std::optional<std::uint32_t> old_value = value_in(precondition, result.variable);
    if (!old_value) old_value = value_in(assignment.conditions, result.variable);
    const std::uint32_t end = old_value ? *old_value + 1 : variables_[result.variable].size;
    if (!old_value) spend(end);
    for (std::uint32_t value = old_value.value_or(0); value < end; ++value) {
      if (value != result.value) effect.deletes.push_back(atom({result.variable, value}));
    }
  }

  // Where two assignments to one variable fire together, Fast Downward lets the later one stand.
  Condition firing_condition(const Assignment& assignment, std::span<const Assignment> later) {
    std::vector<Condition> parts{conjunction(assignment.conditions)};
    for (const Assignment& other : later) {
      if (other.result.variable != assignment.result.variable) break;
      if (other.result.value == assignment.result.value ||
          contradict(assignment.conditions, other.conditions)) {
        continue;
      }
      spend(other.conditions.size() + 1);
      parts.push_back(negation(conjunction(other.conditions)));
    }
    return junction(Condition::Kind::conjunction, std::move(parts));
  }

  void read_operator() {
    expect("begin_operator");
    Schema& schema = task_.schemas.emplace_back();
    schema.name = name();
    Facts precondition = read_facts();
    std::vector<Assignment> assignments;
    for (auto left = count("the number of effects"); left > 0; --left) {
      assignments.push_back(read_assignment(false, precondition));
    }
    const Cost cost = number("a cost that is not negative", 0, kMaxCost);
    expect("end_operator");

    sort_unique(precondition);
    schema.precondition = conjunction(precondition);
    std::stable_sort(assignments.begin(), assignments.end(), [](const Assignment& a, const Assignment& b) {
      return a.result.variable < b.result.variable;
    });
    schema.effects.resize(1);
    if (task_.has_metric) schema.effects.front().costs.push_back(constant(cost));
    for (std::size_t index = 0; index < assignments.size(); ++index) {
      Condition condition = firing_condition(assignments[index], std::span(assignments).subspan(index + 1));
      const bool always = is_empty_conjunction(condition);
      if (!always) schema.effects.push_back({{}, std::move(condition), {}, {}, {}});
      add_change(assignments[index], precondition, always ? schema.effects.front() : schema.effects.back());
    }
  }

  void read_rule() {
    expect("begin_rule");
    const std::string_view place = word_;
    Facts old_value;
    const Assignment rule = read_assignment(true, old_value);
    expect("end_rule");
    // Some translators add rules for the default value. They serve heuristics and derive nothing.
    if (rule.result.value == variables_[rule.result.variable].initial) return;
    task_.rules.push_back({atom(rule.result), 0, {}, conjunction(rule.conditions)});
    rule_places_.push_back(place);
  }

  Document document_;
  std::string_view rest_;
  std::string_view word_;  // The last one read.
  LiftedTask task_;
  std::vector<SasVariable> variables_;
  std::vector<std::uint32_t> variable_of_;  // By predicate.
  std::vector<std::string_view> rule_places_;
  std::size_t spelled_out_ = 0;
};

}  // namespace

bool is_sas(const Source& source) {
  std::string_view text = source.text;
  return fold_case(take_word(text)) == "begin_version";
}

LiftedTask read_sas_task(const Source& source, Warnings& warnings) {
  return SasReader(source, warnings).read();
}

}  // namespace bdpo2::pddl
