#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <unordered_map>

#include "pddl/text.h"

namespace bdpo2::pddl {

// Names of one kind, which must outlive the index.
class NameIndex {
 public:
  // Returns the number the name has now, which is `id` only if the name is new.
  std::uint32_t add(std::string_view name, std::size_t id) {
    return ids_.try_emplace(name, static_cast<std::uint32_t>(id)).first->second;
  }

  void set(std::string_view name, std::uint32_t id) { ids_[name] = id; }

  bool has(std::string_view name) const { return ids_.contains(name); }

  std::optional<std::uint32_t> find(std::string_view name) const {
    const auto entry = ids_.find(name);
    return entry == ids_.end() ? std::nullopt : std::optional(entry->second);
  }

  NearestName nearest(std::string_view misspelt) const {
    NearestName result(misspelt);
    for (const auto& entry : ids_) result.consider(entry.first);
    return result;
  }

 private:
  std::unordered_map<std::string_view, std::uint32_t> ids_;
};

}  // namespace bdpo2::pddl
