// The only code that knows of jemalloc, which sanitizer builds leave out.
#pragma once

#include <cstddef>
#include <string>

namespace bdpo2::cli {

std::string allocator_name();

// Near `limit`, gives freed memory back to the system. Returns false if the process is well over it even so.
bool keep_memory_within(std::size_t limit);

}  // namespace bdpo2::cli
