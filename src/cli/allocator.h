// The only code that knows of jemalloc, which sanitizer builds leave out.
#pragma once

#include <cstddef>
#include <string>

namespace bdpo2::cli {

std::string allocator_name();

// Keeps memory that was freed from counting against a limit on resident memory.
class MemoryGuard {
 public:
  explicit MemoryGuard(std::size_t limit) : limit_(static_cast<double>(limit)) {}

  // Call it often. Returns false if the process is well over the limit even so.
  bool keep_within_limit();

 private:
  double limit_;
  bool eager_ = false;  // Whether freed memory goes back to the system at once.
};

}  // namespace bdpo2::cli
