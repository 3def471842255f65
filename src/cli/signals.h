#pragma once

namespace bdpo2::cli {

// A closed pipe or a file past `ulimit -f` then fails the write instead of killing the process.
void survive_failed_writes();

// SIGINT, SIGTERM, SIGXCPU and SIGHUP then set `interrupted`. A second Ctrl-C kills the process.
// A SIGINT or SIGHUP that was ignored at the start stays ignored.
void catch_interrupts();
bool interrupted();

}  // namespace bdpo2::cli
