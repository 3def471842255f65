#include "bdpo2/optimise.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <new>
#include <optional>
#include <utility>

#include "api/allowance.h"
#include "api/best_plan.h"
#include "api/first_plan.h"
#include "api/flaw_parts.h"
#include "api/internals.h"
#include "api/proofs.h"
#include "api/resources.h"
#include "api/set_up.h"
#include "api/stop_rules.h"
#include "api/totals.h"
#include "api/without_plan.h"
#include "bdpo2/error.h"
#include "improvers/optimiser.h"
#include "improvers/option_names.h"
#include "improvers/repair_moves.h"
#include "improvers/rounds.h"
#include "improvers/side_task.h"
#include "support/stopwatch.h"

namespace bdpo2 {
namespace {

// A ground task comes with names and indexes.
constexpr std::size_t kBytesPerTaskByte = 3;
// For one worker, to find a first timed plan before steps may overlap.
constexpr Ticks kPatienceWithoutOverlap = 1500 * kTicksPerMillisecond;

Options with_gaps_mended(Options options, const Callbacks& callbacks) {
  for (Plan& plan : options.also) plan = with_gaps_mended(plan, callbacks.on_warning);
  return options;
}

struct RoundEnd {
  Ending ending = Ending::exhausted;  // That of the run, unless another round follows.
  bool may_pass_credit = false;       // A plan may gain more than this round could see.
};

// One call of `optimise`.
class Run {
 public:
  Run(const Task& task, const std::optional<Plan>& given, const Options& options, const Callbacks& callbacks)
      : options_(with_gaps_mended(api::resolve_options(options), callbacks)),
        notifier_(callbacks, stop_),
        given_(given ? std::optional(with_gaps_mended(*given, callbacks.on_warning)) : std::nullopt),
        ranking_(given_, options_),
        task_(task, ranking_, options_.also) {}

  Result perform(const std::stop_token& caller_stop) {
    const std::stop_callback forward(caller_stop, [this] { stop_.request_stop(); });
    take_given_plans();
    Ending ending = Ending::memory_limit;
    try {
      ending = needs_no_search() ? Ending::exhausted : ground_and_search();
    } catch (const std::bad_alloc&) {
      notifier_.warn("the system has no more memory to give");
    } catch (const Unsolvable& proof) {
      if (!is_timed() && options_.keep == 0) throw;
      if (!is_timed()) throw api::dead_end_after(options_.keep, proof);
      if (!best_) throw api::no_sequence(proof);
      ending = Ending::exhausted;
    }
    notifier_.rethrow();
    ending = rules_.explain(ending, caller_stop.stop_requested());
    if (!best_) throw api::ended_without_plan(ending, first_plan_.how_near(), is_timed());
    if (proofs_.is_optimal()) ending = Ending::optimal;
    if (proofs_.is_closest()) ending = Ending::closest;
    return {*best_, ending, statistics_, options_};
  }

 private:
  bool is_timed() const { return task_.users_task().is_timed(); }
  bool has_steps() const { return best_.steps().has_value(); }

  bool count_gains() {
    if (!task_.count_gains(best_.steps())) return false;
    best_.restate();
    if (flaw_parts_) flaw_parts_.emplace(task_, task_.old_steps());
    return true;
  }

  void take_given_plans() {
    std::vector<Plan> plans = options_.also;
    wants_mending_ = given_ && (options_.repair || options_.closest) && !Internals::verdict_on(*given_).valid;
    if (given_ && !wants_mending_) plans.insert(plans.begin(), *given_);
    if (!std::ranges::all_of(plans, [&](const Plan& plan) { return ranking_.admits(plan); }))
      notifier_.warn("a further plan does not begin with the kept steps, so it is not used");
    best_.start_from_best_of(plans);
    wants_mending_ = wants_mending_ || (given_ && !has_steps());
    if (wants_mending_) flaw_parts_.emplace(task_, task_.old_steps());
    if (rules_.is_target_met()) return;
    best_.reschedule();
    if (best_.has_gains()) count_gains();
  }

  bool needs_no_search() {
    if (!best_) return false;
    proofs_.note_plan();
    // Even a plan that costs nothing may have steps to lose.
    return proofs_.is_closest() || rules_.is_target_met() ||
           (proofs_.is_optimal() && best_->plan.size() == options_.keep);
  }

  Ending ground_and_search() {
    const Settings settings = resolve_settings(options_);
    Rounds rounds(settings);
    const std::size_t memory = allowance_.working_memory();
    allowance_.hire_workers(memory);
    // Moves that are chosen by hand get the task as it is.
    may_guess_ = settings.trims_plans_from != SIZE_MAX;
    const bool trims =
        has_steps() && !options_.closest && best_->plan.size() - options_.keep >= settings.trims_plans_from;
    std::optional<Grounding> grounding = ground(grounding_options(rounds, memory), rounds, trims);
    statistics_.setup_seconds = clock_.seconds();
    // What is resident later includes what earlier rounds have freed, so it is not read again.
    for (std::size_t for_search = allowance_.working_memory(); grounding;) {
      const auto [ending, may_pass_credit] = run_round(*grounding, rounds, for_search);
      if (ending != Ending::exhausted || !wants_another_round(*grounding, may_pass_credit)) return ending;
      GroundingOptions next = grounding_options(rounds, memory);
      if (grounding->complete) next.whole_work = std::numeric_limits<std::uint64_t>::max();
      grounding.reset();
      try {
        grounding = ground(next, rounds, false);
      } catch (const Error& error) {
        if (!best_) throw;
        notifier_.warn(fmt::format("no further part of the task can be used: {}", error.what()));
        return ending;
      }
      if (grounding) for_search = memory - std::min(memory / 2, kBytesPerTaskByte * grounding->task.bytes());
    }
    return Ending::stopped;
  }

  GroundingOptions grounding_options(const Rounds& rounds, std::size_t memory) const {
    GroundingOptions options = rounds.grounding_options();
    options.aim = !task_.adds_up_costs() ? GroundingAim::any_plan
                  : may_guess_           ? GroundingAim::likely_plan
                                         : GroundingAim::cheaper_plan;
    options.memory_limit = memory;
    options.stop = stop_.get_token();
    return options;
  }

  std::optional<Grounding> ground(const GroundingOptions& options, Rounds& rounds, bool trims) {
    try {
      return ground_as_it_is(options, rounds, trims);
    } catch (const GainFound&) {
      if (!count_gains()) throw;
    }
    return ground_as_it_is(options, rounds, trims);
  }

  std::optional<Grounding> ground_as_it_is(const GroundingOptions& options, Rounds& rounds, bool trims) {
    if (trims) return api::trim_and_ground(task_, best_, options, allowance_.workers());
    if (!has_steps() && flaw_parts_) return flaw_parts_->next(options, allowance_.workers());
    try {
      if (!best_) return first_plan_.ground(options, rounds, allowance_.workers());
      return api::ground_for(task_, best_, options, allowance_.workers());
    } catch (const Unsolvable&) {
      if (!task_.allow_overlap()) throw;
    }
    return api::ground_for(task_, best_, options, allowance_.workers());
  }

  // It makes the changes to the task that the round calls for.
  bool wants_another_round(const Grounding& grounding, bool may_pass_credit) {
    if (task_.allow_overlap() || is_refuted(grounding)) return true;
    // The plans without gains have been tried.
    if (grounding.complete && grounding.may_gain && count_gains()) return true;
    if (!has_steps()) return !grounding.complete;
    if (options_.closest) return !grounding.complete && !needs_no_search();
    if (proofs_.is_optimal()) return false;
    if (task_.account()) {
      const bool is_short = may_pass_credit || best_.has_outgrown(grounding);
      return (is_short && task_.raise_credit(*best_.steps())) || !grounding.complete;
    }
    return (best_->cost.units > task_.cost_before() || proofs_.may_miss_gains()) &&
           (!grounding.complete || best_.has_outgrown(grounding));
  }

  // A plan has used up a resource that the grounding left out. That is no fault: the task is grounded again.
  bool is_refuted(const Grounding& grounding) const { return grounding.is_relaxed && !may_guess_; }

  void drop_idle_steps(Grounding& grounding) {
    for (GroundPlan& other : grounding.other_plans) std::erase(other, kNoAction);
    if (std::erase(grounding.plan, kNoAction) == 0) return;
    best_.publish(grounding, {grounding.plan, score_of(grounding.task, grounding.plan).cost, "elimination",
                              "whole-plan"});
  }

  RoundEnd run_round(Grounding& grounding, Rounds& rounds, std::size_t memory) {
    const bool has_plan = has_steps();
    for (const std::string& warning : proofs_.note_grounding(grounding)) notifier_.warn(warning);
    drop_idle_steps(grounding);
    if (!task_.add_times(grounding, memory / 2, stop_.get_token())) return {Ending::stopped};
    closeness_ = wants_mending_ || options_.closest ? task_.relate_to_old_plan(grounding) : nullptr;
    notifier_.progress(statistics_);
    const Cost cost = score_of(grounding.task, grounding.plan).cost;
    const RunOutcome outcome = search(grounding, rounds, memory);
    first_plan_.note_end(grounding);
    const Cost saving = outcome.plan ? cost - score_of(grounding.task, *outcome.plan).cost : 0;
    wants_mending_ = wants_mending_ && !has_steps();
    return conclude(grounding, has_plan ? rounds.close(outcome, saving) : rounds.add(outcome), rounds,
                    memory);
  }

  RunOutcome search(const Grounding& grounding, const Rounds& rounds, std::size_t memory) {
    // A part around the flaws has little to offer a cheaper plan.
    const bool ends_at_plan =
        task_.forbids_overlap() || (!has_steps() && !grounding.complete && !options_.closest);
    std::stop_source round_stop;
    const std::stop_callback forward(stop_.get_token(), [&] { round_stop.request_stop(); });
    RunListener listener;
    listener.publish = [&](const Discovery& discovery) {
      const api::Publication publication = best_.publish(grounding, discovery);
      if (publication == api::Publication::invalid && grounding.is_relaxed) may_guess_ = false;
      if (best_.has_outgrown(grounding) || is_refuted(grounding) || (ends_at_plan && has_steps()))
        round_stop.request_stop();
      return publication != api::Publication::invalid || grounding.is_relaxed;
    };
    listener.progress = [&](const RunProgress& progress) {
      record(grounding, rounds.with_earlier(progress));
      rules_.note_search();
      allowance_.warn_if_machine_is_short();
      notifier_.progress(statistics_);
    };
    listener.idle_move = [&](const std::string& name) {
      if (std::find(options_.moves.begin(), options_.moves.end(), name) == options_.moves.end()) return;
      notifier_.warn(fmt::format("the move '{}' does not apply to {}this task{}", name,
                                 grounding.complete ? "" : "a part of ",
                                 options_.moves.size() == 1 ? ", so 'bdpo2' runs instead" : ""));
    };
    allowance_.hire_workers(memory, grounding.task.bytes());
    return run_optimiser(grounding, has_steps(), settings_for(grounding, rounds), allowance_.workers(),
                         memory, listener, round_stop.get_token());
  }

  Settings settings_for(const Grounding& grounding, const Rounds& rounds) {
    Settings settings = rounds.settings_for(grounding, allowance_.workers().size());
    if (!best_) first_plan_.watch(settings);
    settings.spare_memory = [this] { return allowance_.spare_bytes(); };
    if (options_.time_limit) settings.seconds = options_.time_limit->count() - clock_.seconds();
    if (task_.forbids_overlap()) settings.longest_quiet = kPatienceWithoutOverlap;
    if (!has_steps() && flaw_parts_ && !grounding.complete) settings.longest_quiet = flaw_parts_->patience();
    if (closeness_)
      (options_.closest ? add_closest_moves : add_mending_moves)(settings, grounding.task, closeness_);
    return settings;
  }

  void record(const Grounding& grounding, const RunProgress& progress) {
    api::enter_progress(progress, statistics_);
    proofs_.note_bound(grounding, progress.lower_bound, closeness_.get());
  }

  RoundEnd conclude(const Grounding& grounding, const RunOutcome& outcome, Rounds& rounds,
                    std::size_t memory) {
    record(grounding, outcome.progress);
    api::enter_totals(outcome, clock_.seconds() - statistics_.setup_seconds, statistics_);
    if (outcome.end == RunEnd::stopped && stop_.stop_requested()) return {Ending::stopped};
    if (outcome.end == RunEnd::work_limit) return {Ending::work_limit};
    if (!grounding.complete || task_.forbids_overlap() || is_refuted(grounding)) return {};
    if (!best_) {
      if (proofs_.may_miss_gains()) return {};
      if (!proofs_.numbers_are_rounded() && outcome.end == RunEnd::unsolvable)
        throw Unsolvable("every reachable state was searched");
      api::refuse_costs_past_limit(grounding.task, outcome.progress.expansions, task_.lifted().cost_decimals);
    } else if (outcome.end == RunEnd::optimal) {
      proofs_.note_optimum(outcome.progress.lower_bound, closeness_.get());
      if (task_.account()) return look_past_credit(rounds, memory);
    }
    return {};
  }

  // The best plan is optimal if no steps gain more than the credit.
  RoundEnd look_past_credit(Rounds& rounds, std::size_t memory) {
    const RunEnd end =
        plan_side_task(task_.account()->task_of_passing_credit(), grounding_options(rounds, memory), {memory},
                       rounds, allowance_.workers())
            .end;
    if (stop_.stop_requested()) return {Ending::stopped};
    if (end == RunEnd::work_limit) return {Ending::work_limit};
    if (end == RunEnd::unsolvable) proofs_.note_no_gain_past_credit();
    return {.may_pass_credit = end != RunEnd::unsolvable};
  }

  Stopwatch clock_;
  Options options_;
  std::stop_source stop_;
  api::Notifier notifier_;
  api::StopRules rules_{options_, stop_};
  const std::optional<Plan> given_;
  const api::Ranking ranking_;
  api::SearchedTask task_;
  Statistics statistics_;
  api::Allowance allowance_{options_, notifier_, statistics_};
  api::BestPlan best_{task_, ranking_, clock_, [this](const Solution& best) {
                        rules_.note_plan(best.cost);
                        notifier_.plan(best);
                      }};
  api::Proofs proofs_{task_, ranking_, best_, statistics_};
  api::FirstPlan first_plan_{task_, best_};
  std::optional<api::FlawParts> flaw_parts_;    // If the given plan is broken.
  bool wants_mending_ = false;                  // And no round has yet ended with a plan.
  std::shared_ptr<const Closeness> closeness_;  // In the present round, if that has a use for the old plan.
  bool may_guess_ = false;                      // That a resource is ample. See GroundingAim::likely_plan.
};

}  // namespace

Result optimise(const Plan& plan, const Options& options, const Callbacks& callbacks,
                const std::stop_token& stop) {
  return Run(plan.task(), plan, options, callbacks).perform(stop);
}

Result optimise(const Task& task, const Options& options, const Callbacks& callbacks,
                const std::stop_token& stop) {
  return Run(task, std::nullopt, options, callbacks).perform(stop);
}

}  // namespace bdpo2
