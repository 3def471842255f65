#include "pddl/plans/dispatch.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace bdpo2::pddl {
namespace {

struct MessageField {
  std::string_view name;
  std::string_view value;  // Empty unless it is a word.
};

std::vector<MessageField> fields_of(const Tokens& tokens) {
  std::vector<MessageField> fields;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    if (!tokens.is_key(at) || !is_among(tokens[at].text, "action_id name parameters key value dispatch_time"))
      continue;
    const Token& value = tokens[tokens.value_of_key(at)];
    fields.push_back({tokens[at].text, value.is_word() ? value.text : ""});
  }
  return fields;
}

}  // namespace

std::vector<Clause> read_dispatch_messages(const Tokens& tokens, const StepResolver& names,
                                           const Document& document) {
  const std::vector<MessageField> fields = fields_of(tokens);
  const auto is = [&](std::size_t index, std::string_view name) {
    return index < fields.size() && fields[index].name == name;
  };
  std::vector<Clause> clauses;
  std::optional<double> first_id;
  bool starts_plan = false;
  bool is_dispatch = false;
  const char* counted = document.text().data();
  std::size_t line = 1;
  for (std::size_t at = 0; at < fields.size(); ++at) {
    if (is(at, "action_id")) {
      const std::optional<double> id = value_of_digits(fields[at].value);
      starts_plan = id && id == first_id;
      if (!first_id) first_id = id;
    }
    if (!is(at, "name") || fields[at].value.empty() || !is(at + 1, "parameters")) continue;
    Phrase step;
    step.words = {fields[at++].value};
    step.is_step = true;
    Words keys;
    for (; is(at + 1, "key") && is(at + 2, "value"); at += 2) {
      keys.push_back(fields[at + 1].value);
      if (!fields[at + 2].value.empty()) step.words.push_back(fields[at + 2].value);
    }
    names.order_by_keys(step.words, keys);
    is_dispatch =
        is_dispatch || !keys.empty() || (is(at + 1, "dispatch_time") && names.takes(step.words.front(), 0));
    if (const auto time =
            is(at + 1, "dispatch_time") ? value_of_digits(fields[at + 1].value) : std::nullopt) {
      step.label = {Label::Kind::stamp, *time, *time};
    }
    line += static_cast<std::size_t>(std::count(counted, step.words.front().data(), '\n'));
    counted = step.words.front().data();
    Clause& clause = clauses.emplace_back();
    clause.gap = std::exchange(starts_plan, false) ? Gap::heading : Gap::line;
    clause.line = line;
    clause.step = &clause.phrases.emplace_back(std::move(step));
  }
  if (!is_dispatch) clauses.clear();
  return clauses;
}

}  // namespace bdpo2::pddl
