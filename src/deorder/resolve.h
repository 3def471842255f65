// Resolve (Algorithm 1): grows two blocks of siblings until no reason orders the first before the second.
#pragma once

#include <span>
#include <vector>

#include "deorder/sibling_order.h"

namespace bdpo2 {

// A set of siblings that holds whatever is ordered between two of its members (Definition 2).
class GrowingBlock {
 public:
  explicit GrowingBlock(const SiblingOrder& order) : order_(order), sum_(order.fact_count()) {}

  void clear();
  // Adds a sibling and the intermediate ones.
  void extend(Position position);

  std::span<const Position> members() const { return members_; }  // In the order in which they joined.
  bool contains(Position position) const { return position < order_.size() && test_bit(inside_, position); }
  std::span<const Word> inside() const { return inside_; }
  // Each of these includes the members.
  std::span<const Word> up_to() const { return up_to_; }
  std::span<const Word> onwards() const { return onwards_; }
  std::uint32_t step_count() const { return step_count_; }
  const EffectSum& sum() const { return sum_; }

 private:
  const SiblingOrder& order_;
  EffectSum sum_;
  std::vector<Position> members_;
  std::uint32_t step_count_ = 0;
  std::vector<Word> inside_;
  std::vector<Word> up_to_;
  std::vector<Word> onwards_;
};

// Which rule removes a CD reason where both could.
enum class Prefer { rule_2, rule_3 };

class Resolver {
 public:
  Resolver(const SiblingOrder& order, Budget& budget)
      : order_(order), budget_(budget), first_(order), second_(order) {}

  // Starts from blocks that hold `firsts` and `seconds`, whose orderings to each other must be basic. False
  // if a reason cannot be removed, a block grows too large, or a sibling is left ordered between the two.
  bool resolve(std::span<const Position> firsts, std::span<const Position> seconds, Prefer rule);

  // Whether the last call could have gone another way with the other rule preferred.
  bool had_choice() const { return had_choice_; }
  const GrowingBlock& first() const { return first_; }
  const GrowingBlock& second() const { return second_; }

 private:
  bool remove_reasons();
  bool remove_producer_consumer(Fact fact);
  bool remove_deleter_producer(Fact fact);
  bool remove_consumer_deleter(Fact fact);
  bool is_consumer_deleter(Fact fact) const {
    return first_.sum().needs(fact) && second_.sum().deletes(fact);
  }
  Position nearest_adder_before(Fact fact, Position consumer) const;
  Position nearest_adder_after(Fact fact, Position deleter) const;
  bool has_intermediates() const;
  void extend(GrowingBlock& block, Position position);

  const SiblingOrder& order_;
  Budget& budget_;
  GrowingBlock first_;
  GrowingBlock second_;
  Prefer rule_ = Prefer::rule_3;
  bool had_choice_ = false;
  std::vector<Fact> unchecked_;  // The facts of members that have just joined.
  std::vector<Fact> postponed_;  // CD reasons, which the growth that the other reasons force often removes.
};

}  // namespace bdpo2
