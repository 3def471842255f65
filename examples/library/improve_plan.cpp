// Improves a plan for up to ten seconds, or until a fifth of its cost is saved.
#include <bdpo2/bdpo2.h>

#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 4) {
    std::cerr << "usage: improve_plan DOMAIN PROBLEM PLAN\n";
    return 2;
  }
  const auto task = bdpo2::Task::from_files(argv[1], argv[2]);
  const auto plan = bdpo2::Plan::from_file(task, argv[3]);
  const double good_enough = 0.8 * bdpo2::validate(plan).cost.value();

  bdpo2::Options options;
  options.time_limit = std::chrono::seconds(10);

  std::stop_source stop;
  bdpo2::Callbacks callbacks;
  callbacks.on_plan = [&](const bdpo2::Solution& solution) {
    std::cerr << "cost " << solution.cost.text() << '\n';
    if (solution.cost.value() <= good_enough) stop.request_stop();
  };

  std::cout << bdpo2::optimise(plan, options, callbacks, stop.get_token()).best.text();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
