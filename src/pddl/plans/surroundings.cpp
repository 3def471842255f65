#include "pddl/plans/surroundings.h"

#include <algorithm>
#include <utility>

namespace bdpo2::pddl {

Surroundings::Surroundings(std::vector<Clause>& clauses, const Tokens& all_tokens,
                           std::vector<Count> all_counts)
    : tokens(all_tokens), counts(std::move(all_counts)) {
  for (Clause& clause : clauses) {
    for (Phrase& phrase : clause.phrases) {
      if (phrase.is_step) steps.push_back(&phrase);
    }
  }
}

void Surroundings::blame(Phrase& step, std::size_t at, std::string_view cause) const {
  if (!step.fault) step.fault = {tokens[at].text, cause};
}

Stretch Surroundings::gap_before(std::size_t index) const {
  return {index == 0 ? 0 : steps[index - 1]->end_token, steps[index]->first_token};
}

Stretch Surroundings::gap_after(std::size_t index) const {
  return {steps[index]->end_token, index + 1 == steps.size() ? tokens.size() : steps[index + 1]->first_token};
}

Stretch Surroundings::first_line_of(Stretch gap) const {
  return {gap.first, find(gap, [&](std::size_t at) { return tokens[at].ends_line(); }).value_or(gap.end)};
}

Stretch Surroundings::last_line_of(Stretch gap) const {
  std::size_t first = gap.end;
  while (first > gap.first && !tokens[first - 1].ends_line()) --first;
  return {first, gap.end};
}

std::optional<std::size_t> Surroundings::find_text(Stretch stretch) const {
  return find(stretch, [&](std::size_t at) { return is_text(at); });
}

std::optional<std::size_t> Surroundings::find_ellipsis(Stretch stretch) const {
  return find(stretch, [&](std::size_t at) {
    return tokens[at].says("… ⋮") ||
           (tokens[at].is_mark(".") && tokens[at + 1].is_mark(".") && tokens[at + 2].is_mark("."));
  });
}

std::span<Count> Surroundings::counts_in(Stretch stretch) {
  const auto from = [&](std::size_t at) {
    return std::partition_point(counts.begin(), counts.end(),
                                [&](const Count& count) { return count.first < at; });
  };
  return {from(stretch.first), from(std::max(stretch.first, stretch.end))};
}

bool Surroundings::is_text(std::size_t at) const {
  const Token& token = tokens[at];
  if (token.kind == Token::Kind::mark) return token.says("❌ ✗");
  return !token.ends_line() && token.text.front() >= 'a' && token.text.front() <= 'z';
}

bool Surroundings::starts_loop(Stretch line) const {
  const std::optional<std::size_t> first = find_text(line);
  if (!first) return false;
  if (tokens[*first].says("for")) return tokens[*first + 2].text == "in" || tokens[*first + 2].is_mark("=");
  const auto compares = [&](std::size_t at) { return tokens[at].is_mark("<>="); };
  return tokens[*first].says("until loop") || (tokens[*first].says("while") && find(line, compares));
}

bool Surroundings::is_in_other_field(std::size_t at, const Phrase& step) const {
  // A longer string is not searched for its ends from each of its words.
  constexpr std::size_t kMaxStringTokens = 200;
  if (!tokens[at].in_string) return false;
  Stretch string{at, at};
  while (tokens[string.first - 1].in_string && at - string.first < kMaxStringTokens) --string.first;
  while (tokens[string.end].in_string && string.end - at < kMaxStringTokens) ++string.end;
  const bool holds_step = step.first_token >= string.first && step.first_token < string.end;
  return !holds_step && tokens[string.first - 2].is_mark(":=");
}

}  // namespace bdpo2::pddl
