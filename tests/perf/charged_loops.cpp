// Charges the same work over and over, for test_fit_charges.py.
#include <exception>

#include "support/budget.h"

int main() try {
  using namespace bdpo2;
  MemoryPool memory(0);
  Budget budget(kUnlimited, memory);
  const Charge facts_of_action = charge::kApplyFact.times(5, 2);
  for (int slice = 0; slice < 4; ++slice) {
    Ticks ticks = 0;
    for (int round = 0; round < 10; ++round) ticks += charge::kSlotCleared(3) + facts_of_action(4);
    budget.spend(ticks);
    budget.spend(ChargeLog::kTicksPerSlice);
  }
} catch (const std::exception&) {
  return 1;
}
