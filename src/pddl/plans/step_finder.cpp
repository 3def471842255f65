#include "pddl/plans/step_finder.h"

#include <algorithm>
#include <cstddef>
#include <set>
#include <tuple>
#include <utility>

namespace bdpo2::pddl {
namespace {

using Likeness = Phrase::Likeness;

bool is_exact(const Phrase& phrase) {
  return phrase.likeness == Likeness::exact;
}

bool is_other_words(const Phrase& phrase) {
  return phrase.is_bare() && !phrase.is_step && (!is_exact(phrase) || phrase.is_key);
}

bool fills_line(const Clause& clause) {
  return clause.gap != Gap::none && clause.nesting.depth == 0 && clause.phrases.size() == 1 &&
         !clause.has_remark;
}

void make_step(Clause& clause, Phrase& phrase) {
  phrase.is_step = true;
  if (clause.step == nullptr || &phrase < clause.step) clause.step = &phrase;
}

// Rule 1. In parentheses a slip counts too. A lone word is too weak a sign amid other words or values.
bool is_step_by_names(const Clause& clause, const Phrase& phrase, bool follows_words, bool precedes_words) {
  if (phrase.is_lone_word()) {
    return is_exact(phrase) && clause.nesting.depth == 0 && !follows_words && !precedes_words &&
           !phrase.is_key && !phrase.ends_sentence;
  }
  const bool is_inside_sentence =
      (follows_words && precedes_words) || (phrase.is_bare() && phrase.follows_word);
  if (is_inside_sentence && !clause.label.counts()) return false;
  if (phrase.likeness != Likeness::slip || phrase.is_bare()) return is_exact(phrase);
  return !follows_words || (phrase.has_object && !phrase.fault);
}

void find_by_names(Clause& clause) {
  std::vector<Phrase>& phrases = clause.phrases;
  const auto end_of_words = std::find_if(phrases.rbegin(), phrases.rend(), is_other_words).base();
  bool follows_words = false;
  for (auto phrase = phrases.begin(); phrase != phrases.end(); ++phrase) {
    const auto next = phrase + 1;
    // "Start (start)"
    if (phrase->is_bare() && next != phrases.end() && !next->is_bare() && next->words == phrase->words) {
      phrase->likeness = Likeness::prose;
    }
    if (is_step_by_names(clause, *phrase, follows_words, next < end_of_words)) make_step(clause, *phrase);
    follows_words = follows_words || (is_other_words(*phrase) && clause.step == nullptr);
  }
}

// "drive from a to b" is a step, unless it only tells of one that is written out, beside it or in
// parentheses.
void accept_linking_words(std::vector<Clause>& clauses) {
  std::vector<std::pair<const Clause*, Phrase*>> phrases;
  for (Clause& clause : clauses) {
    for (Phrase& phrase : clause.phrases) {
      if (is_exact(phrase) || !phrase.unlinked.empty()) phrases.emplace_back(&clause, &phrase);
    }
  }
  const auto is_linked = [](const auto& each) { return each.second->unlinked_likeness == Likeness::exact; };
  if (std::none_of(phrases.begin(), phrases.end(), is_linked)) return;
  std::set<Words> parenthesised;
  for (const auto& [clause, phrase] : phrases) {
    if (!phrase->is_bare()) parenthesised.insert(phrase->step_words());
  }
  for (std::size_t index = 0; index < phrases.size(); ++index) {
    const Clause& clause = *phrases[index].first;
    Phrase& phrase = *phrases[index].second;
    const auto tells_of = [&](std::size_t other) {
      return other < phrases.size() && phrases[other].second->words == phrase.unlinked &&
             (phrases[other].first == &clause || phrases[other].first->column != clause.column ||
              phrase.is_key);
    };
    if (is_exact(phrase) || tells_of(index - 1) || tells_of(index + 1)) continue;
    if (phrase.is_bare() && !parenthesised.empty() &&
        (parenthesised.contains(phrase.unlinked) || !fills_line(clause) || phrase.is_key ||
         phrase.ends_sentence)) {
      continue;
    }
    phrase.likeness = phrase.unlinked_likeness;
    phrase.is_key = false;
  }
}

// For a file with no certain step, so that an error names a step and not just the file.
bool is_best_guess(const Clause& clause, const Phrase& phrase, bool is_only_clause) {
  if (phrase.is_key || phrase.ends_sentence || phrase.likeness == Likeness::prose) return false;
  if (phrase.likeness == Likeness::slip) return clause.nesting.depth > 0 || fills_line(clause);
  return fills_line(clause) && (!phrase.is_bare() || clause.label.kind == Label::Kind::stamp ||
                                (is_only_clause && phrase.is_lone_word()));
}

// Rule 2 for a clause without a step, seen from the nearest clause that has one.
class Leftover {
 public:
  // `is_enclosed`: the lines right above and below it hold steps.
  Leftover(Clause& clause, const Clause& neighbour, Gap gap, bool is_enclosed)
      : clause_(clause),
        neighbour_(neighbour),
        step_(*neighbour.step),
        phrase_(likeliest()),
        gap_(gap),
        is_enclosed_(is_enclosed) {}

  Phrase& phrase() const { return phrase_; }

  bool is_step() const {
    if (!is_beside_step()) return false;
    if (clause_.nesting.depth > 0) return is_like_item();
    if (goes_on_counting()) return true;
    if (&phrase_ != &clause_.phrases.front())
      return is_exact(phrase_) && !phrase_.is_key && (&phrase_)[-1].is_key && is_last();
    return phrase_.is_bare() ? is_like_bare_line() : is_like_parenthesised_line();
  }

  bool might_be_step() const {
    const auto wraps_like_step = [&](const Phrase& phrase) {
      return !phrase.is_bare() && phrase.words.front() == neighbour_.nesting.key;
    };
    if (gap_ <= Gap::line && std::any_of(clause_.phrases.begin(), clause_.phrases.end(), wraps_like_step))
      return true;
    if (!is_beside_step()) return false;
    if (clause_.nesting.depth > 0) return true;
    const auto has_name = [](const Phrase& phrase) { return phrase.has_action || phrase.has_object; };
    if (gap_ == Gap::line && std::any_of(clause_.phrases.begin(), clause_.phrases.end(), has_name))
      return true;
    const bool is_placed_alike = &phrase_ == &clause_.phrases.front()
                                     ? is_listed_alike() || fills_line(clause_)
                                     : gap_ == Gap::line && is_last();
    return is_placed_alike && phrase_.has_form_of(step_) && phrase_.likeness != Likeness::prose &&
           phrase_.is_key <= step_.is_key && phrase_.ends_sentence <= step_.ends_sentence;
  }

 private:
  // The phrase that would be the clause's step, if it had one.
  Phrase& likeliest() const {
    const auto rank = [&](const Phrase& phrase) {
      return std::tuple(is_exact(phrase) && !phrase.is_key, phrase.has_form_of(step_) && !phrase.is_key,
                        phrase.form == step_.form);
    };
    return *std::max_element(clause_.phrases.begin(), clause_.phrases.end(),
                             [&](const Phrase& a, const Phrase& b) { return rank(a) < rank(b); });
  }

  bool is_last() const { return &phrase_ == &clause_.phrases.back(); }
  bool is_aligned() const { return clause_.column == neighbour_.column; }
  bool is_listed_alike() const {
    return clause_.label.kind == neighbour_.label.kind || is_aligned() || is_enclosed_;
  }

  bool is_beside_step() const {
    const bool is_heading =
        phrase_.is_heading || (phrase_.is_bare() && phrase_.is_followed && clause_.phrases.back().is_heading);
    if (is_heading && !(is_enclosed_ && phrase_.is_lone_word())) return false;
    if (clause_.nesting.depth == 0) return gap_ == Gap::line || gap_ == Gap::blank;
    // In a structure, steps have one key. "Fraction(1, 2)" is a mere value.
    const bool is_near =
        clause_.nesting.outermost == neighbour_.nesting.outermost ||
        std::max(clause_.line, neighbour_.line) <= std::min(clause_.line, neighbour_.line) + 1;
    const bool is_call =
        phrase_.form == Phrase::Form::function && phrase_.likeness < Likeness::slip && !phrase_.has_object;
    if (!is_near || phrase_.is_key != step_.is_key || (is_call && is_digit(phrase_.words.back().front())))
      return false;
    return clause_.nesting.key == neighbour_.nesting.key;
  }

  bool is_like_item() const {
    if (clause_.phrases.size() > neighbour_.phrases.size()) return false;
    return is_exact(phrase_) ||
           (clause_.nesting.depth == neighbour_.nesting.depth && phrase_.has_form_of(step_) &&
            clause_.label.counts() == neighbour_.label.counts() && phrase_.likeness != Likeness::prose);
  }

  // A numbered line among numbered steps is a step, whatever it says.
  bool goes_on_counting() const {
    if (!clause_.label.counts() || !neighbour_.label.counts()) return false;
    const bool starts_other_list =
        gap_ == Gap::blank && clause_.label.value == 1 && clause_.line > neighbour_.line;
    return !starts_other_list &&
           (clause_.label.value != neighbour_.label.value || phrase_.likeness >= Likeness::slip);
  }

  bool is_like_parenthesised_line() const {
    if (phrase_.likeness == Likeness::prose) return false;
    if (phrase_.likeness == Likeness::atom)
      return clause_.label.kind == neighbour_.label.kind && !phrase_.is_followed;
    if (fills_line(clause_) && phrase_.likeness != Likeness::wordy) return true;
    return is_listed_alike() && phrase_.has_form_of(step_);
  }

  bool is_like_bare_line() const {
    if (phrase_.is_followed || (phrase_.is_key && fills_line(clause_))) return false;
    if (is_exact(phrase_)) return phrase_.has_form_of(step_) && is_listed_alike();
    if (phrase_.is_key || phrase_.ends_sentence) return false;
    if (phrase_.likeness == Likeness::slip || (is_enclosed_ && phrase_.is_lone_word())) return true;
    if (!phrase_.has_form_of(step_) || phrase_.likeness < Likeness::unknown) return false;
    const bool is_listed =
        clause_.label.kind != Label::Kind::none && clause_.label.kind == neighbour_.label.kind;
    return is_enclosed_ || (gap_ == Gap::line &&
                            (is_listed || (is_aligned() && (phrase_.is_lone_word() || phrase_.has_object))));
  }

  Clause& clause_;
  const Clause& neighbour_;
  const Phrase& step_;
  Phrase& phrase_;
  Gap gap_;
  bool is_enclosed_;
};

// Rule 2 for the other phrases of a clause that has a step.
class Siblings {
 public:
  Siblings(Clause& clause, const StepResolver& names)
      : clause_(clause),
        step_(*clause.step),
        names_(names),
        is_list_(std::count_if(clause.phrases.begin(), clause.phrases.end(),
                               [](const Phrase& phrase) { return phrase.is_step || is_exact(phrase); }) > 1) {
  }

  void settle(std::vector<Doubt>& doubts) {
    const std::size_t count = clause_.phrases.size();
    for (std::size_t turn = 0; turn < 2 * count; ++turn) {
      const std::size_t index = turn < count ? turn : 2 * count - 1 - turn;
      if (!holds_step(index) && is_step(index)) make_step(clause_, clause_.phrases[index]);
    }
    for (std::size_t index = 0; index < count; ++index) {
      if (!holds_step(index) && might_be_step(index))
        doubts.push_back({clause_.phrases[index].words.front()});
    }
  }

 private:
  bool holds_step(std::size_t index) const {
    return index < clause_.phrases.size() && clause_.phrases[index].is_step;
  }
  bool is_between_steps(std::size_t index) const { return holds_step(index - 1) && holds_step(index + 1); }
  bool is_alike(const Phrase& phrase) const {
    return phrase.has_form_of(step_) || phrase.form == Phrase::Form::function;
  }

  bool is_step(std::size_t index) const {
    const Phrase& phrase = clause_.phrases[index];
    const bool follows_step = holds_step(index - 1);
    if (!(follows_step || holds_step(index + 1)) || !is_alike(phrase) || phrase.is_key) return false;
    if (phrase.likeness == Likeness::prose || phrase.likeness == Likeness::atom) return false;
    if (phrase.likeness == Likeness::wordy) return !phrase.is_bare() && is_between_steps(index);
    return !phrase.is_bare() || is_list_ ||
           (follows_step &&
            (phrase.likeness == Likeness::slip || names_.is_near_action(phrase.words.front())));
  }

  // The other words of a sentence around one step are no doubt.
  bool might_be_step(std::size_t index) const {
    const Phrase& phrase = clause_.phrases[index];
    const bool follows_step = holds_step(index - 1);
    if (phrase.is_key && !follows_step && !(is_list_ && phrase.has_object)) return false;
    if (phrase.likeness == Likeness::prose) return is_between_steps(index) && is_alike(phrase);
    if (phrase.is_bare() && phrase.likeness == Likeness::wordy) return is_list_ && is_alike(phrase);
    if (is_alike(phrase) || is_exact(phrase)) return true;
    return is_between_steps(index) || (follows_step && phrase.likeness == Likeness::slip);
  }

  Clause& clause_;
  const Phrase& step_;
  const StepResolver& names_;
  bool is_list_;
};

// Wherever in the file it stands.
bool resembles_step(const Clause& clause, const Phrase& phrase) {
  if (phrase.is_lone_word() && phrase.is_key) return false;
  if (phrase.likeness == Likeness::slip)
    return fills_line(clause) ||
           (phrase.has_object && (!phrase.is_bare() || (phrase.has_action && clause.nesting.depth > 0)));
  return is_exact(phrase) || (fills_line(clause) && !phrase.is_bare() &&
                              phrase.likeness == Likeness::unknown && !phrase.is_heading);
}

// A title, or a value of a record other than its step.
bool is_mere_frame(const Clause& clause) {
  const Phrase& first = clause.phrases.front();
  if (clause.nesting.depth > 0)
    return first.likeness != Likeness::slip || (first.is_key && !first.has_object);
  return first.is_key && clause.phrases.size() == 1 && !is_exact(first) && !first.has_object;
}

class StepFinder {
 public:
  StepFinder(std::vector<Clause>& clauses, const StepResolver& names)
      : clauses_(clauses), names_(names), is_doubtful_(clauses.size()) {}

  std::vector<Doubt> run() {
    accept_linking_words(clauses_);
    std::for_each(clauses_.begin(), clauses_.end(), find_by_names);
    if (!has_steps())
      guess([](const Clause&, const Phrase& phrase) { return is_exact(phrase) && !phrase.is_key; });
    if (!has_steps()) {
      guess([&](const Clause& clause, const Phrase& phrase) {
        return is_best_guess(clause, phrase, clauses_.size() == 1);
      });
    }
    for (const bool forwards : {true, false}) spread(forwards);
    for (std::size_t index = 0; index < clauses_.size(); ++index) {
      if (clauses_[index].step != nullptr) {
        Siblings(clauses_[index], names_).settle(doubts_);
      } else {
        note_doubt(clauses_[index], is_doubtful_[index]);
      }
    }
    return std::move(doubts_);
  }

 private:
  bool has_steps() const {
    return std::any_of(clauses_.begin(), clauses_.end(),
                       [](const Clause& clause) { return clause.step != nullptr; });
  }

  template <typename IsGuess>
  void guess(const IsGuess& is_guess) {
    for (Clause& clause : clauses_) {
      for (Phrase& phrase : clause.phrases) {
        if (is_guess(clause, phrase)) make_step(clause, phrase);
      }
    }
  }

  bool is_enclosed(std::size_t index) const {
    return index > 0 && index + 1 < clauses_.size() && clauses_[index].gap == Gap::line &&
           clauses_[index + 1].gap == Gap::line && clauses_[index - 1].step != nullptr &&
           clauses_[index + 1].step != nullptr;
  }

  // From each step to the clauses after it, or before it.
  void spread(bool forwards) {
    const Clause* last_line = nullptr;
    const Clause* last_item = nullptr;
    Gap gap = Gap::none;
    for (std::size_t turn = 0; turn < clauses_.size(); ++turn) {
      const std::size_t index = forwards ? turn : clauses_.size() - 1 - turn;
      Clause& clause = clauses_[index];
      if (turn > 0) gap = std::max(gap, clauses_[forwards ? index : index + 1].gap);
      const bool is_item = clause.nesting.depth > 0;
      if (const Clause* neighbour = is_item ? last_item : last_line;
          clause.step == nullptr && neighbour != nullptr) {
        const Leftover leftover(clause, *neighbour, gap, is_enclosed(index));
        if (leftover.is_step()) make_step(clause, leftover.phrase());
        if (leftover.might_be_step()) is_doubtful_[index] = true;
      }
      if (clause.step != nullptr) {
        last_line = &clause;
        if (is_item) last_item = &clause;
        gap = Gap::none;
      } else if (!is_item) {
        gap = std::max(gap, Gap::prose);
      }
    }
  }

  void note_doubt(const Clause& clause, bool is_doubtful) {
    const auto resembling =
        std::find_if(clause.phrases.begin(), clause.phrases.end(),
                     [&](const Phrase& phrase) { return resembles_step(clause, phrase); });
    if (resembling != clause.phrases.end()) {
      doubts_.push_back({resembling->words.front()});
    } else if (is_doubtful || !is_mere_frame(clause)) {
      doubts_.push_back({clause.phrases.front().words.front(), !is_doubtful});
    }
  }

  std::vector<Clause>& clauses_;
  const StepResolver& names_;
  std::vector<bool> is_doubtful_;
  std::vector<Doubt> doubts_;
};

}  // namespace

std::vector<Doubt> find_steps(std::vector<Clause>& clauses, const StepResolver& names) {
  return StepFinder(clauses, names).run();
}

bool is_sentence(const Clause& clause) {
  return std::any_of(clause.phrases.begin(), clause.phrases.end(), is_other_words);
}

}  // namespace bdpo2::pddl
