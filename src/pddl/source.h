#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bdpo2::pddl {

// What stands for bytes that could not be decoded.
constexpr std::string_view kUndecoded = "\ufffd";

// A user's file, decoded to UTF-8 with "\n" line ends.
struct Source {
  std::string name;  // For messages.
  std::string text;
};

// Remarks on input that was accepted, each ready to show.
using Warnings = std::vector<std::string>;

// The path "-" is standard input. Both throw Error.
Source read_source(const std::string& path);
Source decode_source(std::string name, const std::string& bytes);

}  // namespace bdpo2::pddl
