#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <numeric>
#include <span>
#include <vector>

namespace bdpo2 {

// A list of lists in two flat arrays.
template <typename T>
class Rows {
 public:
  std::size_t size() const { return starts_.size() - 1; }
  bool empty() const { return size() == 0; }
  std::span<const T> items() const { return items_; }
  std::size_t bytes() const {
    return starts_.capacity() * sizeof(std::uint32_t) + items_.capacity() * sizeof(T);
  }

  std::span<const T> operator[](std::size_t row) const {
    return {items_.data() + starts_[row], items_.data() + starts_[row + 1]};
  }

  // Builds a row item by item; it exists once `close_row` is called.
  void push(const T& item) { items_.push_back(item); }
  void close_row() { starts_.push_back(static_cast<std::uint32_t>(items_.size())); }

  void add_row(std::span<const T> row) {
    items_.insert(items_.end(), row.begin(), row.end());
    close_row();
  }
  void add_row(std::initializer_list<T> row) { add_row(std::span<const T>(row.begin(), row.size())); }

  void reserve(std::size_t rows, std::size_t items) {
    starts_.reserve(rows + 1);
    items_.reserve(items);
  }

  void pop_row() {
    starts_.pop_back();
    items_.resize(starts_.back());
  }

  void clear() {
    starts_.resize(1);
    items_.clear();
  }

  // Buckets the (row, item) pairs that `list(emit)` emits. It is called twice and must emit the same pairs.
  template <typename List>
  static Rows grouped(std::size_t row_count, const List& list) {
    Rows rows;
    rows.starts_ = std::vector<std::uint32_t>(row_count + 2);
    list([&](std::size_t row, const T&) { ++rows.starts_[row + 2]; });
    std::partial_sum(rows.starts_.begin(), rows.starts_.end(), rows.starts_.begin());
    rows.items_.resize(rows.starts_.back());
    list([&](std::size_t row, const T& item) { rows.items_[rows.starts_[row + 1]++] = item; });
    rows.starts_.pop_back();
    return rows;
  }

  bool operator==(const Rows&) const = default;

 private:
  std::vector<std::uint32_t> starts_{0};
  std::vector<T> items_;
};

// Row v of the result lists, in order, the rows of `rows` that hold v.
inline Rows<std::uint32_t> inverted(const Rows<std::uint32_t>& rows, std::size_t value_count) {
  return Rows<std::uint32_t>::grouped(value_count, [&](auto emit) {
    for (std::uint32_t row = 0; row < rows.size(); ++row) {
      for (const std::uint32_t value : rows[row]) emit(value, row);
    }
  });
}

}  // namespace bdpo2
