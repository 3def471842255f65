#include "task/deriver.h"

#include <algorithm>
#include <limits>

namespace bdpo2 {
namespace {

constexpr std::uint64_t kLeastWorkToFollow = 128;
// Indexing takes about as long as this many whole runs.
constexpr std::uint64_t kWholeRunsAtFirst = 6;
constexpr std::uint64_t kWholeRunsAfterGivingUp = 32;
// An axiom that is woken costs this many that are tried in order, and each of those this many body facts.
constexpr std::uint64_t kWorkPerWaking = 3;
constexpr std::uint64_t kFactsPerAxiom = 4;

}  // namespace

Deriver::Deriver(const GroundTask& task)
    : task_(task),
      axioms_(task.axioms),
      deriving_axiom_(task.fact_count - task.first_derived),
      whole_work_(axioms_.size() + axioms_.bodies.items().size() / kFactsPerAxiom),
      whole_runs_left_(whole_work_ < kLeastWorkToFollow ? std::numeric_limits<std::uint64_t>::max()
                                                        : kWholeRunsAtFirst) {
  std::vector<std::uint32_t> stratum_of(deriving_axiom_.size());
  for (std::uint32_t axiom = 0; axiom < axioms_.size(); ++axiom)
    stratum_of[axioms_.heads[axiom] - task.first_derived] = axioms_.strata[axiom];
  recursive_users_ = Rows<std::uint32_t>::grouped(stratum_of.size(), [&](auto emit) {
    for (std::uint32_t axiom = 0; axiom < axioms_.size(); ++axiom) {
      for (const Fact fact : axioms_.bodies[axiom]) {
        if (fact >= task.first_derived && stratum_of[fact - task.first_derived] == axioms_.strata[axiom])
          emit(fact - task.first_derived, axiom);
      }
    }
  });
}

void Deriver::derive(std::span<Word> state) {
  work_ += axioms_.size();
  for (Fact fact = task_.first_derived + task_.comparison_count; fact < task_.fact_count; ++fact)
    clear_bit(state, fact);
  for (std::uint32_t axiom = 0; axiom < axioms_.size(); ++axiom) {
    try_in_order(state, axiom);
    while (!newly_derived_.empty()) {
      const Fact fact = newly_derived_.back();
      newly_derived_.pop_back();
      for (const std::uint32_t user : recursive_users_[fact - task_.first_derived]) {
        if (user < axiom) try_in_order(state, user);
      }
    }
  }
}

inline void Deriver::try_in_order(std::span<Word> state, std::uint32_t axiom) {
  const Fact head = axioms_.heads[axiom];
  if (test_bit(state, head) || !holds(state, axioms_.bodies[axiom]) ||
      holds_any(state, axioms_.negated_bodies[axiom]))
    return;
  set_bit(state, head);
  deriving_axiom_[head - task_.first_derived] = axiom;
  newly_derived_.push_back(head);
}

void Deriver::update(std::span<Word> state) {
  if (follows_changes()) {
    const bool is_done = follow(state);
    forget();
    if (is_done) return;
    woken_ = {};
    newly_derived_.clear();
    whole_runs_left_ = kWholeRunsAfterGivingUp;
  }
  derive(state);
  if (--whole_runs_left_ == 0 && users_.empty()) index();
}

void Deriver::forget() {
  for (const Fact fact : noted_) clear_bit(is_noted_, fact);
  noted_.clear();
}

void Deriver::index() {
  users_ = Rows<std::uint32_t>::grouped(task_.fact_count, [&](auto emit) {
    for (std::uint32_t axiom = 0; axiom < axioms_.size(); ++axiom) {
      for (const Fact fact : axioms_.bodies[axiom]) emit(fact, axiom);
      for (const Fact fact : axioms_.negated_bodies[axiom]) emit(fact, axiom);
    }
  });
  by_head_ = Rows<std::uint32_t>::grouped(deriving_axiom_.size(), [&](auto emit) {
    for (std::uint32_t axiom = 0; axiom < axioms_.size(); ++axiom)
      emit(axioms_.heads[axiom] - task_.first_derived, axiom);
  });
  last_support_.resize(by_head_.size());
  last_blocker_.resize(axioms_.size());
  is_noted_.resize(task_.fact_words());
  was_true_.resize(task_.fact_words());
}

bool Deriver::follow(std::span<Word> state) {
  work_limit_ = work_ + whole_work_;
  wake_users(state, 0, 0);
  while (!woken_.empty()) {
    const std::uint32_t stratum = axioms_.strata[woken_.top()];
    for (at_hand_.clear(); !woken_.empty() && axioms_.strata[woken_.top()] == stratum; woken_.pop()) {
      if (at_hand_.empty() || at_hand_.back() != woken_.top()) at_hand_.push_back(woken_.top());
    }
    const std::size_t first_head = noted_.size();
    if (!retract(state) || !rederive(state, first_head)) return false;
    wake_users(state, first_head, stratum + 1);
  }
  return work_ <= work_limit_;
}

void Deriver::wake_users(StateView state, std::size_t first_noted, std::uint32_t lowest_stratum) {
  for (const Fact fact : std::span(noted_).subspan(first_noted)) {
    if (!has_changed(state, fact)) continue;
    work_ += kWorkPerWaking * users_[fact].size();
    if (work_ > work_limit_) return;
    for (const std::uint32_t user : users_[fact]) {
      if (axioms_.strata[user] >= lowest_stratum) woken_.push(user);
    }
  }
}

bool Deriver::retract(std::span<Word> state) {
  doubted_ = at_hand_;
  while (!doubted_.empty() && work_ <= work_limit_) {
    const std::uint32_t axiom = doubted_.back();
    doubted_.pop_back();
    const Fact head = axioms_.heads[axiom];
    if (!test_bit(state, head) || fires(state, axiom) || !fired_before(state, axiom)) continue;
    note(state, head);
    clear_bit(state, head);
    const auto users = recursive_users_[head - task_.first_derived];
    doubted_.insert(doubted_.end(), users.begin(), users.end());
    work_ += users.size();
  }
  return work_ <= work_limit_;
}

bool Deriver::rederive(std::span<Word> state, std::size_t first_retracted) {
  const std::size_t end = noted_.size();
  for (const std::uint32_t axiom : at_hand_) try_noting(state, axiom);
  for (std::size_t at = first_retracted; at < end; ++at) {
    const auto supports = by_head_[noted_[at] - task_.first_derived];
    std::uint32_t& next = last_support_[noted_[at] - task_.first_derived];
    for (std::size_t left = supports.size(); left > 0 && !try_noting(state, supports[next]); --left) {
      if (++next == supports.size()) next = 0;
    }
  }
  while (!newly_derived_.empty() && work_ <= work_limit_) {
    const Fact fact = newly_derived_.back();
    newly_derived_.pop_back();
    for (const std::uint32_t user : recursive_users_[fact - task_.first_derived]) try_noting(state, user);
  }
  return work_ <= work_limit_;
}

// Returns whether the head holds now.
bool Deriver::try_noting(std::span<Word> state, std::uint32_t axiom) {
  const Fact head = axioms_.heads[axiom];
  if (test_bit(state, head)) return true;
  if (!fires(state, axiom)) return false;
  note(state, head);
  set_bit(state, head);
  deriving_axiom_[head - task_.first_derived] = axiom;
  newly_derived_.push_back(head);
  return true;
}

bool Deriver::fires(StateView state, std::uint32_t axiom) {
  const auto body = axioms_.bodies[axiom];
  std::uint32_t& next = last_blocker_[axiom];
  std::size_t held = 0;
  for (; held < body.size() && test_bit(state, body[next]); ++held) {
    if (++next == body.size()) next = 0;
  }
  work_ += 1 + held / kFactsPerAxiom;
  return held == body.size() && !holds_any(state, axioms_.negated_bodies[axiom]);
}

bool Deriver::fired_before(StateView state, std::uint32_t axiom) {
  const auto held = [&](Fact fact) { return test_bit(state, fact) != has_changed(state, fact); };
  work_ += 1 + axioms_.bodies[axiom].size() / kFactsPerAxiom;
  return std::ranges::all_of(axioms_.bodies[axiom], held) &&
         std::ranges::none_of(axioms_.negated_bodies[axiom], held);
}

}  // namespace bdpo2
