#pragma once

#include <exception>

namespace bdpo2::cli {

// A closed pipe or a file past `ulimit -f` then fails the write instead of killing the process.
void survive_failed_writes();

// SIGINT, SIGTERM, SIGXCPU and SIGHUP then set `interrupted`. A second Ctrl-C kills the process.
// A SIGINT or SIGHUP that was ignored at the start stays ignored.
void catch_interrupts();
bool interrupted();

// TBB throws from its own threads, where nobody can catch, when the system refuses it another. After this
// call such a thread sleeps instead of aborting the process, which can then still deliver its plan.
void catch_dying_threads();
std::exception_ptr dying_thread_error();

}  // namespace bdpo2::cli
