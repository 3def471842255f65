// The partial order among siblings: the children of one block, or the outermost steps and blocks. Each
// sibling is a black box, so the order is the step-wise deordering of their effects. Siblings are known by
// their positions in a valid sequence.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "deorder/bit_matrix.h"
#include "deorder/block_plan.h"
#include "deorder/link_scanner.h"
#include "support/budget.h"

namespace bdpo2 {

struct Sibling : Effects {
  Node node;
  std::uint32_t step_count;
};

class SiblingOrder {
 public:
  SiblingOrder(std::size_t fact_count, const Contract& contract)
      : fact_count_(fact_count), contract_(&contract), scanner_(fact_count) {}

  // Deorders `sequence`, whose siblings must outlive this.
  void build(std::span<const Sibling* const> sequence, Budget& budget);

  Position size() const { return static_cast<Position>(sequence_.size()); }
  std::size_t fact_count() const { return fact_count_; }
  std::size_t row_words() const { return earlier_.width(); }
  const Contract& contract() const { return *contract_; }
  const Sibling& operator[](Position position) const { return *sequence_[position]; }

  std::span<const Link> links() const { return links_; }
  std::span<const Word> earlier(Position position) const { return earlier_[position]; }
  std::span<const Position> predecessors(Position position) const { return predecessors_[position]; }
  bool precedes(Position first, Position second) const { return test_bit(earlier_[second], first); }
  std::uint32_t steps_before(Position position) const { return steps_before_[position]; }
  // The steps of the siblings in one word of a row.
  std::uint32_t steps_in(std::size_t word_index, Word bits) const;
  // The ordered pairs of steps that lie in different siblings.
  std::uint64_t ordered_pairs() const { return ordered_pairs_; }

  // Enables the queries below, which an order that is only being tried out does without.
  void index(Budget& budget);

  std::span<const Word> later(Position position) const { return later_[position]; }
  std::span<const Position> successors(Position position) const { return successors_[position]; }
  std::span<const Link> links_of(Fact fact) const { return links_by_fact_[fact]; }  // Sorted by consumer.
  std::span<const Link> links_from(Fact fact, Position first_consumer) const;
  std::span<const Position> adders_of(Fact fact) const { return adders_[fact]; }

 private:
  void close_row(Position position);

  std::size_t fact_count_;
  const Contract* contract_;
  LinkScanner scanner_;
  std::vector<const Sibling*> sequence_;
  std::vector<const Effects*> effects_;
  std::vector<std::uint32_t> step_counts_;
  std::vector<Word> blocks_;  // The siblings of more than one step.
  std::vector<Word> direct_;

  std::vector<Link> links_;
  BitMatrix earlier_;
  Rows<Position> predecessors_;
  std::vector<std::uint32_t> steps_before_;
  std::uint64_t ordered_pairs_ = 0;

  BitMatrix later_;
  Rows<Position> successors_;
  Rows<Link> links_by_fact_;
  Rows<Position> adders_;
};

}  // namespace bdpo2
