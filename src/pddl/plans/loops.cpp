#include "pddl/plans/loops.h"

#include <algorithm>

namespace bdpo2::pddl {
namespace {

class LoopFinder {
 public:
  explicit LoopFinder(Surroundings& text) : text_(text), tokens_(text.tokens) {}

  // The head of a loop, or of a table with a column of counts.
  std::optional<std::size_t> find_above(std::size_t index) const {
    const Stretch gap = text_.gap_before(index);
    Stretch line = text_.last_line_of(gap);
    do {
      if (line.first == gap.first) return {};
      line = text_.last_line_of({gap.first, line.first - 1});
    } while (!has_content(line));
    if ((index > 0 && line.first == gap.first) || describes_steps(line, index)) return {};
    if (text_.starts_loop(line)) return line.first;
    if (const auto column = text_.find(line, [&](std::size_t at) { return is_count_column(at, line); }))
      return column;
    const bool repeats = introduces_steps(line) ? !is_mere_title(line) : is_only_filler(line);
    return repeats ? find_repetition(line, index) : std::nullopt;
  }

  std::optional<std::size_t> find_below(std::size_t index) const {
    const Stretch gap = text_.gap_after(index);
    const bool has_next = index + 1 < text_.steps.size();
    if (const auto field = find_field(gap)) return field;
    const Stretch line = next_line(text_.first_line_of(gap), gap);
    if (line.end == gap.end || (has_next && introduces_steps(line)) || describes_steps(line, index + 1))
      return {};
    if (const auto order = find_order(line)) return order;
    const Stretch next = next_line(line, gap);
    const bool is_between_steps = has_next && next.end == gap.end && !text_.find(next, [&](std::size_t at) {
      return tokens_[at].is_word() && text_.is_text(at) && !tokens_[at].says(kFillers);
    }) && !has_word(line, kPlanWords);
    if (is_between_steps && !text_.find_text(line) && text_.find_ellipsis(line)) return line.first;
    return is_between_steps || is_only_filler(line) || has_word(line, "more") ? find_repetition(line, index)
                                                                              : std::nullopt;
  }

 private:
  // A line with one of these tells of the whole plan.
  static constexpr std::string_view kPlanWords = "plan plans solution option";

  bool has_word(Stretch line, std::string_view words) const {
    return text_.find(line, [&](std::size_t at) { return tokens_[at].says(words); }).has_value();
  }

  // "##" starts a heading.
  bool has_content(Stretch line) const {
    std::size_t start = line.first;
    while (tokens_[start].kind == Token::Kind::margin) ++start;
    if (tokens_.starts_comment(start) && !tokens_[start + 1].is_mark("#")) return false;
    return !text_.counts_in(line).empty() || text_.find_ellipsis(line) ||
           text_.find(line, [&](std::size_t at) { return tokens_[at].is_word(); });
  }

  // The next that has content, or else the gap's last.
  Stretch next_line(Stretch line, Stretch gap) const {
    while (line.end < gap.end) {
      line = text_.first_line_of({line.end + 1, gap.end});
      if (has_content(line)) break;
    }
    return line;
  }

  std::optional<std::size_t> find_repetition(Stretch line, std::size_t index) const {
    const Phrase& step = *text_.steps[index];
    for (const Count& count : text_.counts_in(line)) {
      if (!count.is_read && count.times != 1 && !text_.is_in_other_field(count.first, step))
        return count.first;
    }
    return text_.find(line, [&](std::size_t at) {
      const bool is_field = tokens_.is_key(at) && (tokens_[at].in_string || at + 2 < line.end);
      return tokens_[at].is_word() && speaks_of_repeating(tokens_, at) && !is_field &&
             !text_.is_in_other_field(at, step);
    });
  }

  // "count: 6" among the lines of a record that has no brackets to say where it ends.
  std::optional<std::size_t> find_field(Stretch gap) const {
    const auto is_blank = [&](std::size_t at) {
      return tokens_[at].kind == Token::Kind::line_end && tokens_[at + 1].ends_line();
    };
    for (const Count& count : text_.counts_in({gap.first, text_.find(gap, is_blank).value_or(gap.end)})) {
      const bool starts_line = tokens_[count.first - 1].ends_line();
      if (count.is_field() && starts_line && !count.is_read && count.times != 1) return count.first;
    }
    return {};
  }

  // "Repeat steps 1-2", "Do the same for the other box", "and so on"
  std::optional<std::size_t> find_order(Stretch line) const {
    const std::optional<std::size_t> first = text_.find(line, [&](std::size_t at) {
      return text_.is_text(at) && !tokens_[at].says("then and now next finally step do the");
    });
    if (!first || tokens_[*first].in_string) return {};
    const Token& word = tokens_[*first];
    const bool is_order =
        word.says("repeat ditto etc") || (word.says("so") && tokens_[*first + 1].text == "on") ||
        (word.says("same") && (tokens_[*first - 2].says("do") || tokens_[*first + 1].says("for again")));
    return is_order ? first : std::nullopt;
  }

  bool is_count_column(std::size_t at, Stretch line) const {
    const bool starts_cell = tokens_[at - 1].is_mark("|,") || at == line.first;
    const bool ends_cell = tokens_[at + 1].is_mark("|,") || (at + 1 == line.end && at > line.first);
    return starts_cell && ends_cell &&
           tokens_[at].says("count times repeat repeats repetitions qty quantity");
  }

  // "Pour six times:" above six such steps only says what they do.
  bool describes_steps(Stretch line, std::size_t first_step) const {
    std::optional<Count> count;
    if (!text_.counts_in(line).empty()) count = text_.counts_in(line).front();
    for (std::size_t at = line.first; !count && at < line.end; ++at) count = count_at(tokens_, at);
    if (!count) return false;
    const std::span<Phrase*> steps = std::span(text_.steps).subspan(first_step);
    std::size_t done = 0;
    for (const Phrase* step : steps) {
      if (done >= count->times || step->words.front() != steps.front()->words.front()) break;
      done += step->times;
    }
    return done >= count->times;
  }

  bool is_only_filler(Stretch line) const {
    return !text_.find(line, [&](std::size_t at) {
      const Token& token = tokens_[at];
      return token.is_word() && !token.says(kFillers) &&
             !token.says("the following below more in total altogether") && !is_digit(token.text.front()) &&
             !speaks_of_repeating(tokens_, at);
    });
  }

  // It ends in a colon or an opening bracket, which Markdown's stars may follow.
  bool introduces_steps(Stretch line) const {
    std::size_t end = line.end;
    while (end > line.first && tokens_[end - 1].is_mark("*")) --end;
    return end > line.first && tokens_[end - 1].is_mark(":{[(");
  }

  // "Repeat for the other box:" has its steps spelled out below it.
  bool is_mere_title(Stretch line) const {
    if (has_word(line, kPlanWords) && !has_word(line, "repeat")) return true;
    const auto says_how_often = [&](std::size_t at) {
      return tokens_[at].says("until") || (speaks_of_repeating(tokens_, at) && !tokens_[at].says("repeat"));
    };
    return text_.counts_in(line).empty() && !is_only_filler(line) && !text_.find(line, says_how_often);
  }

  Surroundings& text_;
  const Tokens& tokens_;
};

}  // namespace

void refuse_loops(Surroundings& text) {
  const LoopFinder finder(text);
  for (std::size_t index = 0; index < text.steps.size(); ++index) {
    for (const std::optional<std::size_t> at : {finder.find_above(index), finder.find_below(index)}) {
      if (at) text.blame(*text.steps[index], *at, kUnclearRepetition);
    }
  }
}

}  // namespace bdpo2::pddl
