#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "pddl/lifted_task.h"

namespace bdpo2::pddl {

using Tuple = std::span<const ObjectId>;

// The true atoms of one predicate. A column gets an index when a join first asks for it.
class Relation {
 public:
  using Row = std::uint32_t;

  explicit Relation(std::size_t arity) : arity_(arity) {}

  bool contains(Tuple tuple) const { return find(tuple).has_value(); }
  std::optional<Row> find(Tuple tuple) const;
  // Both return whether anything changed, and invalidate the spans handed out.
  bool insert(Tuple tuple);
  bool erase(Tuple tuple);
  void clear();

  Tuple operator[](Row row) const { return Tuple(objects_).subspan(row * arity_, arity_); }
  std::span<const Row> rows() { return rows_with(arity_, 0); }
  std::span<const Row> rows_with(std::size_t column, ObjectId object);

  // Rows count the atoms that were once true too.
  std::size_t row_count() const { return present_.size(); }
  bool has(Row row) const { return present_[row]; }
  // From now on `flips` lists each row that comes or goes, and an atom keeps its row for good.
  void record_flips() { records_flips_ = true; }
  std::span<const Row> flips() const { return flips_; }
  void forget_flips() { flips_.clear(); }
  // Makes an atom true if it is false, or the reverse, off the record.
  void flip(Row row);

 private:
  struct Index {
    std::size_t column = 0;  // The column after the last is 0 in every row.
    std::vector<std::vector<Row>> rows_by_object;
    std::vector<std::uint32_t> positions;  // Of each row in its list.
  };

  // The slot that holds the row of `tuple`, or the free one where it belongs.
  std::size_t slot_of(Tuple tuple) const;
  void grow_table();
  std::vector<Row>& list_of(Index& index, Row row) const;
  void enter(Index& index, Row row) const;

  std::size_t arity_;
  std::vector<ObjectId> objects_;  // An erased atom keeps its row, so the table needs no deletion.
  std::vector<bool> present_;
  std::vector<Row> table_;
  std::vector<Index> indexes_;
  bool records_flips_ = false;
  std::vector<Row> flips_;
};

// Throws if one state or step has more atoms than the validator may hold.
void check_atom_count(std::size_t count);

}  // namespace bdpo2::pddl
