#include <unistd.h>

#include <cstdlib>
#include <exception>

#include "bdpo2/error.h"
#include "cli/arguments.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/output_file.h"
#include "cli/outputs.h"
#include "cli/signals.h"
#include "report/json.h"

namespace bdpo2::cli {
namespace {

ExitCode run(int word_count, char** words) {
  const Stopwatch process_clock;
  survive_failed_writes();
  share_position_of_standard_streams();
  Arguments arguments;
  try {
    arguments = parse_arguments({words + 1, words + word_count});
    if (arguments.command == Command::optimise) clear_earlier_figures(arguments);
    if (!arguments.usage_error.empty()) throw Error(Error::Kind::bad_input, arguments.usage_error);
    switch (arguments.command) {
      case Command::optimise:
        optimise_command(arguments, process_clock);
      case Command::validate:
        return validate_command(arguments);
      case Command::deorder:
        return deorder_command(arguments);
      case Command::print_message:
        print(arguments.message);
    }
    return ExitCode::done;
  } catch (...) {
    const Failure failure = describe(std::current_exception());
    if (arguments.json && failure.code != ExitCode::unwritable)
      write_all(STDOUT_FILENO, report::validation_json({false, PlanCost(), failure.message}, 0));
    return Console().error(std::current_exception());
  }
}

}  // namespace
}  // namespace bdpo2::cli

int main(int argc, char** argv) {
  // Output is unbuffered, and a run that failed may have left threads that use static objects.
  std::_Exit(static_cast<int>(bdpo2::cli::run(argc, argv)));
}
