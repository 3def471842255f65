#include "search/crew_work.h"

#include <atomic>
#include <deque>
#include <thread>

namespace bdpo2 {

void share_out(Search& search, unsigned count, Ticks most_each,
               const std::function<void(unsigned, Budget&)>& work) {
  std::deque<Budget> budgets;
  while (budgets.size() < count) budgets.push_back(search.budget.part(count));
  std::atomic<bool> is_wanted = true;
  const auto run = [&, own_thread = std::this_thread::get_id()](unsigned member) {
    Budget& budget = budgets[member];
    budget.renew(most_each);
    budget.watch([&] {
      if (std::this_thread::get_id() == own_thread && !budget.out_of_memory()) {
        budget.pass_on_to(search.budget);
        is_wanted = !search.budget.exhausted();
      }
      return is_wanted.load();
    });
    work(member, budget);
    budget.renew(0);
  };
  count == 1 ? run(0) : search.crew.run_each(count, run);
  for (Budget& budget : budgets) budget.pass_on_to(search.budget);
}

}  // namespace bdpo2
