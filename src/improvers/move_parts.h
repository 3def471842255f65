// What the tables of moves are made of.
#pragma once

#include <span>
#include <string_view>

#include "improvers/move.h"
#include "search/beam/beam_style.h"

namespace bdpo2 {

using MethodMaker = decltype(Move::methods);

MethodMaker for_any_task(Methods methods);
Method beam_method(std::string_view name, std::span<const BeamStyle> styles, Scope scope, double share = 1);
// A method for each style, so that the one with the best plans gets the most time.
MethodMaker whole_task_beams(std::string_view name, BeamUse use, std::string_view strategy = {});
// Its attempts add to one estimate.
Method learning_beam(const GroundTask& task, BeamStyle::Lesson lesson, Budget& lasting,
                     std::string_view strategy = {});
// The effort says only when it starts.
Move endless(std::string_view name, double share, Method method, Effort effort);

}  // namespace bdpo2
