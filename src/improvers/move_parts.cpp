#include "improvers/move_parts.h"

#include <memory>
#include <utility>

#include "search/beam/beam.h"

namespace bdpo2 {

MethodMaker for_any_task(Methods methods) {
  return [methods = std::move(methods)](const Grounding&, Budget&) { return methods; };
}

Method beam_method(std::string_view name, std::span<const BeamStyle> styles, Scope scope, double share) {
  Method method{.name = name, .styles = {}, .scope = scope, .share = share, .can_split = true};
  for (const BeamStyle& style : styles)
    method.styles.emplace_back([style](Search& search) { beam_search(search, style); });
  return method;
}

MethodMaker whole_task_beams(std::string_view name, BeamUse use, std::string_view strategy) {
  return [=](const Grounding& grounding, Budget&) {
    Methods methods;
    for (const BeamStyle& style : beam_styles_for(grounding.task, use))
      methods.emplace_back(beam_method(name, {&style, 1}, Scope::uncompiled)).strategy = strategy;
    return methods;
  };
}

Method learning_beam(const GroundTask& task, BeamStyle::Lesson lesson, Budget& lasting,
                     std::string_view strategy) {
  const auto solve = [style = learning_style(task, lesson),
                      learning = std::make_shared<Learning>(lasting.memory())](Search& search) {
    beam_search(search, style, *learning);
  };
  return {.name = "learning", .styles = {solve}, .strategy = strategy, .can_split = true};
}

Move endless(std::string_view name, double share, Method method, Effort effort) {
  return {.name = name,
          .share = share,
          .improver = endless_search_improver,
          .methods = for_any_task({std::move(method)}),
          .effort = effort,
          .outlives_plan = true,
          .plans_anew = true};
}

}  // namespace bdpo2
