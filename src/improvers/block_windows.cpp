#include "improvers/block_windows.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "improvers/attempt.h"
#include "improvers/block_agenda.h"

namespace bdpo2 {
namespace {

// Past this many, the histories of windows are forgotten.
constexpr std::size_t kMostHistories = 50'000;

class BlockWindows final : public Improver {
 public:
  BlockWindows(const Move& move, Methods methods, Toolkit& tools, BlockSettings settings)
      : move_(move),
        methods_(std::move(methods)),
        tools_(tools),
        settings_(std::move(settings)),
        bandit_(settings_.policy, std::vector<Bandit::Prior>(methods_.size())),
        rotations_(methods_.size(), RankingRotation(settings_.rankings.size(), settings_.ranking_patience)) {
    prior = tools.prior_of(move);
  }

  // One job deorders a new snapshot, while the others carry on with the old one. A plan of the same cost is
  // not worth it.
  JobPtr next(const View& view, Random& /*random*/) override {
    if (!is_deordering_ && view.base->cost() != deordered_cost_)
      return std::make_unique<Deorder>(*this, view.base);
    if (is_deordering_ && !stock_) return nullptr;
    Bandit::Arms asked;
    while (const std::optional<std::size_t> method = bandit_.next(asked)) {
      asked.set(*method);
      if (JobPtr job = stock_ ? job_for(*method, view) : solve(*method, nullptr, view)) return job;
    }
    return nullptr;
  }

 private:
  // What has been extracted from one deordered plan.
  struct Stock {
    struct Source {
      std::uint64_t drawn = 0;
      bool is_busy = false;
    };

    std::unique_ptr<const DeorderedPlan> plan;
    std::vector<Source> sources;  // By strategy.
    std::vector<Agenda> agendas;  // By subplanner.
    std::unordered_set<WindowDatabase::Key> contents = {};

    bool has_more(std::size_t strategy) const {
      return sources[strategy].drawn < plan->window_count(strategy);
    }
    bool is_exhausted() const {
      for (std::size_t strategy = 0; strategy < sources.size(); ++strategy) {
        if (has_more(strategy)) return false;
      }
      return true;
    }
  };
  struct Record {
    std::vector<History> histories;  // By subplanner.
    bool is_optimal = false;
  };

  class Deorder final : public Job {
   public:
    Deorder(BlockWindows& owner, SnapshotPtr plan) : owner_(owner), snapshot_(std::move(plan)) {
      owner.is_deordering_ = true;
      owner.deordered_cost_ = snapshot_->cost();
    }

    void work(Workbench& bench) override {
      bench.budget.renew(owner_.settings_.deorder_ticks);
      plan_ = std::make_unique<const DeorderedPlan>(snapshot_, owner_.settings_, bench);
    }

    void conclude(const News& /*news*/) override {
      const BlockSettings& settings = owner_.settings_;
      owner_.is_deordering_ = false;
      if (!plan_) return;
      owner_.stock_ = std::make_shared<Stock>(
          Stock{std::move(plan_), std::vector<Stock::Source>(settings.strategies.size()),
                std::vector(owner_.methods_.size(), Agenda(settings.rankings.size()))});
    }

   private:
    BlockWindows& owner_;
    SnapshotPtr snapshot_;
    std::unique_ptr<const DeorderedPlan> plan_;
  };

  // A batch of one strategy's windows.
  class Extract final : public Job {
   public:
    Extract(BlockWindows& owner, std::size_t strategy)
        : owner_(owner), stock_(owner.stock_), strategy_(strategy), drawn_(stock_->sources[strategy].drawn) {
      stock_->sources[strategy].is_busy = true;
    }

    void work(Workbench& bench) override {
      const BlockSettings& settings = owner_.settings_;
      const DeorderedPlan& plan = *stock_->plan;
      while (drawn_ < plan.window_count(strategy_) && found_.size() < settings.batch_windows &&
             bench.budget.spent() < settings.batch_ticks) {
        bench.budget.renew(kUnlimited);
        if (bench.budget.exhausted()) return;
        if (auto candidate = plan.candidate(strategy_, drawn_++, bench, owner_.tools_))
          found_.push_back(std::move(*candidate));
      }
    }

    void conclude(const News& /*news*/) override {
      stock_->sources[strategy_] = {drawn_};
      owner_.has_just_extracted_ = !found_.empty() || stock_->has_more(strategy_);
      for (const Candidate& candidate : found_) {
        const Record& record = owner_.record_of(candidate.content);
        if (record.is_optimal || !stock_->contents.insert(candidate.content).second) continue;
        for (std::size_t method = 0; method < stock_->agendas.size(); ++method)
          stock_->agendas[method].add(candidate, record.histories[method].failures);
      }
    }

   private:
    BlockWindows& owner_;
    const std::shared_ptr<Stock> stock_;
    const std::size_t strategy_;
    std::uint64_t drawn_;
    std::vector<Candidate> found_;
  };

  // Of the item's window, or without one of the whole plan.
  class Solve final : public Job {
   public:
    Solve(BlockWindows& owner, std::size_t method, std::shared_ptr<Agenda::Item> item, const View& view,
          WindowDatabase::Key content, Ticks limit)
        : owner_(owner),
          stock_(owner.stock_),
          method_(method),
          item_(std::move(item)),
          snapshot_(item_ ? stock_->plan->snapshot : view.newest),
          content_(content) {
      effort = limit;
      credit = whole_plan_credit(owner.methods_[method]);
      if (item_) credit.strategy = owner.settings_.strategies[item_->window.strategy].name;
      pulls.push_back(owner.bandit_.pull(method));
      ++owner.record_of(content).histories[method].running;
    }

    void work(Workbench& bench) override {
      std::optional<Window> window =
          item_ ? stock_->plan->window(item_->window.strategy, item_->window.number, bench)
                : whole_plan_window(*snapshot_);
      if (!window) return;
      const Method& method = owner_.methods_[method_];
      const Subplanner& style =
          method.styles.size() > 1 ? bench.random.pick(method.styles) : method.styles[0];
      outcome_ = Attempt(*this, bench, owner_.tools_, owner_.move_, snapshot_, std::move(*window))
                     .solve(method, style, effort);
    }

    void conclude(const News& /*news*/) override {
      const Verdict verdict = outcome_.verdict;
      const unsigned failures = attempts > 0 && verdict == Verdict::failed ? 1 : 0;
      Record& record = owner_.record_of(content_);
      History& history = record.histories[method_];
      history = {history.running - std::min(history.running, 1U), history.failures + failures,
                 history.spent + outcome_.searched};
      record.is_optimal |= verdict == Verdict::optimal;
      if (!item_ || attempts == 0) return;
      // More effort would not help a search that has seen all of a narrow scope.
      const bool is_spent = outcome_.was_easy && owner_.methods_[method_].scope == Scope::subjects;
      if (verdict == Verdict::interrupted || (verdict == Verdict::failed && !is_spent))
        stock_->agendas[method_].add(item_->window, item_->tries + failures);
      if (verdict != Verdict::interrupted) owner_.rotations_[method_].record(verdict == Verdict::improved);
    }

   private:
    BlockWindows& owner_;
    const std::shared_ptr<Stock> stock_;
    const std::size_t method_;
    const std::shared_ptr<Agenda::Item> item_;
    const SnapshotPtr snapshot_;
    const WindowDatabase::Key content_;
    Attempt::Outcome outcome_;
  };

  // Having no window to try counts as a failure, so that the restart is not far off.
  class Decline final : public Job {
    void work(Workbench& /*bench*/) override { findings.failures = 1; }
  };

  JobPtr job_for(std::size_t method, const View& view) {
    Stock& stock = *stock_;
    Agenda& agenda = stock.agendas[method];
    const bool may_extract = !std::exchange(has_just_extracted_, false);
    if (may_extract && agenda.wants_more(settings_.refill_share)) {
      if (JobPtr job = extract()) return job;
    }
    if (!agenda.has_untried() && view.newest->cost() < stock.plan->snapshot->cost())
      return view.newest->cost() < view.base->cost() ? std::make_unique<Decline>() : nullptr;

    while (const auto item = agenda.take(rotations_[method].current())) {
      if (record_of(item->window.content).is_optimal) continue;
      if (item->tries <= agenda.whole_plan_tries || !stock.is_exhausted()) return solve(method, item, view);
      agenda.add(item->window, item->tries);
      ++agenda.whole_plan_tries;
      if (JobPtr job = solve(method, nullptr, view)) return job;
    }
    return stock.is_exhausted() ? solve(method, nullptr, view) : extract();
  }

  JobPtr extract() {
    for (std::size_t asked = 0; asked < stock_->sources.size(); ++asked) {
      const std::size_t strategy = next_strategy_++ % stock_->sources.size();
      if (!stock_->sources[strategy].is_busy && stock_->has_more(strategy))
        return std::make_unique<Extract>(*this, strategy);
    }
    return nullptr;
  }

  JobPtr solve(std::size_t method, std::shared_ptr<Agenda::Item> item, const View& view) {
    const WindowDatabase::Key content = item ? item->window.content : mix(view.newest->cost());
    const History& history = record_of(content).histories[method];
    if (!item && history.running > 0 && methods_[method].is_systematic) return nullptr;
    const std::size_t steps = item ? item->window.steps : view.newest->size();
    // With more workers there are more attempts, but each is as long as with one.
    Pace on_one_thread = view.pace;
    on_one_thread.workers = 1;
    const Ticks effort = move_.effort.next(methods_[method], tools_.task, steps, history, on_one_thread);
    if (effort == 0) return nullptr;
    return std::make_unique<Solve>(*this, method, std::move(item), view, content, effort);
  }

  Record& record_of(WindowDatabase::Key content) {
    if (records_.size() > kMostHistories) records_.clear();
    Record& record = records_[content];
    record.histories.resize(methods_.size());
    return record;
  }

  const Move& move_;
  const Methods methods_;
  Toolkit& tools_;
  const BlockSettings settings_;
  Bandit bandit_;
  std::vector<RankingRotation> rotations_;  // By subplanner.
  std::unordered_map<WindowDatabase::Key, Record> records_;
  std::shared_ptr<Stock> stock_;
  Cost deordered_cost_ = kInfiniteCost;
  bool is_deordering_ = false;
  bool has_just_extracted_ = false;  // A window then comes before the next extraction.
  std::size_t next_strategy_ = 0;
};

}  // namespace

Move::Maker block_windows_improver(BlockSettings settings) {
  return [settings = std::move(settings)](const Move& move, Methods methods, Toolkit& tools) {
    tools.index();
    return std::make_unique<BlockWindows>(move, std::move(methods), tools, settings);
  };
}

}  // namespace bdpo2
