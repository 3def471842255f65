#include "support/cost.h"

#include <fmt/format.h>

namespace bdpo2 {

std::string format_cost(Cost cost, int decimals) {
  if (cost < 0) return "-" + format_cost(-cost, decimals);
  std::string text = fmt::format("{:0{}}", cost, decimals + 1);
  text.insert(text.size() - static_cast<std::size_t>(decimals), ".");
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

}  // namespace bdpo2
