#pragma once

#include <algorithm>
#include <mutex>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

namespace bdpo2::pddl {

// Finds "pick-up" for "pick_up", and the reverse. The names must outlive it. Several threads may call `find`.
class Spellings {
 public:
  void add(std::string_view name) {
    if (has_joint(name)) pending_.push_back(name);
  }

  // Empty unless just one name differs from `word` in nothing but "-" and "_".
  std::string_view find(std::string_view word) const {
    if (!has_joint(word)) return {};
    const std::scoped_lock lock(mutex_);
    for (const std::string_view name : std::exchange(pending_, {})) {
      const auto entry = names_.try_emplace(with_dashes(name), name).first;
      if (entry->second != name) entry->second = {};
    }
    const auto entry = names_.find(with_dashes(word));
    return entry == names_.end() ? std::string_view() : entry->second;
  }

 private:
  static bool has_joint(std::string_view word) { return word.find_first_of("-_") != std::string_view::npos; }

  static std::string with_dashes(std::string_view word) {
    std::string dashed(word);
    std::replace(dashed.begin(), dashed.end(), '_', '-');
    return dashed;
  }

  // Most input has no such word, so the index is built when one turns up.
  mutable std::mutex mutex_;
  mutable std::vector<std::string_view> pending_;
  mutable std::unordered_map<std::string, std::string_view> names_;
};

}  // namespace bdpo2::pddl
