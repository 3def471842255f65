#include "optimise/move_tables.h"

#include <memory>
#include <utility>

#include "route/recognise.h"
#include "route/reroute.h"
#include "route/retour.h"
#include "search/beam/beam.h"
#include "search/planners/astar.h"
#include "search/planners/lama.h"
#include "search/planners/width_search.h"
#include "search/resequencing/resequence.h"

namespace bdpo2 {
namespace {

using Lesson = BeamStyle::Lesson;

constexpr Ticks kMs = kTicksPerMillisecond;

auto for_any_task(std::vector<Method> methods) {
  return [methods = std::move(methods)](const Grounding&, Budget&) { return methods; };
}

Subplanner astar_with(Admissible heuristic) {
  return [heuristic](Search& search) { astar(search, heuristic); };
}

Method beam_method(std::string_view name, std::span<const BeamStyle> styles, Scope scope, double share = 1) {
  Method method{.name = name, .styles = {}, .scope = scope, .share = share, .uses_crew = true};
  for (const BeamStyle& style : styles)
    method.styles.emplace_back([style](Search& search) { beam_search(search, style); });
  return method;
}

// With less for each step, it is too narrow to leave the plan for long.
Method guided_beam(Scope scope, double share) {
  Method method = beam_method("guided", {&kGuidedStyle, 1}, scope, share);
  method.least_ticks_per_step = scope == Scope::uncompiled ? 0 : 20'000;
  return method;
}

std::vector<Method> window_methods(const Grounding& grounding, Budget& /*budget*/) {
  const std::vector<BeamStyle> styles = beam_styles_for(grounding.task, BeamUse::window);
  // With less for each step, PNGS hardly gets off the plan.
  const auto neighbourhood = [](Scope scope, double share) {
    return Method{"pngs", {pngs}, scope, share, scope < Scope::familiar, 2000};
  };
  const auto beam = [&](Scope scope, double share) { return beam_method("beam", styles, scope, share); };
  std::vector<Method> methods{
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

// A method for each style, so that they can race.
auto whole_task_beams(std::string_view name, BeamUse use, std::string_view strategy = {}) {
  return [=](const Grounding& grounding, Budget&) {
    std::vector<Method> methods;
    for (const BeamStyle& style : beam_styles_for(grounding.task, use))
      methods.emplace_back(beam_method(name, {&style, 1}, Scope::uncompiled)).strategy = strategy;
    return methods;
  };
}

// Its attempts add to one estimate.
Method learning_beam(const GroundTask& task, Lesson lesson, Budget& lasting, std::string_view strategy = {}) {
  const auto solve = [style = learning_style(task, lesson), learning = std::make_shared<Learning>(lasting)](
                         Search& search) { beam_search(search, style, *learning); };
  return {.name = "learning", .styles = {solve}, .strategy = strategy, .uses_crew = true};
}

std::vector<Method> first_learning_methods(const Grounding& grounding, Budget& lasting) {
  if (!can_learn(grounding.task, lasting) || !goal_is_a_state(grounding.task)) return {};
  return {learning_beam(grounding.task, Lesson::walks, lasting, "first-plan")};
}

std::vector<Method> learning_window_methods(const Grounding& grounding, Budget& /*budget*/) {
  if (grounding.task.numbers) return {};
  const std::vector styles{learning_style(grounding.task, Lesson::trials),
                           learning_style(grounding.task, Lesson::anchored_trials)};
  return {beam_method("learning", styles, Scope::all), beam_method("learning", styles, Scope::subjects)};
}

std::vector<Method> route_methods(const Grounding& grounding, Budget& budget) {
  const auto method = [](std::string_view strategy, auto router, auto model) {
    const auto solve = [router, model](Search& search) {
      auto plan = router(search.task, *model, search.known, search.budget, search.random);
      if (plan) search.report(std::move(*plan));
    };
    return std::vector<Method>{{.name = "reroute", .styles = {solve}, .strategy = strategy}};
  };
  if (auto model = recognise_deliveries(grounding.task, grounding.mutex_groups, budget)) {
    return method("cargo", reroute, std::make_shared<const DeliveryModel>(std::move(*model)));
  }
  if (const std::shared_ptr<TourMap> map = TourMap::recognise(grounding.task, budget)) {
    return method("tour", retour, map);
  }
  return {};
}

std::vector<Method> resequence_methods(const Grounding& grounding, Budget& budget) {
  const auto setups = std::make_shared<const Setups>(grounding.task, grounding.mutex_groups, budget);
  if (setups->domains.empty()) return {};
  const auto distances = std::make_shared<SetupDistances>(grounding.task, *setups, budget);
  const auto solve = [setups, distances](Search& search) { resequence(search, *distances); };
  return {{.name = "resequence", .styles = {solve}}};
}

MoveKind guided_descent() {
  const auto methods = [](const Grounding& grounding, Budget&) {
    return grounding.task.numbers ? std::vector<Method>{} : std::vector{guided_beam(Scope::uncompiled, 1)};
  };
  return {.name = "guided",
          .methods = methods,
          .effort = {.first = 5 * kMs, .per_action = 600, .per_step = 200'000, .most_of_run = 0.25},
          .accept = Accept::equal};
}

// Each lesson has its own share, since it shows nothing until it has had enough time.
MoveKind learning(Lesson lesson, double share) {
  const auto methods = [lesson](const Grounding& grounding, Budget& lasting) {
    if (!can_learn(grounding.task, lasting)) return std::vector<Method>{};
    return std::vector{learning_beam(grounding.task, lesson, lasting)};
  };
  return {.name = "learning",
          .share = share,
          .methods = methods,
          .policy = BanditPolicy::race,
          .effort = {.first = 100 * kMs, .per_action = 1500, .per_action_and_step = 5, .growth = 0.6},
          .accept = Accept::any,
          .outlives_plan = true};
}

MoveKind learning_windows(Ticks effort, double share) {
  return {.name = "learning",
          .share = share,
          .windows = Windows::grown,
          .methods = learning_window_methods,
          .effort = {effort},
          .accept = Accept::equal};
}

MoveKind windows(Ticks effort, double share) {
  return {.name = "windows",
          .share = share,
          .windows = Windows::grown,
          .methods = window_methods,
          .effort = {effort},
          .accept = Accept::equal,
          .draws_on_peers = true};
}

}  // namespace

std::vector<Method> paper_methods() {
  return {{"ibcs", {ibcs}, Scope::all, 1, true},
          {"pngs", {pngs}, Scope::all, 1, true},
          {"lama", {lama}, Scope::all, 1, true}};
}

// Most windows that can be improved at all are improved at once, so short budgets start very small.
MoveKind bdpo2_move(std::vector<Method> methods, BanditPolicy policy, bool has_short_budgets) {
  constexpr Effort kPublished{.first = 15'000 * kMs, .per_failure = 15'000 * kMs, .most_of_run = 0};
  constexpr Effort kShort{.first = kMs, .growth = 3, .most_of_run = 0};
  return {.name = "bdpo2",
          .share = 0.7,
          .windows = Windows::ranked,
          .methods = for_any_task(std::move(methods)),
          .policy = policy,
          .effort = has_short_budgets ? kShort : kPublished};
}

// The shares are rough, since most of the time goes by merit. Small windows make most of the savings on most
// tasks; fresh starts divide theirs among many styles; and where routes apply at all, nothing else comes near
// them.
std::vector<MoveKind> standard_moves() {
  return {
      {.name = "routes",
       .share = 12,
       .methods = route_methods,
       .effort = {.first = kMs, .per_step = 50'000, .growth = 0.25, .most_of_run = 0.25},
       .accept = Accept::equal,
       .starts_at_once = true,
       .outlives_plan = true},
      {.name = "resequence",
       .share = 0.4,
       .methods = resequence_methods,
       .effort = {.first = kMs / 2, .per_step = 20'000, .growth = 0.1, .most_of_run = 0.25},
       .accept = Accept::equal,
       .starts_at_once = true,
       .outlives_plan = true},
      {.name = "pngs",
       .share = 0.6,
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
       .methods = whole_task_beams("beam", BeamUse::whole_task),
       .policy = BanditPolicy::race,
       .effort = {.first = 20 * kMs, .per_action = 1500, .per_action_and_step = 5, .growth = 1},
       .accept = Accept::any,
       .outlives_plan = true},
      // For those in which FF is a poor guide as well. Much depends on the draw of patterns, so it grows
      // slowly.
      {.name = "patterns",
       .share = 1.4,
       .methods = whole_task_beams("patterns", BeamUse::with_patterns),
       .policy = BanditPolicy::race,
       .effort = {.first = 30 * kMs, .per_action = 1500, .per_action_and_step = 5, .growth = 0.6},
       .accept = Accept::any,
       .outlives_plan = true},
      // Anchored trials would mostly learn the plan by heart, and so seem to be the best of these.
      learning(Lesson::walks, 0.7),
      learning(Lesson::trials, 0.5),
      // Its open list gets it out of the dead ends in which a beam dies.
      {.name = "lama",
       .share = 0.5,
       .methods = for_any_task({{.name = "lama", .styles = {lama}, .is_systematic = true}}),
       .effort = {.first = 30 * kMs, .per_action = 1500, .per_action_and_step = 5, .growth = 1},
       .outlives_plan = true},
      // It ends the run on a small task. Where LM-cut says little, it is faster to do without.
      {.name = "astar",
       .share = 0.4,
       .methods = for_any_task({{"astar", {astar_with(Admissible::lm_cut)}, Scope::all, 1, true},
                                {"astar", {astar_with(Admissible::blind)}, Scope::all, 1, true}}),
       .policy = BanditPolicy::alternate,
       .effort = {.first = 5 * kMs, .per_action = 800, .per_action_and_step = 5, .growth = 1.5},
       .outlives_plan = true},
  };
}

// It improves no plan, so it has no name in the statistics.
MoveKind bound_move() {
  const auto bound = [](Search& search) {
    search.prove(lm_cut_bound(search.task, search.budget));
    search.was_easy = !search.budget.exhausted();
  };
  return {.name = "bound",
          .share = 0.04,
          .methods = for_any_task({{.name = {}, .styles = {bound}, .is_systematic = true}}),
          .effort = {.first = 2 * kMs, .growth = 3},
          .outlives_plan = true,
          .runs_once = true};
}

std::vector<MoveKind> descent_moves() {
  return {windows(kMs / 5, 1), windows(2 * kMs, 1), guided_descent()};
}

// The best-first searches take short turns, so each gets its share on any number of threads. Threads beyond
// them go to beams, and to further LAMAs that break ties in their own ways.
std::vector<MoveKind> first_plan_moves(unsigned threads) {
  const auto resumed = [](std::string_view name, double share, const Resumable& start) {
    const auto methods = [name, start](const Grounding&, Budget& lasting) {
      return std::vector<Method>{
          {name, {in_turns(start, lasting)}, Scope::uncompiled, 1, true, 0, "first-plan"}};
    };
    return MoveKind{.name = "first-plan",
                    .share = share,
                    .methods = methods,
                    .effort = {20 * kMs},
                    .accept = Accept::any,
                    .starts_at_once = true,
                    .runs_once = true};
  };
  const auto width = [&](double share, WidthStyle style) {
    return resumed("width", share, [style](Search& search) { return start_width_search(search, style); });
  };
  std::vector<MoveKind> moves{resumed("lama", 1.5, start_greedy_lama),
                              resumed("lookahead", 1, start_lookahead_lama), width(1, WidthStyle::goals),
                              width(0.5, WidthStyle::subgoals), width(1, WidthStyle::least_change)};
  if (threads > moves.size()) {
    moves.push_back(
        {.name = "first-plan",
         .methods = for_any_task({{.name = "lama", .styles = {find_first_plan}, .strategy = "first-plan"}}),
         .effort = {.first = 300 * kMs, .per_action = 20'000, .growth = 2, .most_of_run = 2},
         .accept = Accept::any});
  }
  const auto beams = [](double share, auto methods) {
    return MoveKind{.name = "first-plan",
                    .share = share,
                    .methods = methods,
                    .policy = BanditPolicy::race,
                    .effort = {.first = 20 * kMs, .per_action = 3000, .growth = 1},
                    .accept = Accept::any};
  };
  moves.push_back(beams(1, whole_task_beams("beam", BeamUse::whole_task, "first-plan")));
  moves.push_back(beams(0.5, whole_task_beams("patterns", BeamUse::with_patterns, "first-plan")));
  moves.push_back(beams(3, first_learning_methods));
  return moves;
}

}  // namespace bdpo2
