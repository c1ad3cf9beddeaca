// The main thread's sleep, and what ends it: descriptors, signals and calls that have returned on other threads.
#include <poll.h>
#include <signal.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "threads.h"
#include "waiting.h"

enum { BY_DEFAULT, IGNORED, CAUGHT, LAST_SIGNAL = 64 };

static int wake_descriptor;
// A flag for each, so that a flood of one signal cannot push out another.
static atomic_int has_come[LAST_SIGNAL + 1];

bool prepare_waiting(void) {
  wake_descriptor = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
  return wake_descriptor >= 0;
}

static void note_signal(int signal) {
  int interrupted_errno = errno;
  has_come[signal] = 1;
  eventfd_write(wake_descriptor, 1);
  errno = interrupted_errno;
}

// musl keeps 32 to 34 for calls that we never make, and refuses them. To everyone else, 34 is SIGRTMIN.
static int64_t ignore_signal(int signal) {
  // The kernel's `sigaction` starts with the handler.
  void (*action[8])(int) = {SIG_IGN};
  return or_errno(syscall(SYS_rt_sigaction, signal, action, NULL, LAST_SIGNAL / 8));
}

static int64_t call_treat_signal(const Argument *a) {
  if (a[0].number < 1 || a[0].number > LAST_SIGNAL) return -EINVAL;
  if (a[1].number == IGNORED) return ignore_signal((int)a[0].number);
  struct sigaction action = {.sa_flags = SA_RESTART | SA_NOCLDSTOP};
  action.sa_handler = a[1].number == CAUGHT ? note_signal : SIG_DFL;
  return or_errno(sigaction((int)a[0].number, &action, NULL));
}

static int64_t call_take_signal(const Argument *a) {
  (void)a;
  for (int signal = 1; signal <= LAST_SIGNAL; signal++) {
    if (has_come[signal] && atomic_exchange(&has_come[signal], 0)) return signal;
  }
  return 0;
}

static int64_t call_wait(const Argument *a) {
  if (a[0].size < sizeof(struct pollfd) || (uintptr_t)a[0].bytes % alignof(struct pollfd) != 0) return -EINVAL;
  struct pollfd *descriptors = (void *)a[0].bytes;
  descriptors[0] = (struct pollfd){.fd = wake_descriptor, .events = POLLIN};
  int wanted = (int)a[1].number, allowed = hand_out_jobs();
  int milliseconds = allowed >= 0 && allowed < wanted ? allowed : wanted;
  int64_t count = or_errno(poll(descriptors, a[0].size / sizeof *descriptors, milliseconds));
  eventfd_t wakes;
  if (count > 0 && descriptors[0].revents) eventfd_read(wake_descriptor, &wakes);
  return count;
}

static int64_t call_start_threads(const Argument *a) { return start_threads((int)a[0].number, wake_descriptor); }

const Call WAIT_CALLS[] = {
    {"start_threads", "n", call_start_threads},
    {"treat_signal", "nn", call_treat_signal},
    {"take_signal", "", call_take_signal},
    {"wait", "bn", call_wait},
    {0},
};
