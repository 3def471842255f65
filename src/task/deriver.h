// Keeps a state's derived facts in step with the others. Few axioms are simply run again. Of many, only those
// that a step touches are: what may have lost its support is taken back, and then derived again where it can
// be (Gupta, Mumick and Subrahmanian, 1993).
#pragma once

#include <cstdint>
#include <functional>
#include <queue>
#include <span>
#include <vector>

#include "task/ground_task.h"

namespace bdpo2 {

class Deriver {
 public:
  explicit Deriver(const GroundTask& task);

  // From the basic facts and comparisons alone.
  void derive(std::span<Word> state);

  // If so, each fact that a step may change must be noted first, in a state that was settled.
  bool follows_changes() const { return whole_runs_left_ == 0; }
  void note(StateView state, Fact fact) {
    if (test_bit(is_noted_, fact)) return;
    set_bit(is_noted_, fact);
    test_bit(state, fact) ? set_bit(was_true_, fact) : clear_bit(was_true_, fact);
    noted_.push_back(fact);
  }
  // Each ends a step: one that was taken, and one that left the state as it was.
  void update(std::span<Word> state);
  void forget();

  std::uint32_t deriving_axiom(Fact fact) const { return deriving_axiom_[fact - task_.first_derived]; }
  // So far, in axioms tried.
  std::uint64_t work() const { return work_; }

 private:
  void try_in_order(std::span<Word> state, std::uint32_t axiom);

  void index();
  // These three give up, and return false, where starting afresh is quicker.
  bool follow(std::span<Word> state);
  bool retract(std::span<Word> state);
  bool rederive(std::span<Word> state, std::size_t first_retracted);
  void wake_users(StateView state, std::size_t first_noted, std::uint32_t lowest_stratum);
  bool has_changed(StateView state, Fact fact) const {
    return test_bit(is_noted_, fact) && test_bit(was_true_, fact) != test_bit(state, fact);
  }
  bool fires(StateView state, std::uint32_t axiom);
  bool fired_before(StateView state, std::uint32_t axiom);
  bool try_noting(std::span<Word> state, std::uint32_t axiom);

  const GroundTask& task_;
  const Axioms& axioms_;
  Rows<std::uint32_t> recursive_users_;  // By derived fact: the axioms of its own stratum that need it.
  std::vector<std::uint32_t> deriving_axiom_;
  std::vector<Fact> newly_derived_;
  std::uint64_t whole_work_;
  std::uint64_t whole_runs_left_;
  std::uint64_t work_ = 0;

  // The rest is for following changes.
  std::uint64_t work_limit_ = 0;
  Rows<std::uint32_t> users_;    // By fact.
  Rows<std::uint32_t> by_head_;  // By derived fact.
  // Where a scan last ended, since the next is likely to end near it.
  std::vector<std::uint32_t> last_support_;  // By derived fact.
  std::vector<std::uint32_t> last_blocker_;  // By axiom.
  State is_noted_;
  State was_true_;
  std::vector<Fact> noted_;
  std::priority_queue<std::uint32_t, std::vector<std::uint32_t>, std::greater<>> woken_;
  std::vector<std::uint32_t> at_hand_;  // The woken axioms of one stratum.
  std::vector<std::uint32_t> doubted_;
};

}  // namespace bdpo2
