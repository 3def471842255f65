#include <algorithm>

#include "improvers/move_parts.h"
#include "improvers/move_tables.h"
#include "search/beam/beam.h"
#include "search/planners/width_search.h"

namespace bdpo2 {
namespace {

Methods first_learning_methods(const Grounding& grounding, Budget& lasting) {
  if (!can_learn(grounding.task, lasting) || !goal_is_a_state(grounding.task)) return {};
  return {learning_beam(grounding.task, BeamStyle::Lesson::walks, lasting, "first-plan")};
}

}  // namespace

// The best-first searches take short turns, so each gets its share on any number of threads. Threads beyond
// them go to beams, and to further LAMAs that break ties in their own ways.
std::vector<Move> first_plan_moves(unsigned threads) {
  constexpr unsigned kThreadsPerFurtherLama = 4;
  constexpr unsigned kMostFurtherLamas = 32;
  std::vector<Move> moves;
  const auto add = [&](std::string_view name, double share, const Subplanner& search) {
    Move& move = moves.emplace_back(endless("first-plan", share,
                                            {.name = name, .styles = {search}, .strategy = "first-plan"},
                                            {20 * kTicksPerMillisecond}));
    move.accept = Accept::any;
    move.starts_at_once = true;
  };
  const auto width = [](WidthStyle style) {
    return [style](Search& search) { width_search(search, style); };
  };
  add("lama", 1.5, greedy_lama);
  add("lookahead", 1, lookahead_lama);
  add("width", 1, width(WidthStyle::goals));
  add("width", 0.5, width(WidthStyle::subgoals));
  add("width", 1, width(WidthStyle::least_change));
  for (unsigned more = std::min((threads - 1) / kThreadsPerFurtherLama, kMostFurtherLamas); more > 0; --more)
    add("lama", 0.5, greedy_lama);
  const auto beams = [](double share, auto methods) {
    return Move{.name = "first-plan",
                .share = share,
                .improver = fresh_starts_improver,
                .methods = methods,
                .effort = {.first = 20 * kTicksPerMillisecond, .per_action = 3000, .growth = 1},
                .accept = Accept::any};
  };
  moves.push_back(beams(1, whole_task_beams("beam", BeamUse::whole_task, "first-plan")));
  moves.push_back(beams(0.5, whole_task_beams("patterns", BeamUse::with_patterns, "first-plan")));
  moves.push_back(beams(3, first_learning_methods));
  return moves;
}

}  // namespace bdpo2
