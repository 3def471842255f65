#include "pddl/plans/plan_scanner.h"

#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>
#include <utility>

#include "pddl/input_limits.h"
#include "pddl/plans/plan_line.h"

namespace bdpo2::pddl {
namespace {

using Form = Call::Form;

// How far past the end of its line a step may close its parenthesis.
constexpr std::size_t kMaxWrappedBytes = 1000;

// What parts a line from the one before it, from the weakest sign of a new plan to the strongest.
enum class Gap { none, blank, prose, fence, heading };

struct Entry {
  PlanLine line;
  std::string_view text;
  std::size_t number = 0;
  Gap gap = Gap::none;
  bool fenced = false;
};

bool contains_any(std::string_view text, std::initializer_list<std::string_view> parts) {
  return std::any_of(parts.begin(), parts.end(), [&](std::string_view part) { return contains(text, part); });
}

Gap gap_of_prose(std::string_view text) {
  return contains_any(text, {"plan", "solution"}) ? Gap::heading : Gap::prose;
}

Gap gap_of_comment(std::string_view comment) {
  const bool parts_plans = contains_any(comment, {"solution found", "plan found", "version lpg", "; cost ="});
  return parts_plans ? Gap::heading : Gap::blank;
}

bool reports_empty_plan(std::string_view text) {
  return !contains_any(text, {"no plan", "no solution"}) &&
         contains_any(
             text, {"empty plan", "simplified to true", "0: reach-goal", "sequentialplan", "plan length: 0",
                    "plan-length:0", "plan found: 0 steps", "\n0 actions in the plan"});
}

// "#1" is a label, and "##" a heading.
bool is_comment_line(std::string_view body) {
  if (body.starts_with('#')) return body.size() == 1 || (body[1] != '#' && !is_digit(body[1]));
  return body.starts_with("//") || body.starts_with('%');
}

// The first tag such as "<plan>" or "</answer>", or nothing.
std::string_view find_plan_tag(std::string_view text) {
  for (std::size_t at = text.find('<'); at != std::string_view::npos; at = text.find('<', at + 1)) {
    const std::size_t name = at + (text.substr(at).starts_with("</") ? 2 : 1);
    for (const std::string_view tag : {"plan>", "answer>", "solution>"}) {
      if (text.substr(name).starts_with(tag)) return text.substr(at, name - at + tag.size());
    }
  }
  return {};
}

// A step may go on over the next lines, as a pretty-printer leaves it.
std::string_view take_logical_line(std::string_view& text, const StepResolver& names) {
  const std::string_view whole = text;
  const std::string_view line = take_line(text);
  const std::size_t opening = line.find_last_of("();");
  if (opening == std::string_view::npos || line[opening] != '(' || contains(line, ";")) return line;
  const std::size_t closing = text.substr(0, kMaxWrappedBytes).find_first_of("();:");
  std::string_view inside = line.substr(opening + 1);
  if (closing == std::string_view::npos || text[closing] != ')' || !names.is_action(take_word(inside))) {
    return line;
  }
  text.remove_prefix(closing);
  const std::string_view end = take_line(text);
  return whole.substr(0, static_cast<std::size_t>(end.data() - whole.data()) + end.size());
}

std::size_t indent_of(const Entry& entry) {
  return entry.text.find_first_not_of(" \t");
}

// Whether a doubtful line belongs to the list of steps that its neighbour is in.
bool continues(const Entry& doubtful, const Entry& step, Gap gap, const StepResolver& names) {
  if (gap > Gap::blank) return false;
  const PlanLine& line = doubtful.line;
  if (line.kind == LineKind::suspect) {
    // In parentheses it has no name of the task, so outside the plan's numbering it is an aside.
    return line.calls.front().form == Form::bare || line.label.counts() || !step.line.label.counts();
  }
  if (line.kind != LineKind::atom && line.kind != LineKind::words) return false;
  if (line.label.counts() || step.line.label.counts()) {
    return line.label.counts() && step.line.label.counts() && (gap == Gap::none || line.label.value != 1);
  }
  if (line.label.kind != step.line.label.kind) return false;
  if (line.calls.front().form != Form::bare) return true;
  const Words& words = line.calls.front().words;
  if (step.line.calls.front().form == Form::list || gap != Gap::none ||
      indent_of(doubtful) != indent_of(step)) {
    return false;
  }
  if (words.size() == 1) {
    return !contains(" plan solution steps actions done end ", fmt::format(" {} ", words.front()));
  }
  return line.label.kind == Label::Kind::bullet || names.is_action(words.front()) ||
         std::any_of(words.begin(), words.end(),
                     [&](std::string_view word) { return names.is_object(word); });
}

class Scanner {
 public:
  Scanner(Document& document, const StepResolver& names) : document_(document), names_(names) {}

  std::vector<Listing> scan() {
    read_lines();
    settle_doubtful_lines();
    Gap gap = Gap::none;
    for (Entry& entry : entries_) {
      gap = std::max(gap, entry.gap);
      if (entry.line.kind == LineKind::step) {
        add_steps(entry, std::exchange(gap, Gap::none));
        continue;
      }
      gap = std::max(gap, gap_of_prose(entry.text));
      if (entry.line.kind == LineKind::mention || entry.line.kind == LineKind::suspect) {
        document_.warn(entry.line.calls.front().words.front(),
                       "this is read as prose, not as a step of the plan");
      }
    }
    if (listings_.empty() && !first_text_.empty() && !reports_empty_plan(document_.text())) {
      document_.fail(first_text_, "the file holds no plan: expected steps such as (action object ...)");
    }
    return std::move(listings_);
  }

 private:
  void read_lines() {
    std::string_view text = document_.text();
    Entry next;
    for (std::size_t number = 1; !text.empty(); ++number) {
      const std::string_view whole = take_logical_line(text, names_);
      if (number > kMaxElements) {
        document_.fail(whole, fmt::format("the file passes the limit of {} lines", kMaxElements));
      }
      next.number = number;
      number += static_cast<std::size_t>(std::count(whole.begin(), whole.end(), '\n'));
      next.text = whole.substr(0, whole.find(';'));
      const std::string_view comment = whole.substr(next.text.size());
      const std::string_view body = trim(next.text);
      if ((body.starts_with("```") || body.starts_with("~~~")) && !contains(body, "(")) {
        next.fenced = !next.fenced;
        next.gap = std::max(next.gap, Gap::fence);
        continue;
      }
      if (is_comment_line(body)) {
        next.gap = std::max(next.gap, Gap::blank);
        continue;
      }
      add_parts_between_tags(next);
      if (!body.empty() && !comment.empty()) warn_of_step_in(comment);
      if (!comment.empty() && (body.empty() || contains(comment, "solution found"))) {
        next.gap = std::max(next.gap, gap_of_comment(comment));
      }
    }
  }

  // The writer may have meant the ";" to separate steps.
  void warn_of_step_in(std::string_view comment) {
    comment.remove_prefix(1);
    const PlanLine line = read_plan_line(comment.substr(0, comment.find(';')), names_);
    if (line.kind < LineKind::suspect || line.in_sentence) return;
    const Call& call = line.calls.front();
    const std::string_view name = call.words.front();
    const bool is_named =
        line.kind == LineKind::step && (names_.is_action(name) || names_.is_near_action(name));
    if (is_named || call.form == Form::function || (line.kind == LineKind::step && call.words.size() > 1)) {
      document_.warn(name, "';' starts a comment, so this is not read as a step of the plan");
    }
  }

  void add_parts_between_tags(Entry& next) {
    std::string_view rest = next.text;
    for (std::string_view tag = find_plan_tag(rest); !tag.empty(); tag = find_plan_tag(rest)) {
      next.text = rest.substr(0, static_cast<std::size_t>(tag.data() - rest.data()));
      rest.remove_prefix(next.text.size() + tag.size());
      add_line(next);
      next.gap = std::max(next.gap, gap_of_prose(tag));
    }
    next.text = rest;
    add_line(next);
  }

  void add_line(Entry& next) {
    PlanLine line = read_plan_line(next.text, names_);
    if (line.kind != LineKind::blank && first_text_.empty()) {
      first_text_ = trim(next.text);
      if (first_text_.starts_with("(define") || first_text_ == "begin_version") refuse_task_file();
    }
    if (line.kind == LineKind::blank || line.kind == LineKind::prose) {
      next.gap = std::max(next.gap, line.kind == LineKind::blank ? Gap::blank : gap_of_prose(next.text));
      return;
    }
    call_count_ += line.calls.size();
    if (call_count_ > kMaxPlanSteps) {
      document_.fail(line.calls.back().words.front(),
                     fmt::format("the plan file passes the limit of {} steps", kMaxPlanSteps));
    }
    entries_.push_back(
        {std::move(line), next.text, next.number, std::exchange(next.gap, Gap::none), next.fenced});
  }

  void refuse_task_file() const {
    std::string_view rest = first_text_.substr(1);
    if (names_.is_action(take_word(rest))) return;
    document_.fail(first_text_,
                   "expected a plan, but this file holds a domain, problem or .sas task; the files go in the "
                   "order DOMAIN PROBLEM PLAN");
  }

  // With no certain step, the best guesses are taken, so that the error names a step and not just the file.
  void accept_best_guesses() {
    for (Entry& entry : entries_) {
      PlanLine& line = entry.line;
      const bool labelled = line.label.counts() && contains(entry.text, ":");
      const bool only_word =
          entries_.size() == 1 && line.calls.front().words.front() == trim(document_.text());
      if (line.kind >= LineKind::atom || (line.kind == LineKind::words && (labelled || only_word))) {
        line.kind = LineKind::step;
      }
    }
  }

  void settle_doubtful_lines() {
    const auto is_step = [](const Entry& entry) { return entry.line.kind == LineKind::step; };
    if (std::none_of(entries_.begin(), entries_.end(), is_step)) accept_best_guesses();
    for (std::size_t i = 1; i + 1 < entries_.size(); ++i) {
      const bool enclosed = is_step(entries_[i - 1]) && is_step(entries_[i + 1]) &&
                            entries_[i].gap == Gap::none && entries_[i + 1].gap == Gap::none;
      PlanLine& line = entries_[i].line;
      if (enclosed && !contains(entries_[i].text, "<") &&
          line.calls.front().words.front() == trim(entries_[i].text)) {
        line.kind = LineKind::step;
      }
    }
    const auto spread = [&](const Entry& from, Entry& to, Gap gap) {
      if (!is_step(from) || !continues(to, from, gap, names_)) return;
      if (to.line.kind == LineKind::words && from.line.in_sentence) to.line.in_sentence = true;
      to.line.kind = LineKind::step;
    };
    for (std::size_t i = 1; i < entries_.size(); ++i) spread(entries_[i - 1], entries_[i], entries_[i].gap);
    for (std::size_t i = entries_.size(); i-- > 1;) spread(entries_[i], entries_[i - 1], entries_[i].gap);
    std::size_t before = entries_.size();
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      if (!is_step(entries_[i])) continue;
      if (before < i) accept_calls_between(before, i);
      before = i;
    }
  }

  // A call between two steps of one list is a step, however the list is numbered.
  void accept_calls_between(std::size_t before, std::size_t after) {
    Gap gap = Gap::none;
    for (std::size_t i = before + 1; i <= after; ++i) gap = std::max(gap, entries_[i].gap);
    const Label& from = entries_[before].line.label;
    const Label& to = entries_[after].line.label;
    Gap widest = Gap::blank;
    if (from.counts() && to.counts() && to.value != from.value)
      widest = to.value > from.value ? Gap::prose : Gap::none;
    if (gap > widest) return;
    for (std::size_t i = before + 1; i < after; ++i) {
      PlanLine& line = entries_[i].line;
      if (line.kind == LineKind::suspect ||
          (line.kind == LineKind::words && line.calls.front().form != Form::bare)) {
        line.kind = LineKind::step;
      }
    }
  }

  bool starts_listing(const Entry& entry, Gap gap) const {
    if (listings_.empty()) return true;
    if (gap == Gap::none) return false;
    const Listing& listing = listings_.back();
    const Label& label = entry.line.label;
    const Label& previous = listing.steps.back().label;
    if (label.counts() && previous.counts()) {
      if (label.value > previous.value) return false;
      if (label.value < previous.value && label.value <= listing.steps.front().label.value) return true;
    }
    return gap >= Gap::prose || entry.line.in_sentence != listing.in_sentences;
  }

  void add_steps(Entry& entry, Gap gap) {
    // FF's own last step for a goal that is no plain conjunction.
    std::erase_if(entry.line.calls, [&](const Call& call) {
      return call.words.size() == 1 && call.words.front() == "reach-goal" && !names_.is_action("reach-goal");
    });
    if (entry.line.calls.empty()) return;
    if (starts_listing(entry, gap)) listings_.push_back({{}, gap == Gap::heading, entry.fenced});
    Listing& listing = listings_.back();
    listing.in_sentences = listing.in_sentences && entry.line.in_sentence;
    for (Call& call : entry.line.calls) {
      listing.steps.push_back({std::move(call), entry.line.label, entry.number});
    }
  }

  Document& document_;
  const StepResolver& names_;
  std::vector<Entry> entries_;  // The lines that may be steps.
  std::size_t call_count_ = 0;
  std::string_view first_text_;
  std::vector<Listing> listings_;
};

}  // namespace

std::vector<Listing> scan_plan(Document& document, const StepResolver& names) {
  return Scanner(document, names).scan();
}

}  // namespace bdpo2::pddl
