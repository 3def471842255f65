#include "bdpo2/optimise.h"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <limits>
#include <new>
#include <optional>
#include <set>
#include <utility>

#include "api/best_plan.h"
#include "api/internals.h"
#include "api/resources.h"
#include "api/set_up.h"
#include "api/stop_rules.h"
#include "bdpo2/error.h"
#include "improvers/optimiser.h"
#include "improvers/option_names.h"
#include "improvers/rounds.h"
#include "improvers/settings.h"
#include "support/no_plan.h"
#include "support/stopwatch.h"
#include "task/grounder.h"
#include "task/objective.h"

namespace bdpo2 {
namespace {

// A ground task comes with names and indexes.
constexpr std::size_t kBytesPerTaskByte = 3;

std::map<std::string, Statistics::Contribution> contributions(const std::map<std::string, Tally>& tallies) {
  std::map<std::string, Statistics::Contribution> result;
  for (const auto& [name, tally] : tallies) result[name] = {tally.attempts, tally.improved, tally.seconds};
  return result;
}

// One call of `optimise`.
class Run {
 public:
  Run(const Task& task, const Options& options, const Callbacks& callbacks)
      : task_(task), options_(api::resolve_options(options)), callbacks_(callbacks) {
    statistics_.threads = options_.threads;
    statistics_.lower_bound.decimals = Internals::lifted(task).cost_decimals;
  }

  Result perform(const std::optional<Plan>& given, const std::stop_token& caller_stop) {
    const std::stop_callback forward(caller_stop, [this] { stop_.request_stop(); });
    best_.start_from_cheapest(given, options_.also);

    Ending ending = Ending::memory_limit;
    try {
      // Even a plan that costs nothing may have steps to lose.
      const bool is_done = rules_.is_target_met() || (is_optimal() && best_->plan.size() == 0);
      ending = is_done ? Ending::exhausted : ground_and_search();
    } catch (const std::bad_alloc&) {
      warn("the system has no more memory to give");
    }
    if (callback_error_) std::rethrow_exception(callback_error_);
    ending = rules_.explain(ending, caller_stop.stop_requested());
    if (!best_) throw EndedWithoutPlan(ending, why_no_plan(ending));
    if (is_optimal()) ending = Ending::optimal;
    return {*best_, ending, statistics_, options_};
  }

 private:
  Ending ground_and_search() {
    const Settings settings = resolve_settings(options_);
    Rounds rounds(settings);
    const std::size_t memory = working_memory();
    hire_workers(std::min(options_.threads, api::threads_that_fit(memory, 0)));
    const GroundingOptions first = grounding_options(rounds, memory);
    std::optional<Grounding> grounding = best_ && best_->plan.size() >= settings.trims_plans_from
                                             ? api::trim_and_ground(task_, best_, first, *workers_)
                                             : api::ground_for(task_, best_, first, *workers_);
    statistics_.setup_seconds = clock_.seconds();
    // What is resident later includes what earlier rounds have freed, so it is not read again.
    for (std::size_t for_search = working_memory(); grounding;) {
      warn_of_limits(*grounding);
      notify(callbacks_.on_progress, statistics_);
      const Cost cost = score_of(grounding->task, grounding->plan).cost;
      const RunOutcome outcome = search(*grounding, rounds, for_search);
      const Cost saving = outcome.plan ? cost - score_of(grounding->task, *outcome.plan).cost : 0;
      const Ending ending = conclude(*grounding, rounds.close(outcome, saving));
      if (ending != Ending::exhausted || !best_ || best_->cost.units == 0) return ending;
      if (grounding->complete && !best_.has_outgrown(*grounding)) return ending;
      GroundingOptions next = grounding_options(rounds, memory);
      if (grounding->complete) next.whole_work = std::numeric_limits<std::uint64_t>::max();
      grounding.reset();
      try {
        grounding = api::ground_for(task_, best_, next, *workers_);
      } catch (const Error& error) {
        warn(fmt::format("no further part of the task can be used: {}", error.what()));
        return ending;
      }
      if (grounding) for_search = memory - std::min(memory / 2, kBytesPerTaskByte * grounding->task.bytes());
    }
    return Ending::stopped;
  }

  GroundingOptions grounding_options(const Rounds& rounds, std::size_t memory) const {
    GroundingOptions options = rounds.grounding_options();
    options.memory_limit = memory;
    options.stop = stop_.get_token();
    return options;
  }

  void warn_of_limits(const Grounding& grounding) {
    if (!grounding.complete) {
      warn(
          "the task is too large to ground at once, so it is improved a part at a time; no plan can be "
          "proved optimal that way");
    }
    if (!grounding.forgotten_values.empty() && !std::exchange(has_named_values_, true))
      warn(grounding.forgotten_values);
    numbers_are_rounded_ = grounding.numbers_are_rounded;
    if (numbers_are_rounded_) {
      warn(
          "the search rounds the task's long numbers, so no plan can be proved optimal; plans are validated "
          "with the exact ones");
    }
    metric_may_fall_ =
        grounding.doubtful_action != kNoAction || (Internals::lifted(task_).may_gain && !grounding.complete);
    if (grounding.doubtful_action == kNoAction) return;
    const pddl::PlanStep step = grounding.lift({&grounding.doubtful_action, 1}).front();
    warn(fmt::format(
        "{} may improve the metric in some state: it is not tried where it would, so no plan can be "
        "proved optimal",
        pddl::format_step(Internals::lifted(task_), step)));
  }

  RunOutcome search(const Grounding& grounding, const Rounds& rounds, std::size_t memory) {
    std::stop_source round_stop;
    const std::stop_callback forward(stop_.get_token(), [&] { round_stop.request_stop(); });
    RunListener listener;
    listener.publish = [&](const Discovery& discovery) {
      const api::Publication publication = best_.publish(grounding, discovery);
      if (best_.has_outgrown(grounding)) round_stop.request_stop();
      return publication != api::Publication::invalid;
    };
    listener.progress = [&](const RunProgress& progress) {
      record(grounding, rounds.with_earlier(progress));
      rules_.note_search();
      if (machine_.spare_bytes() < 0) warn("the machine is short of memory, so large searches are given up");
      notify(callbacks_.on_progress, statistics_);
    };
    listener.idle_move = [&](const std::string& name) {
      if (std::find(options_.moves.begin(), options_.moves.end(), name) == options_.moves.end()) return;
      warn(fmt::format("the move '{}' does not apply to {}this task{}", name,
                       grounding.complete ? "" : "a part of ",
                       options_.moves.size() == 1 ? ", so 'bdpo2' runs instead" : ""));
    };
    const unsigned fitting =
        std::min(options_.threads, api::threads_that_fit(memory, grounding.task.bytes()));
    if (fitting < options_.threads)
      warn(fmt::format("the memory limit has room for only {} of the {} threads", fitting, options_.threads));
    hire_workers(fitting);
    Settings settings = rounds.settings_for(grounding, workers_->size());
    settings.spare_memory = [this] { return machine_.spare_bytes(); };
    if (options_.time_limit) settings.seconds = options_.time_limit->count() - clock_.seconds();
    return run_optimiser(grounding, static_cast<bool>(best_), settings, *workers_, memory, listener,
                         round_stop.get_token());
  }

  void hire_workers(unsigned wanted) {
    if (!workers_ || workers_->size() > wanted) {
      workers_.emplace(wanted);
      if (workers_->size() < wanted)
        warn(fmt::format("the system gave only {} of the {} threads", workers_->size(), wanted));
    }
    statistics_.threads = workers_->size();
  }

  void warn(const std::string& warning) {
    if (warnings_.insert(warning).second) notify(callbacks_.on_warning, warning);
  }

  void record(const Grounding& grounding, const RunProgress& progress) {
    if (grounding.complete && costs_allow_proofs()) statistics_.lower_bound.units = progress.lower_bound;
    statistics_.attempts = progress.attempts;
    statistics_.expansions = progress.expansions;
    statistics_.restarts = progress.restarts;
  }

  Ending conclude(const Grounding& grounding, const RunOutcome& outcome) {
    record(grounding, outcome.progress);
    statistics_.subplanners = contributions(outcome.subplanners);
    statistics_.strategies = contributions(outcome.strategies);
    const EditTally& edits = outcome.edits;
    statistics_.edits = {edits.landed + edits.overtaken + edits.lost, edits.landed, edits.rebased,
                         edits.overtaken, edits.lost};
    statistics_.busy_seconds = statistics_.waiting_seconds = statistics_.idle_seconds = {};
    const double available = clock_.seconds() - statistics_.setup_seconds;
    for (const WorkerTime& time : outcome.workers) {
      statistics_.busy_seconds.push_back(time.working);
      statistics_.waiting_seconds.push_back(time.waiting);
      statistics_.idle_seconds.push_back(std::max(available - time.working - time.waiting, 0.0));
    }
    statistics_.serial_seconds = outcome.serial_seconds;
    statistics_.faults = outcome.faults;
    if (outcome.end == RunEnd::stopped && stop_.stop_requested()) return Ending::stopped;
    if (outcome.end == RunEnd::work_limit) return Ending::work_limit;
    if (grounding.complete && !numbers_are_rounded_ && outcome.end == RunEnd::unsolvable && !best_) {
      throw Unsolvable("every reachable state was searched");
    }
    if (!best_) refuse_costs_past_limit(grounding.task, outcome.progress.expansions);
    if (grounding.complete && costs_allow_proofs() && outcome.end == RunEnd::optimal && best_)
      statistics_.lower_bound = best_->cost;
    return Ending::exhausted;
  }

  // A search drops the paths that cost more than kMaxCost. None had more steps than it had expansions.
  void refuse_costs_past_limit(const GroundTask& task, std::uint64_t expansions) const {
    const Cost affordable = kMaxCost / static_cast<Cost>(expansions + 1);
    if (std::all_of(task.costs.begin(), task.costs.end(), [&](Cost cost) { return cost <= affordable; }))
      return;
    throw Error(Error::Kind::bad_input,
                fmt::format("no plan was found whose cost is within the limit of {}",
                            format_cost(kMaxCost, Internals::lifted(task_).cost_decimals)));
  }

  bool costs_allow_proofs() const {
    return Internals::lifted(task_).costs_are_exact && !metric_may_fall_ && !numbers_are_rounded_;
  }
  bool is_optimal() const {
    return costs_allow_proofs() && best_ && best_->cost.units == statistics_.lower_bound.units;
  }

  std::size_t working_memory() {
    const bool must_repeat = should_repeat(options_);
    const api::WorkingMemory memory =
        api::working_memory(options_.memory_limit, api::resident_bytes(), must_repeat);
    if (must_repeat && !memory.repeats) {
      warn("over half of the memory limit is in use before the search, so this run may not repeat exactly");
    }
    return memory.bytes;
  }

  static const char* why_no_plan(Ending ending) {
    switch (ending) {
      case Ending::time_limit:
        return "the time limit was reached";
      case Ending::work_limit:
        return "the work limit was reached";
      case Ending::memory_limit:
        return "memory ran out";
      case Ending::stopped:
        return "the run was stopped";
      default:
        return "the search gave up";
    }
  }

  // The optimiser would take the caller's exception for a fault of its own and carry on.
  template <typename Callback, typename Argument>
  void notify(const Callback& callback, const Argument& argument) {
    if (!callback || callback_error_) return;
    try {
      callback(argument);
    } catch (...) {
      callback_error_ = std::current_exception();
      stop_.request_stop();
    }
  }

  Stopwatch clock_;
  const Task& task_;
  Options options_;
  const Callbacks& callbacks_;
  std::stop_source stop_;
  api::StopRules rules_{options_, stop_};
  api::MemoryWatch machine_;
  std::optional<Workers> workers_;
  api::BestPlan best_{task_, clock_, [this](const Solution& best) {
                        rules_.note_plan(best.cost);
                        notify(callbacks_.on_plan, best);
                      }};
  Statistics statistics_;
  std::exception_ptr callback_error_;
  bool metric_may_fall_ = Internals::lifted(task_).may_gain;  // Until the grounding shows otherwise.
  bool numbers_are_rounded_ = false;
  bool has_named_values_ = false;  // Each part of a large task would name others.
  std::set<std::string> warnings_;
};

}  // namespace

Result optimise(const Plan& plan, const Options& options, const Callbacks& callbacks,
                const std::stop_token& stop) {
  return Run(plan.task(), options, callbacks).perform(plan, stop);
}

Result optimise(const Task& task, const Options& options, const Callbacks& callbacks,
                const std::stop_token& stop) {
  return Run(task, options, callbacks).perform(std::nullopt, stop);
}

}  // namespace bdpo2
