#pragma once

#include <string>
#include <string_view>

namespace bdpo2::report {

// Makes text safe in an element or a quoted attribute of HTML or SVG.
inline std::string escape_markup(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
      result += letter;
    } else {
      result += "&#" + std::to_string(letter) + ";";
    }
  }
  return result;
}

}  // namespace bdpo2::report
