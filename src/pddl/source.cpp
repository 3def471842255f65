#include "pddl/source.h"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <cerrno>
#include <cstdio>
#include <iterator>
#include <memory>
#include <string_view>
#include <system_error>
#include <utility>

#include "bdpo2/error.h"
#include "pddl/input_limits.h"

namespace bdpo2::pddl {
namespace {

namespace utf = boost::locale::utf;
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

struct Encoding {
  std::size_t unit_bytes = 1;
  bool big_endian = false;
};

// By the byte-order mark, or else by where the zero bytes of the first, ASCII, character are.
Encoding detect_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return {4, false};
  if (bytes.starts_with("\xff\xfe")) return {2, false};
  if (bytes.starts_with("\xfe\xff")) return {2, true};
  if (bytes.size() < 4) return {};
  if (bytes.starts_with("\0\0"sv)) return {4, true};
  if (bytes[0] == 0) return {2, true};
  if (bytes.substr(1, 3) == "\0\0\0"sv) return {4, false};
  return {bytes[1] == 0 ? 2U : 1U, false};
}

template <typename Unit>
std::string wide_to_utf8(const std::string& name, std::string_view bytes, bool big_endian) {
  // A Unix tool may have appended a one-byte line end.
  if (bytes.size() % sizeof(Unit) == 1 && bytes.back() == '\n') bytes.remove_suffix(1);
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (std::size_t index = 0; index < units.size() * sizeof(Unit); ++index) {
    const std::size_t place = big_endian ? sizeof(Unit) - 1 - index % sizeof(Unit) : index % sizeof(Unit);
    units[index / sizeof(Unit)] |=
        static_cast<Unit>(Unit{static_cast<unsigned char>(bytes[index])} << (8 * place));
  }
  std::string text;
  for (auto next = units.begin(); next != units.end();) {
    const utf::code_point point = utf::utf_traits<Unit>::decode(next, units.end());
    if (!utf::is_valid_codepoint(point) || bytes.size() % sizeof(Unit) != 0) {
      refuse(name, fmt::format("the file is not text, or is damaged UTF-{}", 8 * sizeof(Unit)));
    }
    utf::utf_traits<char>::encode(point, std::back_inserter(text));
  }
  return text;
}

// A byte that is not UTF-8 is read as Windows-1252, which includes the letters of Latin-1.
utf::code_point take_character(std::string_view& bytes) {
  constexpr std::u16string_view kWindows1252 = u"€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ";
  const char* next = bytes.data();
  const utf::code_point point = utf::utf_traits<char>::decode(next, bytes.data() + bytes.size());
  if (utf::is_valid_codepoint(point)) {
    bytes.remove_prefix(static_cast<std::size_t>(next - bytes.data()));
    return point;
  }
  const utf::code_point byte = static_cast<unsigned char>(bytes.front());
  bytes.remove_prefix(1);
  return byte - 0x80 < kWindows1252.size() ? kWindows1252[byte - 0x80] : byte;
}

bool is_any_of(utf::code_point point, std::u32string_view points) {
  return points.find(static_cast<char32_t>(point)) != std::u32string_view::npos;
}

// Undoes what editors, browsers and terminals do to text.
void append_plain(utf::code_point point, std::string& text) {
  const bool invisible = is_any_of(point, U"\xad\x200b\x200e\x200f\x2060\xfeff") ||
                         (point >= 0x202a && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069);
  if (invisible) return;
  if (is_any_of(point, U"\r\x85\x2028\x2029")) {
    text += '\n';
  } else if (point <= 0xa0 || (point >= 0x2000 && point <= 0x200a) ||
             is_any_of(point, U"\x1680\x202f\x205f\x3000")) {
    text += ' ';
  } else if (is_any_of(point, U"\x2010\x2011\x2012\x2013\x2014\x2212")) {
    text += '-';
  } else if (is_any_of(point, U"‘’“”")) {
    text += '"';
  } else {
    utf::utf_traits<char>::encode(point, std::back_inserter(text));
  }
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
      bytes.remove_prefix(std::min(bytes.find_first_not_of("0123456789;?", 2), bytes.size() - 1) + 1);
    } else if (bytes.front() == 0) {
      if (!text.empty() && bytes.find_first_not_of('\0') == std::string_view::npos) break;  // Padding.
      refuse(fmt::format("{}:{}", name, std::count(text.begin(), text.end(), '\n') + 1),
             "the file is not text, or mixes encodings: it holds a zero byte");
    } else {
      append_plain(take_character(bytes), text);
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
  const Encoding encoding = detect_encoding(bytes);
  std::string text = encoding.unit_bytes == 1 ? clean(name, bytes)
                     : encoding.unit_bytes == 2
                         ? clean(name, wide_to_utf8<char16_t>(name, bytes, encoding.big_endian))
                         : clean(name, wide_to_utf8<char32_t>(name, bytes, encoding.big_endian));
  return {std::move(name), std::move(text)};
}

}  // namespace bdpo2::pddl
