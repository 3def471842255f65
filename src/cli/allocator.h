// The only code that knows of jemalloc, which sanitizer builds leave out.
#pragma once

#include <cstddef>
#include <string>

#include "api/machine.h"
#include "support/stopwatch.h"

namespace bdpo2::cli {

std::string allocator_name();

// Keeps memory that was freed from counting against a limit on resident memory, or against the machine.
class MemoryGuard {
 public:
  explicit MemoryGuard(std::size_t limit) : limit_(static_cast<double>(limit)) {}

  // Call it often. Returns false if the process is well over the limit even so, or is about to exhaust the
  // machine.
  bool keep_within_limit();

 private:
  bool starves_machine(double resident, double spare);

  double limit_;
  api::MemoryWatch machine_;
  Stopwatch since_relief_;
  bool eager_ = false;  // Whether freed memory goes back to the system at once.
};

}  // namespace bdpo2::cli
