#include "pddl/plans/clauses.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "pddl/input_limits.h"

namespace bdpo2::pddl {
namespace {

// How far back a record is searched for the arguments of its step.
constexpr std::size_t kMaxRecordClauses = 16;

class ClauseReader {
 public:
  ClauseReader(const Tokens& tokens, const StepResolver& names, Document& document)
      : document_(document), names_(names), tokens_(tokens), counted_(document.text().data()) {
    frames_.push_back({tokens_.size(), {}, {}});
  }

  std::vector<Clause> read() {
    start_line();
    while (at_ < tokens_.size()) {
      if (at_ >= frames_.back().end) {
        leave_frame();
      } else if (tokens_[at_].ends_line()) {
        read_line_end();
      } else {
        read_piece();
      }
    }
    return std::move(clauses_);
  }

 private:
  // A bracket, or a string of several lines.
  struct Frame {
    std::size_t end = 0;
    Nesting nesting;
    std::string_view key;  // Of the current item.
    std::size_t first_clause = 0;
  };

  bool is_nested() const { return frames_.back().nesting.depth > 0; }
  void widen_gap(Gap gap) { gap_ = std::max(gap_, gap); }

  void start_line() {
    has_margin_ = tokens_[at_].kind == Token::Kind::margin;
    while (tokens_[at_].kind == Token::Kind::margin) ++at_;
    left_edge_ =
        at_ == 0 ? document_.text().data() : tokens_[at_ - 1].text.data() + tokens_[at_ - 1].text.size();
    is_line_empty_ = true;
    is_table_row_ = tokens_[at_].is_mark("|");
    label_ = {};
    std::size_t end = at_;
    while (end < frames_.back().end && !tokens_[end].ends_line()) ++end;
    if (end == at_) return;
    const std::string_view text(tokens_[at_].text.data(), tokens_[end].text.data());
    if (tokens_[at_].kind != Token::Kind::mark) return;
    if ((text.starts_with("```") || text.starts_with("~~~")) && !contains(text, "(") &&
        !contains(text.substr(3), "```")) {
      fenced_ = !fenced_;
      widen_gap(Gap::fence);
    } else if (text.find_first_not_of("-=:|+_* \t") == std::string_view::npos && text.size() > 2) {
      widen_gap(Gap::prose);
    } else if (!tokens_.starts_comment(at_) ||
               (text.size() > 1 && text[0] == '#' && (text[1] == '#' || is_digit(text[1])))) {
      return;  // "#1" is a label, and "##" a heading.
    }
    at_ = end;
  }

  void read_line_end() {
    end_clause();
    const Token& token = tokens_[at_++];
    if (token.kind == Token::Kind::comment) return read_comment(token.text);
    if (token.kind == Token::Kind::line_end) widen_gap(is_line_empty_ ? Gap::blank : Gap::line);
    if (token.kind == Token::Kind::tag)
      widen_gap(contains(token.text, "plan") || contains(token.text, "solution") ? Gap::heading : Gap::line);
    if (token.kind == Token::Kind::text_start || token.kind == Token::Kind::text_end) widen_gap(Gap::prose);
    if (token.kind == Token::Kind::text_start) frames_.push_back({token.partner, {}, {}});
    if (!is_nested()) frames_.back().key = {};
    start_line();
  }

  void read_comment(std::string_view comment) {
    for (const std::string_view sign : {"solution found", "plan found", "version lpg", "; cost ="}) {
      if (contains(comment, sign)) widen_gap(Gap::heading);
    }
    if (is_line_empty_) return;
    const Tokens inside(document_, comment.substr(1), names_);
    std::size_t at = 0;
    take_label(inside, at);
    const std::optional<Phrase> phrase = take_phrase(inside, names_, at, inside.size());
    if (phrase && (phrase->likeness >= Phrase::Likeness::slip || phrase->form == Phrase::Form::function)) {
      warn_of_hidden(*phrase, ";");
    }
  }

  void warn_of_hidden(const Phrase& phrase, std::string_view mark) {
    document_.warn(phrase.words.front(),
                   fmt::format("'{}' starts a comment, so this is not read as a step of the plan", mark));
  }

  void read_piece() {
    const Token& token = tokens_[at_];
    if (is_nested() && !token.in_string && token.is_mark(",\"'")) {
      ++at_;
      if (!token.is_quote()) end_item();
      return;
    }
    if (skip_remark() || read_label() || skip_annotation()) return;
    if (std::optional<Phrase> phrase = take_phrase(tokens_, names_, at_, frames_.back().end)) {
      return add(std::move(*phrase));
    }
    if (token.partner != 0 && holds_phrase(at_)) return enter_frame();
    at_ = std::max<std::size_t>(at_, token.partner) + 1;
  }

  bool holds_phrase(std::size_t opening) const {
    for (std::size_t at = opening + 1; at < tokens_[opening].partner; ++at) {
      if (tokens_[at].partner != 0 || (tokens_[at].is_word() && !is_mere_value(tokens_[at]))) return true;
    }
    return false;
  }

  bool read_label() {
    // Among the items of a list, a number is just another of them.
    if (is_nested() && !tokens_[at_].in_string && !is_line_empty_) return false;
    std::size_t after = at_;
    const Label label = take_label(tokens_, after);
    if (after == at_ || after > frames_.back().end || (!is_line_empty_ && !label.counts() && !is_nested()))
      return false;
    if (is_nested() && tokens_[after - 1].is_mark(",")) return false;
    at_ = after;
    if (label.counts() || !label_.counts()) label_ = label;
    return true;
  }

  // A duration, a clock or a checkbox; the "(:action ...)" with which a service spells a step out; or the
  // names in
  // "(define (plan name) (:domain name) ...".
  bool skip_annotation() {
    const Token& opening = tokens_[at_];
    if (opening.partner == 0) return false;
    const bool is_section = tokens_[at_ + 1].is_mark(":") &&
                            is_among(tokens_[at_ + 2].text, "action domain problem requirements cost length");
    const bool is_title = tokens_[at_ - 1].says("define") && is_nested();
    bool is_annotation = opening.is_mark("(") && (is_section || (is_title && !tokens_[at_ + 1].is_action));
    if (opening.is_mark("[") && (!is_nested() || opening.in_string)) {
      std::size_t at = at_ + 1;
      while (at < opening.partner && !tokens_[at].is_action && !tokens_[at].ends_line() &&
             !tokens_[at].is_mark("([{\"'"))
        ++at;
      const bool is_alone = clause_.phrases.empty() && tokens_[opening.partner + 1].ends_line();
      is_annotation = at == opening.partner && !is_alone;
    }
    if (is_annotation) at_ = opening.partner + 1;
    return is_annotation;
  }

  // "(a) - because" and "(a) # because", but not "(a) - (b)".
  bool skip_remark() {
    const Token& mark = tokens_[at_];
    const bool is_comment = tokens_.starts_comment(at_) && !is_mere_value(tokens_[at_ + 1]);
    if (clause_.phrases.empty() && is_comment && !is_line_empty_) return skip_rest_of_line(mark);
    if (clause_.phrases.empty() || (!is_comment && !mark.is_mark("-:|/"))) return false;
    is_after_remark_mark_ = true;
    const Phrase& last = clause_.phrases.back();
    const bool follows_step =
        last.likeness >= (last.is_bare() ? Phrase::Likeness::exact : Phrase::Likeness::wordy);
    if (!is_comment && !follows_step) {
      clause_.has_remark = true;
      return false;
    }
    while (tokens_[at_].is_mark("-:|/#%`*") || is_connective(tokens_[at_])) ++at_;
    std::size_t at = at_;
    const std::optional<Phrase> next = take_phrase(tokens_, names_, at, frames_.back().end);
    if (follows_step && next && may_follow(*next, last)) {
      if (!is_comment && !is_table_row_) return true;
      if (next->likeness >= Phrase::Likeness::slip) warn_of_hidden(*next, mark.text);
    }
    clause_.has_remark = true;
    return skip_rest_of_line(mark);
  }

  bool skip_rest_of_line(const Token& mark) {
    const bool ends_with_string = mark.in_string && is_nested();
    while (at_ < frames_.back().end && !tokens_[at_].ends_line() &&
           (tokens_[at_].in_string || !ends_with_string))
      ++at_;
    return true;
  }

  // A bare "move a - move a to the shed" is a remark, though it starts like a step.
  static bool may_follow(const Phrase& next, const Phrase& last) {
    if (!next.has_form_of(last) || next.step_words() == last.step_words()) return false;
    if (!next.is_bare()) return next.has_object || next.likeness >= Phrase::Likeness::unknown;
    return next.likeness == Phrase::Likeness::exact ||
           (next.likeness == Phrase::Likeness::slip && !next.has_action);
  }

  void add(Phrase phrase) {
    is_line_empty_ = false;
    phrase.label = label_;
    const std::string_view start = phrase.words.front();
    if (phrase.likeness >= Phrase::Likeness::slip && ++step_count_ > kMaxPlanSteps) {
      document_.fail(start, fmt::format("the plan file passes the limit of {} steps", kMaxPlanSteps));
    }
    Frame& frame = frames_.back();
    if (is_nested()) take_earlier_arguments(phrase);
    take_agent(phrase);
    const bool is_item_key = phrase.is_key && is_nested() && !tokens_[at_ - 1].is_mark(")") &&
                             (!tokens_[at_ - 1].in_string || tokens_[at_].is_quote() ||
                              phrase.likeness == Phrase::Likeness::exact);
    if (clause_.phrases.empty()) {
      line_ += static_cast<std::size_t>(std::count(counted_, start.data(), '\n'));
      counted_ = start.data();
      clause_ = {{},
                 label_,
                 std::exchange(gap_, Gap::none),
                 frame.nesting,
                 line_,
                 static_cast<std::size_t>(start.data() - left_edge_),
                 false,
                 has_margin_,
                 fenced_};
      if (!frame.key.empty()) clause_.nesting.key = frame.key;
    } else {
      clause_.phrases.back().is_followed = !is_after_remark_mark_;
    }
    is_after_remark_mark_ = false;
    if (phrase.is_key) frame.key = phrase.words.back();
    clause_.phrases.push_back(std::move(phrase));
    if (is_item_key) end_clause();
  }

  // A record with sorted keys has its arguments first: {"args": ["a", "b"], "name": "move"}.
  void take_earlier_arguments(Phrase& phrase) const {
    if (!phrase.has_action || !phrase.is_lone_word() || phrase.likeness == Phrase::Likeness::exact ||
        !tokens_[frames_.back().end].is_mark("}")) {
      return;
    }
    const std::size_t first =
        std::max(frames_.back().first_clause, clauses_.size() - std::min(clauses_.size(), kMaxRecordClauses));
    for (const Clause& clause : std::span(clauses_).subspan(first)) {
      const Words& words = clause.phrases.front().words;
      const auto is_object = [&](std::string_view word) { return names_.is_object(word); };
      if (clause.phrases.front().is_key || !names_.takes(phrase.words.front(), words.size()) ||
          !std::all_of(words.begin(), words.end(), is_object))
        continue;
      phrase.words.insert(phrase.words.end(), words.begin(), words.end());
      phrase.likeness = Phrase::Likeness::exact;
      return;
    }
  }

  // "van: (load box)", where the van is the first argument.
  void take_agent(Phrase& phrase) {
    if (clause_.phrases.size() != 1 || !phrase.has_action || phrase.likeness != Phrase::Likeness::slip)
      return;
    const Phrase& agent = clause_.phrases.front();
    const auto is_object = [&](std::string_view word) { return names_.is_object(word); };
    if (!agent.is_lone_word() || agent.has_action || !is_object(agent.words.front()) ||
        !names_.takes(phrase.words.front(), phrase.words.size()) ||
        !std::all_of(phrase.words.begin() + 1, phrase.words.end(), is_object))
      return;
    phrase.words.insert(phrase.words.begin() + 1, agent.words.front());
    phrase.likeness = Phrase::Likeness::exact;
    phrase.has_object = true;
    phrase.first_token = agent.first_token;
    gap_ = clause_.gap;
    clause_.phrases.clear();
  }

  void end_clause() {
    if (!clause_.phrases.empty()) clauses_.push_back(std::exchange(clause_, {}));
  }

  void end_item() {
    end_clause();
    frames_.back().key = {};
    if (tokens_[at_ - 2].is_quote()) label_ = {};
  }

  void enter_frame() {
    end_clause();
    const Frame& outer = frames_.back();
    Nesting nesting = outer.nesting;
    if (nesting.depth++ == 0) nesting.outermost = at_ + 1;
    if (tokens_[at_].is_mark("[")) nesting.list = at_ + 1;
    if (!outer.key.empty()) nesting.key = outer.key;
    frames_.push_back({tokens_[at_++].partner, nesting, {}, clauses_.size()});
  }

  void leave_frame() {
    end_clause();
    frames_.pop_back();
  }

  Document& document_;
  const StepResolver& names_;
  const Tokens& tokens_;
  std::size_t at_ = 0;
  std::vector<Frame> frames_;
  std::vector<Clause> clauses_;
  Clause clause_;
  Label label_;
  Gap gap_ = Gap::line;
  const char* counted_;  // Up to here `line_` has been counted.
  std::size_t line_ = 1;
  const char* left_edge_ = nullptr;
  std::size_t step_count_ = 0;
  bool is_line_empty_ = true;
  bool is_table_row_ = false;
  bool is_after_remark_mark_ = false;
  bool has_margin_ = false;
  bool fenced_ = false;
};

}  // namespace

std::vector<Clause> read_clauses(const Tokens& tokens, const StepResolver& names, Document& document) {
  return ClauseReader(tokens, names, document).read();
}

}  // namespace bdpo2::pddl
