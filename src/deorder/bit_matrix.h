#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "support/bits.h"

namespace bdpo2 {

// A relation on [0, size), a row of bits for each number.
class BitMatrix {
 public:
  void reset(std::size_t size) {
    width_ = words_for(size);
    words_.assign(size * width_, 0);
  }

  std::size_t width() const { return width_; }
  std::span<Word> operator[](std::size_t row) { return {words_.data() + row * width_, width_}; }
  std::span<const Word> operator[](std::size_t row) const { return {words_.data() + row * width_, width_}; }

 private:
  std::size_t width_ = 0;
  std::vector<Word> words_;
};

}  // namespace bdpo2
