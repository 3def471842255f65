#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "task/grounding/effort.h"
#include "task/grounding/id_table.h"

namespace bdpo2::grounding {

// A growing set of tuples of objects, numbered by row in the order they came.
class Relation {
 public:
  // Chains the rows that agree at `positions`, newest first.
  struct Index {
    std::vector<std::uint32_t> positions;
    IdTable newest;
    std::vector<std::uint32_t> older;
  };

  explicit Relation(std::uint32_t arity) : arity_(arity) {}

  std::uint32_t arity() const { return arity_; }
  std::uint32_t size() const { return size_; }
  // Valid until the next insertion.
  Tuple operator[](std::uint32_t row) const { return {values_.data() + std::size_t{row} * arity_, arity_}; }

  std::uint32_t find(Tuple tuple) const {
    return rows_.find(hash_of(tuple), [&](std::uint32_t row) { return same((*this)[row], tuple); });
  }
  // True if the tuple is new.
  bool insert(Tuple tuple, Effort& effort);

  // Later tuples come through `append`, which saves hashing them. `find` sees only the earlier ones.
  void become_list() { is_list_ = true; }
  bool is_list() const { return is_list_; }
  // For a list: tuples that it does not have, one after another.
  void append(Tuple values, Effort& effort);

  const Index& index_on(const std::vector<std::uint32_t>& positions, Effort& effort);
  std::uint32_t newest_with(const Index& index, Tuple key) const {
    return index.newest.find(hash_of(key), [&](std::uint32_t row) { return has_key(index, row, key); });
  }
  // How many objects occur at `position`, as counted when the relation was at least half its size.
  std::uint32_t variety(std::uint32_t position, Effort& effort);

  // Joins see the rows below `fresh_end`; those from `old_end` on arrived in the last round.
  std::uint32_t old_end() const { return old_end_; }
  std::uint32_t fresh_end() const { return fresh_end_; }
  void reveal() { fresh_end_ = size_; }
  void age() { old_end_ = fresh_end_; }
  void seal() { old_end_ = fresh_end_ = size_; }

 private:
  bool has_key(const Index& index, std::uint32_t row, Tuple key) const {
    const Tuple tuple = (*this)[row];
    for (std::size_t at = 0; at < key.size(); ++at) {
      if (tuple[index.positions[at]] != key[at]) return false;
    }
    return true;
  }
  void catch_up(Index& index, Effort& effort);

  std::uint32_t arity_;
  std::uint32_t size_ = 0;
  std::uint32_t old_end_ = 0;
  std::uint32_t fresh_end_ = 0;
  std::uint32_t size_when_counted_ = 0;
  bool is_list_ = false;
  std::vector<std::uint32_t> values_;
  IdTable rows_;
  std::vector<std::unique_ptr<Index>> indexes_;
  std::vector<std::uint32_t> varieties_;
  std::vector<std::uint32_t> key_;
};

}  // namespace bdpo2::grounding
