#include "pddl/document.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "pddl/input_limits.h"

namespace bdpo2::pddl {
namespace {

// Bytes shown on each side of the caret; a generated file may be one long line.
constexpr std::size_t kContextBytes = 80;

bool starts_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xc0) != 0x80;
}

std::size_t width(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), starts_character));
}

}  // namespace

Document::Document(const Source& source, Warnings& warnings)
    : source_(source), folded_(source.text), warnings_(warnings) {}

std::size_t Document::offset_of(std::string_view place) const {
  const std::size_t offset = folded_.original_offset(static_cast<std::size_t>(place.data() - text().data()));
  return std::min(offset, source_.text.size());
}

std::string_view Document::as_written(std::string_view place) const {
  return std::string_view(source_.text)
      .substr(0, offset_of(place.substr(place.size())))
      .substr(offset_of(place));
}

std::size_t Document::line_of(std::string_view place) const {
  return static_cast<std::size_t>(std::count(text().data(), place.data(), '\n')) + 1;
}

std::string Document::describe(std::string_view place, std::string_view cause) const {
  std::string_view before = std::string_view(source_.text).substr(0, offset_of(place));
  std::string_view after = std::string_view(source_.text).substr(before.size());
  before.remove_prefix(before.rfind('\n') + 1);
  after = take_line(after);
  const std::size_t column = width(before) + 1;

  std::size_t start = before.size() - std::min(before.size(), kContextBytes);
  while (start < before.size() && !starts_character(before[start])) ++start;
  std::size_t end = std::min(after.size(), kContextBytes);
  while (end < after.size() && !starts_character(after[end])) ++end;
  std::string shown = fmt::format("{}{}", start > 0 ? "..." : "", before.substr(start));
  const std::string indent(width(shown), ' ');
  shown += fmt::format("{}{}", after.substr(0, end), end < after.size() ? "..." : "");
  std::replace(shown.begin(), shown.end(), '\t', ' ');
  return fmt::format("{}:{}:{}: {}\n  {}\n  {}^", source_.name, line_of(place), column, cause, shown, indent);
}

void Document::fail(std::string_view place, std::string_view cause, Error::Kind kind) const {
  throw Error(kind, describe(place, cause));
}

void Document::warn(std::string_view place, std::string_view remark) {
  if (++warning_count_ <= kMaxWarnings) warnings_.push_back(describe(place, remark));
}

void Document::check_decoded(std::string_view name) const {
  const std::size_t at = name.find(kUndecoded);
  if (at != std::string_view::npos)
    fail(name.substr(at), "this character cannot be decoded; save the file as UTF-8");
}

void Document::respell(std::string_view word, std::string_view name) {
  if (!std::exchange(has_respelt_, true)) {
    warn(word, fmt::format("{} is read as {}, and other such names likewise", quote(word), quote(name)));
  }
  std::copy(name.begin(), name.end(), folded_.text.begin() + (word.data() - text().data()));
}

}  // namespace bdpo2::pddl
