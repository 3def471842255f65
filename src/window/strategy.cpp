#include "window/strategy.h"

namespace bdpo2 {

std::span<const StrategyKind> strategy_kinds() {
  static constexpr StrategyKind kKinds[] = {
      {"rule-extended", "rule", BlockKind::extended, make_rule_windows},
      {"cyclic-basic", "cyclic", BlockKind::basic, make_cyclic_thread_windows},
      {"cyclic-extended", "cyclic", BlockKind::extended, make_cyclic_thread_windows},
      {"causal-basic", "causal", BlockKind::basic, make_causal_follower_windows},
      {"rule-basic", "rule", BlockKind::basic, make_rule_windows},
      {"causal-extended", "causal", BlockKind::extended, make_causal_follower_windows},
      {"random", "random", BlockKind::basic, make_random_windows},
  };
  return kKinds;
}

}  // namespace bdpo2
