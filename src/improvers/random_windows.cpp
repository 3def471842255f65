// Solves random windows again, at one level of effort. It learns which sources, methods and styles pay, and
// how large a window each method can still solve.
#include <algorithm>
#include <cmath>
#include <utility>

#include "improvers/attempt.h"

namespace bdpo2 {
namespace {

// Windows grow after a success and shrink after a failure, so they settle where a search succeeds half the
// time.
constexpr double kResizeStep = 1.08;
constexpr double kSmallestWindow = 3;
// How often one search may be tried on the very same steps: for other ties, or for another draw of its scope
// or its prices.
constexpr std::size_t kTriesOfTies = 2;
constexpr std::size_t kTriesOfDraws = 16;

// Ten steps for a third of a millisecond, and twice as many for sixteen times the effort.
double first_size(Ticks effort) {
  return 10 * std::pow(3.0 * static_cast<double>(effort) / kTicksPerMillisecond, 0.25);
}

std::vector<Bandit::Prior> priors_of(const Methods& methods, Ticks ticks) {
  std::vector<Bandit::Prior> priors;
  for (const Method& method : methods) priors.push_back({method.share, ticks});
  return priors;
}

class RandomWindows final : public Improver {
 public:
  // Methods that have styles have the same ones, so one bandit learns for them all.
  RandomWindows(const Move& move, Methods methods, Toolkit& tools)
      : move_(move),
        methods_(std::move(methods)),
        tools_(tools),
        sources_(BanditPolicy::time_share, {tools.sources().size(), {1, move.effort.first}}),
        choices_(BanditPolicy::time_share, priors_of(methods_, move.effort.first)),
        styles_(BanditPolicy::time_share, {methods_.front().styles.size(), {1, move.effort.first}}),
        sizes_(methods_.size(), first_size(move.effort.first)) {
    prior = tools.prior_of(move);
  }

  JobPtr next(const View& view, Random& random) override {
    // A stretch is searched in the whole task, with no word of what later steps need of its numbers.
    if (stretch_ > 0 && (tools_.task.numbers || tools_.task.objective)) return nullptr;
    return view.base->size() > 2 * stretch_ ? std::make_unique<Batch>(*this, view, random) : nullptr;
  }

 private:
  // One window, or several if they are too small to be handed out one by one.
  class Batch final : public Job {
   public:
    Batch(RandomWindows& owner, const View& view, Random& random)
        : owner_(owner),
          base_(view.base),
          source_(owner.tools_.sources()[owner.stretch_ > 0 ? 0 : pull(owner.sources_)]),
          index_(pull(owner.choices_)),
          method_(owner.methods_[index_]),
          style_(method_.styles.size() > 1 ? pull(owner.styles_) : 0),
          size_(owner.stretch_ > 0 ? static_cast<double>(owner.stretch_) : owner.sizes_[index_]),
          each_(owner.move_.effort.next(method_, base_->task(), 0, {}, view.pace)),
          least_(view.pace.least_job) {
      effort = std::max(each_, least_);
      threads = threads_for(method_, each_, view.pace);
      credit = {method_.name, source_.name};
      const bool can_use_peer = owner.move_.draws_on_peers && method_.scope >= Scope::familiar;
      if (can_use_peer && !view.peers.empty() && random.chance(0.5)) peers_ = {random.pick(view.peers)};
    }

    void work(Workbench& bench) override {
      try_window(bench);
      while (bench.budget.spent() < least_ && !bench.budget.stopped() && improved == 0) {
        bench.budget.spend(charge::kAttempt());
        try_window(bench);
      }
    }

    void conclude(const News& /*news*/) override {
      double& size = owner_.sizes_[index_];
      size = std::max(std::min<double>(size * growth_, base_->size()), kSmallestWindow);
    }

   private:
    std::size_t pull(Bandit& bandit) { return pulls.emplace_back(bandit.pull()).arm; }

    std::size_t draw_size(Random& random) const {
      double size = size_ * growth_ * std::exp(random.fraction() - 0.5);
      if (const Ticks per_step = method_.least_ticks_per_step; per_step > 0) {
        const auto most = static_cast<double>(std::min<Ticks>(base_->size(), each_ / per_step));
        size *= std::pow(std::max(most / size, 1.0), random.fraction());
      }
      return static_cast<std::size_t>(std::min<double>(size + 1, base_->size()));
    }

    WindowDatabase::Key key_of(const WindowProblem& problem, Random& random) const {
      const bool is_drawn =
          method_.scope >= Scope::familiar || method_.least_ticks_per_step > 0 || method_.ticks_per_step > 0;
      WindowDatabase::Key key = mix(mix(mix(each_ + index_) + style_) + problem.hash());
      for (const ActionId action : problem.actions) key = mix(key + action);
      return key + random.below(is_drawn ? kTriesOfDraws : kTriesOfTies);
    }

    void try_window(Workbench& bench) {
      Window window = source_.propose({*base_, draw_size(bench.random), bench.random, bench.budget});
      Attempt attempt(*this, bench, owner_.tools_, owner_.move_, base_, std::move(window));
      // Windows that have been tried are the likelier the smaller they are.
      Attempt::Outcome outcome{.was_easy = true};
      if (bench.windows.claim(key_of(attempt.problem(), bench.random)))
        outcome = attempt.solve(method_, method_.styles[style_], each_, peers_);
      if (outcome.verdict == Verdict::failed || outcome.verdict == Verdict::optimal)
        growth_ *= outcome.was_easy ? kResizeStep : 1 / kResizeStep;
    }

    RandomWindows& owner_;
    const SnapshotPtr base_;
    const NamedSource& source_;
    const std::size_t index_;
    const Method& method_;
    const std::size_t style_;
    const double size_;
    const Ticks each_;
    const Ticks least_;
    Peers peers_;
    double growth_ = 1;
  };

  const Move& move_;
  const Methods methods_;
  Toolkit& tools_;
  Bandit sources_;
  Bandit choices_;
  Bandit styles_;
  std::vector<double> sizes_;  // By method.
  // Of the windows, if that is fixed.
  const std::size_t stretch_ = methods_.front().ticks_per_step > 0
                                   ? move_.effort.first / methods_.front().ticks_per_step
                                   : 0;
};

}  // namespace

std::unique_ptr<Improver> random_windows_improver(const Move& move, Methods methods, Toolkit& tools) {
  tools.index();
  return std::make_unique<RandomWindows>(move, std::move(methods), tools);
}

}  // namespace bdpo2
