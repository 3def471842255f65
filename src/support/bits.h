// Sets of small numbers as bare words, so that they can live in arenas and matrices.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

namespace bdpo2 {

using Word = std::uint64_t;
constexpr std::size_t kWordBits = 64;

constexpr std::size_t words_for(std::size_t bits) {
  return (bits + kWordBits - 1) / kWordBits;
}

inline bool test_bit(std::span<const Word> words, std::size_t bit) {
  return ((words[bit / kWordBits] >> (bit % kWordBits)) & 1) != 0;
}

inline void set_bit(std::span<Word> words, std::size_t bit) {
  words[bit / kWordBits] |= Word{1} << (bit % kWordBits);
}

inline void clear_bit(std::span<Word> words, std::size_t bit) {
  words[bit / kWordBits] &= ~(Word{1} << (bit % kWordBits));
}

// Portable x86-64 has no such instruction, and there std::popcount is a library call.
constexpr std::uint32_t count_ones(Word word) {
  word -= (word >> 1) & 0x5555555555555555;
  word = (word & 0x3333333333333333) + ((word >> 2) & 0x3333333333333333);
  return static_cast<std::uint32_t>((((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101) >> 56);
}

inline std::size_t count_bits(std::span<const Word> words) {
  std::size_t count = 0;
  for (const Word word : words) count += count_ones(word);
  return count;
}

inline bool is_subset(std::span<const Word> part, std::span<const Word> whole) {
  Word outside = 0;
  for (std::size_t index = 0; index < part.size(); ++index) outside |= part[index] & ~whole[index];
  return outside == 0;
}

// `source` may be the shorter.
inline void unite(std::span<Word> target, std::span<const Word> source) {
  for (std::size_t index = 0; index < source.size(); ++index) target[index] |= source[index];
}

// Of a set that is made a word at a time.
template <typename WordAt, typename Visit>
void for_each_bit(std::size_t words, const WordAt& word_at, const Visit& visit) {
  for (std::size_t index = 0; index < words; ++index) {
    for (Word rest = word_at(index); rest != 0; rest &= rest - 1) {
      visit(static_cast<std::uint32_t>(index * kWordBits + std::countr_zero(rest)));
    }
  }
}

template <typename Visit>
void for_each_bit(std::span<const Word> words, const Visit& visit) {
  for_each_bit(
      words.size(), [words](std::size_t index) { return words[index]; }, visit);
}

}  // namespace bdpo2
