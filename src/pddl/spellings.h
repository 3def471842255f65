#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <unordered_map>

namespace bdpo2::pddl {

// Finds "pick-up" for "pick_up", and the reverse. The names must outlive it.
class Spellings {
 public:
  void add(std::string_view name) {
    if (!has_joint(name)) return;
    const auto entry = names_.try_emplace(with_dashes(name), name).first;
    if (entry->second != name) entry->second = {};
  }

  // Empty unless just one name differs from `word` in nothing but "-" and "_".
  std::string_view find(std::string_view word) const {
    const auto entry = has_joint(word) ? names_.find(with_dashes(word)) : names_.end();
    return entry == names_.end() ? std::string_view() : entry->second;
  }

 private:
  static bool has_joint(std::string_view word) { return word.find_first_of("-_") != std::string_view::npos; }

  static std::string with_dashes(std::string_view word) {
    std::string dashed(word);
    std::replace(dashed.begin(), dashed.end(), '_', '-');
    return dashed;
  }

  std::unordered_map<std::string, std::string_view> names_;
};

}  // namespace bdpo2::pddl
