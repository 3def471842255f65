// The linker sends this program's mutex calls here (--wrap), so the product pays nothing for being measured.
// TBB's own locks and std::call_once are not seen.
#include "lock_clock.h"

#include <pthread.h>

#include <atomic>

#include "support/stopwatch.h"

namespace bdpo2::perf {
namespace {

std::atomic<bool> is_timing = false;
std::atomic<double> held_seconds = 0;
thread_local unsigned locks_held = 0;
thread_local Stopwatch since_first_lock;

int note_lock(int status) {
  if (status == 0 && is_timing && locks_held++ == 0) since_first_lock = Stopwatch();
  return status;
}

void note_unlock() {
  if (locks_held > 0 && --locks_held == 0) held_seconds += since_first_lock.seconds();
}

}  // namespace

LockClock::LockClock() : seconds_before_(held_seconds) {
  is_timing = true;
}

LockClock::~LockClock() {
  is_timing = false;
}

double LockClock::seconds() const {
  return held_seconds - seconds_before_;
}

int real_lock(pthread_mutex_t* mutex) asm("__real_pthread_mutex_lock");
int real_try_lock(pthread_mutex_t* mutex) asm("__real_pthread_mutex_trylock");
int real_unlock(pthread_mutex_t* mutex) asm("__real_pthread_mutex_unlock");
int real_wait(pthread_cond_t* condition, pthread_mutex_t* mutex, clockid_t clock,
              const timespec* until) asm("__real_pthread_cond_clockwait");
int timed_lock(pthread_mutex_t* mutex) asm("__wrap_pthread_mutex_lock");
int timed_try_lock(pthread_mutex_t* mutex) asm("__wrap_pthread_mutex_trylock");
int timed_unlock(pthread_mutex_t* mutex) asm("__wrap_pthread_mutex_unlock");
int timed_wait(pthread_cond_t* condition, pthread_mutex_t* mutex, clockid_t clock,
               const timespec* until) asm("__wrap_pthread_cond_clockwait");

int timed_lock(pthread_mutex_t* mutex) {
  return note_lock(real_lock(mutex));
}

int timed_try_lock(pthread_mutex_t* mutex) {
  return note_lock(real_try_lock(mutex));
}

int timed_unlock(pthread_mutex_t* mutex) {
  note_unlock();
  return real_unlock(mutex);
}

// A thread lets go of the mutex while it waits, as the deadline's does for the whole run.
int timed_wait(pthread_cond_t* condition, pthread_mutex_t* mutex, clockid_t clock, const timespec* until) {
  note_unlock();
  const int status = real_wait(condition, mutex, clock, until);
  note_lock(0);
  return status;
}

}  // namespace bdpo2::perf
