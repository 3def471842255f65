#pragma once

namespace bdpo2 {

/// Such as "0.1.0". A seed repeats a run only in the same version.
const char* version();

}  // namespace bdpo2
