#include "improvers/first_plan_moves.h"

#include <algorithm>
#include <array>
#include <utility>

#include "improvers/move_parts.h"
#include "improvers/move_tables.h"
#include "improvers/pruning.h"
#include "search/beam/beam.h"
#include "search/planners/few_twins.h"
#include "search/planners/goal_agenda.h"
#include "search/planners/lama.h"
#include "search/planners/width_search.h"
#include "search/sat/commitments.h"
#include "search/sat/sat_planner.h"

namespace bdpo2 {
namespace {

// With so many threads, each of the usual searches has one.
constexpr unsigned kThreadsForUsualSearches = 11;
// A bandit has room for no more.
constexpr unsigned kMostFurtherSearches = 32;
constexpr unsigned kMostFurtherSolvers = 4;

Methods first_learning_methods(const Grounding& grounding, Budget& lasting) {
  if (!can_learn(grounding.task, lasting) || !goal_is_a_state(grounding.task)) return {};
  return {learning_beam(grounding.task, BeamStyle::Lesson::walks, lasting, "first-plan")};
}

// A beam that split would take the threads of the best-first searches, which more often find the plan.
MethodMaker unsplit_beams(std::string_view name, BeamUse use) {
  return [make = whole_task_beams(name, use, "first-plan")](const Grounding& grounding, Budget& lasting) {
    Methods methods = make(grounding, lasting);
    for (Method& method : methods) method.can_split = false;
    return methods;
  };
}

AidedSearch lama_in(LamaStyle style) {
  return [style](Search& search, const Grounding&, const FirstPlanAids& aids) {
    search_greedily(search, style, aids);
  };
}

AidedSearch width_in(WidthStyle style) {
  return [style](Search& search, const Grounding&, const FirstPlanAids& aids) {
    width_search(search, style, aids);
  };
}

AidedSearch agenda_by(GoalChoice choice) {
  return [choice](Search& search, const Grounding&, const FirstPlanAids& aids) {
    follow_goal_agenda(search, choice, aids);
  };
}

AidedSearch with_twins(AidedSearch inner) {
  return [inner = std::move(inner)](Search& search, const Grounding& grounding, FirstPlanAids aids) {
    Twins twins(search.task, grounding, search.budget);
    if (!twins.empty()) aids.twins = &twins;
    inner(search, grounding, aids);
  };
}

void by_satisfiability(Search& search, const Grounding& /*grounding*/, const FirstPlanAids& aids) {
  plan_by_satisfiability(search, aids);
}

}  // namespace

std::vector<Move> first_plan_moves(unsigned threads) {
  return first_plan_moves(threads, nullptr);
}

// The best-first searches take short turns, so each gets its share on any number of threads. Threads beyond
// them go to beams, and to further searches that choose or break ties in their own ways.
std::vector<Move> first_plan_moves(unsigned threads, std::shared_ptr<Nearness> nearness) {
  const PruningMoves rows(std::move(nearness));
  std::vector<Move> moves;
  const auto add = [&](std::string_view name, double share, Phase phase, AidedSearch search) {
    moves.push_back(rows.search(name, share, phase, std::move(search)));
  };
  const auto add_for_either_task = [&](std::string_view name, double share, const AidedSearch& search) {
    add(name, share, Phase::unless_pruned, search);
    add(name, share, Phase::if_pruned, search);
  };
  add("lama", 1, Phase::always, lama_in({}));
  add("lookahead", 1, Phase::always, lama_in({.looks_ahead = true}));
  add("width", 0.75, Phase::always, width_in(WidthStyle::least_change));
  add("width", 0.4, Phase::always, width_in(WidthStyle::subgoals));
  moves.push_back(rows.mutexes(1));
  add_for_either_task("agenda", 1.5, agenda_by(GoalChoice::nearest));
  add_for_either_task("width", 0.75, width_in(WidthStyle::goals));
  add_for_either_task("width", 0.6, with_twins(width_in(WidthStyle::landmarks)));
  add("lama", 0.5, Phase::if_pruned, lama_in({}));
  add("width", 0.75, Phase::after_pruning, with_twins(width_in(WidthStyle::rarest)));
  add("few-twins", 1, Phase::always, search_with_few_twins);
  add("commitments", 1.5, Phase::always, search_within_commitments);
  add("sat", 0.5, Phase::after_pruning, by_satisfiability);

  const std::array<std::pair<std::string_view, AidedSearch>, 6> further{
      {{"agenda", agenda_by(GoalChoice::farthest)},
       {"agenda", agenda_by(GoalChoice::most_often_unmet)},
       {"lama", lama_in({.seeks_novelty = true})},
       {"width", with_twins(width_in(WidthStyle::rarest))},
       {"agenda", agenda_by(GoalChoice::nearest)},
       {"width", with_twins(width_in(WidthStyle::landmarks))}}};
  const unsigned spare = threads - std::min(threads, kThreadsForUsualSearches);
  for (unsigned more = 0; more < std::min(2 * spare / 3, kMostFurtherSearches); ++more) {
    const auto& [name, search] = further[more % further.size()];
    add(name, 0.75, more % 2 == 0 ? Phase::always : Phase::after_pruning, search);
  }
  // A solver's time varies widely with its seed, and where the formula is of no use they all give up at once.
  for (unsigned more = 0; more < std::min(spare / 2, kMostFurtherSolvers); ++more)
    add("commitments", 1.5, Phase::always, search_within_commitments);

  const auto beams = [](double share, auto methods) {
    return Move{.name = "first-plan",
                .share = share,
                .improver = fresh_starts_improver,
                .methods = methods,
                .effort = {.first = 20 * kTicksPerMillisecond, .per_action = 3000, .growth = 1},
                .accept = Accept::any};
  };
  moves.push_back(beams(1, unsplit_beams("beam", BeamUse::whole_task)));
  moves.push_back(beams(0.5, unsplit_beams("patterns", BeamUse::with_patterns)));
  moves.push_back(beams(4.5, first_learning_methods));
  return moves;
}

}  // namespace bdpo2
