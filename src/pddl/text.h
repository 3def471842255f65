// Helpers for decoded text, in which the only white space is " ", "\t" and "\n".
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace bdpo2::pddl {

constexpr bool is_space(char c) {
  return c == ' ' || c == '\t' || c == '\n';
}

constexpr bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

constexpr bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

// `words` are parted by single blanks.
bool is_among(std::string_view word, std::string_view words);

// What these return points into `text`, even when empty, so it still has a place in its file.
std::string_view trim(std::string_view text);
std::string_view take_line(std::string_view& text);
std::string_view take_word(std::string_view& text);

// Lower case, with accents composed.
struct FoldedText {
  explicit FoldedText(std::string_view original);
  std::size_t original_offset(std::size_t offset) const;

  std::string text;
  // The offsets in `text` and in the original after each character that changed its length.
  std::vector<std::pair<std::size_t, std::size_t>> shifts;
};

std::string fold_case(std::string_view text);

// Lower case, with single blanks between the words.
std::string plain_words(std::string_view text);

// "1 argument", "2 arguments".
std::string counted(std::size_t count, std::string_view noun);

// In single quotes, and cut short if it is long.
std::string quote(std::string_view text);

// Finds the name that a misspelt one most likely stands for.
class NearestName {
 public:
  explicit NearestName(std::string_view misspelt);

  void consider(std::string_view name);
  bool found() const { return !nearest_.empty(); }
  // "; did you mean 'x'?", or nothing if no name is near.
  std::string hint() const;

 private:
  std::string_view misspelt_;
  std::string nearest_;
  std::size_t distance_;
};

template <typename Names>
std::string hint_among(std::string_view misspelt, const Names& names) {
  NearestName nearest(misspelt);
  for (const auto& name : names) nearest.consider(name);
  return nearest.hint();
}

}  // namespace bdpo2::pddl
