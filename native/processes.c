// This process, and the programs that it starts.
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/reboot.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "calls.h"

enum { BY_SIGNAL = 256 };

// The kernel lays the arguments out one after another, and shows that memory as the command line.
static char *command_line;
static size_t command_line_size;

void remember_arguments(int count, char **arguments) {
  if (count == 0) return;
  command_line = arguments[0];
  for (int index = 0; index < count && arguments[index] == command_line + command_line_size; index++) {
    command_line_size += strlen(arguments[index]) + 1;
  }
}

static int64_t call_set_title(const Argument *a) {
  if (command_line_size > 0) {
    memset(command_line, 0, command_line_size);
    memcpy(command_line, a[0].bytes, a[0].size < command_line_size ? a[0].size : command_line_size - 1);
  }
  return or_errno(prctl(PR_SET_NAME, a[0].bytes));
}

static int64_t call_pipe(const Argument *a) {
  int ends[2];
  if (a[0].size < sizeof ends) return -ERANGE;
  if (pipe2(ends, O_CLOEXEC) < 0) return -errno;
  fcntl(ends[0], F_SETFL, O_NONBLOCK);
  memcpy(a[0].bytes, ends, sizeof ends);
  return 0;
}

// Pointers to the words of `packed`, each of which ends in a NUL, and then a null pointer. The caller frees the list.
static char **unpack(const Argument *packed) {
  size_t count = 0;
  for (size_t at = 0; at < packed->size; at++) count += packed->bytes[at] == 0;
  char **words = calloc(count + 1, sizeof *words);
  char *word = packed->bytes;
  for (size_t index = 0; words && index < count; index++, word += strlen(word) + 1) words[index] = word;
  return words;
}

static int redirect(posix_spawn_file_actions_t *actions, int stream, int64_t descriptor) {
  if (descriptor >= 0) return posix_spawn_file_actions_adddup2(actions, (int)descriptor, stream);
  return posix_spawn_file_actions_addopen(actions, stream, "/dev/null", O_RDWR, 0);
}

// The program leads a session of its own, and has every signal as it is by default.
static int64_t spawn(char **command, char **environment, int64_t output, int64_t errors) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  sigset_t all, none;
  // `sigfillset` leaves out the C library's own, which this process ignores.
  memset(&all, 0xff, sizeof all);
  sigemptyset(&none);
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
  posix_spawn_file_actions_init(&actions);

  pid_t pid = 0;
  int error = redirect(&actions, STDIN_FILENO, -1);
  if (!error) error = redirect(&actions, STDOUT_FILENO, output);
  if (!error) error = redirect(&actions, STDERR_FILENO, errors);
  if (!error) error = posix_spawnp(&pid, command[0], &actions, &attributes, command, environment);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  return error ? -error : pid;
}

static int64_t call_spawn(const Argument *a) {
  char **command = unpack(&a[0]), **environment = unpack(&a[1]);
  int64_t result = -ENOMEM;
  if (command && environment) result = command[0] ? spawn(command, environment, a[2].number, a[3].number) : -ENOENT;
  free(command);
  free(environment);
  return result;
}

static int64_t call_waitpid(const Argument *a) {
  int status;
  pid_t pid = waitpid((pid_t)a[0].number, &status, WNOHANG);
  if (pid <= 0) return pid == 0 ? -EAGAIN : -errno;
  return WIFSIGNALED(status) ? BY_SIGNAL + WTERMSIG(status) : WEXITSTATUS(status);
}

static int64_t call_terminal_columns(const Argument *a) {
  struct winsize size;
  return ioctl((int)a[0].number, TIOCGWINSZ, &size) < 0 ? -errno : size.ws_col;
}

static int64_t call_clock_gettime(const Argument *a) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  double seconds = (double)now.tv_sec + (double)now.tv_nsec / 1e9;
  if (a[0].size < sizeof seconds) return -ERANGE;
  memcpy(a[0].bytes, &seconds, sizeof seconds);
  return 0;
}

static int64_t call_getpid(const Argument *a) {
  (void)a;
  return getpid();
}

static int64_t call_getuid(const Argument *a) {
  (void)a;
  return getuid();
}

static int64_t call_power_off(const Argument *a) {
  (void)a;
  return or_errno(reboot(RB_POWER_OFF));
}

static int64_t call_kill(const Argument *a) { return or_errno(kill((pid_t)a[0].number, (int)a[1].number)); }
static int64_t call_exit(const Argument *a) { exit((int)a[0].number); }

const Call PROCESS_CALLS[] = {
    {"pipe", "b", call_pipe},
    {"spawn", "bbnn", call_spawn},
    {"waitpid", "n", call_waitpid},
    {"kill", "nn", call_kill},
    {"getpid", "", call_getpid},
    {"getuid", "", call_getuid},
    {"terminal_columns", "n", call_terminal_columns},
    {"clock_gettime", "b", call_clock_gettime},
    {"set_title", "t", call_set_title},
    {"power_off", "", call_power_off},
    {"exit", "n", call_exit},
    {0},
};
