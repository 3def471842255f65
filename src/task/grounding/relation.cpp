#include "task/grounding/relation.h"

#include <utility>

namespace bdpo2::grounding {
namespace {

// A hash table is between a quarter and half full, and a vector may be half empty.
constexpr std::size_t kBytesPerEntry = 32;
constexpr std::size_t kBytesPerValue = 8;

}  // namespace

bool Relation::insert(Tuple tuple, Effort& effort) {
  effort.spend(tuple_reads::kInsertion);
  std::uint32_t& entry =
      rows_.entry(hash_of(tuple), [&](std::uint32_t row) { return same((*this)[row], tuple); });
  if (entry != kNone) return false;
  effort.store(kBytesPerEntry + kBytesPerValue * arity_);
  entry = size_++;
  values_.insert(values_.end(), tuple.begin(), tuple.end());
  for (const auto& index : indexes_) catch_up(*index, effort);
  return true;
}

void Relation::append(Tuple values, Effort& effort) {
  const auto rows = static_cast<std::uint32_t>(values.size() / arity_);
  effort.store((kBytesPerEntry + kBytesPerValue * arity_) * rows);
  size_ += rows;
  values_.insert(values_.end(), values.begin(), values.end());
  for (const auto& index : indexes_) catch_up(*index, effort);
}

const Relation::Index& Relation::index_on(const std::vector<std::uint32_t>& positions, Effort& effort) {
  for (const auto& index : indexes_) {
    if (index->positions == positions) return *index;
  }
  Index& index = *indexes_.emplace_back(std::make_unique<Index>());
  index.positions = positions;
  catch_up(index, effort);
  return index;
}

void Relation::catch_up(Index& index, Effort& effort) {
  for (auto row = static_cast<std::uint32_t>(index.older.size()); row < size_; ++row) {
    effort.spend(tuple_reads::kInsertion);
    key_.clear();
    for (const std::uint32_t position : index.positions) key_.push_back((*this)[row][position]);
    std::uint32_t& newest =
        index.newest.entry(hash_of(key_), [&](std::uint32_t other) { return has_key(index, other, key_); });
    effort.store(kBytesPerValue + (newest == kNone ? kBytesPerEntry : 0));
    index.older.push_back(std::exchange(newest, row));
  }
}

std::uint32_t Relation::variety(std::uint32_t position, Effort& effort) {
  if (varieties_.empty() || size_ / 2 >= size_when_counted_) {
    size_when_counted_ = size_ + 1;
    varieties_.assign(arity_, 0);
    for (std::uint32_t column = 0; column < arity_; ++column) {
      effort.spend(size_ / 4);
      std::vector<bool> seen;
      for (std::uint32_t row = 0; row < size_; ++row) {
        const std::size_t object = (*this)[row][column];
        if (object >= seen.size()) seen.resize(2 * object + 1);
        if (!seen[object]) ++varieties_[column];
        seen[object] = true;
      }
    }
  }
  return std::max<std::uint32_t>(varieties_[position], 1);
}

}  // namespace bdpo2::grounding
