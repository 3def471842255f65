#include "deorder/sibling_order.h"

#include <algorithm>
#include <bit>

namespace bdpo2 {

void SiblingOrder::build(std::span<const Sibling* const> sequence, Budget& budget) {
  sequence_.assign(sequence.begin(), sequence.end());
  effects_.assign(sequence.begin(), sequence.end());
  step_counts_.clear();
  blocks_.assign(words_for(size()), 0);
  for (const Sibling* sibling : sequence) {
    if (sibling->step_count > 1) set_bit(blocks_, step_counts_.size());
    step_counts_.push_back(sibling->step_count);
    budget.spend(charge::kDeorderFact(sibling->size()));
  }
  earlier_.reset(size());
  scanner_.scan(effects_, *contract_, links_,
                [&](Position before, Position after) { set_bit(earlier_[after], before); });

  predecessors_.clear();
  steps_before_.clear();
  ordered_pairs_ = 0;
  for (Position position = 0; position < size(); ++position) {
    close_row(position);
    ordered_pairs_ += std::uint64_t{steps_before_[position]} * step_counts_[position];
  }
  budget.spend(charge::kDeorderWord(fact_count_ + (size() + predecessors_.items().size()) * row_words()));
}

// Turns a row of direct orderings into its closure. Taken latest first, those not yet implied are the basic
// orderings, so the reduction comes at no extra cost.
void SiblingOrder::close_row(Position position) {
  const std::span<Word> row = earlier_[position].first(words_for(position));
  direct_.assign(row.begin(), row.end());
  std::fill(row.begin(), row.end(), 0);
  std::uint32_t steps = 0;
  for (std::size_t index = row.size(); index-- > 0;) {
    while (const Word open = direct_[index] & ~row[index]) {
      const auto before = static_cast<Position>(index * kWordBits + std::bit_width(open) - 1);
      const std::span<const Word> inherited = earlier_[before].first(index + 1);
      if (steps == 0) {
        steps = steps_before_[before];
      } else {
        for (std::size_t at = 0; at <= index; ++at) steps += steps_in(at, inherited[at] & ~row[at]);
      }
      unite(row, inherited);
      set_bit(row, before);
      steps += step_counts_[before];
      predecessors_.push(before);
    }
  }
  predecessors_.close_row();
  steps_before_.push_back(steps);
}

std::uint32_t SiblingOrder::steps_in(std::size_t word_index, Word bits) const {
  if (bits == 0) return 0;
  auto steps = static_cast<std::uint32_t>(count_ones(bits));
  for (Word rest = bits & blocks_[word_index]; rest != 0; rest &= rest - 1) {
    steps += step_counts_[word_index * kWordBits + std::countr_zero(rest)] - 1;
  }
  return steps;
}

void SiblingOrder::index(Budget& budget) {
  successors_ = inverted(predecessors_, size());
  later_.reset(size());
  for (Position position = size(); position-- > 0;) {
    for (const Position next : successors_[position]) {
      unite(later_[position], later_[next]);
      set_bit(later_[position], next);
    }
  }
  links_by_fact_ = Rows<Link>::grouped(fact_count_, [&](auto emit) {
    for (const Link& link : links_) emit(link.fact, link);
  });
  adders_ = Rows<Position>::grouped(fact_count_, [&](auto emit) {
    for (Position position = 0; position < size(); ++position) {
      for (const Fact fact : sequence_[position]->adds) emit(fact, position);
    }
  });
  budget.spend(charge::kDeorderFact(links_.size() + adders_.items().size()));
  budget.spend(charge::kDeorderWord(fact_count_ + (size() + successors_.items().size()) * row_words()));
}

std::span<const Link> SiblingOrder::links_from(Fact fact, Position first_consumer) const {
  const std::span<const Link> all = links_of(fact);
  return {std::partition_point(all.begin(), all.end(),
                               [&](const Link& link) { return link.consumer < first_consumer; }),
          all.end()};
}

}  // namespace bdpo2
