#include "pddl/source.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <string_view>
#include <system_error>
#include <utility>

#include "bdpo2/error.h"
#include "pddl/input_limits.h"

namespace bdpo2::pddl {
namespace {

using namespace std::string_view_literals;

[[noreturn]] void refuse(const std::string& name, std::string_view cause) {
  throw Error(Error::Kind::bad_input, fmt::format("{}: {}", name, cause));
}

void check_size(const std::string& name, std::size_t size) {
  if (size > kMaxFileBytes) {
    refuse(name, fmt::format("the file is larger than the limit of {} MiB", kMaxFileBytes >> 20));
  }
}

void refuse_other_formats(const std::string& name, std::string_view bytes) {
  for (const std::string_view magic :
       {"\x1f\x8b"sv, "BZh9"sv, "\xfd\x37zXZ"sv, "\x28\xb5\x2f\xfd"sv, "PK\3\4"sv}) {
    if (bytes.starts_with(magic)) refuse(name, "the file is compressed or an archive; unpack it first");
  }
  if (bytes.starts_with("{\\rtf") || bytes.starts_with("%PDF-")) {
    refuse(name, "the file is a formatted document; save it as plain text");
  }
}

// UTF-8, unless a byte-order mark says otherwise. What cannot be decoded becomes U+FFFD.
std::string to_utf8(const std::string& name, std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  std::int32_t mark_length = 0;
  auto length = static_cast<std::int32_t>(bytes.size());
  const char* marked = ucnv_detectUnicodeSignature(bytes.data(), length, &mark_length, &status);
  // A Unix tool may have appended a one-byte line end to UTF-16.
  if (mark_length == 2 && length % 2 == 1 && bytes.ends_with('\n')) --length;
  std::string text(bytes.size(), '\0');
  do {
    status = U_ZERO_ERROR;
    text.resize(static_cast<std::size_t>(ucnv_convert("UTF-8", marked != nullptr ? marked : "UTF-8",
                                                      text.data(), static_cast<std::int32_t>(text.size()),
                                                      bytes.data(), length, &status)));
  } while (status == U_BUFFER_OVERFLOW_ERROR);
  if (U_FAILURE(status)) refuse(name, "the file cannot be decoded; save it as UTF-8");
  return text;
}

bool is_any_of(UChar32 point, std::u32string_view points) {
  return points.find(static_cast<char32_t>(point)) != std::u32string_view::npos;
}

// Takes a character, and undoes what editors, browsers and terminals do to text.
std::string_view take_as_plain(std::string_view& text) {
  std::size_t length = 0;
  UChar32 point = 0;
  U8_NEXT_UNSAFE(text, length, point);
  const std::string_view character = text.substr(0, length);
  text.remove_prefix(length);
  if (is_any_of(point, U"\xad\x200b\x2060\xfeff") || u_hasBinaryProperty(point, UCHAR_BIDI_CONTROL))
    return "";
  if (is_any_of(point, U"\r\x85\x2028\x2029")) return "\n";
  if (u_isUWhiteSpace(point) || u_isISOControl(point)) return " ";
  if (is_any_of(point, U"\x2010\x2011\x2012\x2013\x2014\x2212")) return "-";
  return is_any_of(point, U"‘’“”") ? "\"" : character;
}

bool is_plain(char c) {
  return (c >= ' ' && c <= '~') || c == '\n' || c == '\t';
}

std::string clean(const std::string& name, std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const auto plain =
        static_cast<std::size_t>(std::find_if_not(bytes.begin(), bytes.end(), is_plain) - bytes.begin());
    if (plain > 0) {
      text += bytes.substr(0, plain);
      bytes.remove_prefix(plain);
    } else if (bytes.starts_with("\r\n") || bytes.starts_with("\r\r\n")) {
      bytes.remove_prefix(1);
    } else if (bytes.starts_with("\x1b[")) {  // A terminal's colour code.
      bytes.remove_prefix(std::min(bytes.find_first_not_of("0123456789;?", 2), bytes.size()));
      if (!bytes.empty() && bytes.front() >= '@' && bytes.front() <= '~') bytes.remove_prefix(1);
    } else if (bytes.front() == 0) {
      if (!text.empty() && bytes.find_first_not_of('\0') == std::string_view::npos) break;  // Padding.
      refuse(fmt::format("{}:{}", name, std::count(text.begin(), text.end(), '\n') + 1),
             "the file holds a zero byte; if it is text, save it as UTF-8");
    } else {
      text += take_as_plain(bytes);
    }
  }
  return text;
}

[[noreturn]] void refuse_unreadable(const std::string& name) {
  refuse(name, "cannot read the file: " + std::generic_category().message(errno));
}

std::string read_bytes(const std::string& name, std::FILE* file) {
  std::string bytes;
  struct stat status {};
  if (fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode)) {
    check_size(name, static_cast<std::size_t>(status.st_size));
    bytes.reserve(static_cast<std::size_t>(status.st_size));
  }
  std::array<char, 1 << 16> buffer;
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file)) {
    check_size(name, bytes.size() + count);
    bytes.append(buffer.data(), count);
  }
  if (std::ferror(file) != 0) refuse_unreadable(name);
  return bytes;
}

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

}  // namespace

Source read_source(const std::string& path) {
  if (path == "-") return decode_source("standard input", read_bytes("standard input", stdin));
  const std::unique_ptr<std::FILE, CloseFile> file(std::fopen(path.c_str(), "rb"));
  if (!file) refuse_unreadable(path);
  return decode_source(path, read_bytes(path, file.get()));
}

Source decode_source(std::string name, const std::string& bytes) {
  check_size(name, bytes.size());
  refuse_other_formats(name, bytes);
  std::string text = clean(name, to_utf8(name, bytes));
  return {std::move(name), std::move(text)};
}

}  // namespace bdpo2::pddl
