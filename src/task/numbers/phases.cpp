#include "task/numbers/phases.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace bdpo2 {
namespace {

// A distance, or none for no limit.
using Room = std::optional<Fraction>;

// A distance that was lost counts as none at all, which is always safe.
void narrow(Room& room, Fraction distance) {
  if (!distance.is_number()) distance = 0;
  if (!room || distance <= *room) room = distance;
}

// What one step does with one fluent.
struct Access {
  Fluent fluent = 0;
  Room below = {};  // How much lower than in the plan the value may be before the step.
  Room above = {};
  Fraction shift = 0;
  bool is_changed = false;
  bool is_assigned = false;
};

// In the worst order for a step, all other steps that lower the value come first, and none that raises it.
// Against the plan's order, that loses the rises before the step and gains the falls after it.
struct Phase {
  Fact fact = kNoFact;
  Fact previous = kNoFact;
  bool is_closed = true;
  Fraction rises = 0;
  Fraction falls = 0;
  Room room_to_fall = {};  // What further steps may still do.
  Room room_to_rise = {};

  bool admit(const Access& access) {
    const Fraction rise = access.shift.is_positive() ? access.shift : 0;
    const Fraction fall = rise - access.shift;
    const auto fits = [](Fraction distance, const Room& room) { return !room || distance <= *room; };
    if (is_closed || access.is_assigned || !fits(rises, access.below) || !fits(falls, access.above) ||
        !fits(fall, room_to_fall) || !fits(rise, room_to_rise))
      return false;
    if (room_to_fall) narrow(room_to_fall, *room_to_fall - fall);
    if (room_to_rise) narrow(room_to_rise, *room_to_rise - rise);
    if (access.below) narrow(room_to_fall, *access.below - rises);
    if (access.above) narrow(room_to_rise, *access.above - falls);
    rises = rises + rise;
    falls = falls + fall;
    return true;
  }
};

class PhaseCutter {
 public:
  PhaseCutter(const Numbers& numbers, NumericUses& uses, Fact first_fact)
      : numbers_(numbers),
        uses_(uses),
        first_fact_(first_fact),
        phases_(numbers.fluent_count),
        places_(numbers.fluent_count) {
    for (Fluent fluent = 0; fluent < numbers.fluent_count; ++fluent) uses.fluent_of_fact.push_back(fluent);
  }

  // Ends the step's rows of `result`, which hold its facts of the task so far.
  void add_step(Step step, Footprints& result) {
    list_accesses(step);
    for (std::vector<Fact>* facts : {&needs_, &adds_, &deletes_}) facts->clear();
    for (const Access& access : accesses_) {
      Phase& phase = phases_[access.fluent];
      if (!phase.admit(access)) start_phase(access);
      needs_.push_back(phase.fact);
      if (phase.previous != kNoFact) deletes_.push_back(phase.previous);
      (access.is_changed ? adds_ : needs_).push_back(first_fact_ + access.fluent);
    }
    for (std::vector<Fact>* facts : {&needs_, &adds_, &deletes_}) std::sort(facts->begin(), facts->end());
    result.preconditions.add_row(needs_);
    result.adds.add_row(adds_);
    result.deletes.add_row(deletes_);
  }

 private:
  Access& access_to(Fluent fluent) {
    std::size_t& place = places_[fluent];
    if (place < accesses_.size() && accesses_[place].fluent == fluent) return accesses_[place];
    place = accesses_.size();
    return accesses_.emplace_back(Access{fluent});
  }

  void list_accesses(Step step) {
    accesses_.clear();
    for (const NumericUses::Test& test : uses_.tests[step]) share_margin(test);
    for (const Fluent fluent : uses_.exact_reads[step]) {
      Access& access = access_to(fluent);
      access.below = access.above = 0;
    }
    for (const NumericUses::Shift& shift : uses_.shifts[step]) {
      Access& access = access_to(shift.fluent);
      access.is_changed = true;
      access.shift = access.shift + shift.amount;
      access.is_assigned |= shift.assigns || !access.shift.is_number();
    }
  }

  // Each fluent of the test gets an equal part. Where the sum must not reach 0, one part is left over.
  void share_margin(const NumericUses::Test& test) {
    const Comparison& comparison = numbers_.comparisons[test.comparison];
    const std::int64_t parts = std::ssize(comparison.sum.addends) + (comparison.strict == test.holds ? 1 : 0);
    for (const Addend& addend : comparison.sum.addends) {
      Access& access = access_to(addend.quantity);
      if (addend.factor.is_zero()) continue;
      const Fraction room = test.margin / (addend.factor.magnitude() * parts);
      narrow(addend.factor.is_positive() == test.holds ? access.below : access.above, room);
    }
  }

  void start_phase(const Access& access) {
    Phase& phase = phases_[access.fluent];
    phase = {static_cast<Fact>(first_fact_ + uses_.fluent_of_fact.size()), phase.fact, false};
    uses_.fluent_of_fact.push_back(access.fluent);
    phase.is_closed = !phase.admit(access);
  }

  const Numbers& numbers_;
  NumericUses& uses_;
  Fact first_fact_;
  std::vector<Phase> phases_;        // By fluent: the latest.
  std::vector<std::size_t> places_;  // By fluent: in `accesses_`, if it is there.
  std::vector<Access> accesses_;
  std::vector<Fact> needs_;
  std::vector<Fact> adds_;
  std::vector<Fact> deletes_;
};

}  // namespace

void add_phases(const Numbers& numbers, NumericUses uses, Footprints& footprints) {
  const Rows<Fact> preconditions = std::exchange(footprints.preconditions, {});
  const Rows<Fact> adds = std::exchange(footprints.adds, {});
  const Rows<Fact> deletes = std::exchange(footprints.deletes, {});
  const Fact first_fact = footprints.fact_count;
  PhaseCutter cutter(numbers, uses, first_fact);
  for (Step step = 0; step < preconditions.size(); ++step) {
    for (const Fact fact : preconditions[step]) footprints.preconditions.push(fact);
    for (const Fact fact : adds[step]) footprints.adds.push(fact);
    for (const Fact fact : deletes[step]) footprints.deletes.push(fact);
    cutter.add_step(step, footprints);
  }
  footprints.fact_count += static_cast<Fact>(uses.fluent_of_fact.size());
  footprints.initial.resize(words_for(footprints.fact_count));
  for (Fact fact = first_fact; fact < footprints.fact_count; ++fact) set_bit(footprints.initial, fact);
  footprints.numbers = std::make_shared<const NumericUses>(std::move(uses));
}

}  // namespace bdpo2
