#include "optimise/window_database.h"

namespace bdpo2 {

std::optional<Cost> WindowDatabase::Access::read(Key key) const {
  Records::const_accessor entry;
  if (!database_->records_.find(entry, key) || entry->second.slice >= horizon_) return std::nullopt;
  return entry->second.value;
}

bool WindowDatabase::Access::write(Key key, Cost value) {
  Records::accessor entry;
  const Record record{slice_, value};
  if (!database_->records_.insert(entry, {key, record})) {
    if (entry->second.slice < horizon_) return false;
    if (slice_ < entry->second.slice) entry->second = record;
  }
  ++writes_;
  return true;
}

}  // namespace bdpo2
