#include "improvers/move_tables.h"

#include <memory>
#include <utility>

#include "improvers/move_parts.h"
#include "route/router.h"
#include "search/beam/beam.h"
#include "search/planners/astar.h"
#include "search/resequencing/resequence.h"
#include "search/rework/rework.h"

namespace bdpo2 {
namespace {

using Lesson = BeamStyle::Lesson;

constexpr Ticks kMs = kTicksPerMillisecond;

Subplanner astar_with(Admissible heuristic) {
  return [heuristic](Search& search) { astar(search, heuristic); };
}

// With less for each step, it is too narrow to leave the plan for long.
Method guided_beam(Scope scope, double share) {
  Method method = beam_method("guided", {&kGuidedStyle, 1}, scope, share);
  method.least_ticks_per_step = scope == Scope::uncompiled ? 0 : 20'000;
  return method;
}

Methods window_methods(const Grounding& grounding, Budget& /*budget*/) {
  const std::vector<BeamStyle> styles = beam_styles_for(grounding.task, BeamUse::window);
  // With less for each step, PNGS hardly gets off the plan.
  const auto neighbourhood = [](Scope scope, double share) {
    return Method{"pngs", {pngs}, scope, share, scope < Scope::familiar, 2000};
  };
  const auto beam = [&](Scope scope, double share) { return beam_method("beam", styles, scope, share); };
  Methods methods{
      beam(Scope::all, 1.5),
      beam(Scope::subjects, 2),
      beam(Scope::touched, 2),
      beam(Scope::familiar, 2),
      beam(Scope::tight, 1),
      neighbourhood(Scope::all, 0.5),
      neighbourhood(Scope::subjects, 1),
      neighbourhood(Scope::touched, 1),
      neighbourhood(Scope::familiar, 1),
      neighbourhood(Scope::tight, 0.7),
      {"astar", {astar_with(Admissible::blind)}, Scope::touched, 0.5, true},
  };
  if (!grounding.task.numbers)
    methods.insert(methods.end(), {guided_beam(Scope::all, 1.5), guided_beam(Scope::subjects, 1)});
  return methods;
}

Methods learning_window_methods(const Grounding& grounding, Budget& /*budget*/) {
  if (grounding.task.numbers) return {};
  const std::vector styles{learning_style(grounding.task, Lesson::trials),
                           learning_style(grounding.task, Lesson::anchored_trials)};
  return {beam_method("learning", styles, Scope::all), beam_method("learning", styles, Scope::subjects)};
}

Methods route_methods(const Grounding& grounding, Budget& budget) {
  constexpr double kShareOfProposals = 0.15;
  const std::optional<Router> router = find_router(grounding, budget);
  if (!router) return {};
  return {{.name = "reroute",
           .styles = {router->solve},
           .share = router->is_exact ? 1 : kShareOfProposals,
           .strategy = router->shape,
           .follows_objective = true}};
}

Methods resequence_methods(const Grounding& grounding, Budget& budget) {
  const auto setups = std::make_shared<const Setups>(grounding.task, grounding.mutex_groups, budget);
  if (setups->domains.empty()) return {};
  const auto distances = std::make_shared<SetupDistances>(grounding.task, *setups, budget);
  const auto solve = [setups, distances](Search& search) { resequence(search, *distances); };
  return {{.name = "resequence", .styles = {solve}, .ticks_per_step = 40'000}};
}

Methods rework_methods(const Grounding& grounding, Budget& budget) {
  // Most other searches then only propose.
  constexpr double kShareUnderObjective = 12;
  const auto roles = std::make_shared<const rework::Roles>(grounding.task, budget);
  if (roles->prices.empty()) return {};
  const auto ways = std::make_shared<rework::Ways>(*roles, budget);
  const auto with_ways = [&](auto solve) {
    return [solve, roles, ways](Search& search) { solve(search, *ways); };
  };
  return {{.name = "rework",
           .styles = {with_ways(rework::anneal)},
           .share = grounding.task.objective ? kShareUnderObjective : 1,
           .ticks_per_step = 100'000,
           .follows_objective = true},
          {.name = "rework",
           .styles = {with_ways(rework::rebuild)},
           .strategy = "nearest-first",
           .follows_objective = true}};
}

// It gives a move one of the methods that the rows of its name share.
Move::Maker with_method(std::size_t index, Move::Maker maker) {
  return [index, maker = std::move(maker)](const Move& move, Methods methods, Toolkit& tools) {
    return maker(move, {std::move(methods[index])}, tools);
  };
}

// Many threads that anneal a whole long plan would only overtake each other.
Move annealed_stretches(std::string_view name, MethodMaker methods, Ticks effort, double share) {
  return {.name = name,
          .share = share,
          .improver = with_method(0, random_windows_improver),
          .methods = std::move(methods),
          .effort = {effort},
          .accept = Accept::equal,
          .is_slow_to_make = true};
}

Move guided_descent() {
  const auto methods = [](const Grounding& grounding, Budget&) {
    return grounding.task.numbers ? Methods{} : std::vector{guided_beam(Scope::uncompiled, 1)};
  };
  return {.name = "guided",
          .improver = whole_plan_improver,
          .methods = methods,
          .effort = {.first = 5 * kMs, .per_action = 600, .per_step = 200'000, .most_of_run = 0.25},
          .accept = Accept::equal};
}

// Each lesson has its own share, since it shows nothing until it has had enough time.
Move learning(Lesson lesson, double share) {
  const auto methods = [lesson](const Grounding& grounding, Budget& lasting) {
    if (!can_learn(grounding.task, lasting)) return Methods{};
    return std::vector{learning_beam(grounding.task, lesson, lasting)};
  };
  return {.name = "learning",
          .share = share,
          .improver = fresh_starts_improver,
          .methods = methods,
          .effort = {.first = 100 * kMs, .per_action = 1500, .per_action_and_step = 5, .growth = 0.6},
          .accept = Accept::any,
          .outlives_plan = true,
          .plans_anew = true};
}

Move learning_windows(Ticks effort, double share) {
  return {.name = "learning",
          .share = share,
          .improver = random_windows_improver,
          .methods = learning_window_methods,
          .effort = {effort},
          .accept = Accept::equal};
}

Move windows(Ticks effort, double share) {
  return {.name = "windows",
          .share = share,
          .improver = random_windows_improver,
          .methods = window_methods,
          .effort = {effort},
          .accept = Accept::equal,
          .draws_on_peers = true};
}

}  // namespace

Methods paper_methods() {
  return {{"ibcs", {ibcs}, Scope::all, 1, true},
          {"pngs", {pngs}, Scope::all, 1, true},
          {"lama", {lama}, Scope::all, 1, true}};
}

// Most windows that can be improved at all are improved at once, so short budgets start very small.
Move bdpo2_move(Methods methods, BlockSettings settings, bool has_short_budgets) {
  constexpr Effort kPublished{.first = 15'000 * kMs, .per_failure = 15'000 * kMs, .most_of_run = 0};
  constexpr Effort kShort{.first = kMs, .growth = 3, .most_of_run = 0};
  return {.name = "bdpo2",
          .share = 0.7,
          .improver = block_windows_improver(std::move(settings)),
          .methods = for_any_task(std::move(methods)),
          .effort = has_short_budgets ? kShort : kPublished,
          .starts_at_once = true};
}

// With the paper's searches and all actions, an attempt takes so long that the random windows have found its
// saving first.
Move with_quick_searches(Move bdpo2) {
  bdpo2.methods = [](const Grounding& grounding, Budget& budget) {
    Methods methods = window_methods(grounding, budget);
    std::erase_if(methods, [](const Method& method) {
      return method.name == "guided" || (method.scope != Scope::subjects && method.scope != Scope::familiar);
    });
    // Only it can show that a window has nothing to save.
    methods.push_back(paper_methods().front());
    return methods;
  };
  bdpo2.effort.first = kMs / 5;
  return bdpo2;
}

// The shares are rough, since most of the time goes by merit. Small windows make most of the savings on most
// tasks; fresh starts divide theirs among many styles; and where routes apply at all, nothing else comes near
// them.
std::vector<Move> standard_moves() {
  return {
      {.name = "routes",
       .share = 12,
       .improver = whole_plan_improver,
       .methods = route_methods,
       .effort = {.first = kMs, .per_step = 50'000, .growth = 0.25, .most_of_run = 0.25},
       .accept = Accept::equal,
       .starts_at_once = true,
       .outlives_plan = true,
       .is_slow_to_make = true},
      {.name = "resequence",
       .share = 0.4,
       .improver = whole_plan_improver,
       .methods = resequence_methods,
       .effort = {.first = kMs / 2, .per_step = 20'000, .growth = 0.1, .most_of_run = 0.25},
       .accept = Accept::equal,
       .starts_at_once = true,
       .outlives_plan = true,
       .is_slow_to_make = true},
      annealed_stretches("resequence", resequence_methods, 4 * kMs, 0.3),
      annealed_stretches("resequence", resequence_methods, 16 * kMs, 0.3),
      {.name = "rework",
       .share = 0.5,
       .improver = whole_plan_improver,
       .methods = rework_methods,
       .effort = {.first = 2 * kMs, .per_step = 20'000, .growth = 0.25, .most_of_run = 0.25},
       .accept = Accept::equal,
       .starts_at_once = true,
       .outlives_plan = true,
       .is_slow_to_make = true,
       .earns_share = true},
      {.name = "rework",
       .share = 0.1,
       .improver = with_method(1, whole_plan_improver),
       .methods = rework_methods,
       .effort = {.first = 4 * kMs, .per_step = 30'000, .growth = 0.1, .most_of_run = 0.1},
       .starts_at_once = true,
       .outlives_plan = true,
       .is_slow_to_make = true},
      annealed_stretches("rework", rework_methods, 8 * kMs, 0.15),
      annealed_stretches("rework", rework_methods, 30 * kMs, 0.15),
      {.name = "pngs",
       .share = 0.6,
       .improver = whole_plan_improver,
       .methods = for_any_task({{.name = "pngs", .styles = {pngs}, .is_systematic = true}}),
       .effort = {.first = 2 * kMs, .per_action = 300, .per_step = 30'000, .growth = 0.5},
       .accept = Accept::equal,
       .starts_at_once = true,
       .draws_on_peers = true},
      windows(kMs / 16, 0.7),
      windows(kMs / 3, 1),
      windows(3 * kMs, 1),
      windows(30 * kMs, 0.8),
      windows(300 * kMs, 0.5),
      windows(3000 * kMs, 0.3),
      windows(30'000 * kMs, 0.3),
      windows(300'000 * kMs, 0.3),
      learning_windows(20 * kMs, 0.6),
      learning_windows(250 * kMs, 0.6),
      learning_windows(3000 * kMs, 0.3),
      // For tasks whose smallest improvable window is the whole plan.
      {.name = "fresh-starts",
       .share = 1.6,
       .improver = fresh_starts_improver,
       .methods = whole_task_beams("beam", BeamUse::whole_task),
       .effort = {.first = 20 * kMs, .per_action = 1500, .per_action_and_step = 5, .growth = 1},
       .accept = Accept::any,
       .outlives_plan = true,
       .plans_anew = true,
       .is_slow_to_make = true,
       .needs_beam_indexes = true},
      // For those in which FF is a poor guide as well. Much depends on the draw of patterns, so it grows
      // slowly.
      {.name = "patterns",
       .share = 1.4,
       .improver = fresh_starts_improver,
       .methods = whole_task_beams("patterns", BeamUse::with_patterns),
       .effort = {.first = 30 * kMs, .per_action = 1500, .per_action_and_step = 5, .growth = 0.6},
       .accept = Accept::any,
       .outlives_plan = true,
       .plans_anew = true},
      // Anchored trials would mostly learn the plan by heart, and so seem to be the best of these.
      learning(Lesson::walks, 0.7),
      learning(Lesson::trials, 0.5),
      // Its open list gets it out of the dead ends in which a beam dies.
      endless("lama", 0.5, {.name = "lama", .styles = {lama}}, {30 * kMs, 1500, 0, 5}),
      // It ends the run on a small task. Where LM-cut says little, it is faster to do without.
      endless("astar", 0.2, {"astar", {astar_with(Admissible::lm_cut)}, Scope::all}, {5 * kMs, 800, 0, 5}),
      endless("astar", 0.2, {"astar", {astar_with(Admissible::blind)}, Scope::all}, {5 * kMs, 800, 0, 5}),
  };
}

// It improves no plan, so it has no name in the statistics.
Move bound_move() {
  const auto bound = [](Search& search) {
    search.prove(lm_cut_bound(search.task, search.budget));
    search.was_easy = !search.budget.exhausted();
  };
  return endless({}, 0.04, {.name = {}, .styles = {bound}}, {2 * kMs});
}

std::vector<Move> descent_moves() {
  return {windows(kMs / 5, 1), windows(2 * kMs, 1), guided_descent()};
}

}  // namespace bdpo2
