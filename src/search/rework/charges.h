#pragma once

#include "support/charges.h"

namespace bdpo2::charge {

inline constexpr Charge kWayValueFirstUse{2};
inline constexpr Charge kWorldStep{30};
inline constexpr Charge kWorldEffect{3};
inline constexpr Charge kWorldUpdate{14};
inline constexpr Charge kWorldDerivation{18};
inline constexpr Charge kWorldWord{0.3};
inline constexpr Charge kMendGuess{14};
inline constexpr Charge kMendFact{40};
inline constexpr Charge kMendVisit{50};
inline constexpr Charge kMendEdge{15};
inline constexpr Charge kReworkMove{250};
inline constexpr Charge kReworkWish{20};
inline constexpr Charge kReworkTwin{6};
inline constexpr Charge kReworkGrouped{80};
inline constexpr Charge kReworkListedStep{40};
inline constexpr Charge kReworkScannedJob{3};
inline constexpr Charge kReworkGap{30};
inline constexpr Charge kJudgedStep{25};

}  // namespace bdpo2::charge
