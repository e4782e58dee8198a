// What the static library must leave alone in the program that links it.
#undef NDEBUG
#define _GNU_SOURCE
#include <assert.h>
#include <errno.h>
#include <ips4o.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LEN = 300000 };
static uint64_t numbers[LEN];

static void sort_in_parallel(void) {
  for (size_t i = 0; i < LEN; i++) numbers[i] = (i + 1) * 0x9e3779b97f4a7c15;
  assert(ips4o_sort_u64(numbers, LEN, IPS4O_THREADS(4)) == IPS4O_OK);
  for (size_t i = 1; i < LEN; i++) assert(numbers[i - 1] < numbers[i]);
}

static void first_call_on_an_exhausted_heap(void) {
  if (fork() == 0) {
    assert(!setrlimit(RLIMIT_DATA, &(struct rlimit){8 << 20, 8 << 20}));
    void *volatile block;
    for (size_t size = 1 << 20; size > 0; size /= 2) do block = malloc(size); while (block);
    sort_in_parallel();
    _exit(0);
  }
  int status;
  assert(wait(&status) > 0 && status == 0);
}

static void signals_stay_with_the_host(void) {
  sort_in_parallel();
  sigset_t signals;
  int signal;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  assert(!pthread_sigmask(SIG_BLOCK, &signals, NULL) && !kill(getpid(), SIGTERM));
  assert(!sigwait(&signals, &signal) && signal == SIGTERM);
}

// Rust has functions of these names, which do not set errno.
void the_math_library_is_the_hosts(void) {
  volatile double minus_one = -1, zero = 0;
  errno = 0;
  assert(isnan(sqrt(minus_one)) && errno == EDOM);
  errno = 0;
  assert(isnan(fmod(minus_one, zero)) && errno == EDOM);
}

// It is in a second static library that is written in Rust, and that brings its own `sqrt`.
size_t neighbour(size_t len);

int main(void) {
  first_call_on_an_exhausted_heap();
  signals_stay_with_the_host();
#ifdef WITH_NEIGHBOUR
  assert(neighbour(3) == 3);
#else
  the_math_library_is_the_hosts();
#endif
}
