#include <cstdlib>
#include <exception>

#include "cli/arguments.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/output_file.h"
#include "cli/signals.h"

namespace bdpo2::cli {
namespace {

ExitCode run(int word_count, char** words) {
  const Stopwatch process_clock;
  survive_failed_writes();
  try {
    const Arguments arguments = parse_arguments({words + 1, words + word_count});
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
    return Console().error(std::current_exception());
  }
}

}  // namespace
}  // namespace bdpo2::cli

int main(int argc, char** argv) {
  // Output is unbuffered, and a run that failed may have left threads that use static objects.
  std::_Exit(static_cast<int>(bdpo2::cli::run(argc, argv)));
}
