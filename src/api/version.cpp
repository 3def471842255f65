#include "bdpo2/version.h"

namespace bdpo2 {

const char* version() {
  return BDPO2_VERSION;
}

}  // namespace bdpo2
