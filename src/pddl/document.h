#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "bdpo2/error.h"
#include "pddl/source.h"
#include "pddl/text.h"

namespace bdpo2::pddl {

// A source in lower case. Any view into `text()` serves as a place in the file, for messages.
class Document {
 public:
  Document(const Source& source, Warnings& warnings);
  Document(const Document&) = delete;
  Document& operator=(const Document&) = delete;

  std::string_view text() const { return folded_.text; }
  std::string_view as_written(std::string_view place) const;
  // From 1. It counts from the start of the file, so it is for messages only.
  std::size_t line_of(std::string_view place) const;

  [[noreturn]] void fail(std::string_view place, std::string_view cause,
                         Error::Kind kind = Error::Kind::bad_input) const;
  void warn(std::string_view place, std::string_view remark);
  // Throws if `name` has bytes that could not be decoded.
  void check_decoded(std::string_view name) const;
  // Makes `word` read as `name`, which has the same length. Only the first gets a warning.
  void respell(std::string_view word, std::string_view name);

 private:
  // In the source.
  std::size_t offset_of(std::string_view place) const;
  // "file:line:column: cause", the line as written, and a caret.
  std::string describe(std::string_view place, std::string_view cause) const;

  const Source& source_;
  FoldedText folded_;
  Warnings& warnings_;
  std::size_t warning_count_ = 0;
  bool has_respelt_ = false;
};

}  // namespace bdpo2::pddl
