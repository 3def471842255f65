// What the command line, Python and the statistics call the values of Options' enums.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "bdpo2/options.h"

namespace bdpo2::api {

template <typename Value>
using Choices = std::vector<std::pair<std::string, Value>>;

inline Choices<Preset> preset_choices() {
  return {{"default", Preset::standard}, {"paper", Preset::paper}};
}

inline Choices<Deordering> deordering_choices() {
  return {{"none", Deordering::none}, {"step", Deordering::step}, {"block", Deordering::block}};
}

inline Choices<Restart> restart_choices() {
  return {{"delayed", Restart::delayed}, {"immediate", Restart::immediate}};
}

}  // namespace bdpo2::api
