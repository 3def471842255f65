#include "pddl/text.h"

#include <fmt/format.h>
#include <unicode/bytestream.h>
#include <unicode/casemap.h>
#include <unicode/edits.h>
#include <unicode/normalizer2.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <new>
#include <numeric>

namespace bdpo2::pddl {
namespace {

// Longer names are neither shown whole nor compared, which bounds the work on a file of junk.
constexpr std::size_t kLongName = 120;
// One slip is allowed for every so many letters of a name.
constexpr std::size_t kLettersPerSlip = 3;

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::array<std::array<std::size_t, kLongName + 1>, 3> rows;
  std::iota(rows[0].begin(), rows[0].end(), 0);
  for (std::size_t i = 1; i <= from.size(); ++i) {
    auto& row = rows[i % 3];
    const auto& above = rows[(i - 1) % 3];
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], rows[(i - 2) % 3][j - 2] + 1);
      }
    }
  }
  return rows[from.size() % 3][to.size()];
}

}  // namespace

bool is_among(std::string_view word, std::string_view words) {
  if (word.empty()) return false;
  for (std::size_t at = words.find(word); at != std::string_view::npos; at = words.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' ')) return true;
  }
  return false;
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  return text;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::string_view take_word(std::string_view& text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  std::size_t length = 0;
  while (length < text.size() && !is_space(text[length])) ++length;
  const std::string_view word = text.substr(0, length);
  text.remove_prefix(length);
  return word;
}

// Full case folding would make one name of "masse" and "maße", and write plans with names that no task has.
FoldedText::FoldedText(std::string_view original) {
  UErrorCode status = U_ZERO_ERROR;
  const auto length = static_cast<std::int32_t>(original.size());
  std::string lower;
  icu::StringByteSink lower_sink(&lower, length);
  icu::StringByteSink sink(&text, length);
  icu::Edits lowering;
  icu::Edits composing;
  icu::Edits both;
  icu::CaseMap::utf8ToLower("", 0, {original.data(), length}, lower_sink, &lowering, status);
  if (const icu::Normalizer2* normaliser = icu::Normalizer2::getNFCInstance(status)) {
    normaliser->normalizeUTF8(0, lower, sink, &composing, status);
  }
  for (auto edit = both.mergeAndAppend(lowering, composing, status).getFineChangesIterator();
       edit.next(status);) {
    if (edit.oldLength() == edit.newLength()) continue;
    shifts.emplace_back(edit.destinationIndex() + edit.newLength(), edit.sourceIndex() + edit.oldLength());
  }
  if (U_FAILURE(status)) throw std::bad_alloc();
}

std::size_t FoldedText::original_offset(std::size_t offset) const {
  const auto next = std::partition_point(shifts.begin(), shifts.end(),
                                         [&](const auto& shift) { return shift.first <= offset; });
  return next == shifts.begin() ? offset : next[-1].second + (offset - next[-1].first);
}

std::string fold_case(std::string_view text) {
  return FoldedText(text).text;
}

std::string plain_words(std::string_view text) {
  std::string words;
  for (text = trim(text); !text.empty();) words.append(words.empty() ? "" : " ").append(take_word(text));
  return fold_case(words);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string quote(std::string_view text) {
  if (text.size() <= kLongName) return fmt::format("'{}'", text);
  std::size_t length = kLongName;
  while (length > 0 && U8_IS_TRAIL(text[length])) --length;
  return fmt::format("'{}...'", text.substr(0, length));
}

NearestName::NearestName(std::string_view misspelt)
    : misspelt_(misspelt), distance_(std::max<std::size_t>(1, misspelt.size() / kLettersPerSlip) + 1) {}

void NearestName::consider(std::string_view name) {
  const std::size_t longer = std::max(name.size(), misspelt_.size());
  const std::size_t shorter = std::min(name.size(), misspelt_.size());
  if (longer > kLongName || longer - shorter > distance_) return;
  const std::size_t distance = edit_distance(misspelt_, name);
  // Ties go by the alphabet, so the hint does not depend on the order of a hash table.
  if (distance < distance_ || (distance == distance_ && name < nearest_)) {
    distance_ = distance;
    nearest_ = name;
  }
}

std::string NearestName::hint() const {
  return found() ? fmt::format("; did you mean {}?", quote(nearest_)) : "";
}

}  // namespace bdpo2::pddl
