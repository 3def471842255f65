#include "pddl/validation/relation.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "bdpo2/error.h"
#include "pddl/input_limits.h"
#include "support/random.h"

namespace bdpo2::pddl {
namespace {

constexpr Relation::Row kFree = std::numeric_limits<Relation::Row>::max();

}  // namespace

void check_atom_count(std::size_t count) {
  if (count <= kMaxElements) return;
  throw Error(
      Error::Kind::bad_input,
      fmt::format("the effects or derived predicates of the task pass the limit of {} atoms", kMaxElements));
}

std::size_t Relation::slot_of(Tuple tuple) const {
  std::uint64_t hash = 0;
  for (const ObjectId object : tuple) hash = mix(hash + object);
  const std::size_t mask = table_.size() - 1;
  std::size_t slot = hash & mask;
  while (table_[slot] != kFree && !std::equal(tuple.begin(), tuple.end(), (*this)[table_[slot]].begin())) {
    slot = (slot + 1) & mask;
  }
  return slot;
}

void Relation::grow_table() {
  table_.assign(std::max<std::size_t>(1, table_.size()) * 4, kFree);
  for (Row row = 0; row < present_.size(); ++row) table_[slot_of((*this)[row])] = row;
}

std::optional<Relation::Row> Relation::find(Tuple tuple) const {
  const Row row = table_.empty() ? kFree : table_[slot_of(tuple)];
  return row != kFree && present_[row] ? std::optional(row) : std::nullopt;
}

bool Relation::insert(Tuple tuple) {
  if (2 * present_.size() >= table_.size()) grow_table();
  Row& row = table_[slot_of(tuple)];
  if (row == kFree) {
    check_atom_count(present_.size() + 1);
    row = static_cast<Row>(present_.size());
    objects_.insert(objects_.end(), tuple.begin(), tuple.end());
    present_.push_back(false);
  }
  if (present_[row]) return false;
  flip(row);
  if (records_flips_) flips_.push_back(row);
  return true;
}

bool Relation::erase(Tuple tuple) {
  const std::optional<Row> row = find(tuple);
  if (!row) return false;
  flip(*row);
  if (records_flips_) flips_.push_back(*row);
  return true;
}

void Relation::flip(Row row) {
  present_[row].flip();
  for (Index& index : indexes_) {
    if (present_[row]) {
      enter(index, row);
      continue;
    }
    std::vector<Row>& list = list_of(index, row);
    list[index.positions[row]] = list.back();
    index.positions[list.back()] = index.positions[row];
    list.pop_back();
  }
}

void Relation::clear() {
  if (records_flips_) {
    while (!rows().empty()) {
      flips_.push_back(rows().back());
      flip(flips_.back());
    }
    return;
  }
  objects_.clear();
  present_.clear();
  std::fill(table_.begin(), table_.end(), kFree);
  for (Index& index : indexes_) {
    for (std::vector<Row>& list : index.rows_by_object) list.clear();
  }
}

std::vector<Relation::Row>& Relation::list_of(Index& index, Row row) const {
  const ObjectId object = index.column < arity_ ? (*this)[row][index.column] : 0;
  if (object >= index.rows_by_object.size()) index.rows_by_object.resize(object + 1);
  return index.rows_by_object[object];
}

void Relation::enter(Index& index, Row row) const {
  std::vector<Row>& list = list_of(index, row);
  if (row >= index.positions.size()) index.positions.resize(present_.size());
  index.positions[row] = static_cast<std::uint32_t>(list.size());
  list.push_back(row);
}

std::span<const Relation::Row> Relation::rows_with(std::size_t column, ObjectId object) {
  auto index = std::find_if(indexes_.begin(), indexes_.end(),
                            [&](const Index& each) { return each.column == column; });
  if (index == indexes_.end()) {
    index = indexes_.insert(index, {column, {}, {}});
    for (Row row = 0; row < present_.size(); ++row) {
      if (present_[row]) enter(*index, row);
    }
  }
  if (object >= index->rows_by_object.size()) return {};
  return index->rows_by_object[object];
}

}  // namespace bdpo2::pddl
